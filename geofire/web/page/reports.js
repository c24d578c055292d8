// The ways to report: on the map, in the forms, and on an order.

import { airFields } from "./air.js";
import { assignFields } from "./assign.js";
import { onTheMap } from "./chart.js";
import { missionMinute } from "./clock.js";
import { ask, byId, setOptions } from "./dom.js";
import { freeName } from "./fleet.js";
import { isOnTheSameSpot } from "./orders.js";
import { report, reportMinute } from "./outbox.js";
import { rateField } from "./rate.js";
import { Refusal } from "./server.js";
import { addTool } from "./tools.js";
import { windFields } from "./wind.js";

const SECOND_TAP_MS = 1200;
const SAME_TAP_PX = 12;
const REPEAT_MS = 120_000;
const EARLY_MINUTES = 2;
const wind = windFields("new-wind");
const air = airFields("new-air");
const rate = rateField("new-rate");
const assignment = assignFields("reassign");
const rounded = (degrees) => Number(degrees.toFixed(6));
const point = ({ lat, lng }) => [rounded(lat), rounded(lng)];
const path = (corners) => corners.map((corner) => point(corner).reverse());
const area = (corners) => ({ type: "Polygon", coordinates: [path([...corners, corners[0]])] });
let everyone = [];
let confirmed = { at: 0 };
let undoneMinutes = [];

function dropBetween(ends) {
  const [start, end] = ends.map(({ lat, lng }) => L.latLng(onTheMap([lat, lng])));
  const east = (end.lng - start.lng) * Math.cos((start.lat * Math.PI) / 180);
  const heading = Math.round((Math.atan2(east, end.lat - start.lat) * 180) / Math.PI + 360) % 360;
  return { drop: point(L.latLngBounds(start, end).getCenter().wrap()), heading };
}

const TOOLS = {
  fire: ["point", "Tap where fire is seen", "Fire", ([place]) => ({ fire: point(place) })],
  "fire-area": ["area", "Tap round the fire", "Fire", (corners) => ({ fire: area(corners) })],
  clear: ["point", "Tap ground that was seen clear", "Clear ground", ([place]) => ({ looked: point(place) })],
  "clear-area": ["area", "Tap round ground that was seen clear", "Clear ground", (corners) => ({ looked: area(corners) })],
  line: ["line", "Tap along the line that is built", "Line", (corners) => ({ line: { type: "LineString", coordinates: path(corners) } })],
  drop: ["pair", "Tap twice along the drop, either side of its middle. Its usual length is assumed", "A drop", dropBetween],
};
Object.entries(TOOLS).forEach(([name, [shape, prompt, what, news]]) => {
  const button = document.querySelector(`[data-tool="${name}"]`);
  addTool({ button, shape, prompt, repeats: shape === "point", onDone: (corners) => report("tools", what, () => news(corners)) });
});

// It counts for "minutes ago", or else for the time of its order, or for now if that is still to come.
export async function confirmDrop(aircraft, order, tap) {
  const { latitude, longitude, heading_deg, minute } = order;
  const since = Date.now() - confirmed.at;
  const isSameOrder = aircraft === confirmed.aircraft && minute === confirmed.order.minute;
  if (since < SECOND_TAP_MS && isSameOrder) return;
  // The next drop's button moves under the finger.
  const mayBeASlip = since < SECOND_TAP_MS && Math.hypot(tap?.clientX - confirmed.tap?.clientX, tap?.clientY - confirmed.tap?.clientY) < SAME_TAP_PX;
  // A drop that was not confirmed in time is ordered again, and so has two buttons.
  const isRepeat = since < REPEAT_MS && !undoneMinutes.includes(confirmed.minute) && aircraft === confirmed.aircraft && isOnTheSameSpot(order, confirmed.order);
  const early = Math.round(minute - missionMinute());
  let doubt = early > EARLY_MINUTES && `That drop by ${aircraft} is not due for ${early} minutes. Was it made already?`;
  if (mayBeASlip) doubt = `You have just confirmed another drop. Was this one by ${aircraft} made too?`;
  if (isRepeat) doubt = `You have just confirmed a drop by ${aircraft} on that spot. Was a second one made there?`;
  if (doubt && !(await ask(doubt, [["made", "It was made"]]))) return;
  report("tools", `A drop by ${aircraft}`, () => {
    const when = minute <= missionMinute() && !byId("ago").value.trim() ? { minute } : {};
    confirmed = { at: Date.now(), aircraft, order, tap, minute: when.minute ?? reportMinute() };
    return { drop: [latitude, longitude], heading: heading_deg, aircraft, ...when };
  });
}

export function setReportsFor({ drones, bombers, crews, log }) {
  undoneMinutes = log.filter(({ kind }) => kind === "withdrawn").map(({ minute }) => minute);
  everyone = [...bombers, ...crews, ...drones];
  setOptions(byId("leave-name"), everyone.map((name) => [name, name]));
  assignment.offer([...bombers, ...crews]);
  setOptions(byId("battery-drone"), drones.map((name) => [name, name]));
}

function onSubmit(id, what, makeReport) {
  const form = byId(id);
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (await report(form.dataset.field, what, () => makeReport(event.submitter))) form.querySelectorAll("input").forEach((input) => (input.value = ""));
  };
}

function needed(value, error) {
  if (!value.trim()) throw new Refusal({ error });
  return value;
}

onSubmit("wind-report", "Wind", () => {
  const { wind: words, wind_height } = wind.read();
  return { wind: needed(words, "Give the speed, and where it is from."), wind_height: wind_height || null };
});
onSubmit("air-report", "Air", () => {
  const { temperature, humidity } = air.read();
  needed(temperature || humidity, "Give the temperature and the humidity.");
  return { temperature: temperature || null, humidity: humidity || null };
});
onSubmit("rate-report", "The head's rate", () => ({ spread_rate: needed(rate.read(), "Give the rate.") }));
onSubmit("join", "A joiner", () => {
  const profile = byId("join-kind").value;
  return { join: byId("join-name").value.trim() || freeName(profile, everyone), profile };
});
onSubmit("leave", "A leaver", () => ({ leave: needed(byId("leave-name").value, "Nobody is left to leave.") }));
onSubmit("reassign", "An assignment", () => {
  const { who, words } = assignment.read();
  return { assign: `${needed(who, "Nobody is here to be assigned.")}: ${words}` };
});
onSubmit("typed", "A typed position", (button) => ({ [button?.value || "fire"]: needed(byId("typed-position").value, "Type the position.") }));
onSubmit("battery", "A battery", () => ({ aircraft: needed(byId("battery-drone").value, "The mission has no drone."), battery: byId("battery-percent").value }));
