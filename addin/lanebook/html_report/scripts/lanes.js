// The lanes on the map. Thousands would hide the users, so only the largest in sight are drawn.
"use strict";

const MOST_LANES = 300;
const FEW_LANES = 200;
const LOOK_OF_FEW = { least: 1.2, most: 8, opacity: 0.6 };
const LOOK_OF_MANY = { least: 0.3, most: 4, opacity: 0.45 };
const SHORTEST_WITH_AN_ARROW = 36;
const ARROW_POSITION = 0.6;

class LaneLayer {
  constructor(map) {
    this.map = map;
    this.layer = L.layerGroup().addTo(map);
    // One scale for all views, so that a width can be compared between them.
    this.largest = largest(plan.views.filter(hasPlan).map((view) => view.quantities[0] ?? 0));
  }

  /** `isWanted` is given a lane's tail and head. */
  draw(view, isWanted) {
    this.layer.clearLayers();
    const lanes = hasPlan(view) ? this.inSight(view, isWanted) : [];
    const areFew = lanes.length <= FEW_LANES;
    const look = areFew ? LOOK_OF_FEW : LOOK_OF_MANY;
    for (const { tail, head, quantity, ends } of lanes.slice(0, MOST_LANES)) {
      const weight = scaled(quantity / this.largest, look);
      const isTwoWay = areFew && lanes.some((other) => other.tail === head && other.head === tail);
      const path = isTwoWay ? this.keptRight(ends, weight / 2 + 1) : ends;
      const marks = [L.polyline(path, { weight, color: colourOf(tail), opacity: look.opacity, lineCap: "butt" })];
      // A lane that ends at a user needs no arrow, unless goods go on from there.
      if (areFew && (isSite(head) || view.tails.includes(head))) {
        marks.push(L.polygon(this.arrow(path, weight), { stroke: false, color: colourOf(tail), fillOpacity: 1 }));
      }
      for (const mark of marks.reverse()) {
        explained(mark, () => laneCard(plan.names[tail], plan.names[head], quantity));
        mark.addTo(this.layer).bringToBack();
      }
    }
    const which = lanes.length > MOST_LANES ? `The ${MOST_LANES} largest lanes in sight` : "Lane";
    byId("lanes-drawn").textContent = `${which}, sized by volume`;
  }

  /** The largest first. It stops once there are too many. */
  inSight(view, isWanted) {
    const sight = this.map.getBounds();
    const lanes = [];
    for (let lane = 0; lane < view.tails.length && lanes.length <= MOST_LANES; lane++) {
      const [tail, head] = [view.tails[lane], view.heads[lane]];
      const ends = [pointOf(tail, view), pointOf(head, view)];
      if (ends.includes(null) || !isWanted(tail, head) || !sight.intersects(ends)) continue;
      lanes.push({ tail, head, ends, quantity: view.quantities[lane] });
    }
    return lanes;
  }

  /** The two directions of a lane run side by side. */
  keptRight(ends, pixels) {
    const { start, end, right } = this.onScreen(ends);
    return [start, end].map((point) => this.map.unproject(point.add(right.multiplyBy(pixels))));
  }

  /** The corners of a triangle past the lane's middle, or none if the lane is too short. */
  arrow(ends, weight) {
    const { start, end, ahead, right } = this.onScreen(ends);
    if (start.distanceTo(end) < SHORTEST_WITH_AN_ARROW) return [];
    const base = start.add(end.subtract(start).multiplyBy(ARROW_POSITION));
    const wing = right.multiplyBy(3 + weight / 2);
    const corners = [base.add(wing), base.add(ahead.multiplyBy(8 + weight)), base.subtract(wing)];
    return corners.map((corner) => this.map.unproject(corner));
  }

  /** A lane's ends in pixels, with a step of one pixel along it and one to its right. */
  onScreen(ends) {
    const [start, end] = ends.map((point) => this.map.project(point));
    const ahead = end.subtract(start).divideBy(start.distanceTo(end) || 1);
    return { start, end, ahead, right: L.point(-ahead.y, ahead.x) };
  }
}
