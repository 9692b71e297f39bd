// Names on the map. Each takes the first free spot beside its point, or is left out until the reader zooms in.
"use strict";

const LABEL_HEIGHT = 15;
const LABEL_PADDING = 3;
const LONGEST_LABEL = 32;
const MOST_LABELS = 150;
const ZOOM_BUTTONS = L.bounds([0, 0], [46, 76]);
const CREDITS_HEIGHT = 16;

class LabelLayer {
  constructor(map) {
    this.map = map;
    this.layer = L.layerGroup().addTo(map);
  }

  /**
   * `wishes` come in order of importance, each with a `name`, a `point`, a `kind` and the `radius` of its mark.
   * `marks` have the same form. No name covers one, but a site's name may cover a user's or an idle site's.
   */
  place(wishes, marks) {
    this.layer.clearLayers();
    const screen = L.bounds([0, 0], this.map.getSize());
    const onScreen = (wish) => ({ ...wish, at: this.map.latLngToContainerPoint(wish.point) });
    const boxesOf = (some) => some.map(onScreen).map(boxOfMark);
    const credits = L.bounds([0, screen.max.y - CREDITS_HEIGHT], screen.max);
    const taken = [ZOOM_BUTTONS, credits, ...boxesOf(marks.filter((mark) => mark.kind === "site"))];
    const small = boxesOf(marks.filter((mark) => mark.kind !== "site"));
    const isOpen = (box) => screen.contains(box) && !taken.some((other) => other.overlaps(box));
    const isFree = (box) => isOpen(box) && !small.some((other) => other.overlaps(box));

    for (const wish of wishes.slice(0, MOST_LABELS).map(onScreen)) {
      const text = wish.name.length > LONGEST_LABEL ? `${wish.name.slice(0, LONGEST_LABEL - 1)}…` : wish.name;
      const boxes = boxesBeside(wish, widthOf(text, wish.kind));
      const box = boxes.find(isFree) ?? (wish.kind === "site" && boxes.find(isOpen));
      if (!box || (wish.kind === "town" && !isFree(boxOfMark(wish)))) continue;
      taken.push(box, boxOfMark(wish));
      this.add(wish, text, box);
    }
  }

  add(wish, text, box) {
    const pane = wish.kind === "town" ? "towns" : "names";
    const label = L.divIcon({
      className: `label ${wish.kind}-label`,
      html: element("span", "", text),
      iconSize: box.getSize(),
      iconAnchor: wish.at.subtract(box.min),
    });
    const dot = L.divIcon({ className: "town-dot", iconSize: [5, 5] });
    for (const icon of wish.kind === "town" ? [label, dot] : [label]) {
      L.marker(wish.point, { icon, pane, interactive: false, keyboard: false }).addTo(this.layer);
    }
  }
}

const ruler = document.createElement("canvas").getContext("2d");

/** In the type that map.css gives it. */
function widthOf(text, kind) {
  ruler.font = `${kind === "site" ? "bold" : ""} 11px ${getComputedStyle(document.body).fontFamily}`;
  return Math.ceil(ruler.measureText(text).width) + 2 * LABEL_PADDING;
}

function boxOfMark({ at, radius }) {
  return L.bounds(at.subtract([radius, radius]), at.add([radius, radius]));
}

/** To the right, to the left, above, below, and at the four corners. */
function boxesBeside({ at, radius }, width) {
  const gap = radius + 2;
  const corners = [
    [gap, -LABEL_HEIGHT / 2],
    [-gap - width, -LABEL_HEIGHT / 2],
    [-width / 2, -gap - LABEL_HEIGHT],
    [-width / 2, gap],
    [0, -gap - LABEL_HEIGHT],
    [0, gap],
    [-width, -gap - LABEL_HEIGHT],
    [-width, gap],
  ];
  return corners.map((corner) => L.bounds(at.add(corner), at.add(corner).add([width, LABEL_HEIGHT])));
}
