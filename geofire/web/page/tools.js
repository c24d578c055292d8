// What a tap on the map does. With the keyboard, Enter taps its middle.

import { map } from "./chart.js";
import { byId, say } from "./dom.js";

const FEWEST_CORNERS = { point: 1, pair: 2, line: 2, area: 3 };
const SAME_PLACE_PX = 12;
const sketch = L.layerGroup().addTo(map);
let tool = null;
let corners = [];
let plain = {};

// For when no tool is chosen. `prompt` and `onTap` may each be left out.
export function setPlainTap(given) {
  plain = given;
  redraw();
}

// A tool has a `button`, a `shape`, a `prompt`, and `onDone`, which is given its corners.
// One that `repeats` stays chosen.
export function addTool(added) {
  added.button.setAttribute("aria-pressed", "false");
  added.button.onclick = (event) => {
    choose(tool === added ? null : added);
    const isByKeyboard = !event.detail;
    if (tool && isByKeyboard) byId("map").focus();
    else if (tool) byId("map").scrollIntoView({ block: "nearest" });
  };
}

export function choose(next) {
  const last = tool;
  const hadFocus = byId("map-frame").contains(document.activeElement) && document.body.classList.contains("uses-keys");
  last?.button.setAttribute("aria-pressed", "false");
  next?.button.setAttribute("aria-pressed", "true");
  tool = next;
  corners = [];
  map.closePopup();
  redraw();
  if (last && !next && hadFocus) last.button.focus();
}

function redraw() {
  sketch.clearLayers();
  const style = { color: "#1a1a1a", weight: 2.5, dashArray: "6 5", fillOpacity: 0.15, interactive: false, pane: "markerPane" };
  if (corners.length > 1) (tool.shape === "area" ? L.polygon : L.polyline)(corners, style).addTo(sketch);
  corners.forEach((corner) => L.circleMarker(corner, { ...style, radius: 5, dashArray: null, fillColor: "white", fillOpacity: 1 }).addTo(sketch));
  const isDrawing = ["line", "area"].includes(tool?.shape);
  const words = tool?.prompt || plain.prompt || "";
  say(byId("prompt-words"), words);
  byId("prompt").hidden = !words;
  byId("tool-back").hidden = byId("tool-done").hidden = !isDrawing;
  byId("tool-back").disabled = !corners.length;
  byId("tool-done").disabled = !(tool && corners.length >= FEWEST_CORNERS[tool.shape]);
  byId("tool-cancel").hidden = !tool;
  say(byId("tool-cancel"), tool?.repeats ? "Stop" : "Cancel");
  byId("map").classList.toggle("has-tool", Boolean(tool));
  byId("map").classList.toggle("takes-taps", Boolean(plain.onTap));
}

function finish() {
  if (corners.length < FEWEST_CORNERS[tool.shape]) return;
  const [{ onDone, repeats }, places] = [tool, corners.map((corner) => corner.wrap())];
  choose(repeats ? tool : null);
  onDone(places);
}

function tap(place) {
  if (!tool) return plain.onTap?.(place.wrap());
  const isOn = (corner) => corner && map.project(corner).distanceTo(map.project(place)) < SAME_PLACE_PX;
  if (isOn(corners.at(-1)) || (tool.shape === "area" && isOn(corners[0]))) return finish();
  corners.push(place);
  if (["point", "pair"].includes(tool.shape)) finish();
  redraw();
}

function back() {
  corners.pop();
  redraw();
}

map.on("click", (event) => tap(event.latlng));
byId("map").addEventListener("keydown", (event) => {
  if (event.target !== byId("map") || event.repeat) return;
  if (event.key === "Enter") event.preventDefault(); // or it would press the button that gets the focus
  // Until the keys are in use, the middle of the map is not marked.
  if (event.key === "Enter" && document.body.classList.contains("uses-keys")) tap(map.getCenter());
  else if (event.key === "Enter" && tool) finish();
  if (event.key === "Backspace") back();
});
document.addEventListener("keydown", (event) => event.key === "Escape" && tool && choose(null));
document.addEventListener("keydown", () => document.body.classList.add("uses-keys"));
document.addEventListener("pointerdown", () => document.body.classList.remove("uses-keys"), true);
byId("tool-back").onclick = back;
byId("tool-done").onclick = finish;
byId("tool-cancel").onclick = () => choose(null);
