const { layers, colours } = data;
const byId = (id) => document.getElementById(id);
const slider = byId("slider");
const lastMinute = Number(slider.max);
const isNarrow = window.innerWidth <= 760;
const isOrder = (row) => row.part.endsWith("orders");
const latLng = (row) => L.GeoJSON.coordsToLatLng(row.geometry.coordinates);

map.createPane("chance").style.zIndex = 405;
map.createPane("seen").style.cssText = "z-index: 408; opacity: 0.55";
map.createPane("shapes").style.zIndex = 410;
map.createPane("tactics").style.zIndex = 420;
const chances = L.layerGroup().addTo(map);
const drawn = L.layerGroup().addTo(map);

{% include "wind.js" %}
{% include "tactics.js" %}

// Names come from the user's files, so they enter the page only as text.
function withPopup(layer, row) {
  return layer.bindPopup(() => {
    const box = document.createElement("div");
    row.popup.forEach((line, number) => {
      box.appendChild(document.createElement(number ? "div" : "b")).textContent = line;
    });
    return box;
  });
}

function pin(row, kind, size) {
  const html = kind === "drop_sites" ? String(Number(row.number)) : "";
  const icon = L.divIcon({ className: `pin ${kind}${isOrder(row) ? "" : " made"}`, iconSize: [size, size], html });
  return withPopup(L.marker(latLng(row), { icon }), row);
}

const shape = (row, style, pane = "shapes") => withPopup(L.geoJSON(row.geometry, { style, pane }), row);
const casing = (row, weight) => L.geoJSON(row.geometry, { style: { color: "white", weight, fill: false }, pane: "shapes", interactive: false }).addTo(drawn);

// Each class lies solid on the one below, and their pane as a whole lets the ground through.
function drawChances(classes, paints) {
  chances.clearLayers();
  classes.forEach((area, number) => {
    const [fillColor, color] = paints[number];
    const style = { color, fillColor, weight: 1.3, fillOpacity: 1, smoothFactor: 0.3 };
    L.geoJSON(area, { style, pane: "chance", interactive: false }).addTo(chances);
  });
}

function drawDrops(wanted, numbered = true) {
  const areas = layers.drop_areas.filter(wanted);
  // The paper's discs are large, and would hide the fire.
  const fillOpacity = (row) => (row.popup.length > 3 ? 1 : 0.12);
  const color = (row) => (isOrder(row) ? colours.drop : colours.done);
  areas.forEach((row) => casing(row, 5));
  areas.forEach((row) => shape(row, { color: color(row), weight: 2.5, fillOpacity: fillOpacity(row) }).addTo(drawn));
  if (numbered) layers.drop_sites.filter(wanted).forEach((row) => pin(row, "drop_sites", 16).addTo(drawn));
}

function drawLine(wanted) {
  const lines = layers.crew_line.filter(wanted);
  lines.forEach((row) => casing(row, 7));
  lines.forEach((row) => shape(row, { color: colours.crew, weight: 4, dashArray: isOrder(row) ? "2 7" : null }).addTo(drawn));
}

function routes(wanted) {
  const byAircraft = new Map();
  layers.drone_waypoints.filter(wanted).forEach((row) => {
    byAircraft.set(row.aircraft, [...(byAircraft.get(row.aircraft) || []), row]);
  });
  // The paper's drone has no take-off of its own.
  const fromBase = (route) => (route[0].number === 1 && route[0].action === "look" && route[0].part === "first orders" ? [layers.base[0], ...route] : route);
  return [...byAircraft.values()].map(fromBase);
}

function drawRoute(route, points, style) {
  L.polyline(points, { color: colours.drone, pane: "shapes", interactive: false, ...style }).addTo(drawn);
  route.filter((row) => row.action === "look").forEach((row) => {
    const dot = L.circleMarker(latLng(row), { radius: 2.5, color: "white", weight: 1, fillColor: colours.drone, fillOpacity: 1, pane: "shapes" });
    withPopup(dot, row).addTo(drawn);
  });
}

function drawOrders() {
  routes(isOrder).forEach((route) => drawRoute(route, route.map(latLng), { weight: 1.2, opacity: 0.75 }));
  drawDrops(isOrder);
  drawLine(isOrder);
  layers.tactics.forEach(drawTactic);
}

function drawFlights(minute) {
  routes(() => true).forEach((route) => {
    const flown = route.filter((row) => row.minute <= minute);
    if (!flown.length) return;
    const last = flown[flown.length - 1];
    const next = route[flown.length] || last;
    const share = next.minute > last.minute ? (minute - last.minute) / (next.minute - last.minute) : 0;
    const [from, to] = [latLng(last), latLng(next)];
    const here = L.latLng(from.lat + share * (to.lat - from.lat), from.lng + share * (to.lng - from.lng));
    const recent = flown.filter((row) => row.minute >= minute - 10);
    drawRoute([], [...flown.map(latLng), here], { weight: 1, opacity: 0.22 });
    drawRoute(recent, [...recent.map(latLng), here], { weight: 2 });
    if (last.action !== "land") {
      L.circle(here, { radius: next.sight_radius_m, color: colours.drone, weight: 1, fillOpacity: 0.15, pane: "shapes", interactive: false }).addTo(drawn);
    }
    L.marker(here, { icon: L.divIcon({ className: "pin drone", iconSize: [16, 16] }), interactive: false }).addTo(drawn);
  });
}

function drawFire(minute, withItsPast) {
  const past = layers.perimeters.filter((row) => row.minute <= minute).slice(withItsPast ? 0 : -1);
  past.forEach((row, number) => {
    const isLatest = number === past.length - 1;
    shape(row, { color: colours.fire, weight: isLatest ? 2 : 1, opacity: isLatest ? 1 : 0.3, fillOpacity: 0 }).addTo(drawn);
  });
  layers.observed_area.filter((row) => row.minute <= minute && row.minute > minute - 10)
    .forEach((row) => shape(row, { color: colours.drone, weight: 0.6, opacity: 0.5, fillOpacity: 0.05 }).addTo(drawn));
  layers.observed_fire.filter((row) => row.minute <= minute)
    .forEach((row) => shape(row, { color: colours.fire, weight: 1, fillOpacity: 1 }, "seen").addTo(drawn));
}

function show(view, minute) {
  drawn.clearLayers();
  let wind = data.wind;
  const belief = data.beliefs.filter(([at]) => at <= minute).pop() || [0, []];
  drawChances(data.chances[view] || belief[1], view === "drop_probability" ? colours.wet : colours.burn);
  if (view === "timeline") {
    drawFire(minute, true);
    drawFlights(minute);
    const isDone = (row) => row.minute <= minute && !(data.ordersAreRehearsed && isOrder(row));
    drawDrops(isDone);
    drawLine(isDone);
    layers.ignition.forEach((row) => pin(row, "ignition", 18).addTo(drawn));
    wind = data.winds[Math.min(Math.floor((minute / lastMinute) * data.winds.length), data.winds.length - 1)] || wind;
  } else {
    layers.likely_extent.forEach((row) => shape(row, { color: colours.ink, weight: 1.3, dashArray: "5 5", fill: false }).addTo(drawn));
    if (view === buttons[0].dataset.view) {
      drawFire(lastMinute, false);
      drawLine((row) => !isOrder(row));
      drawDrops((row) => !isOrder(row), false);
      drawOrders();
    }
  }
  showsWind = view !== "timeline"; // There the wind changes from step to step.
  drawWind();
  slider.value = minute;
  document.body.dataset.shows = view;
  const shift = data.clockChange && Math.round(minute) >= data.clockChange.minute ? data.clockChange.by_minutes : 0;
  const ofDay = (data.startMinuteOfDay + Math.round(minute) + shift + 1440) % 1440;
  const two = (number) => String(number).padStart(2, "0");
  byId("clock").textContent = `${two(Math.floor(ofDay / 60))}:${two(ofDay % 60)} (+${Math.round(minute)} min)`;
  byId("arrow").style.transform = `rotate(${wind.from_deg + 180}deg)`;
  byId("speed").textContent = `Wind ${Math.round(wind.speed_20ft_ms / data.speedUnit[1])} ${data.speedUnit[0]}`;
  buttons.forEach((button) => button.setAttribute("aria-pressed", button.dataset.view === view));
  document.querySelectorAll("[data-in]").forEach((key) => (key.hidden = !key.dataset.in.split(" ").includes(view)));
}

let timer = null;
function stop() {
  clearInterval(timer);
  timer = null;
  byId("play").textContent = "Play";
}
byId("play").onclick = () => {
  if (timer) return stop();
  let minute = Number(slider.value) >= lastMinute ? 0 : Number(slider.value);
  byId("play").textContent = "Pause";
  timer = setInterval(() => {
    show("timeline", (minute = Math.min(minute + 1, lastMinute)));
    if (minute >= lastMinute) stop();
  }, 130);
};
slider.oninput = () => {
  stop();
  show("timeline", Number(slider.value));
};
const besideTheLegend = () => ({ paddingBottomRight: [isNarrow ? 0 : 130, 0] });
const buttons = [...document.querySelectorAll("[data-view]")];
buttons.forEach((button) => {
  button.onclick = () => {
    stop();
    show(button.dataset.view, lastMinute);
    const fire = L.geoJSON(layers.perimeters.map((row) => row.geometry)).getBounds();
    const isClose = button.dataset.view === "timeline" && fire.isValid();
    map.fitBounds(isClose ? fire.pad(0.4) : data.view, { maxZoom: 17.5, animate: false, ...besideTheLegend() });
  };
});

L.polyline(L.GeoJSON.coordsToLatLngs(data.limit), { color: "#777", weight: 2, dashArray: "12 4 2 4", pane: "shapes", interactive: false }).addTo(map);
layers.no_drop.forEach((row) => shape(row, { color: colours.drop, weight: 2, dashArray: "1 5", fillOpacity: 0.06 }).addTo(map));
layers.no_fly.forEach((row) => shape(row, { color: colours.ink, weight: 2, fillOpacity: 0.3 }).addTo(map));
for (const [kind, size] of [["reported_smoke", 18], ["base", 18], ["dip_site", 20], ["assets_at_risk", 15]]) {
  layers[kind].forEach((row) => pin(row, kind, size).addTo(map));
}
// On a phone the legend goes under the map, which it would hide.
for (const [id, position] of [["wind", "topright"], ["legend", "bottomright"]].slice(0, isNarrow ? 1 : 2)) {
  const control = L.control({ position });
  control.onAdd = () => byId(id);
  L.DomEvent.disableClickPropagation(byId(id));
  control.addTo(map);
}
byId("more-keys").open = !isNarrow;
map.invalidateSize();
map.fitBounds(data.view, besideTheLegend());
show(buttons[0].dataset.view, buttons[0].dataset.view === "now" ? lastMinute : 0);
