// The plan on the map: its users and sites, over its lanes.
"use strict";

const MOST_SITE_MARKERS = 400;
const MOST_USERS_NAMED = 40;
const MOST_IDLE_NAMED = 12;
const SITE_RADIUS = { least: 5, most: 13 };
const LARGEST_USER_RADIUS = 5;
const SHARE_UNDER_USERS = 0.15;

class PlanMap {
  /** `onChoice` is given the place that the reader clicks on. */
  constructor(onChoice) {
    this.map = emptyMap();
    this.labels = new LabelLayer(this.map);
    this.lanes = new LaneLayer(this.map);
    // The group listens for all its marks, which is far cheaper than 10,000 that each listen.
    this.places = L.featureGroup().addTo(this.map);
    explained(this.places, (event) => placeCard(event.propagatedFrom.options.place, this.view));
    this.places.on("click", (event) => onChoice(event.propagatedFrom.options.place));
    this.ring = L.layerGroup().addTo(this.map);
    this.legend = new Legend(() => this.draw());
    // One scale for all views, so that a size can be compared between them.
    this.largestUse = largest(plan.views.filter(hasPlan).flatMap((view) => [...useOfSites(view).values()]));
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
    this.draw();
    showWholePlan(this.map);
  }

  draw() {
    this.places.clearLayers();
    this.siteLabels = [];
    this.userDots = new Map();
    if (hasPlan(this.view)) {
      this.drawUsers();
      this.drawSites();
    }
    byId("idle").hidden = !this.siteLabels.some((label) => label.kind === "idle");
    this.drawWhatIsInSight();
  }

  drawUsers() {
    const colouring = colouringOf(this.view);
    const users = plan.users.filter((user) => pointOf(user, this.view) && this.legend.shows(user));
    const radius = this.userRadius(users.length);
    for (const user of users) {
      const isServed = colouring[user] !== NONE;
      const dot = L.circleMarker(pointOf(user, this.view), {
        place: user,
        radius,
        stroke: !isServed,
        weight: 1,
        color: "#1f2933",
        fillColor: isServed ? colourOf(colouring[user]) : "#fff",
        fillOpacity: 0.9,
      });
      this.userDots.set(user, dot);
      dot.addTo(this.places);
    }
  }

  /** The busiest lie lowest, so that they hide none of the others. Of very many, the quietest are plain dots. */
  drawSites() {
    const sites = [...useOfSites(this.view)].filter(([site]) => pointOf(site, this.view));
    sites.sort((one, other) => other[1] - one[1]);
    for (const [rank, [site, use]] of sites.entries()) {
      const point = pointOf(site, this.view);
      if (rank >= MOST_SITE_MARKERS) {
        L.circleMarker(point, { place: site, radius: 2, weight: 1, color: NEUTRAL }).addTo(this.places);
        continue;
      }
      const radius = scaled(use / this.largestUse, SITE_RADIUS);
      const mark = element("span", `site ${roles.Source.has(site) ? "source" : "hub"}`);
      mark.classList.toggle("idle", !use);
      mark.style.setProperty("--colour", colourOf(site in plan.colours ? site : colouringOf(this.view)[site]));
      const icon = L.divIcon({ className: "site-marker", html: mark, iconSize: [2 * radius, 2 * radius] });
      L.marker(point, { place: site, icon, keyboard: false, zIndexOffset: 100 * rank }).addTo(this.places);
      this.siteLabels.push({ name: plan.names[site], point, radius, kind: use ? "site" : "idle" });
    }
  }

  drawWhatIsInSight() {
    const sight = this.map.getBounds();
    const users = [...this.userDots.keys()].filter((user) => sight.contains(pointOf(user, this.view)));
    const radius = this.userRadius(users.length);
    for (const dot of this.userDots.values()) {
      if (dot.getRadius() !== radius) dot.setRadius(radius);
    }
    this.lanes.draw(this.view, (tail, head) => this.legend.showsLane(tail, head));
    const sites = this.siteLabels.filter((label) => sight.contains(label.point));
    this.placeLabels(sites, users.length > MOST_USERS_NAMED ? [] : users, radius);
  }

  /** The dots grow as the reader zooms in and fewer are in sight. */
  userRadius(count) {
    const size = this.map.getSize();
    const fitting = Math.sqrt((SHARE_UNDER_USERS * size.x * size.y) / count / Math.PI);
    return Math.min(LARGEST_USER_RADIUS, Math.ceil(fitting));
  }

  placeLabels(sites, users, radius) {
    const used = sites.filter((label) => label.kind === "site");
    const idle = sites.filter((label) => label.kind === "idle");
    for (const user of users.filter((each) => !isSite(each))) {
      used.push({ name: plan.names[user], point: pointOf(user, this.view), radius, kind: "user" });
    }
    const own = [...used, ...(idle.length > MOST_IDLE_NAMED ? [] : idle)];
    const named = new Set(own.map((label) => label.name));
    const towns = townLabels(this.map).filter((town) => !named.has(town.name));
    this.labels.place([...own, ...towns], [...used, ...idle]);
  }
}

/** By site: what it supplies or handles, or what it sends if that is more, as when it empties its store. */
function useOfSites(view) {
  const sent = new Map([...plan.sources, ...plan.hubs].map((site) => [site, 0]));
  for (const [lane, tail] of view.tails.entries()) {
    if (sent.has(tail)) sent.set(tail, sent.get(tail) + view.quantities[lane]);
  }
  return new Map([...sent].map(([site, quantity]) => [site, Math.max(quantity, view.loads[site] ?? 0)]));
}
