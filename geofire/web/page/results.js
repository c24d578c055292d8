// The verdict, the orders, the outlook and the downloads, of a plan or of a mission.

import { byId, clearErrors, make, refillWithHtml, say, showError } from "./dom.js";
import { showOrders } from "./orders.js";
import { fetchFile } from "./server.js";

const KEEP_FILE_MS = 60_000;
const FLIGHTS = /-(dji|plan|waypoints)$/;
let shown = null;

export const shownView = () => shown?.view;

export function showDoing(words, kind = "is-busy") {
  Object.assign(byId("doing"), { hidden: !words, className: kind });
  say(byId("doing"), words);
}

// `mission` is its name, or "" for the plan.
export function showResult(view, { mission, hasFiles, onDropMade } = {}) {
  if (view?.made_at !== shown?.view.made_at || hasFiles !== shown?.hasFiles) byId("download-notes").replaceChildren(...notesThatStay(mission));
  shown = view && { view, mission, hasFiles };
  byId("result").hidden = !view;
  if (!view) return;
  for (const part of ["verdict", "threat", "outlook", "conditions"]) refillWithHtml(byId(part), view.parts[part]);
  byId(byId("verdict").querySelector(".threat") ? "sizes" : "orders").after(byId("threat"));
  const truth = view.true_size ? ` The hidden fire burned ${view.true_size}.` : "";
  say(byId("sizes"), mission && parseFloat(view.modelled_size) ? `The model has ${view.modelled_size} burned.${truth}` : truth);
  showOrders(view, mission, onDropMade);
  byId("downloads").querySelectorAll("button").forEach((button) => (button.disabled = !hasFiles || (view.is_over && FLIGHTS.test(button.id))));
  if (!hasFiles) byId("download-notes").replaceChildren(make("small", {}, "These come when the outlook is done. Go live for flight files now."));
}

// Warnings about a file that was just saved outlast the next orders.
const notesThatStay = (mission) => (mission === shown?.mission ? byId("download-notes").querySelectorAll("p") : []);

export function setFormats(formats) {
  const buttons = Object.entries(formats).map(([format, title]) => make("button", { id: `download-${format}`, onclick: () => download(format) }, title));
  if (!byId("downloads").children.length) byId("downloads").append(...buttons);
}

async function download(format) {
  const notesBox = byId("download-notes");
  clearErrors(byId("results"));
  notesBox.replaceChildren(make("p", {}, "Making the file"));
  try {
    const { file, name, notes } = await fetchFile(format, shown.mission);
    const href = URL.createObjectURL(file);
    make("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
    notesBox.replaceChildren(...notes.map((note) => make("p", {}, `${name}: ${note}`)));
    notesBox.scrollIntoView({ block: "nearest" });
  } catch (error) {
    notesBox.replaceChildren();
    showError("downloads", error.message);
  }
}
