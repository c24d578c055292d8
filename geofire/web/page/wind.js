// A wind as three fields: its speed, where it is from, and its height.

import { byId, setOptions } from "./dom.js";
import { Refusal } from "./server.js";

// In this order, typing W chooses W and not WSW.
const POINTS = "N NE NW NNE NNW E ENE ESE S SE SW SSE SSW W WNW WSW".split(" ");
let unit = "mph";

export function setSpeedUnit(units) {
  unit = units === "us" ? "mph" : "km/h";
  document.querySelectorAll(".speed-unit").forEach((label) => (label.textContent = unit));
}

export function windFields(field) {
  const [speed, from, height] = ["speed", "from", "height"].map((part) => byId(`${field}-${part}`));
  setOptions(from, [["", "from"], ...POINTS.map((point) => [point, point])]);
  setOptions(height, [["", "20 ft"], ["10m", "10 m"], ["eye-level", "eye level"]]);
  return {
    read() {
      const typed = speed.value.trim().replace(",", ".");
      if (!typed && !from.value) return { wind: "", wind_height: "" };
      if (!/^(\d+\.?\d*|\.\d+)$/.test(typed)) throw new Refusal({ error: `Give the speed as one number of ${unit}, like 12.`, field });
      if (!from.value && Number(typed)) throw new Refusal({ error: "Choose where the wind is from.", field });
      return { wind: `${Number(typed)} ${unit} from ${from.value || "N"}`, wind_height: height.value };
    },
    fill({ wind = "", wind_height = "" }) {
      const words = wind.split(" ");
      [speed.value, from.value, height.value] = [words[0], words.at(-1), wind_height];
    },
  };
}
