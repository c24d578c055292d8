// Arrows of the terrain wind, thinned to suit the zoom.
const windArrows = L.layerGroup().addTo(everything);
const ARROW_GAP_PX = 75;
const USUAL_ARROW_PX = 22;
const EQUATOR_M = 40075017;

function drawWind() {
  windArrows.clearLayers();
  // In the timeline the wind changes from step to step.
  if (chosen.view === "timeline" || !(data.windArrows && isTicked("wind"))) return;
  const metresPerPixel = (EQUATOR_M * Math.cos((map.getCenter().lat * Math.PI) / 180)) / map.options.crs.scale(map.getZoom());
  const every = Math.ceil((ARROW_GAP_PX * metresPerPixel) / data.windArrows.apart_m);
  const inView = map.getBounds().pad(0.1);
  data.windArrows.points.forEach(([row, col, latitude, longitude, speed, from]) => {
    if (row % every || col % every || !speed || !inView.contains([latitude, longitude])) return;
    const half = (USUAL_ARROW_PX / 2) * (speed / data.wind.speed_20ft_ms);
    const head = Math.min(4, half);
    const path = `M0 ${half}V${-half}m${-0.7 * head} ${1.3 * head}L0 ${-half}l${0.7 * head} ${1.3 * head}`;
    const html = turnedSvg(path, 60, from + 180);
    const icon = L.divIcon({ className: "wind-arrow", iconSize: [60, 60], html });
    L.marker([latitude, longitude], { icon, pane: "wind", interactive: false, keyboard: false }).addTo(windArrows);
  });
}
