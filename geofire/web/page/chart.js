// The map, its ground, and the plan or mission that is drawn on it.

import { byId, refillWithHtml } from "./dom.js";

export const map = L.map("map", { zoomSnap: 0.25, maxZoom: 19, minZoom: 6, doubleClickZoom: false, fadeAnimation: false, keyboardPanDelta: 30 });
L.control.scale().addTo(map);
new ResizeObserver(() => map.invalidateSize({ pan: false })).observe(byId("map"));

const TILES = "/v1/ground/{z}/{x}/{y}";
const regionLayers = L.layerGroup().addTo(map);
let missionGround = null;
let drawn = null;
let chosen = {};
let wholeRegion = null;
let fuelLegend = "";

export const marker = (place, className, size, { html = "", ...options }) => L.marker(place, { icon: L.divIcon({ className, iconSize: [size, size], html }), keyboard: false, ...options });

export function fit(bounds) {
  map.invalidateSize({ pan: false });
  map.fitBounds(bounds, { maxZoom: 17, animate: false, paddingTopLeft: [70, 35], paddingBottomRight: [45, 35] });
}

export function showRegion({ bounds, assets, legend }) {
  regionLayers.clearLayers();
  L.tileLayer(TILES, { className: "ground", maxZoom: 19 }).addTo(regionLayers);
  assets.forEach((place) => marker(place, "pin assets_at_risk landmark", 11, { interactive: false, zIndexOffset: -1000 }).addTo(regionLayers));
  if (JSON.stringify(bounds) !== JSON.stringify(wholeRegion)) map.fitBounds(bounds, { animate: false });
  wholeRegion = bounds;
  fuelLegend = legend;
}

export function showGroundOf(mission) {
  missionGround?.remove();
  missionGround = mission ? L.tileLayer(`${TILES}?${new URLSearchParams({ mission })}`, { className: "ground", maxZoom: 19, zIndex: 2 }).addTo(map) : null;
}

export function draw(view, withPlaces) {
  const text = view && JSON.stringify([view.map, view.parts.legend, withPlaces]);
  for (const id of ["bar", "wind"]) byId(id).hidden = !view;
  if (!view) refillWithHtml(byId("legend"), fuelLegend);
  if (text === drawn?.text) return;
  drawn?.plan.remove();
  drawn = null;
  if (!view) return;
  refillWithHtml(byId("bar"), view.parts.bar);
  refillWithHtml(byId("legend"), view.parts.legend);
  drawn = { text, data: view.map, plan: drawPlan(map, view.map, { fit, chosen, withPlaces }) };
}

// On ground that crosses 180 degrees, the map's longitudes go on above it.
export const onTheMap = ([lat, lng]) => [lat, lng + 360 * Math.round((map.getCenter().lng - lng) / 360)];
export const fitTheRegion = () => map.getBounds().intersects(wholeRegion) || fit(wholeRegion);
export const forgetTheView = () => (chosen = {});
export const setMapClock = (minute) => drawn?.plan.setClock(minute);

// The fire, with the base and the dip site if they are within `reachM` of it.
export function fireAndPlaces({ view, layers }, reachM) {
  const bounds = L.latLngBounds(view);
  const middle = bounds.getCenter();
  const places = [...layers.base, ...layers.dip_site].map((row) => L.GeoJSON.coordsToLatLng(row.geometry.coordinates));
  places.filter((place) => place.distanceTo(middle) < reachM).forEach((place) => bounds.extend(place));
  return bounds;
}

byId("zoom-fire").onclick = () => fit(drawn ? drawn.data.view : wholeRegion);
byId("zoom-all").onclick = () => fit(drawn ? fireAndPlaces(drawn.data, Infinity).extend(wholeRegion) : wholeRegion);
