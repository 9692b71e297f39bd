// The list of suppliers beside the map. It also narrows the map to one supplier's users, or to those that change.
"use strict";

const MOST_IN_THE_LEGEND = 60;

class Legend {
  constructor(onChange) {
    this.onChange = onChange;
    this.chosen = NONE;
    this.changesOnly = byId("changes").querySelector("input");
    this.changesOnly.addEventListener("change", onChange);
  }

  show(view) {
    this.view = view;
    this.counterpart = hasPlan(view) ? counterpartOf(view) : null;
    byId("changes").hidden = !this.counterpart;
    byId("changes").lastElementChild.textContent = `Only users that differ from ${view.isPlan ? "today" : "the plan"}`;
    byId("unserved").hidden = !hasPlan(view) || plan.users.every((user) => view.suppliers[user] !== NONE);

    const counts = userCounts(view);
    if (!counts.has(this.chosen)) this.chosen = NONE;
    const suppliers = [...counts].sort((one, other) => other[1] - one[1]);
    const rows = suppliers.slice(0, MOST_IN_THE_LEGEND).map(([supplier, count]) => this.row(supplier, count));
    if (suppliers.length > rows.length) rows.push(element("small", "", `and ${suppliers.length - rows.length} more`));
    byId("legend").replaceChildren(...rows);
  }

  shows(user) {
    if (this.chosen !== NONE && colouringOf(this.view)[user] !== this.chosen) return false;
    return !this.showsOnlyChanges() || this.view.suppliers[user] !== this.counterpart.suppliers[user];
  }

  /** A lane to a hub serves many users, and stays. */
  showsLane(tail, head) {
    return !roles.User.has(head) || this.shows(head) || (tail === this.chosen && !this.showsOnlyChanges());
  }

  showsOnlyChanges() {
    return Boolean(this.counterpart) && this.changesOnly.checked;
  }

  row(supplier, count) {
    const swatch = element("span", "swatch");
    swatch.style.background = colourOf(supplier);
    const name = element("span", "name", plan.names[supplier]);
    const users = element("small", "", count.toLocaleString("en"));
    const row = button(() => this.choose(supplier, row), swatch, name, users);
    row.setAttribute("aria-pressed", supplier === this.chosen);
    return row;
  }

  choose(supplier, row) {
    this.chosen = supplier === this.chosen ? NONE : supplier;
    for (const each of byId("legend").querySelectorAll("button")) {
      each.setAttribute("aria-pressed", each === row && this.chosen !== NONE);
    }
    this.onChange();
  }
}

/** By supplier. */
function userCounts(view) {
  const counts = new Map();
  for (const supplier of hasPlan(view) ? colouringOf(view) : []) {
    if (supplier !== NONE) counts.set(supplier, (counts.get(supplier) ?? 0) + 1);
  }
  return counts;
}
