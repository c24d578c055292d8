// @ts-check
// The field for the head's rate of spread, as somebody saw it.

let unit = "ch/h";

/** @param {string} units */
export function setRateUnit(units) {
  unit = units === "us" ? "ch/h" : "m/min";
  document.querySelectorAll(".rate-unit").forEach((label) => (label.textContent = units === "us" ? "chains an hour" : "m a minute"));
}

/** @param {string} id */
export function rateField(id) {
  const input = /** @type {HTMLInputElement} */ (document.getElementById(id));
  return {
    // A bare number is in the unit of the label. The server checks the rest.
    read: () => input.value.trim().replace(/(\d)$/, `$1 ${unit}`),
    /** @param {string} [text] */
    fill: (text = "") => (input.value = text.replace(new RegExp(`(\\d) ${unit}$`), "$1")),
  };
}
