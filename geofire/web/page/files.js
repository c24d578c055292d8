// Pictures, GIS files and folders that are dropped on the page, or chosen.

import { ask, byId, showError } from "./dom.js";
import { refusedAt, reportFiles } from "./outbox.js";
import { Refusal } from "./server.js";

const PICTURE = /\.(tiff?|jpe?g)$/i;
const ENVELOPE_BYTES = 1000; // round each file
let limits = {};

export const setLimits = (region) => (limits = region);
const canReport = () => !byId("report-panel").hidden && !byId("reporting").hidden;

async function take(files) {
  const bytes = files.reduce((sum, file) => sum + file.size + ENVELOPE_BYTES, 0);
  const fits = await refusedAt("files", () => {
    if (!files.length) throw new Refusal({ error: "That holds no files, or a folder with no pictures." });
    if (bytes <= limits.most_upload_bytes && files.length <= limits.most_files) return;
    throw new Refusal({ error: `That is over the limit of ${limits.most_upload_bytes / 2 ** 20} MB or ${limits.most_files} files. Drop fewer at a time, or use geofire mission report.` });
  });
  if (!fits) return;
  const pictures = files.filter((file) => PICTURE.test(file.name));
  if (pictures.length && !(await reportFiles("thermal", pictures, { launch: byId("launch").value.trim(), hot_above: byId("hot-above").value.trim() }))) return;
  for (const file of files.filter((each) => !pictures.includes(each))) {
    const field = await ask(`What does ${file.name} show?`, [["fire", "Fire"], ["looked", "Clear ground"], ["line", "Built line"]]);
    if (!(field && (await reportFiles(field, [file], {})))) return;
  }
}

// Of a folder, such as a drone's card, only the pictures.
async function filesIn(entry, isInFolder = false) {
  if (entry.name.startsWith(".")) return [];
  if (entry.isFile) return isInFolder && !PICTURE.test(entry.name) ? [] : [await new Promise((...done) => entry.file(...done))];
  const reader = entry.createReader();
  const files = [];
  for (let batch; (batch = await new Promise((...done) => reader.readEntries(...done))).length; ) {
    for (const inner of batch) files.push(...(await filesIn(inner, true)));
  }
  return files;
}

const hasFiles = (event) => event.dataTransfer.types.includes("Files");
document.addEventListener("dragover", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault(); // or the browser would leave the page for the file
  document.body.classList.toggle("is-dragged-over", canReport());
});
document.addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("is-dragged-over"));
document.addEventListener("drop", async (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  document.body.classList.remove("is-dragged-over");
  if (!canReport()) return showError(byId("plan-form").hidden ? "log" : "position", "Files are reports, and only a running mission takes them. Go live first.");
  const entries = [...event.dataTransfer.items].map((item) => item.webkitGetAsEntry());
  const hasFolder = entries.some((entry) => entry?.isDirectory);
  take(hasFolder ? (await Promise.all(entries.filter(Boolean).map((entry) => filesIn(entry)))).flat() : [...event.dataTransfer.files]);
});
byId("choose-files").onclick = () => byId("files").click();
byId("files").onchange = () => {
  const files = [...byId("files").files];
  byId("files").value = "";
  if (files.length) take(files);
};
