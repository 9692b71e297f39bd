// What the page says about a place or a lane.
"use strict";

const MOST_SENDERS = 4;

function laneCard(tail, head, quantity) {
  return card(`${tail} → ${head}`, "Lane", [["Sent", inWords(quantity, "quantity")]]);
}

/** In the plan, a place with one row on the sheets is described by that row. */
function placeCard(place, view) {
  const listings = view.isPlan ? listingsOf(place) : [];
  const hasOneRow = listings.length === 1 && listings[0].rows.length === 1;
  const facts = hasOneRow ? factsOfRow(listings[0]) : factsInView(place, view);
  return card(plan.names[place], `${rolesOf(place).join(", ")} · ${view.name}`, facts);
}

/** All that is known of a place: its rows on the sheets, and how it fares in each view. */
function placeDossier(place) {
  const subtitle = element("small", "", `${rolesOf(place).join(", ")} · ${planView.name}`);
  const parts = [element("h3", "", plan.names[place], " ", subtitle)];
  for (const listing of listingsOf(place)) {
    const rows = listing.rows.map((row) => row.slice(1));
    parts.push(rows.length === 1 ? factList(factsOfRow(listing)) : table(listing.headings.slice(1), rows));
  }
  const views = plan.views.filter(hasPlan);
  if (views.length > 1) parts.push(tableOfViews(place, views));
  return parts;
}

function card(title, subtitle, facts) {
  return element("div", "", element("b", "", title), element("small", "", subtitle), factList(facts));
}

function factList(facts) {
  const lines = facts.map(([name, text]) => element("div", "", element("dt", "", name), element("dd", "", text)));
  return element("dl", "facts", ...lines);
}

function listingsOf(place) {
  const name = plan.names[place];
  const own = plan.listings.map((listing) => ({ ...listing, rows: listing.rows.filter((row) => row[0] === name) }));
  return own.filter((listing) => listing.rows.length);
}

function factsOfRow({ headings, rows: [row] }) {
  const facts = headings.map(({ title, unit }, column) => [title, row[column] && withUnit(row[column], unit)]);
  return facts.slice(1).filter(([, text]) => text);
}

function factsInView(place, view) {
  const facts = [];
  if (isSite(place)) facts.push([loadTitle(place), loadInWords(place, view)]);
  if (roles.User.has(place)) {
    facts.push(["Source", supplierInWords(place, view)]);
    if (view.costs[place] !== null) facts.push(["Cost to serve", costInWords(place, view)]);
  }
  for (const lane of lanesAt(place, view.heads).slice(0, MOST_SENDERS)) {
    facts.push([`From ${plan.names[view.tails[lane]]}`, inWords(view.quantities[lane], "quantity")]);
  }
  return facts;
}

function tableOfViews(place, views) {
  const columns = [{ title: "In", cell: (_, view) => view.name }];
  if (isSite(place)) columns.push({ title: loadTitle(place), cell: loadInWords, is_number: true });
  if (roles.User.has(place)) {
    columns.push({ title: "Main source", cell: supplierInWords });
    columns.push({ title: "Cost to serve", cell: costInWords, is_number: true });
  }
  const rows = views.map((view) => columns.map((column) => column.cell(place, view)));
  return table(columns, rows);
}

function isSite(place) {
  return roles.Source.has(place) || roles.Hub.has(place);
}

function loadTitle(place) {
  return roles.Source.has(place) ? "Supplied" : "Handled";
}

function loadInWords(place, view) {
  return inWords(view.loads[place] ?? 0, "quantity");
}

function supplierInWords(place, view) {
  return plan.names[view.suppliers[place]] ?? "none";
}

function costInWords(place, view) {
  return view.costs[place] === null ? "" : inWords(view.costs[place], "money");
}
