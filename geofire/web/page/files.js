// Pictures, GIS files and folders that are dropped on the page, or chosen.

import { ask, byId, showError } from "./dom.js";
import { refusedAt, reportFiles, reportMinute, showReceipt } from "./outbox.js";
import { Refusal } from "./server.js";

const PICTURE = /\.(tiff?|jpe?g)$/i;
const ENVELOPE_BYTES = 1000; // round each file
let limits = {};

export const setLimits = (region) => (limits = region);
const canReport = () => !byId("report-panel").hidden && !byId("reporting").hidden;

const take = (files) => refusedAt("files", () => takeEach(files));

// A bad file does not stop the rest, and each that is left out is named.
async function takeEach(files) {
  if (!files.length) throw new Refusal({ error: "That holds no files, or a folder with no pictures." });
  const bytes = files.reduce((sum, file) => sum + file.size + ENVELOPE_BYTES, 0);
  if (bytes > limits.most_upload_bytes || files.length > limits.most_files) {
    throw new Refusal({ error: `That is over the limit of ${limits.most_upload_bytes / 2 ** 20} MB or ${limits.most_files} files. Drop fewer at a time, or use geofire mission report.` });
  }
  const minute = reportMinute();
  const [receipts, faults] = [[], []];
  const send = (field, some, more = {}) => reportFiles(field, some, { minute, ...more }).then(
    (receipt) => receipts.push(receipt),
    (error) => faults.push(some.length > 1 ? `None of the ${some.length} pictures counts. ${error.message}` : error.message),
  );
  const pictures = files.filter((file) => PICTURE.test(file.name));
  if (pictures.length) await send("thermal", pictures, { launch: byId("launch").value.trim(), hot_above: byId("hot-above").value.trim() });
  for (const file of files.filter((each) => !pictures.includes(each))) {
    if (!limits.gis_suffixes.some((suffix) => file.name.toLowerCase().endsWith(suffix))) {
      faults.push(`${file.name} is no picture, table or GIS file that is taken here; a shapefile goes in a zip.`);
      continue;
    }
    const field = await ask(`What does ${file.name} show?`, [["fire", "Fire"], ["looked", "Clear ground"], ["line", "Built line"]]);
    if (field) await send(field, [file]);
  }
  if (receipts.length) byId("ago").value = "";
  if (!receipts.length && faults.length) throw new Refusal({ error: faults.join(" ") });
  if (faults.length) showError("files", `Not recorded: ${faults.join(" ")}`);
  if (receipts.length + faults.length < 2) return;
  const notes = [...faults.map((fault) => `Not recorded: ${fault}`), ...receipts.flatMap((receipt) => receipt.notes)];
  showReceipt(receipts.map(({ report, status }) => `Report ${report} ${status}.`).join(" "), notes, null, faults.length > 0);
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
