// Finds a place by any part of its name, whatever its case and accents.
"use strict";

const MOST_MATCHES = 8;

class Search {
  /** `onChoice` is given the place that the reader picks, or NONE once the box is emptied. */
  constructor(onChoice) {
    this.onChoice = onChoice;
    this.box = byId("search");
    this.list = byId("matches");
    this.box.addEventListener("input", () => this.offer());
    this.box.parentElement.addEventListener("keydown", (event) => this.onKey(event));
    document.addEventListener("click", (event) => {
      if (event.target !== this.box) this.list.hidden = true;
    });
  }

  /** A name that is the text comes first, then those that begin with it, and then those that hold it. */
  matches(text) {
    this.keys ??= plan.names.map(plainSpelling);
    const ranks = [[], [], []];
    for (const [place, key] of this.keys.entries()) {
      if (key.includes(text)) ranks[key === text ? 0 : key.startsWith(text) ? 1 : 2].push(place);
    }
    return ranks.flat();
  }

  offer() {
    const text = plainSpelling(this.box.value.trim());
    this.list.hidden = !text;
    if (!text) {
      this.list.replaceChildren();
      this.onChoice(NONE);
      return;
    }
    const places = this.matches(text);
    const rows = places.slice(0, MOST_MATCHES).map((place) => this.row(place));
    const rest = places.length - rows.length;
    if (rest) rows.push(element("p", "", `and ${rest.toLocaleString("en")} more`));
    if (!places.length) rows.push(element("p", "", "No place has such a name."));
    this.list.replaceChildren(...rows);
  }

  row(place) {
    const supplier = plan.names[planView.suppliers[place]];
    const remark = supplier === undefined ? rolesOf(place).join(", ") : `from ${supplier}`;
    return button(() => this.onChoice(place), element("span", "name", plan.names[place]), element("small", "", remark));
  }

  onKey(event) {
    const stops = [this.box, ...this.list.querySelectorAll("button")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      stops[stops.indexOf(event.target) + step]?.focus();
    } else if (event.key === "Enter" && event.target === this.box) {
      stops[1]?.click();
    } else if (event.key === "Escape") {
      this.list.hidden = true;
    }
  }
}

function plainSpelling(name) {
  return name.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}
