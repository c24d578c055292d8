// A tactic is an arrow beside the fire, from a letter at its anchor.
function drawTactic(row, number) {
  const arrows = row.geometry.coordinates.map((line) => L.GeoJSON.coordsToLatLngs(line));
  L.polyline(arrows, { color: "white", weight: 7, pane: "tactics", interactive: false }).addTo(drawn);
  withPopup(L.polyline(arrows, { color: colours.ink, weight: 3.5, pane: "tactics", className: "tactic" }), row).addTo(drawn);
  const flat = (place) => map.project(place, 20);
  arrows.forEach((arrow) => {
    const [behind, tip] = arrow.slice(-2).map(flat);
    const turn = Math.atan2(tip.y - behind.y, tip.x - behind.x);
    const html = turnedSvg("M-6 -7L9 0L-6 7z", 20, (turn * 180) / Math.PI);
    const icon = L.divIcon({ className: "tactic-head", iconSize: [20, 20], html });
    L.marker(arrow[arrow.length - 1], { icon, pane: "tactics", interactive: false, keyboard: false }).addTo(drawn);
  });
  const icon = L.divIcon({ className: "pin anchor", iconSize: [18, 18], html: String.fromCharCode(65 + number) });
  withPopup(L.marker(arrows[0][0], { icon, zIndexOffset: 1000, keyboard: false }), row).addTo(drawn);
}
