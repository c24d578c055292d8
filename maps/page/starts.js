// @ts-check
// A survey's starts as dots, with a card that chooses what they show.

/**
 * This file is also a template, in which no two braces may touch.
 * @typedef { [number, number] } Place
 * @typedef { { colour: string, label: string } } SurveyKey
 * @typedef { { title: string, keys: SurveyKey[], classes: (number | null)[], texts: number, dispatch: string | null } } SurveyView
 * @typedef { { place: Place, kind: string, mark: string, words: string } } SurveyPin
 * @typedef { { title: string, caption: string, marks: string, spacingM: number, places: Place[], texts: (string[] | null)[][], views: SurveyView[], pins: SurveyPin[], outlines: { ring: Place[] }[] } } Survey
 */

const EQUATOR_M = 40075017;
const [LEAST_RADIUS, MOST_RADIUS, RADIUS_WITH_NO_FIRE] = [2.5, 9, 1.5]; // in pixels
const CARD_WIDTH = 260;

/**
 * People's text enters the page only as text.
 * @param {string} tag
 * @param {object} properties
 * @param {(string | Node)[]} children
 */
function surveyElement(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * @param {any} leaflet
 * @param {any} map
 * @param {Survey} survey
 * @param {(place: Place, view: SurveyView) => void} [onPick] With it, a click picks a start, and the pointer tells of it.
 */
function drawSurvey(leaflet, map, survey, onPick) {
  (map.getPane("survey") || map.createPane("survey")).style.zIndex = 401;
  const renderer = leaflet.canvas({ pane: "survey" });
  const layer = leaflet.featureGroup();
  const select = /** @type {HTMLSelectElement} */ (surveyElement("select", { id: "survey-view", ariaLabel: "What the survey shows" }));
  select.append(...survey.views.map(({ title }) => new Option(title)), ...(onPick ? [new Option("Hide the survey")] : []));
  const keys = surveyElement("div", {});
  const isNarrow = window.innerWidth <= 760;
  const view = () => survey.views[select.selectedIndex];

  const dots = survey.places.map((place, start) => {
    const dot = leaflet.circleMarker(place, { renderer, color: "#333", weight: 0.4, fillOpacity: 0.92, bubblingMouseEvents: false });
    const about = () => surveyElement("div", {}, ...(survey.texts[view().texts][start] ?? ["This start has no fires to compare."]).map((line) => surveyElement("div", {}, line)));
    return (onPick ? dot.bindTooltip(about, { className: "about-start" }).on("click", () => pick(place, dot)) : dot.bindPopup(about)).addTo(layer);
  });
  for (const { ring } of survey.outlines) leaflet.polyline(ring, { renderer, color: "black", weight: 1.5, interactive: false }).addTo(layer);
  for (const { place, kind, mark, words } of survey.pins) {
    const size = kind === "staged" ? 26 : 15;
    const icon = leaflet.divIcon({ className: `pin ${kind}`, iconSize: [size, size], html: surveyElement("span", {}, mark) });
    leaflet.marker(place, { icon, keyboard: false, zIndexOffset: size }).bindTooltip(surveyElement("span", {}, words)).addTo(layer);
  }

  /**
   * @param {Place} place
   * @param {any} dot
   */
  function pick(place, dot) {
    // These would hide the plan.
    card.removeAttribute("open");
    dot.closeTooltip();
    onPick?.(place, view());
  }

  let isShown = false;
  function paint() {
    const shown = isShown ? view() : undefined;
    keys.replaceChildren(...(shown?.keys ?? []).map(keyLine));
    if (!shown) return void layer.remove();
    const pixelM = (EQUATOR_M * Math.cos((map.getCenter().lat * Math.PI) / 180)) / 2 ** (map.getZoom() + 8);
    const least = dots.length < 300 ? 2 * LEAST_RADIUS : LEAST_RADIUS;
    const radius = Math.min(Math.max((0.42 * survey.spacingM) / pixelM, least), MOST_RADIUS);
    dots.forEach((dot, start) => {
      const key = shown.keys[shown.classes[start] ?? -1];
      dot.setStyle({ fillColor: key?.colour ?? "#555", radius: key ? radius : RADIUS_WITH_NO_FIRE });
    });
    keys.append(surveyElement("small", {}, `${survey.caption} ${survey.marks}`));
    layer.addTo(map);
  }

  /** @param {SurveyKey} key */
  function keyLine({ colour, label }) {
    const swatch = surveyElement("span", { className: "key start" });
    swatch.style.background = colour;
    return surveyElement("div", {}, swatch, label);
  }

  const card = surveyElement("details", { id: "survey", className: "card", open: !isNarrow }, surveyElement("summary", {}, survey.title), select, keys);
  leaflet.DomEvent.disableClickPropagation(card);
  const control = Object.assign(leaflet.control({ position: "bottomright" }), { onAdd: () => card });
  select.onchange = paint;
  map.on("zoomend", paint);
  return {
    /** @param {boolean} given */
    show(given) {
      isShown = given;
      if (isShown) control.addTo(map);
      else control.remove();
      paint();
    },
    // A start that lies outside the region may be very far off.
    fit() {
      const places = survey.places.filter((_, start) => view().classes[start] !== null);
      const staged = survey.pins.filter(({ kind }) => kind === "staged").map(({ place }) => place);
      if (places.length) map.fitBounds([...places, ...staged], { maxZoom: 14, animate: false, paddingTopLeft: [45, 20], paddingBottomRight: isNarrow ? [20, 50] : [CARD_WIDTH, 20] });
    },
  };
}

Object.assign(globalThis, { drawSurvey });
