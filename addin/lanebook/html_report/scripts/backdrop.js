// The empty map: sea, land and borders, and how far the reader may pan and zoom.
"use strict";

const PANES = { land: 200, towns: 450, names: 650 };
const CLOSEST_ZOOM = 15;
const CLOSEST_AT_FIRST = 12;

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
  map.attributionControl.setPrefix(false).addAttribution("Leaflet · GSHHG · GeoNames");
  L.control.scale({ imperial: false }).addTo(map);
  // Until the map is chosen, the wheel scrolls the page past it.
  map.on("focus mousedown", () => map.scrollWheelZoom.enable());
  map.on("blur", () => map.scrollWheelZoom.disable());
  showWholePlan(map);

  const quiet = { renderer: L.svg({ pane: "land", padding: 0.5 }), interactive: false, smoothFactor: 0.5 };
  L.polygon(plan.backdrop.shores, { ...quiet, className: "shore" }).addTo(map);
  L.polyline(plan.backdrop.borders, { ...quiet, className: "border" }).addTo(map);
  return map;
}

/** The reader cannot zoom out past the outlines that the file holds. */
function showWholePlan(map) {
  const { extent, surroundings } = plan.backdrop;
  map.options.minZoom = 0;
  map.fitBounds(extent, { padding: [28, 28], maxZoom: CLOSEST_AT_FIRST, animate: false });
  map.setMinZoom(Math.min(map.getZoom(), map.getBoundsZoom(surroundings, true)));
}

function townLabels() {
  return plan.backdrop.towns.map(([name, ...point]) => ({ name, point, kind: "town", radius: 2 }));
}
