// @ts-check
// The outbox on the page's own HTML, with a made-up server in place of the network.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { afterEach, beforeEach, test } from "node:test";
import { JSDOM } from "jsdom";

const html = readFileSync(new URL("../../../../geofire/web/page/index.html", import.meta.url));
const { window } = new JSDOM(html, { url: "http://127.0.0.1/" });
window.Element.prototype.scrollIntoView = () => {};
Object.assign(globalThis, {
  window,
  document: window.document,
  localStorage: window.localStorage,
  CSS: { escape: String },
  timeOfDay: (/** @type {unknown} */ _, /** @type {number} */ minute) => `minute ${minute}: `,
});
const { takeTime } = await import("../../../../geofire/web/page/clock.js");
const outbox = await import("../../../../geofire/web/page/outbox.js");

const VIEW = { began: "2025-08-15T15:00", map: {} };
const FIRE = { fire: "41.73, -122.53" };
const RECEIPT = { report: 7, status: "recorded", facts: [{ what: "fire in 1 cell" }], notes: [] };

/** @type {{path: string, body: Record<string, unknown>}[]} */
let received;
/** @type {() => Response} */
let answer;
let mission = "";
let missions = 0;

const takes = () => Response.json(RECEIPT);
const refuses = () => Response.json({ error: "It is off the map.", field: "fire" });
const isGone = () => {
  throw new TypeError("Failed to fetch");
};

const element = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
const unsent = () => [...element("unsent").querySelectorAll("span")].map((line) => line.textContent);
const setClock = (/** @type {number} */ minute) => takeTime({ time: 0, clock: { minute, speed: 1, is_running: false, stops_at: 120 } });
const report = (/** @type {object} */ news, what = "Fire") => outbox.report("tools", what, () => news);

beforeEach(() => {
  received = [];
  answer = takes;
  globalThis.fetch = async (path, options) => {
    const response = answer();
    received.push({ path: String(path), body: JSON.parse(String(options?.body)) });
    return response;
  };
  localStorage.clear();
  element("ago").value = "";
  mission = `ridge ${++missions}`;
  setClock(10);
  outbox.openOutbox(mission, VIEW);
});

// A receipt that stays has no timer, which would keep the process alive.
afterEach(() => outbox.showReceipt("", [], null, true));

test("a report goes to its mission with the clock's minute, and shows its receipt", async () => {
  assert.equal(await report(FIRE), true);
  assert.deepEqual(received, [{ path: `/v1/missions/ridge%20${missions}/reports`, body: { minute: 10, ...FIRE } }]);
  assert.equal(element("receipt-words").textContent, "Report 7 recorded: fire in 1 cell.");
  assert.deepEqual([unsent(), outbox.missionsWithUnsent()], [[], []]);
});

test("minutes ago count back from the clock, for one report only", async () => {
  element("ago").value = "2,5";
  await report(FIRE);
  await report({ battery: 50 });
  assert.deepEqual(received.map(({ body }) => body.minute), [7.5, 10]);
});

for (const ago of ["11", "-1", "soon"]) {
  test(`${ago} minutes ago is refused at minute 10, and nothing is sent or kept`, async () => {
    element("ago").value = ago;
    assert.equal(await report(FIRE), false);
    assert.match(String(element("ago-error").textContent), /from 0 to 10/);
    assert.deepEqual([received, unsent()], [[], []]);
  });
}

test("a second tap is the same report though the clock has moved, but not a later one", async (context) => {
  await report(FIRE);
  setClock(12);
  await report(FIRE);
  const later = Date.now() + 10_001;
  context.mock.method(Date, "now", () => later);
  await report(FIRE);
  assert.deepEqual(received.map(({ body }) => body.minute), [10, 10, 12]);
});

test("reports with no answer are kept, and go once, in order and with their own minutes", async () => {
  answer = isGone;
  assert.equal(await report(FIRE), true);
  setClock(12);
  await report({ battery: 50 }, "Battery");
  await outbox.flush();
  assert.deepEqual(unsent().sort(), ["Not sent yet: Battery", "Not sent yet: Fire at 41.73, -122.53"]);
  assert.deepEqual(outbox.missionsWithUnsent(), [mission]);
  setClock(30);
  answer = takes;
  await Promise.all([outbox.flush(), outbox.flush()]);
  await outbox.flush();
  assert.deepEqual(received.map(({ body }) => body), [{ minute: 10, ...FIRE }, { minute: 12, battery: 50 }]);
  assert.deepEqual([unsent(), outbox.missionsWithUnsent()], [[], []]);
});

test("a kept report never goes to another mission, nor to a later one of the same name", async () => {
  answer = isGone;
  await report(FIRE);
  answer = takes;
  for (const [name, view] of [["valley", VIEW], [mission, { ...VIEW, began: "2025-08-16T09:00" }]]) {
    outbox.openOutbox(name, view);
    await outbox.flush();
    assert.deepEqual([received, unsent()], [[], []]);
  }
  outbox.openOutbox(mission, VIEW);
  await outbox.flush();
  assert.equal(received.length, 1);
});

test("a report is kept while the token is stale", async () => {
  answer = () => Response.json({ error: "The token is wrong." }, { status: 401 });
  await report(FIRE);
  assert.deepEqual(outbox.missionsWithUnsent(), [mission]);
});

test("a drop that is waiting is not kept a second time", async () => {
  answer = isGone;
  await report({ drop: [41.73, -122.53], heading: 90 }, "Drop");
  setClock(12);
  await report({ drop: [41.73, -122.53], heading: 95 }, "Drop");
  assert.deepEqual(unsent(), ["Not sent yet: Drop at 41.73, -122.53"]);
});

test("a report that is refused at once says why, and is not kept", async () => {
  answer = refuses;
  assert.equal(await report(FIRE), false);
  assert.equal(element("receipt-words").textContent, "Not recorded. It is off the map.");
  assert.deepEqual(unsent(), []);
});

test("a kept report that is then refused stays in the log, as text, until it is forgotten", async () => {
  answer = isGone;
  await report({ fire: "<b>barn</b>" });
  answer = refuses;
  await outbox.flush();
  await outbox.flush();
  assert.equal(received.length, 1);
  assert.deepEqual(unsent(), ["Not recorded: Fire at <b>barn</b>. It is off the map."]);
  assert.deepEqual(outbox.missionsWithUnsent(), []);
  element("unsent").querySelector("button")?.click();
  assert.deepEqual(unsent(), []);
});

test("damaged storage does not stop a report", async () => {
  localStorage.setItem(`unsent: ${mission} ${VIEW.began}`, "{");
  assert.deepEqual(outbox.missionsWithUnsent(), []);
  assert.equal(await report(FIRE), true);
  assert.equal(received.length, 1);
});

test("a new report never overtakes one that is kept, nor one that is on its way", async () => {
  answer = isGone;
  await report({ wind: "12 mph from W" });
  answer = takes;
  await Promise.all([report({ wind: "2 mph from W" }), outbox.flush(), report({ wind: "3 mph from W" })]);
  assert.deepEqual(received.map(({ body }) => body.wind), ["12 mph from W", "2 mph from W", "3 mph from W"]);
  assert.deepEqual(unsent(), []);
});
