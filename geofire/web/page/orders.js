// Orders, a card for each aircraft and crew. A change stands out until it has been passed on.

import { byId, kept, make, refill, say } from "./dom.js";

// Less than this is not worth a radio call.
const SAME_PLACE_M = 45;
const SAME_TIME_MINUTES = 1.5;

const near = (one, other) => L.latLng(one.latitude, one.longitude).distanceTo([other.latitude, other.longitude]) < SAME_PLACE_M;

function isSame(order, earlier) {
  const [point] = order.points;
  if (order.who !== earlier.who || order.gist !== earlier.gist) return false;
  const isOnTime = (other) => order.kind === "line" || Math.abs(point.minute - other.minute) < SAME_TIME_MINUTES;
  return !point || earlier.points.some((other) => near(point, other) && isOnTime(other));
}

// Drops that were ordered for a time still to come, and no longer are.
function calledOff(view, passedOn) {
  const isToCome = (order) => order.kind === "drop" && order.points[0].minute > view.minute + SAME_TIME_MINUTES;
  return passedOn.filter((order) => isToCome(order) && !view.orders.some((other) => isSame(order, other)));
}

export function showOrders(view, mission, onDropMade) {
  const store = kept("sessionStorage", `passed on: ${mission} ${view.began}`, null);
  if (mission && !store.get()) store.set(view.orders);
  const passedOn = (mission && store.get()) || view.orders;
  const isNew = (order) => !passedOn.some((earlier) => isSame(order, earlier));
  const changed = new Set([...view.orders.filter(isNew), ...calledOff(view, passedOn)].map(({ who }) => who));
  const titles = new Map(view.orders.map(({ who, title }) => [who, title]));
  [...changed].filter((who) => !titles.has(who)).forEach((who) => changed.delete(who));

  function made(who, at, id) {
    const button = make("button", { id, ariaLabel: `Confirm the drop by ${who} at ${timeOfDay(view.map, at.minute)}` }, "Made");
    button.onclick = (event) => event.detail < 2 && onDropMade(who, at);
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
    const heading = make("h3", {}, title, changed.has(who) && make("mark", {}, "Changed"));
    return make("section", { className: `order${changed.has(who) ? " changed" : ""}` }, heading, ...lines, ...asks);
  }

  say(byId("orders-title"), view.orders_title);
  refill(byId("order-cards"), ...[...titles].map(card), view.without_orders && make("p", { className: "order" }, view.without_orders));
  byId("changes").hidden = !changed.size;
  say(byId("changes-words"), changed.size ? `Changed for ${[...changed].join(", ")}` : "");
  document.title = `${changed.size ? "● " : ""}${mission || "Plan"} · geofire`;
  byId("passed-on").onclick = () => {
    store.set(view.orders);
    byId("order-cards").tabIndex = -1;
    byId("order-cards").focus({ preventScroll: true });
    showOrders(view, mission, onDropMade);
  };
}
