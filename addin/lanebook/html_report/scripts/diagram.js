// Brings the flow diagrams to life. They are drawn already, so that they also show where scripts may not run.
"use strict";

class PlanDiagram {
  /** `onChoice` is given the place that the reader clicks on. */
  constructor(onChoice) {
    for (const diagram of document.querySelectorAll(".diagram")) {
      diagram.addEventListener("mousemove", (event) => this.explain(event));
      diagram.addEventListener("mouseleave", hideTooltip);
      diagram.addEventListener("click", (event) => {
        if (placeUnder(event) !== NONE) onChoice(placeUnder(event));
      });
    }
  }

  show(view) {
    this.view = view;
  }

  goTo(place) {
    for (const post of document.querySelectorAll(".post")) {
      post.classList.toggle("chosen", place !== NONE && Number(post.dataset.place) === place);
    }
  }

  explain(event) {
    const { tail, head, quantity } = event.target.dataset;
    if (quantity) {
      showTooltip(laneCard(tail, head, Number(quantity)), event);
    } else if (placeUnder(event) !== NONE) {
      showTooltip(placeCard(placeUnder(event), this.view), event);
    } else {
      hideTooltip();
    }
  }
}

function placeUnder(event) {
  return Number(event.target.closest(".post")?.dataset.place ?? NONE);
}
