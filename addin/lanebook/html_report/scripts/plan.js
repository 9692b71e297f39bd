// The plan's data, as script_data.py wrote it. A place is its position in `names`.
//
// A view has its lanes in `tails`, `heads` and `quantities`, with the largest first. `loads`, `suppliers` and
// `costs` are by place. `colouring` stands in for `suppliers` where those say little. A scenario without a plan has
// only its name. `points` are by view and place; a view that has none shares the plan's. `listings` are the rows of
// Plan Sources, Plan Hubs and Plan Users.
"use strict";

const NONE = -1;
const NEUTRAL = "#66727f";

const plan = JSON.parse(byId("data").textContent);
const planView = plan.views.find((view) => view.isPlan);
const roles = { Source: new Set(plan.sources), Hub: new Set(plan.hubs), User: new Set(plan.users) };
for (const [number, view] of plan.views.entries()) {
  view.points = plan.points?.[number] ?? plan.points?.[plan.views.indexOf(planView)];
}

function hasPlan(view) {
  return "tails" in view;
}

function rolesOf(place) {
  return Object.keys(roles).filter((role) => roles[role].has(place));
}

function pointOf(place, view) {
  return view.points[place];
}

function colouringOf(view) {
  return view.colouring ?? view.suppliers;
}

function colourOf(supplier) {
  return plan.colours[supplier] ?? NEUTRAL;
}

/** Today is compared with the plan, the plan with today, and a scenario with the plan. */
function counterpartOf(view) {
  if (!view.isPlan) return planView;
  return plan.views[0].isPlan ? null : plan.views[0];
}

/** `ends` are the view's tails or its heads. */
function lanesAt(place, ends) {
  const lanes = [];
  for (let lane = ends.indexOf(place); lane !== NONE; lane = ends.indexOf(place, lane + 1)) lanes.push(lane);
  return lanes;
}

/** `kind` is "quantity" or "money". */
function inWords(value, kind) {
  const digits = plan.decimals[kind];
  const text = value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });
  return withUnit(text.replace("-", "−"), plan.units[kind]);
}

function withUnit(text, unit) {
  return unit ? `${text} ${unit}` : text;
}
