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

// A policy that forbids inline styles still lets a script set them.
function turnedSvg(path, size, degrees) {
  const box = document.createElement("div");
  box.innerHTML = `<svg viewBox="${-size / 2} ${-size / 2} ${size} ${size}"><path d="${path}"/></svg>`;
  box.firstChild.style.transform = `rotate(${degrees}deg)`;
  return box.firstChild;
}

function pin(row, kind, size) {
  const html = kind === "drop_sites" ? String(Number(row.number)) : "";
  const icon = L.divIcon({ className: `pin ${kind}${isOrder(row) ? "" : " made"}`, iconSize: [size, size], html });
  return withPopup(L.marker(latLng(row), { icon, keyboard: false }), row);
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
    L.marker(here, { icon: L.divIcon({ className: "pin drone", iconSize: [16, 16] }), interactive: false, keyboard: false }).addTo(drawn);
  });
}

function drawFire(minute, withItsPast) {
  const past = layers.perimeters.filter((row) => row.minute <= minute).slice(withItsPast ? 0 : -1);
  past.forEach((row, number) => {
    const isLatest = number === past.length - 1;
    shape(row, { color: colours.fire, weight: isLatest ? 2 : 1, opacity: isLatest ? 1 : 0.3, dashArray: row.part === "modelled" ? "6 4" : null, fillOpacity: 0 }).addTo(drawn);
  });
}

function drawSightings(minute) {
  layers.observed_area.filter((row) => row.minute <= minute && row.minute > minute - 10)
    .forEach((row) => shape(row, { color: colours.drone, weight: 0.6, opacity: 0.5, fillOpacity: 0.05 }).addTo(drawn));
  layers.observed_fire.filter((row) => row.minute <= minute)
    .forEach((row) => shape(row, { color: colours.fire, weight: 1, fillOpacity: 1 }, "seen").addTo(drawn));
}
