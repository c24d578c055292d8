// @ts-check
// The fields in which the commander fixes one unit's assignment.

/** @type {[string, string, string?][]} the words, their title, and the places that they need */
const WORK = [
  ["left flank", "Left flank"],
  ["right flank", "Right flank"],
  ["head", "Head"],
  ["defend", "Defend a place", "Its position"],
  ["line", "Line ahead of the fire", "A position to another"],
  ["stage", "Stage"],
  ["auto", "Leave to geofire"],
];

/** @param {string} prefix of the three fields' ids */
export function assignFields(prefix) {
  const who = /** @type {HTMLSelectElement} */ (document.getElementById(`${prefix}-who`));
  const work = /** @type {HTMLSelectElement} */ (document.getElementById(`${prefix}-work`));
  const where = /** @type {HTMLInputElement} */ (document.getElementById(`${prefix}-where`));
  const places = () => WORK[work.selectedIndex][2] ?? "";
  work.append(...WORK.map(([words, title]) => new Option(title, words)));
  work.onchange = () => Object.assign(where, { hidden: !places(), placeholder: places() });
  return {
    /** @param {string[]} names */
    offer(names) {
      if (names.join("\n") === [...who.options].map(({ value }) => value).join("\n")) return;
      const chosen = who.value;
      who.replaceChildren(...names.map((name) => new Option(name, name, false, name === chosen)));
    },
    read: () => ({ who: who.value, words: places() ? `${work.value} ${where.value}` : work.value }),
  };
}
