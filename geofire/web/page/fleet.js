// The aircraft and crews to tick.

import { byId, make, setOptions } from "./dom.js";

let kinds = [];
let rows = [];

export const readFleet = () => rows.map((row) => ({ ...row }));

export function setKinds(given) {
  kinds = given;
  for (const id of ["another-kind", "join-kind"]) setOptions(byId(id), kinds.map(({ title, row }) => [row.profile, title]));
}

export function fillFleet(given) {
  if (JSON.stringify(given) === JSON.stringify(rows)) return;
  rows = given.map((row) => ({ ...row }));
  byId("fleet").replaceChildren(...rows.map(line));
}

const kindOf = (profile) => kinds.find(({ row }) => row.profile === profile);

// Like "engine 2", if "engine 1" is taken.
export function freeName(profile, taken) {
  const stem = kindOf(profile).row.name.replace(/\d+$/, "");
  let number = 1;
  while (taken.some((name) => name.toLowerCase() === stem + number)) number += 1;
  return stem + number;
}

function line(row, number) {
  const title = kindOf(row.profile)?.title || row.profile;
  const tick = make("input", { type: "checkbox", id: `tick-${number}`, checked: row.is_ticked, ariaLabel: `Use ${row.name}`, oninput: () => (row.is_ticked = tick.checked) });
  const name = make("input", { value: row.name, maxLength: 40, ariaLabel: `Name of the ${title}`, oninput: () => (row.name = name.value) });
  const minutes = row.minutes === null
    ? make("span", { className: "minutes" })
    : make("input", { className: "minutes", value: row.minutes, inputMode: "decimal", ariaLabel: `Minutes until ${row.name} is at the fire`, oninput: () => (row.minutes = minutes.value) });
  return make("div", { className: "row resource" }, tick, make("span", { className: "named" }, name, make("small", {}, title)), minutes);
}

byId("add-another").onclick = () => {
  const profile = byId("another-kind").value;
  const row = { ...kindOf(profile).row, name: freeName(profile, rows.map(({ name }) => name)) };
  byId("fleet").append(line(row, rows.push(row) - 1));
  byId("fleet").dispatchEvent(new Event("change", { bubbles: true }));
};
