// What was seen has a pattern, which tells it from the model in any colours. It fades as it ages,
// and the newest looks say how old they are, as far as there is room.
const looks = L.layerGroup().addTo(everything);
const LABEL_GAP_PX = 70;
let clockMinute = lastMinute;

function drawLooks() {
  looks.clearLayers();
  if (chosen.view !== "now" || !isTicked("seen")) return;
  const labelled = [];
  data.lastLooks.forEach(({ minute, isFire, geometry, middle }) => {
    const age = Math.max(Math.floor(clockMinute - minute), 0);
    const [, , opacity] = data.ageClasses.findLast(([least]) => age >= least);
    const style = { stroke: false, fillColor: `url(#seen-${isFire ? "fire" : "clear"})`, fillOpacity: opacity, smoothFactor: 0 };
    const popup = [isFire ? "Seen alight" : "Seen clear", `at ${timeOfDay(data, minute)}, ${age} min ago`];
    shape({ geometry, popup }, style, "looks").addTo(looks);
    const place = latLng({ geometry: middle });
    const pixel = map.project(place);
    if (labelled.some((other) => other.distanceTo(pixel) < LABEL_GAP_PX)) return;
    labelled.push(pixel);
    const icon = L.divIcon({ className: `age-label${isFire ? " of-fire" : ""}`, iconAnchor: [0, 16], html: minute > clockMinute + 2 ? "in the future" : age ? `${age} min` : "now" });
    L.marker(place, { icon, pane: "ages", interactive: false, keyboard: false }).addTo(looks);
  });
}
