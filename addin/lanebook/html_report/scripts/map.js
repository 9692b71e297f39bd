// The plan on the map: users, sites and lanes.
"use strict";

const MOST_LANES = 300;
const MOST_SITE_MARKERS = 400;
const MOST_USERS_NAMED = 40;
const SITE_RADIUS = { least: 4, most: 13 };
const LANE_WIDTH = { least: 0.7, most: 8 };

class PlanMap {
  /** `onChoice` is given the place that the reader clicks on. */
  constructor(onChoice) {
    this.onChoice = onChoice;
    this.map = emptyMap();
    this.labels = new Labels(this.map);
    this.places = L.layerGroup().addTo(this.map);
    this.lanes = L.layerGroup().addTo(this.map);
    this.ring = L.layerGroup().addTo(this.map);
    this.legend = new Legend(() => this.draw());
    // One scale for all views, so that a size can be compared between them.
    const views = plan.views.filter(hasPlan);
    this.largestLane = largest(views.map((view) => view.quantities[0] ?? 0));
    this.largestLoad = largest(views.flatMap((view) => Object.values(view.loads)));
    this.map.on("moveend", () => this.drawWhatIsInSight());
    this.map.on("movestart", hideTooltip);
  }

  show(view) {
    this.view = view;
    this.legend.show(view);
    this.draw();
  }

  goTo(place) {
    this.ring.clearLayers();
    const point = place === NONE ? null : pointOf(place, this.view);
    if (!point) return;
    const icon = L.divIcon({ className: "ring", iconSize: [34, 34] });
    L.marker(point, { icon, pane: "names", interactive: false, keyboard: false }).addTo(this.ring);
    this.map.panInside(point, { padding: [40, 40] });
  }

  /** Paper has another size than the screen, and the browser waits for no animation. */
  refit() {
    this.map.invalidateSize({ animate: false });
    showWholePlan(this.map);
  }

  draw() {
    this.places.clearLayers();
    this.siteLabels = [];
    this.usersDrawn = [];
    if (hasPlan(this.view)) {
      this.drawUsers();
      this.drawSites();
    }
    this.drawWhatIsInSight();
  }

  drawUsers() {
    const colouring = colouringOf(this.view);
    const radius = this.userRadius();
    this.usersDrawn = plan.users.filter((user) => pointOf(user, this.view) && this.legend.shows(user));
    for (const user of this.usersDrawn) {
      const isServed = colouring[user] !== NONE;
      const dot = L.circleMarker(pointOf(user, this.view), {
        radius,
        stroke: radius > 3 || !isServed,
        weight: 1,
        color: isServed ? "#fff" : "#1f2933",
        fillColor: isServed ? colourOf(colouring[user]) : "#fff",
        fillOpacity: 0.9,
      });
      this.addPlace(dot, user);
    }
  }

  /** The dots together cover about a fifth of the map, within reason. */
  userRadius() {
    const size = this.map.getSize();
    const roomForEach = (size.x * size.y) / plan.users.length;
    return Math.min(5.5, Math.max(1.2, Math.sqrt(roomForEach / 5 / Math.PI)));
  }

  /** The busiest lie lowest, so that they hide none of the others. Of very many, the quietest are plain dots. */
  drawSites() {
    const loadOf = (site) => this.view.loads[site] ?? 0;
    const sites = [...new Set([...plan.sources, ...plan.hubs])].filter((site) => pointOf(site, this.view));
    sites.sort((one, other) => loadOf(other) - loadOf(one));
    for (const [rank, site] of sites.entries()) {
      const point = pointOf(site, this.view);
      if (rank >= MOST_SITE_MARKERS) {
        this.addPlace(L.circleMarker(point, { radius: 2, weight: 1, color: NEUTRAL }), site);
        continue;
      }
      const radius = scaled(loadOf(site) / this.largestLoad, SITE_RADIUS);
      const mark = element("span", `site ${roles.Source.has(site) ? "source" : "hub"}`);
      mark.classList.toggle("idle", !loadOf(site));
      mark.style.setProperty("--colour", colourOf(site));
      const icon = L.divIcon({ className: "site-marker", html: mark, iconSize: [2 * radius, 2 * radius] });
      this.addPlace(L.marker(point, { icon, keyboard: false, zIndexOffset: 100 * rank }), site);
      this.siteLabels.push({ name: plan.names[site], point, radius, kind: loadOf(site) ? "site" : "idle" });
    }
  }

  addPlace(layer, place) {
    explained(layer, () => placeCard(place, this.view));
    layer.on("click", () => this.onChoice(place)).addTo(this.places);
  }

  drawWhatIsInSight() {
    const sight = this.map.getBounds();
    const isInSight = (place) => sight.contains(pointOf(place, this.view));
    this.drawLanes(sight);
    const users = this.usersDrawn.filter(isInSight).filter((user) => !isSite(user));
    const userLabels = (users.length > MOST_USERS_NAMED ? [] : users).map((user) => {
      return { name: plan.names[user], point: pointOf(user, this.view), radius: 5, kind: "user" };
    });
    const own = [...this.siteLabels, ...userLabels];
    const named = new Set(own.map((label) => label.name));
    this.labels.place([...own, ...townLabels().filter((town) => !named.has(town.name))]);
  }

  /** Thousands of lanes would hide the users, so only the largest in sight are drawn. */
  drawLanes(sight) {
    this.lanes.clearLayers();
    const { tails = [], heads, quantities } = this.view;
    let count = 0;
    for (const [lane, tail] of tails.entries()) {
      const head = heads[lane];
      const ends = [pointOf(tail, this.view), pointOf(head, this.view)];
      if (ends.includes(null) || !this.legend.showsLane(tail, head) || !sight.intersects(ends)) continue;
      if (++count > MOST_LANES) break;
      const weight = scaled(quantities[lane] / this.largestLane, LANE_WIDTH);
      const line = L.polyline(ends, { weight, color: colourOf(tail), opacity: 0.5 });
      explained(line, () => laneCard(plan.names[tail], plan.names[head], quantities[lane]));
      line.addTo(this.lanes).bringToBack();
    }
    const which = count > MOST_LANES ? `The ${MOST_LANES} largest lanes in sight` : "Lane";
    byId("lanes-drawn").textContent = `${which}, sized by volume`;
  }
}

function explained(layer, cardOf) {
  layer.on("mouseover click", (event) => showTooltip(cardOf(), event.originalEvent));
  layer.on("mouseout", hideTooltip);
}

function largest(values) {
  return values.reduce((most, value) => Math.max(most, value), Number.MIN_VALUE);
}

/** By the square root, so that a mark's area follows its share and a small lane still shows. */
function scaled(share, { least, most }) {
  return least + (most - least) * Math.sqrt(share);
}
