// @ts-check
// Structures by their chance, evacuation zones, and where and when fire could arrive.

/**
 * This file is also a template, in which no two braces may touch.
 * @typedef { { popup: string[], chanceClass: number, geometry: { type: string, coordinates: any } } } Threatened
 * @typedef { Record<"evacuation_zones" | "arrival_lines" | "roads_cut", Threatened[]> } Threat
 * @typedef { { layers: { assets_at_risk: Threatened[] }, threat: Threat, colours: { arrival: string[][], evacuation: string, ink: string } } } WithThreat
 * @typedef { (layer: any, row: Threatened) => any } WithPopup
 */

/**
 * These show in every view.
 * @param {any} leaflet
 * @param {any} group that the layers are added to
 * @param {WithThreat} data
 * @param {WithPopup} withPopup
 */
function drawValuesAtRisk(leaflet, group, { layers, threat, colours }, withPopup) {
  for (const row of threat.evacuation_zones) {
    const style = { color: colours.evacuation, weight: 2, dashArray: "10 4", fill: false };
    const zone = withPopup(leaflet.geoJSON(row.geometry, { style, pane: "roads" }), row).addTo(group);
    // A name is the user's text.
    const html = Object.assign(document.createElement("span"), { textContent: row.popup[0] });
    const icon = leaflet.divIcon({ className: "zone-name", iconSize: null, html });
    withPopup(leaflet.marker(zone.getBounds().getCenter(), { icon, keyboard: false, zIndexOffset: -900 }), row).addTo(group);
  }
  for (const row of layers.assets_at_risk) {
    const icon = leaflet.divIcon({ className: `pin assets_at_risk chance-${row.chanceClass}`, iconSize: [15, 15] });
    const place = leaflet.GeoJSON.coordsToLatLng(row.geometry.coordinates);
    // Under the smoke and the drop numbers, but over the page's houses that are not at risk.
    withPopup(leaflet.marker(place, { icon, keyboard: false, zIndexOffset: -800 + 60 * row.chanceClass }), row).addTo(group);
  }
}

/**
 * @param {any} leaflet
 * @param {any} group
 * @param {WithThreat} data
 * @param {WithPopup} withPopup
 */
function drawArrival(leaflet, group, { threat, colours }, withPopup) {
  for (const [number, row] of [...threat.arrival_lines.entries()].reverse()) {
    const [fillColor, color] = colours.arrival[number];
    const style = { color, fillColor, weight: 1.5, fillOpacity: 1, smoothFactor: 0.3 };
    withPopup(leaflet.geoJSON(row.geometry, { style, pane: "chance" }), row).addTo(group);
  }
  for (const row of threat.roads_cut) {
    withPopup(leaflet.geoJSON(row.geometry, { style: { color: colours.ink, weight: 4 }, pane: "shapes" }), row).addTo(group);
  }
}

Object.assign(globalThis, { drawValuesAtRisk, drawArrival });
