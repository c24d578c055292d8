// Sends reports, and shows their receipts. One that gets no answer is kept, and sent again.

import { missionMinute } from "./clock.js";
import { byId, clearErrors, kept, make, refill, showError } from "./dom.js";
import { missionPath, post, Refusal } from "./server.js";

const SAME_TAP_MS = 10_000;
const RECEIPT_MS = 8000;
let mission = null; // its name, its map's data, and what it keeps
let last = {};
let hiding = null;
let isFlushing = false;

export function openOutbox(name, view) {
  const key = `${name} ${view?.began}`;
  if (mission?.key === key) return;
  mission = view && { key, name, data: view.map, unsent: kept("localStorage", `unsent: ${key}`, []), minutes: kept("localStorage", `files: ${key}`, {}) };
  byId("receipt").hidden = true;
  showUnsent();
}

// That of a report which is made now.
export function reportMinute() {
  const ago = Number(byId("ago").value.trim().replace(",", "."));
  if (!(ago >= 0 && ago <= missionMinute())) {
    throw new Refusal({ error: `Give a number from 0 to ${Math.floor(missionMinute())}, the minutes since the start.`, field: "ago" });
  }
  return Math.round(100 * (missionMinute() - ago)) / 100;
}

// `makeReport` may throw a Refusal. `what` names it while it waits. Resolves to whether it was taken or kept.
export function report(field, what, makeReport) {
  return refusedAt(field, async () => {
    const news = makeReport();
    // A second tap on the same spot is the same report, though the clock has moved on.
    const text = JSON.stringify([mission.key, news, byId("ago").value]);
    const isAgain = text === last.text && Date.now() < last.at + SAME_TAP_MS;
    last = { text, at: Date.now(), minute: isAgain ? last.minute : reportMinute() };
    byId("ago").value = "";
    const entry = { what, body: { minute: last.minute, ...news } };
    const { name, unsent } = mission;
    unsent.set([...without(unsent, entry), entry]);
    await send(name, unsent, entry).catch((error) => {
      if (error.isAnswered) throw error;
      showReceipt(`${what}: not sent yet. It is kept here, and goes when the server answers.`, [], null, true);
    });
  });
}

// Files are too large to keep. Those that come again count for the minute that they first did.
export function reportFiles(field, files, more) {
  return refusedAt("files", async () => {
    const { name, minutes } = mission;
    const key = JSON.stringify([field, files.map((file) => [file.name, file.size, file.lastModified]).sort()]);
    const minute = (byId("ago").value ? null : minutes.get()[key]) ?? reportMinute();
    const body = new FormData();
    Object.entries({ minute, ...more }).forEach(([option, value]) => value === "" || body.append(option, value));
    files.forEach((file) => body.append(field, file));
    showReceipt(`Reading ${files.length === 1 ? files[0].name : `${files.length} files`}`, [], null);
    const remember = () => minutes.set({ ...minutes.get(), [key]: minute });
    try {
      takeReceipt(await post(`${missionPath(name)}/reports`, body));
    } catch (error) {
      if (!error.isAnswered) remember();
      throw error;
    }
    remember();
    byId("ago").value = "";
  });
}

export const undo = (number) => refusedAt("log", async () => takeReceipt(await post(`${missionPath(mission.name)}/reports`, { withdraw: number })));
export const act = (action) => refusedAt("log", () => post(missionPath(mission.name), action));

export async function flush() {
  if (isFlushing || !mission) return;
  isFlushing = true;
  const { name, unsent } = mission;
  for (const entry of unsent.get()) {
    await send(name, unsent, entry).catch((error) => error.isAnswered && showReceipt(`${entry.what} was refused: ${error.message}`, [], null, true));
  }
  isFlushing = false;
}

export async function refusedAt(field, work) {
  clearErrors(byId("report-panel"));
  try {
    await work();
    return true;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    showError(["ago", "launch"].includes(error.field) ? error.field : field, error.message);
    // Whoever taps the map or an order is not looking at the form.
    if (["tools", "files", "log"].includes(field)) showReceipt(`Not recorded. ${error.message}`, [], null, true);
    return false;
  }
}

const without = (unsent, entry) => unsent.get().filter((other) => JSON.stringify(other) !== JSON.stringify(entry));

async function send(name, unsent, entry) {
  try {
    takeReceipt(await post(`${missionPath(name)}/reports`, entry.body));
    unsent.set(without(unsent, entry));
  } catch (error) {
    if (error.isAnswered) unsent.set(without(unsent, entry));
    throw error;
  } finally {
    showUnsent();
  }
}

function showUnsent() {
  const lines = (mission?.unsent.get() || []).map((entry) => {
    const onclick = () => {
      mission.unsent.set(without(mission.unsent, entry));
      showUnsent();
    };
    return make("li", {}, make("time", {}, timeOfDay(mission.data, Math.floor(entry.body.minute))), make("span", {}, `Not sent yet: ${entry.what}`), make("button", { onclick }, "Forget"));
  });
  refill(byId("unsent"), ...lines);
}

function takeReceipt({ report: number, status, facts, notes }) {
  const said = [...new Set(facts.map(({ what }) => what))];
  const what = said.length ? `: ${said.slice(0, 3).join("; ")}${said.length > 3 ? "; and more" : ""}` : "";
  showReceipt(`Report ${number} ${status}${what}.`, notes, status === "recorded" ? number : null);
}

function showReceipt(words, notes, number, isRefused = false) {
  Object.assign(byId("receipt"), { hidden: false, className: isRefused ? "refused" : "" });
  byId("receipt-words").replaceChildren(make("p", {}, words), ...notes.map((note) => make("p", { className: "note" }, note)));
  Object.assign(byId("receipt-undo"), { hidden: !number, onclick: () => undo(number) });
  clearTimeout(hiding);
  if (!(isRefused || notes.length)) hiding = setTimeout(() => (byId("receipt").hidden = true), RECEIPT_MS);
}

byId("receipt-close").onclick = () => (byId("receipt").hidden = true);
