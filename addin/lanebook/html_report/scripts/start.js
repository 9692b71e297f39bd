// Joins the picture, the switch and the search.
"use strict";

// This shows the map's frame, which must have its size before the map is made.
document.body.classList.add("live");

const picture = plan.backdrop ? new PlanMap(choosePlace) : new PlanDiagram(choosePlace);
const switches = [...document.querySelectorAll("#switch button")];

function showView(view) {
  const number = plan.views.indexOf(view);
  switches.forEach((each, own) => each.setAttribute("aria-pressed", own === number));
  document.querySelectorAll(".view").forEach((each, own) => (each.hidden = own !== number));
  hideTooltip();
  picture.show(view);
}

function choosePlace(place) {
  const found = byId("found");
  found.hidden = place === NONE;
  found.replaceChildren(...(place === NONE ? [] : placeDossier(place)));
  picture.goTo(place);
}

function findPlace(place) {
  choosePlace(place);
  byId("found").scrollIntoView({ block: "nearest" });
}

function fitToPaper(isPrinting) {
  document.body.classList.toggle("printing", isPrinting);
  picture.refit();
}

switches.forEach((each, number) => each.addEventListener("click", () => showView(plan.views[number])));
addEventListener("scroll", hideTooltip);
if (plan.backdrop) {
  addEventListener("beforeprint", () => fitToPaper(true));
  addEventListener("afterprint", () => fitToPaper(false));
}
new Search(findPlace);
showView(planView);
