// Names on the map. Each takes the first free spot beside its point, or is left out until the reader zooms in.
"use strict";

const LABEL_HEIGHT = 15;
const LETTER_WIDTH = 6.6;
const LONGEST_LABEL = 32;
const MOST_LABELS = 90;

class Labels {
  constructor(map) {
    this.map = map;
    this.layer = L.layerGroup().addTo(map);
  }

  /** `wishes` come in order of importance, each with a `name`, a `point`, a `kind` and the `radius` of its mark. */
  place(wishes) {
    this.layer.clearLayers();
    const screen = L.bounds([0, 0], this.map.getSize());
    const visible = wishes
      .map((wish) => ({ ...wish, at: this.map.latLngToContainerPoint(wish.point) }))
      .filter((wish) => screen.contains(wish.at));
    const taken = visible.filter((wish) => wish.kind === "site").map(boxOfMark);
    let count = 0;
    for (const wish of visible) {
      const text = wish.name.length > LONGEST_LABEL ? `${wish.name.slice(0, LONGEST_LABEL - 1)}…` : wish.name;
      const isFree = (box) => screen.contains(box) && !taken.some((other) => other.overlaps(box));
      const box = boxesBeside(wish, text.length * LETTER_WIDTH).find(isFree);
      if (!box || (wish.kind === "town" && !isFree(boxOfMark(wish)))) continue;
      taken.push(box, boxOfMark(wish));
      this.add(wish, text, box);
      if (++count === MOST_LABELS) break;
    }
  }

  add(wish, text, box) {
    const pane = wish.kind === "town" ? "towns" : "names";
    const label = L.divIcon({
      className: `label ${wish.kind}-label`,
      html: element("span", box.max.x <= wish.at.x ? "before" : box.min.x < wish.at.x ? "centred" : "", text),
      iconSize: box.getSize(),
      iconAnchor: wish.at.subtract(box.min),
    });
    const dot = L.divIcon({ className: "town-dot", iconSize: [5, 5] });
    for (const icon of wish.kind === "town" ? [label, dot] : [label]) {
      L.marker(wish.point, { icon, pane, interactive: false, keyboard: false }).addTo(this.layer);
    }
  }
}

function boxOfMark({ at, radius }) {
  return L.bounds(at.subtract([radius, radius]), at.add([radius, radius]));
}

/** To the right, to the left, above and below. */
function boxesBeside({ at, radius }, width) {
  const gap = radius + 3;
  const corners = [
    [gap, -LABEL_HEIGHT / 2],
    [-gap - width, -LABEL_HEIGHT / 2],
    [-width / 2, -gap - LABEL_HEIGHT],
    [-width / 2, gap],
  ];
  return corners.map((corner) => L.bounds(at.add(corner), at.add(corner).add([width, LABEL_HEIGHT])));
}
