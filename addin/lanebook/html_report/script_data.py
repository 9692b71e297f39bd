"""The data by which the page's scripts draw, explain and search a plan. scripts/plan.js describes it."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from lanebook.html_report.listings import listing_of
from lanebook.html_report.maps.extent import Extent
from lanebook.html_report.number_texts import decimals_of
from lanebook.html_report.views import View
from lanebook.results.facts import Facts
from lanebook.results.formats import Shown
from lanebook.results.movements import Movements
from lanebook.results.report import Report
from lanebook_solvers.model.arrays import Floats, Ints

_DECIMALS_OF_A_DEGREE = 5
"""About a metre."""

_Points = list[list[float] | None]


def data_of(report: Report, facts: Facts, views: Sequence[View], colouring: Mapping[int, Ints]) -> dict[str, Any]:
    """`colouring` is by view, for those that have a plan."""
    drawn = [view.movements for view in views if view.movements]
    decimals = {
        "quantity": decimals_of(Shown.WEIGHED, np.concatenate([each.lanes.quantity for each in drawn])),
        "money": decimals_of(Shown.MONEY, facts.cost_to_serve),
    }
    records: list[dict[str, Any]] = [{"name": view.name, "isPlan": view.is_plan} for view in views]
    for number, view in enumerate(views):
        if view.movements:
            records[number] |= _record_of(view.movements, colouring[number], decimals)
    listings = [listing_of(report.table(name), facts.units) for name in ("sources", "hubs", "users")]
    shared = facts.network.shared
    return {
        "names": list(shared.places),
        "sources": shared.sources.place.tolist(),
        "hubs": shared.hubs.place.tolist(),
        "users": shared.users.place.tolist(),
        "units": {"quantity": facts.units.weighed, "money": facts.units.money},
        "decimals": decimals,
        "listings": [{"headings": list(map(asdict, each.headings)), "rows": each.rows} for each in listings if each],
        "views": records,
    }


def points_by_view(drawn: Mapping[int, Movements], plan: int, extent: Extent) -> dict[int, _Points]:
    """The plan's, and those of any scenario that moves a place."""
    return {
        number: _points(each, extent)
        for number, each in drawn.items()
        if number == plan or not _lie_alike(each, drawn[plan])
    }


def _record_of(movements: Movements, colouring: Ints, decimals: dict[str, int]) -> dict[str, Any]:
    lanes = movements.lanes
    loaded = np.flatnonzero(movements.load)
    record = {
        "tails": lanes.tail.tolist(),
        "heads": lanes.head.tolist(),
        "quantities": _numbers(lanes.quantity, decimals["quantity"]),
        "loads": dict(zip(loaded.tolist(), _numbers(movements.load[loaded], decimals["quantity"]), strict=True)),
        "suppliers": movements.supplier.tolist(),
        "costs": _numbers(movements.cost_to_serve, decimals["money"]),
    }
    if not np.array_equal(colouring, movements.supplier):
        record["colouring"] = colouring.tolist()
    return record


def _lie_alike(one: Movements, other: Movements) -> bool:
    return np.array_equal([one.latitude, one.longitude], [other.latitude, other.longitude], equal_nan=True)


def _points(movements: Movements, extent: Extent) -> _Points:
    points = np.column_stack([movements.latitude, extent.unwrapped(movements.longitude)]).round(_DECIMALS_OF_A_DEGREE)
    return [point if located else None for point, located in zip(points.tolist(), movements.is_located, strict=True)]


def _numbers(values: Floats, decimals: int) -> list[float | None]:
    """JSON has no NaN."""
    return list(np.where(np.isfinite(values), values.round(decimals), np.array(None)).tolist())
