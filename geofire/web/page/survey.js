// @ts-check
// The survey that the server was started with. A click on one of its starts plans that start.

import { map } from "./chart.js";
import { hasAreas, setAreas } from "./plan.js";

/** @typedef { { noFly: [number, number][][], fields: Record<string, string | boolean> } } ServedSurvey */

const { L: leaflet, drawSurvey } = /** @type {any} */ (globalThis);
const field = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
/** @type { { show: (isShown: boolean) => void } | null } */
let drawn = null;
let isPlanning = false;

/** @param { { survey: ServedSurvey | null } } region */
export function takeSurvey({ survey }) {
  drawn?.show(false);
  /** @type {(place: [number, number], view: { dispatch: string | null }) => void} */
  const onPick = (place, view) => plan(place, view.dispatch, /** @type {ServedSurvey} */ (survey));
  drawn = survey && drawSurvey(leaflet, map, survey, onPick);
  showSurvey(isPlanning);
}

/** @param {boolean} given A live mission's map is left clear. */
export function showSurvey(given) {
  isPlanning = given;
  drawn?.show(isPlanning);
}

/**
 * @param {[number, number]} place
 * @param {string | null} dispatch
 * @param {ServedSurvey} survey Its conditions are older than any that were typed here.
 */
function plan([latitude, longitude], dispatch, { fields, noFly }) {
  const hasWind = field("wind-speed").value || field("use-forecast").checked;
  for (const [id, value] of Object.entries(hasWind ? {} : fields)) {
    if (typeof value === "boolean") field(id).checked = value;
    else field(id).value ||= value;
  }
  if (!hasAreas()) setAreas(noFly);
  if (dispatch) field("dispatch").value = dispatch;
  field("position").value = `${latitude.toFixed(6)}, ${longitude.toFixed(6)}`;
  field("plan-form").dispatchEvent(new Event("change"));
}
