{% include "access.js" %}
{% include "threat.js" %}

function timeOfDay({ startMinuteOfDay, clockChange }, minute) {
  const shift = clockChange && Math.round(minute) >= clockChange.minute ? clockChange.by_minutes : 0;
  const ofDay = (startMinuteOfDay + Math.round(minute) + shift + 1440) % 1440;
  return [Math.floor(ofDay / 60), ofDay % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

// Draws a plan or a mission, and works its bar and legend, which must be in the document.
// `fit` moves the map to some bounds. `chosen` keeps the view from one drawing to the next.
function drawPlan(map, data, { fit, chosen = {}, withPlaces = true }) {
  const { layers, colours, lastMinute } = data;
  const byId = (id) => document.getElementById(id);
  const isTicked = (name) => byId(`show-${name}`)?.checked ?? true;
  const isOrder = (row) => row.part.endsWith("orders");
  const latLng = (row) => L.GeoJSON.coordsToLatLng(row.geometry.coordinates);
  const buttons = [...document.querySelectorAll("[data-view]")];
  const views = buttons.map((button) => button.dataset.view);
  const slider = byId("slider");

  Object.entries({ chance: 405, roads: 406, wind: 407, seen: 408, looks: 409, shapes: 410, ages: 415, tactics: 420 }).forEach(([name, level]) => {
    (map.getPane(name) || map.createPane(name)).style.zIndex = level;
  });
  map.getPane("seen").style.opacity = 0.55;
  const everything = L.layerGroup().addTo(map);
  const chances = L.layerGroup().addTo(everything);
  const drawn = L.layerGroup().addTo(everything);

  {% include "shapes.js" %}
  {% include "wind.js" %}
  {% include "tactics.js" %}
  {% include "looks.js" %}

  function show(view, minute) {
    Object.assign(chosen, { view, minute });
    drawn.clearLayers();
    let wind = data.wind;
    const isShown = (group) => view !== "now" || isTicked(group);
    const [, belief] = data.beliefs.findLast(([at]) => at <= minute) || [0, []];
    drawChances(isShown("modelled") && view !== "arrival" ? data.chances[view] || belief : [], view === "drop_probability" ? colours.wet : colours.burn);
    if (view === "timeline") {
      drawFire(minute, true);
      drawSightings(minute);
      drawFlights(minute);
      const isDone = (row) => row.minute <= minute && !(data.ordersAreRehearsed && isOrder(row));
      drawDrops(isDone);
      drawLine(isDone);
      layers.ignition.forEach((row) => pin(row, "ignition", 18).addTo(drawn));
      wind = data.winds[Math.min(Math.floor((minute / lastMinute) * data.winds.length), data.winds.length - 1)] || wind;
    } else if (view === "arrival") {
      drawArrival(L, drawn, data, withPopup);
    } else {
      layers.likely_extent.forEach((row) => shape(row, { color: colours.ink, weight: 1.3, dashArray: "5 5", fill: false }).addTo(drawn));
    }
    if (view === views[0]) {
      if (isShown("modelled")) drawFire(lastMinute, false);
      drawLine((row) => isShown("seen") && !isOrder(row));
      drawDrops((row) => isShown("seen") && !isOrder(row), false);
      if (isShown("ordered")) drawOrders();
    }
    drawWind();
    drawLooks();
    slider.value = minute;
    document.body.dataset.shows = view;
    byId("clock").textContent = `${timeOfDay(data, minute)} (+${Math.round(minute)} min)`;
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
    let minute = Number(slider.value) >= Math.floor(lastMinute) ? 0 : Number(slider.value);
    byId("play").textContent = "Pause";
    timer = setInterval(() => {
      show("timeline", (minute = Math.min(minute + 1, lastMinute)));
      if (minute >= lastMinute) stop();
    }, 130);
  };
  slider.max = lastMinute;
  slider.oninput = () => {
    stop();
    show("timeline", Number(slider.value));
  };
  buttons.forEach((button) => {
    button.onclick = () => {
      stop();
      show(button.dataset.view, lastMinute);
      const fire = L.geoJSON(layers.perimeters.map((row) => row.geometry)).getBounds();
      if (button.dataset.view === "arrival") return fit(L.geoJSON(data.threat.arrival_lines.map((row) => row.geometry)).getBounds());
      fit(button.dataset.view === "timeline" && fire.isValid() ? fire.pad(0.4) : data.view);
    };
  });
  document.querySelectorAll("#legend input").forEach((box) => (box.onchange = () => show(chosen.view, chosen.minute)));
  map.on("moveend", drawWind).on("zoomend", drawLooks);

  L.polyline(L.GeoJSON.coordsToLatLngs(data.limit), { color: "#777", weight: 2, dashArray: "12 4 2 4", pane: "shapes", interactive: false }).addTo(everything);
  drawAccess(L, everything, data, withPopup);
  layers.no_drop.forEach((row) => shape(row, { color: colours.drop, weight: 2, dashArray: "1 5", fillOpacity: 0.06 }).addTo(everything));
  drawValuesAtRisk(L, everything, data, withPopup);
  if (withPlaces) {
    layers.no_fly.forEach((row) => shape(row, { color: colours.ink, weight: 2, fillOpacity: 0.3 }).addTo(everything));
    for (const [kind, size] of [["reported_smoke", 18], ["base", 18], ["dip_site", 20]]) {
      layers[kind].forEach((row) => pin(row, kind, size).addTo(everything));
    }
  }
  const first = views.includes(chosen.view) ? chosen.view : views[0];
  show(first, first === "now" ? lastMinute : Math.min(chosen.minute ?? 0, lastMinute));

  return {
    // The looks age with the mission's clock.
    setClock(minute) {
      if (Math.abs(minute - clockMinute) < 0.25) return;
      clockMinute = minute;
      drawLooks();
    },
    remove() {
      stop();
      map.off("moveend", drawWind).off("zoomend", drawLooks);
      everything.remove();
    },
  };
}
