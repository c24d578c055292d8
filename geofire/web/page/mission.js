// A live mission or a drill: its view, and its clock.

import { draw, fit, map, setMapClock, showGroundOf } from "./chart.js";
import { exactMinute, missionClock, missionMinute } from "./clock.js";
import { ask, byId, make, say } from "./dom.js";
import { showLog } from "./log.js";
import { act, openOutbox } from "./outbox.js";
import { confirmDrop, setReportsFor } from "./reports.js";
import { showDoing, showResult } from "./results.js";
import { choose, setPlainTap } from "./tools.js";
import { setSpeedUnit } from "./wind.js";

const CLOCKS_DIFFER_MINUTES = 2;
let name = "";
let view = null;
let framed = null; // what the map showed when it was last moved for the fire

export const missionView = () => view;

export function openMission(given) {
  [name, view, framed] = [given, null, null];
  byId("report-panel").hidden = byId("running").hidden = true;
  openOutbox(name, null);
  showGroundOf("");
  byId("report-panel").querySelectorAll("form").forEach((form) => form.reset());
  if (!name) return;
  byId("welcome").hidden = true;
  byId("result").inert = false;
  document.body.classList.remove("is-outdated");
  setPlainTap({});
  showDoing("Opening the mission");
}

export function takeMission(given) {
  if (!view) showGroundOf(name);
  view = given;
  setSpeedUnit(view.units);
  openOutbox(name, view);
  byId("report-panel").hidden = false;
  byId("running").hidden = byId("reporting").hidden = view.is_finished;
  if (view.is_finished) choose(null);
  if (view.is_finished) byId("receipt-undo").hidden = true;
  draw(view, true);
  // A drill's pilots call their own drops in.
  showResult(view, { mission: name, hasFiles: true, onDropMade: !(view.is_drill || view.is_finished) && confirmDrop });
  setReportsFor(view);
  showLog(view);
  // It follows a growing fire, but never from under a finger, or once it was moved by hand.
  const isLeftAlone = framed?.equals(map.getBounds(), 1e-4) && !byId("map").classList.contains("has-tool");
  if (!framed || (isLeftAlone && !framed.contains(view.map.view))) {
    fit(view.map.view);
    framed = map.getBounds();
  }
}

// As after a report with a wrong time.
export function aheadOfTheClock() {
  const ahead = view && missionClock() && !view.is_finished ? view.minute - missionMinute() : 0;
  if (!(ahead > view?.may_lead_by + CLOCKS_DIFFER_MINUTES)) return "";
  return `The map and the orders are for ${timeOfDay(view.map, view.minute)}, ${Math.round(ahead)} minutes ahead of the clock. If a report has a wrong time, undo it.`;
}

export function showClock() {
  const clock = missionClock();
  if (!(view && clock)) return;
  const minute = view.is_finished ? view.minute : exactMinute();
  const words = ` minute ${Math.floor(minute)}${view.is_finished ? ", finished" : view.is_over ? ", time is up" : ""}`;
  // Other times are rounded, which only the seconds make plain.
  const seconds = clock.speed === 1 ? `:${String(Math.floor(60 * minute) % 60).padStart(2, "0")}` : "";
  const text = timeOfDay(view.map, Math.floor(minute)) + seconds;
  if (byId("mission-clock").textContent !== text + words) byId("mission-clock").replaceChildren(text, make("small", {}, words));
  byId("pretend").hidden = clock.is_real || view.is_over;
  say(byId("pause"), clock.is_running ? "Pause" : "Run");
  if (document.activeElement !== byId("pace")) byId("pace").value = clock.speed;
  setMapClock(minute);
}

byId("pause").onclick = () => act({ do: missionClock().is_running ? "pause" : "run" });
byId("pace").onchange = () => act({ do: missionClock().is_running ? "run" : "pause", speed: Number(byId("pace").value) });
byId("skip").onclick = () => act({ do: "skip" });
byId("finish").onclick = async () => {
  const question = `Finish ${name}? Its record is written, its flight files are removed, and it gives no more orders.`;
  if (await ask(question, [["finish", "Finish the mission"]]) && await act({ do: "finish" })) byId("showing").focus();
};
