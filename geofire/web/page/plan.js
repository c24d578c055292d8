// The form of a plan, and its places on the map. Each change asks for a new plan.

import { airFields } from "./air.js";
import { assignFields } from "./assign.js";
import { draw, fireAndPlaces, fit, fitTheRegion, forgetTheView, map, marker, onTheMap } from "./chart.js";
import { byId, clearErrors, make, refill, say, showError } from "./dom.js";
import { fillFleet, readFleet } from "./fleet.js";
import { rateField } from "./rate.js";
import { showDoing, showResult } from "./results.js";
import { post, Refusal } from "./server.js";
import { addTool, setPlainTap } from "./tools.js";
import { windFields } from "./wind.js";

const TEXTS = { position: "position", base: "base", dip: "dip", size: "size", time: "start-time", moisture: "moisture", name: "name", dispatch: "dispatch" };
const PLACES = { position: ["reported_smoke", "Smoke"], base: ["base", "Base"], dip: ["dip_site", "Dip"] };
const FORECAST = "forecast";
const NEAR_M = 2500;
const CLOSE_ZOOM = 14.5;
const NO_ID_YET = Symbol("while the form is being sent");
const wind = windFields("wind");
const air = airFields("air");
const rate = rateField("spread-rate");
const assignment = assignFields("assign");
const places = L.layerGroup();
const areas = L.layerGroup().addTo(places);
const handles = {};
let region = null;
let isOpen = false;
let isReady = false;
let plan = null; // the server's
let noFly = [];
let assigned = {}; // the words, by unit
let refusal = null; // of the form as it stands
let sent = ""; // the last form to be sent, or to come from the server
const ownPlans = new Set(); // their ids
let unanswered = 0; // forms on their way, whose ids are not known yet
let awaited = null; // the id of its plan, if this tab asked for it
let sending = Promise.resolve();
let framed = ""; // the id of the last plan for which the map may have moved

export function readForm() {
  const texts = Object.entries(TEXTS).map(([field, id]) => [field, byId(id).value.trim()]);
  const blowing = byId("use-forecast").checked ? { wind: FORECAST, wind_height: "" } : wind.read();
  return { ...Object.fromEntries(texts), ...blowing, ...air.read(), spread_rate: rate.read(), no_fly: noFly, assign: assigned, fleet: readFleet() };
}

function fillForm(form) {
  Object.entries(TEXTS).forEach(([field, id]) => (byId(id).value = form[field] || ""));
  byId("use-forecast").checked = form.wind === FORECAST;
  wind.fill(form.wind === FORECAST ? {} : form);
  air.fill(form);
  rate.fill(form.spread_rate);
  fillFleet(form.fleet || region.form.fleet);
  setAreas(form.no_fly || []);
  setAssigned(form.assign || {});
}

export function takeRegion(given) {
  const isFirst = !region;
  region = given;
  if (isFirst) fillForm(region.form);
  byId("run-card").hidden = !region.has_stations;
  say(byId("size-unit"), region.units === "us" ? "acres" : "hectares");
}

export function takePlan(state) {
  const isNews = "plan" in state || isReady !== state.is_ready;
  isReady = state.is_ready;
  if ("plan" in state) {
    const isAnothers = state.plan && state.plan.id !== plan?.id && !unanswered && !ownPlans.has(state.plan.id);
    plan = state.plan;
    if (isAnothers) {
      fillForm(plan.form);
      [sent, refusal, awaited] = [JSON.stringify(readForm()), null, null];
      clearErrors(byId("plan-form"));
    }
    if (!plan && sent) askAgain(); // The server was started again.
  }
  if (isNews) show();
}

export function askAgain() {
  sent = "";
  askForAPlan();
}

export const hasAreas = () => noFly.length > 0;
export const wasUnanswered = () => refusal && !refusal.isAnswered;

export function openPlan(given) {
  isOpen = given;
  byId("plan-form").hidden = byId("start").hidden = !isOpen;
  framed = "";
  if (isOpen) places.addTo(map);
  else places.remove();
  if (isOpen) fitTheRegion();
  show();
}

export function refuse(error) {
  if (!(error instanceof Refusal)) throw error;
  [refusal, awaited, sent] = [error, null, ""];
  showError(error.field || "position", error.message);
  if (error.field in PLACES) say(byId(`${error.field}-hint`), "");
  show();
}

function askForAPlan() {
  let text;
  try {
    const form = readForm();
    text = JSON.stringify(form);
    if (text === sent) return;
    clearErrors(byId("plan-form"));
    refusal = null;
    if (!form.position && !plan) return show();
    [sent, awaited] = [text, NO_ID_YET];
    show();
    // One at a time, or an older form could arrive last.
    sending = sending.then(async () => {
      if (text !== sent) return;
      unanswered += 1;
      try {
        const { id } = await post("plan", form);
        ownPlans.add(id);
        if (text === sent) awaited = id;
        show();
      } catch (error) {
        if (text === sent) refuse(error);
      } finally {
        unanswered -= 1;
      }
    });
  } catch (error) {
    refuse(error);
  }
}

function show() {
  if (!(isOpen && region)) return;
  const isCurrent = plan && !refusal && [null, plan.id].includes(awaited);
  if (isCurrent && plan.refusal) return refuse(new Refusal(plan.refusal));
  const view = isCurrent && plan.map ? plan : null;
  const hasSmoke = Boolean(plan || sent || refusal?.field === "position" && byId("position").value);
  byId("welcome").hidden = hasSmoke;
  setPlainTap({ prompt: hasSmoke ? "" : "Click the smoke", onTap: (place) => move("position", place) });
  showHints();
  document.body.classList.toggle("is-outdated", !view);
  byId("result").inert = !view;
  if (refusal) showDoing(hasSmoke ? `No plan: ${refusal.message}` : "", "is-refused");
  else if (!isReady) showDoing("Loading the model. The very first start compiles for about a minute.");
  else showDoing(view ? view.doing : hasSmoke ? `${byId("use-forecast").checked ? "Getting the forecast, and working" : "Working"} out first orders` : "");
  if (!view) return;
  draw(view, false);
  showResult(view, { mission: "", hasFiles: view.has_files });
  showPlaces(view);
  assignment.offer(view.assignable);
}

function showHints() {
  const usesForecast = byId("use-forecast").checked;
  for (const part of ["speed", "from", "height"]) byId(`wind-${part}`).disabled = usesForecast;
  say(byId("wind-hint"), usesForecast || byId("wind-speed").value ? "" : region.has_wind ? "Give today's. Until then, the region's record stands in." : "Give the wind first.");
  say(byId("time-hint"), byId("start-time").value ? "This is not now. Clear it for a fire that is new." : "");
}

function showPlaces({ id, map: data, places: understood }) {
  Object.entries(PLACES).forEach(([field, [layer]]) => {
    const [row] = data.layers[layer];
    if (row && !handles[field]?.isDragged) handle(field, L.GeoJSON.coordsToLatLng(row.geometry.coordinates));
    else if (!row) handles[field]?.remove();
    say(byId(`${field}-hint`), understood[field] || "");
  });
  // Only with first orders. Later the map could move from under a click.
  const isInView = map.getZoom() >= CLOSE_ZOOM && map.getBounds().contains(handles.position.getLatLng());
  if (!framed || (framed !== id && !isInView)) fit(fireAndPlaces(data, NEAR_M));
  framed = id;
}

function handle(field, place) {
  const [kind, title] = PLACES[field];
  if (!handles[field]) {
    const html = `<span class="pin ${kind}"></span><b>${title}</b>`;
    const added = (handles[field] = marker(place, `handle of-${field}`, 40, { html, draggable: true, zIndexOffset: 2000 }));
    added.on("dragstart", () => (added.isDragged = true));
    added.on("dragend", () => {
      added.isDragged = false;
      move(field, added.getLatLng().wrap());
    });
    added.on("click", (event) => move("position", map.mouseEventToLatLng(event.originalEvent).wrap()));
  }
  places.addLayer(handles[field].setLatLng(place));
}

function move(field, { lat, lng }) {
  byId(field).value = `${lat.toFixed(5)}, ${lng.toFixed(5)}`;
  handle(field, onTheMap([lat, lng]));
  if (field === "position") forgetTheView();
  askForAPlan();
}

export function setAreas(given) {
  noFly = given;
  areas.clearLayers();
  noFly.forEach((corners, number) => {
    const area = L.polygon(corners.map(onTheMap), { color: "#1a1a1a", weight: 2, fillOpacity: 0.3, interactive: false });
    area.bindTooltip(`No-fly ${number + 1}`, { permanent: true, direction: "center" }).addTo(areas);
  });
  const lines = noFly.map((area, number) => {
    const onclick = () => {
      setAreas(noFly.filter((other) => other !== area));
      askForAPlan();
    };
    const title = `No-fly area ${number + 1}`;
    return make("div", { className: "row" }, title, make("button", { type: "button", ariaLabel: `Remove ${title}`, onclick }, "Remove"));
  });
  refill(byId("no-fly-areas"), ...lines);
}

function setAssigned(given) {
  assigned = Object.fromEntries(Object.entries(given).filter(([, words]) => words !== "auto"));
  const lines = Object.entries(assigned).map(([who, words]) => {
    const onclick = () => assign({ who, words: "auto" });
    return make("div", { className: "row" }, `${who}: ${words}`, make("button", { type: "button", ariaLabel: `Free ${who}`, onclick }, "Free"));
  });
  refill(byId("assigned"), ...lines);
}

function assign({ who, words }) {
  if (!who) return showError("assign", "Place the smoke first, so that it is known who is sent.");
  setAssigned({ ...assigned, [who]: words });
  askForAPlan();
}

byId("assign-add").onclick = () => assign(assignment.read());
addTool({ button: byId("place-base"), shape: "point", prompt: "Tap where the drones take off", onDone: ([place]) => move("base", place) });
addTool({ button: byId("place-dip"), shape: "point", prompt: "Tap where the helicopters fill", onDone: ([place]) => move("dip", place) });
addTool({
  button: byId("draw-no-fly"),
  shape: "area",
  prompt: "Tap the corners of the no-fly area",
  onDone(corners) {
    setAreas([...noFly, corners.map(({ lat, lng }) => [lat, lng])]);
    askForAPlan();
  },
});
// As they are typed, or the form would shift under the click that leaves the field.
byId("plan-form").oninput = showHints;
byId("plan-form").onchange = askForAPlan;
byId("plan-form").onsubmit = (event) => {
  event.preventDefault();
  askForAPlan();
};
