// The empty map: sea, land and borders, and how far the reader may pan and zoom.
"use strict";

const PANES = { land: 200, towns: 450, names: 650 };
const CLOSEST_ZOOM = 15;
const CLOSEST_AT_FIRST = 12;
const CLEAR_OF_THE_BUTTONS = { paddingTopLeft: [52, 30], paddingBottomRight: [20, 34] };
const ROOM_AROUND_A_TOWN = 50;
const PIXELS_FOR_EACH_TOWN = 20_000;

function emptyMap() {
  const map = L.map("map", {
    maxBounds: plan.backdrop.surroundings,
    maxBoundsViscosity: 1,
    maxZoom: CLOSEST_ZOOM,
    zoomSnap: 0,
    scrollWheelZoom: false,
    renderer: L.canvas({ tolerance: 4 }),
  });
  for (const [name, height] of Object.entries(PANES)) map.createPane(name).style.zIndex = height;
  map.attributionControl.setPrefix("Leaflet");
  // Until the map is chosen, the wheel scrolls the page past it.
  map.on("focus mousedown", () => map.scrollWheelZoom.enable());
  map.on("blur", () => map.scrollWheelZoom.disable());
  showWholePlan(map);
  if (plan.backdrop.shores) addTheEarth(map);
  return map;
}

function addTheEarth(map) {
  map.attributionControl.addAttribution("GSHHG · GeoNames");
  L.control.scale({ imperial: false }).addTo(map);
  const quiet = { renderer: L.svg({ pane: "land", padding: 0.5 }), interactive: false, smoothFactor: 0.5 };
  L.polygon(plan.backdrop.shores, { ...quiet, className: "shore" }).addTo(map);
  L.polyline(plan.backdrop.borders, { ...quiet, className: "border" }).addTo(map);
}

/** The reader cannot zoom out past the outlines that the file holds. */
function showWholePlan(map) {
  const { extent, surroundings } = plan.backdrop;
  map.options.minZoom = 0;
  map.fitBounds(extent, { ...CLEAR_OF_THE_BUTTONS, maxZoom: CLOSEST_AT_FIRST, animate: false });
  map.setMinZoom(Math.min(map.getZoom(), map.getBoundsZoom(surroundings, true)));
}

/** The largest in sight. One that lies close to a larger one is left out, as a suburb is. */
function townLabels(map) {
  const size = map.getSize();
  const sight = map.getBounds();
  const labels = [];
  const spots = [];
  for (const [name, ...point] of plan.backdrop.towns) {
    const spot = map.project(point);
    if (spots.some((other) => other.distanceTo(spot) < ROOM_AROUND_A_TOWN)) continue;
    spots.push(spot);
    if (sight.contains(point)) labels.push({ name, point, kind: "town", radius: 2 });
  }
  return labels.slice(0, (size.x * size.y) / PIXELS_FOR_EACH_TOWN);
}
