// @ts-check
// Roads, each unit's way from its station, and the crews' ways out.

/**
 * This file is also a template, in which no two braces may touch.
 * @typedef { { type: string, coordinates: any } } Geometry
 * @typedef { { kind: string, popup: string[], geometry: Geometry } } Access
 * @typedef { { kind: string, part: string, geometry: Geometry } } Road
 * @typedef { { roads: Road[], roadCredit: string, access: Access[], colours: Record<string, string> } } Drawn
 */

/** @type {Record<string, number>} */
const ROAD_WEIGHTS = { freeway: 3, main: 2.5, local: 1.8, service: 1.2, track: 1.2, path: 0.8 };
/** @type {Record<string, { weight: number, dashArray?: string, opacity?: number }>} */
const ROUTE_STYLES = {
  road: { weight: 3 },
  guess: { weight: 1.5, dashArray: "8 8" },
  air: { weight: 1.2, dashArray: "14 5 2 5", opacity: 0.7 },
  foot: { weight: 3, dashArray: "1 6" },
  escape_routes: { weight: 2.5, dashArray: "6 4" },
};
/** @type {Record<string, string>} */
const PIN_LETTERS = { stations: "S", parking: "P", refuges: "R" };

/**
 * @param {any} leaflet
 * @param {any} group that the layers are added to
 * @param {Drawn} data
 * @param {(layer: any, row: Access) => any} withPopup
 */
function drawAccess(leaflet, group, { roads, roadCredit, access, colours }, withPopup) {
  // Leaflet takes a credit as HTML, and a file's name is the user's text.
  const attribution = Object.assign(document.createElement("span"), { textContent: roadCredit }).innerHTML;
  for (const { kind, part, geometry } of roads) {
    const dashArray = part === "inferred" || kind === "track" || kind === "path" ? "5 4" : null;
    const style = { color: colours.road, weight: ROAD_WEIGHTS[kind], dashArray };
    leaflet.geoJSON(geometry, { style, attribution, pane: "roads", interactive: false }).addTo(group);
  }
  for (const row of access) {
    if (row.kind in PIN_LETTERS) {
      const icon = leaflet.divIcon({ className: `pin ${row.kind}`, iconSize: [15, 15], html: PIN_LETTERS[row.kind] });
      const place = leaflet.GeoJSON.coordsToLatLng(row.geometry.coordinates);
      withPopup(leaflet.marker(place, { icon, keyboard: false, zIndexOffset: -400 }), row).addTo(group);
    } else {
      const style = { color: row.kind === "escape_routes" ? colours.crew : colours.route, ...ROUTE_STYLES[row.kind] };
      withPopup(leaflet.geoJSON(row.geometry, { style, pane: "roads" }), row).addTo(group);
    }
  }
}

Object.assign(globalThis, { drawAccess });
