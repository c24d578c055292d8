// Shows the plan or one mission, and keeps it in step with the server.

import { setTemperatureScale } from "./air.js";
import { setRateUnit } from "./rate.js";
import { draw, forgetTheView, showRegion } from "./chart.js";
import { inWords, missionClock, serverTime, takeTime } from "./clock.js";
import { ask, byId, clearErrors, kept, say, setOptions } from "./dom.js";
import { setLimits } from "./files.js";
import { setKinds } from "./fleet.js";
import { aheadOfTheClock, missionView, openMission, showClock, takeMission } from "./mission.js";
import { flush, missionsWithUnsent } from "./outbox.js";
import { askAgain, openPlan, readForm, refuse, takePlan, takeRegion, wasUnanswered } from "./plan.js";
import { setFormats, showDoing, shownView, showResult } from "./results.js";
import { follow, post } from "./server.js";
import { showSurvey, takeSurvey } from "./survey.js";
import { choose } from "./tools.js";
import { setSpeedUnit } from "./wind.js";

const TICK_MS = 250;
const inAddress = () => new URLSearchParams(location.hash.slice(1)).get("mission");
let mission = inAddress(); // "" for the plan; null until it is known whether one is going
let region = null;
let lastBegun;
let going = []; // the names of missions
const wentLive = kept("localStorage", "went live", {}); // the mission, by its smoke
let failure = null;
let startKey = Math.random().toString(36);

history.replaceState(null, "", `/${location.hash}`); // The cookie has the token now.
const turnTo = follow(mission || "", takeState, takeFailure);

function open(name) {
  mission = name;
  history.replaceState(null, "", `/#${new URLSearchParams({ mission })}`);
  byId("showing").value = name;
  document.title = "geofire";
  choose(null);
  clearErrors();
  forgetTheView();
  draw(null);
  showResult(null);
  takeTime({ time: serverTime(), clock: null });
  setSpeedUnit(region.units);
  setTemperatureScale(region.units);
  setRateUnit(region.units);
  openMission(name);
  openPlan(!name);
  showSurvey(!name);
  turnTo(name);
}

function takeState(state) {
  const isFirst = !region;
  takeTime(state);
  if (state.region) {
    region = state.region;
    [showRegion, setLimits, takeSurvey].forEach((take) => take(region));
    setKinds(region.kinds);
    setFormats(region.formats);
    takeRegion(region);
  }
  takePlan(state);
  const titled = ({ name, is_finished }) => [name, is_finished ? `${name} (finished)` : name];
  setOptions(byId("showing"), [["", "Plan a new smoke"], ...state.missions.map(titled).sort().reverse()]);
  going = state.missions.filter((each) => each.is_going).map(({ name }) => name);
  if (isFirst) open(mission ?? going.find((name) => !name.startsWith("practice-")) ?? going[0] ?? "");
  else if (state.last_begun && state.last_begun !== lastBegun && !mission) open(state.last_begun);
  else if (state.mission) takeMission(state.mission);
  if (document.activeElement !== byId("showing")) byId("showing").value = mission;
  lastBegun = state.last_begun;
  say(byId("plan-said"), mission && state.plan_said && `The plan at the start: ${state.plan_said}`);
  if (missionView()) showDoing(state.is_behind ? "Working: newer orders may follow" : "");
  const waiting = missionsWithUnsent().find((name) => name !== mission && state.missions.some((each) => each.name === name));
  const unsent = waiting && `This browser holds reports for ${waiting} that are not sent yet. Open that mission to send them.`;
  showProblem(state.problem ? `${state.problem} The orders below are not being renewed.` : aheadOfTheClock() || unsent || "");
  if (failure && wasUnanswered()) askAgain();
  if (failure || state.mission) flush();
  failure = null;
  tick();
}

function takeFailure(error) {
  if (error.isAnswered === false) failure = { since: failure?.since ?? serverTime(), isShutOut: error.isShutOut };
  else showProblem(error.message);
  if (error.isAnswered && !region) turnTo((mission = "")); // The address names a mission that is gone.
  tick();
}

function showProblem(words) {
  byId("problem").hidden = !words;
  say(byId("problem"), words);
  if (words && mission && !missionView()) showDoing("");
}

function tick() {
  const view = shownView();
  const age = view && inWords(serverTime() - view.made_at);
  say(byId("orders-age"), view && !view.is_over ? `${age} old` : "");
  document.body.classList.toggle("is-offline", Boolean(failure));
  byId("offline").hidden = !failure;
  if (failure) {
    const cause = failure.isShutOut ? "The server was started again. Open the new address that it printed." : `The server is gone: no answer for ${inWords(serverTime() - failure.since)}. Start geofire serve again, and open its new address.`;
    say(byId("offline"), view ? `${cause} These orders are ${age} old, and are not being renewed.` : cause);
  }
  if (!region) return;
  showClock();
  const live = missionView();
  const warnings = [
    live?.is_finished && "Finished",
    live && !live.is_over && missionClock()?.is_running === false && "Paused",
    live?.is_drill && "Practice: the fire is simulated",
    (live || region).is_synthetic && "Synthetic sample, not real ground",
    live && !live.is_drill && !live.is_finished && missionClock()?.is_real === false && "Not on today's clock",
  ].filter(Boolean);
  byId("not-real").hidden = !warnings.length;
  say(byId("not-real"), warnings.join(" · "));
  say(byId("ground-name"), mission || region.is_synthetic ? "" : region.name);
}

async function begin(is_practice) {
  const buttons = byId("start").querySelectorAll("button");
  buttons.forEach((button) => (button.disabled = true));
  try {
    const form = readForm();
    const again = !is_practice && going.find((name) => name === wentLive.get()[form.position]);
    const answer = again ? await ask(`${again} is already running on this smoke.`, [["open", "Open it"], ["another", "Begin another"]]) : "another";
    if (answer !== "another") return answer && open(again);
    const begun = await post("missions", { form, is_practice, key: `${startKey} ${is_practice}` });
    startKey = Math.random().toString(36);
    if (!is_practice) wentLive.set({ ...wentLive.get(), [form.position]: begun.mission });
    if (mission !== begun.mission) open(begun.mission);
  } catch (error) {
    refuse(error);
  } finally {
    buttons.forEach((button) => (button.disabled = false));
  }
}

byId("go-live").onclick = () => begin(false);
byId("practise").onclick = () => begin(true);
byId("showing").onchange = () => open(byId("showing").value);
window.onhashchange = () => region && open(inAddress() || "");
setInterval(tick, TICK_MS);
