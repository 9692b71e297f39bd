"""The map or the flow diagrams, and the data by which the page's scripts draw, explain and search them."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from lanebook.html_report.colours import colours_of_suppliers
from lanebook.html_report.diagram import Diagram, diagram_of
from lanebook.html_report.listings import listing_of
from lanebook.html_report.maps.backdrop import backdrop_of, extent_of_all, is_in_use, is_located, suits_a_map
from lanebook.html_report.maps.extent import Extent
from lanebook.html_report.number_texts import decimals_of
from lanebook.html_report.views import View, telling_suppliers, views_of
from lanebook.results.facts import Facts
from lanebook.results.formats import Shown
from lanebook.results.movements import Movements
from lanebook.results.report import Report
from lanebook_solvers.model.arrays import Floats, Ints

_DECIMALS_OF_A_DEGREE = 5
"""About a metre."""


@dataclass(frozen=True)
class Picture:
    """`diagrams` are by view, and there are none beside a map. `data` is described in scripts/plan.js."""

    views: list[View]
    colours: dict[int, str]
    diagrams: list[Diagram | None]
    unlocated_count: int
    data: dict[str, Any]

    @property
    def is_map(self) -> bool:
        return not self.diagrams


def picture_of(report: Report, facts: Facts) -> Picture:
    views = views_of(report, facts)
    drawn = [view.movements for view in views if view.movements]
    plan = next(view.movements for view in views if view.is_plan and view.movements)
    suppliers = telling_suppliers(facts, drawn)
    colours = colours_of_suppliers(suppliers, plan)
    extent = extent_of_all(drawn) if suits_a_map(plan) else None
    decimals = {
        "quantity": decimals_of(Shown.WEIGHED, plan.lanes.quantity),
        "money": decimals_of(Shown.MONEY, plan.cost_to_serve),
    }
    own_suppliers = iter(suppliers)
    shared = facts.network.shared
    data = {
        "names": list(shared.places),
        "sources": shared.sources.place.tolist(),
        "hubs": shared.hubs.place.tolist(),
        "users": shared.users.place.tolist(),
        "colours": colours,
        "units": {"quantity": facts.units.weighed, "money": facts.units.money},
        "decimals": decimals,
        "listings": [
            asdict(listing)
            for name in ("sources", "hubs", "users")
            if (listing := listing_of(report.table(name), facts.units))
        ],
        "views": [{"name": view.name, "isPlan": view.is_plan} for view in views],
    }
    for view, record in zip(views, data["views"], strict=True):
        if view.movements:
            record |= _record_of(view.movements, next(own_suppliers), decimals)
            if extent and (view.is_plan or _has_moved_places(view.movements, plan)):
                record["points"] = _points(view.movements, extent)
    if extent is None:
        diagrams = [diagram_of(view.movements.lanes, shared.places) if view.movements else None for view in views]
        return Picture(views, colours, diagrams, 0, data)
    data["backdrop"] = backdrop_of(extent)
    return Picture(views, colours, [], int((is_in_use(plan) & ~is_located(plan)).sum()), data)


def _record_of(movements: Movements, colouring: Ints, decimals: dict[str, int]) -> dict[str, Any]:
    lanes = movements.lanes
    loaded = np.flatnonzero(movements.load)
    record = {
        "tails": lanes.tail.tolist(),
        "heads": lanes.head.tolist(),
        "quantities": _numbers(lanes.quantity, decimals["quantity"] + 2),
        "loads": dict(zip(loaded.tolist(), _numbers(movements.load[loaded], decimals["quantity"] + 2), strict=True)),
        "suppliers": movements.supplier.tolist(),
        "costs": _numbers(movements.cost_to_serve, decimals["money"]),
    }
    if not np.array_equal(colouring, movements.supplier):
        record["colouring"] = colouring.tolist()
    return record


def _has_moved_places(scenario: Movements, plan: Movements) -> bool:
    own = [scenario.latitude, scenario.longitude]
    return not np.array_equal(own, [plan.latitude, plan.longitude], equal_nan=True)


def _points(movements: Movements, extent: Extent) -> list[list[float] | None]:
    points = np.column_stack([movements.latitude, extent.unwrapped(movements.longitude)]).round(_DECIMALS_OF_A_DEGREE)
    return [point if located else None for point, located in zip(points.tolist(), is_located(movements), strict=True)]


def _numbers(values: Floats, decimals: int) -> list[float | None]:
    """JSON has no NaN."""
    return list(np.where(np.isfinite(values), values.round(decimals), np.array(None)).tolist())
