// The timed log of a mission, the newest first.

import { byId, make, refill } from "./dom.js";
import { act, undo } from "./outbox.js";

function entryLine(entry, view) {
  const time = make("time", {}, timeOfDay(view.map, entry.minute));
  if (entry.kind === "orders") {
    const id = `orders-${entry.number}`;
    const count = entry.versions.length;
    const lines = entry.versions.flatMap((words, number) => [number && make("b", {}, "Replaced by"), ...words.map((line) => make("small", {}, line))]);
    return make("li", {}, time, make("details", { id }, make("summary", { id: `${id}-title` }, count > 1 ? `Orders, ${count} times` : "Orders"), ...lines));
  }
  const [title, onclick] = entry.kind === "withdrawn" ? ["Restore", () => act({ do: "restore", report: entry.report })] : ["Undo", () => undo(entry.report)];
  const canChange = entry.kind !== "start" && !view.is_finished;
  const button = canChange && make("button", { id: `report-${entry.report}`, ariaLabel: `${title} report ${entry.report}`, onclick: (event) => event.detail < 2 && onclick() }, title);
  const source = entry.kind !== "start" && [`Report ${entry.report}`, !view.is_drill && entry.source].filter(Boolean).join(": ");
  return make("li", { className: entry.kind }, time, make("div", {}, make("span", {}, entry.words), source && make("small", {}, source)), button);
}

export function showLog(view) {
  const end = view.is_finished ? [{ minute: view.minute, kind: "start", words: "The mission was finished" }] : [];
  refill(byId("log"), ...[...end, ...view.log].map((entry) => entryLine(entry, view)));
}
