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
let lastTurn = Promise.resolve();
let isFinished = false;

export function openOutbox(name, view) {
  const key = `${name} ${view?.began}`;
  isFinished = Boolean(view?.is_finished);
  if (mission?.key === key) return;
  mission = view && { key, name, data: view.map, unsent: kept("localStorage", `unsent: ${key}`, []) };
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
    const place = [news.fire, news.looked, news.drop].find((each) => each?.length);
    const entry = { what: place ? `${what} at ${[place].flat().join(", ")}` : what, body: { minute: last.minute, ...news } };
    const { name, unsent } = mission;
    const isSameDrop = ({ body }) => news.drop && String(body.drop) === String(news.drop);
    if (unsent.get().some(isSameDrop)) return showReceipt(`${what} is waiting to be sent already.`, [], null, true);
    unsent.set([...without(unsent, entry), entry]);
    await inTurn(async () => {
      await sendKept(name, unsent, entry);
      if (unsent.get().some((other) => isSame(other, entry))) await send(name, unsent, entry);
    }).catch((error) => {
      showUnsent();
      if (error.isAnswered) throw error;
      showReceipt(`${what}: not sent yet. It is kept here, and goes when the server answers.`, [], null, true);
    });
  });
}

// Files are too large to keep. It throws a Refusal if they are not taken.
export async function reportFiles(field, files, options) {
  const body = new FormData();
  Object.entries(options).forEach(([option, value]) => value === "" || body.append(option, value));
  files.forEach((file) => body.append(field, file));
  showReceipt(`Reading ${files.length === 1 ? files[0].name : `${files.length} files`}`, [], null);
  const receipt = await post(`${missionPath(mission.name)}/reports`, body);
  takeReceipt(receipt);
  return receipt;
}

// The names of the missions for which this browser keeps any.
export function missionsWithUnsent() {
  try {
    const waiting = (key) => key.startsWith("unsent: ") && JSON.parse(localStorage[key]).some((entry) => !entry.refusal);
    return Object.keys(localStorage).filter(waiting).map((key) => key.slice("unsent: ".length, key.lastIndexOf(" ")));
  } catch {
    return [];
  }
}

export const undo = (number) => refusedAt("log", async () => takeReceipt(await post(`${missionPath(mission.name)}/reports`, { withdraw: number })));
export const act = (action) => refusedAt("log", () => post(missionPath(mission.name), action));

export async function flush() {
  if (isFlushing || !mission) return;
  isFlushing = true;
  const { name, unsent } = mission;
  const known = unsent.get();
  await inTurn(() => sendKept(name, unsent, null, known)).catch(() => {});
  isFlushing = false;
}

// Of two reports at one minute the later wins, so none may overtake another.
function inTurn(work) {
  const turn = lastTurn.then(work);
  lastTurn = turn.catch(() => {});
  return turn;
}

// Those of `entries` that still wait, up to `before`. It throws at the first that gets no answer.
async function sendKept(name, unsent, before, entries = unsent.get()) {
  for (const entry of entries) {
    if (before && isSame(entry, before)) return;
    if (!unsent.get().some((other) => isSame(other, entry) && !other.refusal)) continue;
    await send(name, unsent, entry, true).catch((error) => {
      if (!error.isAnswered) throw error;
    });
  }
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

const isSame = (one, other) => JSON.stringify(one.body) === JSON.stringify(other.body);
const without = (unsent, entry) => unsent.get().filter((other) => !isSame(other, entry));

async function send(name, unsent, entry, keepsRefusal = false) {
  try {
    takeReceipt(await post(`${missionPath(name)}/reports`, entry.body));
    unsent.set(without(unsent, entry));
  } catch (error) {
    // In one write, or another tab could read the list without it, and write that back.
    if (error.isAnswered) unsent.set([...without(unsent, entry), ...(keepsRefusal ? [{ ...entry, refusal: error.message }] : [])]);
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
    return make("li", {}, make("time", {}, timeOfDay(mission.data, entry.body.minute)), make("span", {}, entry.refusal ? `Not recorded: ${entry.what}. ${entry.refusal}` : `Not sent yet: ${entry.what}`), make("button", { onclick }, "Forget"));
  });
  refill(byId("unsent"), ...lines);
}

function takeReceipt({ report: number, status, facts, notes }) {
  const what = facts.length === 1 ? `: ${facts[0].what}` : "";
  showReceipt(`Report ${number} ${status}${what}.`, notes, status === "recorded" && !isFinished ? number : null);
}

export function showReceipt(words, notes, number, isRefused = false) {
  Object.assign(byId("receipt"), { hidden: false, className: isRefused ? "refused" : "" });
  byId("receipt-words").replaceChildren(make("p", {}, words), ...notes.map((note) => make("p", { className: "note" }, note)));
  Object.assign(byId("receipt-undo"), { hidden: !number, onclick: () => undo(number) });
  clearTimeout(hiding);
  if (!(isRefused || notes.length)) hiding = setTimeout(() => (byId("receipt").hidden = true), RECEIPT_MS);
}

window.addEventListener("storage", showUnsent);
byId("receipt-close").onclick = () => (byId("receipt").hidden = true);
