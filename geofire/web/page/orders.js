// Orders, a card for each aircraft and crew. A change stands out until it has been passed on.

import { byId, kept, make, refill, say } from "./dom.js";

// Less than this is not worth a radio call. Drops lie end to end, so for them it is less.
const SAME_PLACE_M = 45;
const SAME_DROP_M = 20;
const SAME_HEADING_DEG = 30;
const SAME_TIME_MINUTES = 1.5;

const metresApart = (one, other) => L.latLng(one.latitude, one.longitude).distanceTo([other.latitude, other.longitude]);

export function isOnTheSameSpot(drop, other) {
  const turn = Math.abs(drop.heading_deg - other.heading_deg || 0) % 180;
  return metresApart(drop, other) < SAME_DROP_M && Math.min(turn, 180 - turn) < SAME_HEADING_DEG;
}

function isSame(order, earlier) {
  const [point] = order.points;
  if (order.who !== earlier.who || order.gist !== earlier.gist) return false;
  return !point || earlier.points.some((other) => {
    const isOnTime = order.kind === "line" || Math.abs(point.minute - other.minute) < SAME_TIME_MINUTES;
    if (order.kind !== "drop") return isOnTime && metresApart(point, other) < SAME_PLACE_M;
    return isOnTime && isOnTheSameSpot(point, other);
  });
}

// Drops that were ordered for a time still to come, and no longer are.
function calledOff(view, standing) {
  const isToCome = (order) => order.kind === "drop" && order.points[0].minute > view.minute + SAME_TIME_MINUTES;
  return standing.filter((order) => isToCome(order) && !view.orders.some((other) => isSame(order, other)));
}

// What has changed since the orders were last passed on, even if it has changed back.
function changes(view, store) {
  const { standing, names } = store.get() || { standing: view.orders, names: [] };
  const isNew = (order) => !standing.some((earlier) => isSame(order, earlier));
  const everyone = view.orders.map(({ who }) => who);
  const affected = [...view.orders.filter(isNew), ...calledOff(view, standing)].map(({ who }) => who);
  const changed = new Set([...names, ...affected].filter((who) => everyone.includes(who)));
  store.set({ standing: standing.filter((earlier) => view.orders.some((order) => isSame(order, earlier))), names: [...changed] });
  return { isNew, changed };
}

export function showOrders(view, mission, onDropMade) {
  const store = kept("sessionStorage", `passed on: ${mission} ${view.began}`, null);
  const { isNew, changed } = mission ? changes(view, store) : { isNew: () => false, changed: new Set() };
  const titles = new Map(view.orders.map(({ who, title }) => [who, title]));

  function made(who, at, id) {
    const button = make("button", { id, ariaLabel: `Confirm the drop by ${who} at ${timeOfDay(view.map, at.minute)}` }, "Confirm");
    button.onclick = (event) => onDropMade(who, at, event);
    return onDropMade && button;
  }
  const dropId = (who, at) => `made ${who} ${at.minute}`.replaceAll(" ", "-");

  function card([who, title]) {
    const own = view.orders.filter((order) => order.who === who);
    const past = (onDropMade ? view.unconfirmed : []).filter((drop) => drop.who === who);
    const lines = own.map((order) => {
      const words = make(isNew(order) ? "mark" : "span", {}, order.words);
      const mark = order.mark && make("span", { className: `key pin ${order.kind === "drop" ? "drop_sites" : "anchor"}`, title: "On the map" }, order.mark);
      const [at] = order.points;
      return make("div", { className: "row" }, make("span", {}, mark, words), order.kind === "drop" && made(who, at, dropId(who, at)));
    });
    const asks = past.map(({ words, at }) => make("div", { className: "row past" }, make("span", {}, `Not confirmed: ${words}`), made(who, at, dropId(who, at))));
    const warnings = (view.warnings?.[who] || []).map((warning) => make("p", { className: "warning" }, warning));
    const heading = make("h3", {}, title, changed.has(who) && make("mark", {}, "Changed"));
    return make("section", { className: `order${changed.has(who) ? " changed" : ""}` }, heading, ...warnings, ...lines, ...asks);
  }

  say(byId("orders-title"), view.orders_title);
  refill(byId("order-cards"), ...[...titles].map(card), view.without_orders && make("p", { className: "order" }, view.without_orders));
  byId("changes").hidden = !changed.size;
  say(byId("changes-words"), changed.size ? `Changed for ${[...changed].join(", ")}` : "");
  document.title = `${changed.size ? "● " : ""}${mission || "Plan"} · geofire`;
  byId("passed-on").onclick = () => {
    store.set({ standing: view.orders, names: [] });
    byId("order-cards").tabIndex = -1;
    byId("order-cards").focus({ preventScroll: true });
    showOrders(view, mission, onDropMade);
  };
}
