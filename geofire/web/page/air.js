// @ts-check
// The air as two fields: its temperature and its humidity.

let scale = "F";

/** @param {string} units */
export function setTemperatureScale(units) {
  scale = units === "us" ? "F" : "C";
  document.querySelectorAll(".degree-unit").forEach((label) => (label.textContent = `°${scale}`));
}

/** @param {string} field */
export function airFields(field) {
  const [temperature, humidity] = ["temperature", "humidity"].map(
    (part) => /** @type {HTMLInputElement} */ (document.getElementById(`${field}-${part}`)),
  );
  return {
    // A bare number is in the scale of the label. The server checks the rest.
    read: () => ({ temperature: temperature.value.trim().replace(/(\d)\s*°?$/, `$1${scale}`), humidity: humidity.value.trim() }),
    /** @param {{ temperature?: string, humidity?: string }} form */
    fill(form) {
      temperature.value = (form.temperature ?? "").replace(new RegExp(`(\\d)${scale}$`), "$1");
      humidity.value = form.humidity ?? "";
    },
  };
}
