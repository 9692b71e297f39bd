// What all marks on the map share: their sizes, and the card that explains them.
"use strict";

function explained(layer, cardOf) {
  layer.on("mouseover mousemove click", (event) => showTooltip(cardOf(event), event.originalEvent));
  layer.on("mouseout", hideTooltip);
}

function largest(values) {
  return values.reduce((most, value) => Math.max(most, value), Number.MIN_VALUE);
}

/** By the square root, so that a mark's area follows its share and a small lane still shows. */
function scaled(share, { least, most }) {
  return least + (most - least) * Math.sqrt(share);
}
