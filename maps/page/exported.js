const isNarrow = window.innerWidth <= 760;
// On a phone the legend goes under the map, which it would hide.
for (const [id, position] of [["wind", "topright"], ["legend", "bottomright"]].slice(0, isNarrow ? 1 : 2)) {
  const card = document.getElementById(id);
  const control = L.control({ position });
  control.onAdd = () => card;
  L.DomEvent.disableClickPropagation(card);
  control.addTo(map);
}
document.getElementById("more-keys").open = !isNarrow;
map.invalidateSize();
// A plan's legend may lap over its faint edge, but none may hide fire that was seen.
const besideTheLegend = data.lastLooks.length ? 250 : 130;
const fit = (bounds) => map.fitBounds(bounds, { maxZoom: 17.5, animate: false, paddingBottomRight: [isNarrow ? 0 : besideTheLegend, 0] });
fit(data.view);
drawPlan(map, data, { fit });
