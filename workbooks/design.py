"""The example of network design."""

from pathlib import Path
from typing import Any

import numpy as np

from workbooks.region import as_columns, coordinates, distance, scatter, town_names
from workbooks.styling import Columns, write_workbook

_PLANTS = 2
_CANDIDATES = 16
_TOWNS = 150
_OPEN_TODAY = (2, 7, 8, 13)
_SIZES = (("small", 8_000, 4.2, 95_000), ("large", 24_000, 2.6, 135_000))
"""Each has its capacity, unit cost and usual fixed cost."""
_NUMBERS = {3: "Three", 4: "Four", 5: "Five", 6: "Six", 7: "Seven", 8: "Eight"}


def depots(path: Path) -> None:
    random = np.random.RandomState(1974)
    towns = town_names(random, _TOWNS)
    points = scatter(random, _TOWNS)
    demand = np.ceil(random.lognormal(5.4, 0.8, _TOWNS) / 10) * 10
    sites = _spread_out(points, demand)
    names = [f"{towns[town]} depot" for town in sites]
    plants = [town for town in range(_TOWNS) if town not in sites][:_PLANTS]

    located = zip(*coordinates(points[sites]).values(), strict=True)
    hubs: list[tuple[Any, ...]] = [
        (name, size, capacity, unit_cost, round(fixed_cost * rent, -3), *location)
        for name, location, rent in zip(names, located, random.uniform(0.85, 1.2, _CANDIDATES).tolist(), strict=True)
        for size, capacity, unit_cost, fixed_cost in _SIZES
    ]
    in_use = np.array(_OPEN_TODAY)
    today = in_use[distance(points[sites][in_use, None], points).argmin(axis=0)]
    story = [
        "Today two plants supply 150 towns through four depots. Sixteen sites could hold a depot, each small or large.",
        "Solve chooses the sites and their sizes. Plan Summary says which depots to open, keep and close.",
        "Freight is priced by distance. Sources has the Rate per km of full loads to the depots, "
        "and Settings that of the vans.",
        "Press Scenarios to compare the best three to eight depots, and the cost of serving 90% from within 100 km.",
    ]
    settings = {
        "Rate per km": 0.3,
        "Road factor": 1.3,
        "Direct delivery": "no",
        "Min open hubs": None,
        "Max open hubs": None,
        "Service distance": 100,
        "Service level": None,
        "Unit": "t",
        "Currency": "EUR",
    }
    sheets: dict[str, Columns] = {
        "Sources": {
            "Source": [f"{towns[town]} plant" for town in plants],
            "Capacity": [24_000, 30_000],
            "Rate per km": [0.06] * _PLANTS,
            **coordinates(points[plants]),
        },
        "Hubs": as_columns(["Hub", "Size", "Capacity", "Unit cost", "Fixed cost", "Latitude", "Longitude"], hubs),
        "Users": {
            "User": towns,
            "Demand": demand.tolist(),
            "Current source": [names[site] for site in today],
            **coordinates(points),
        },
        "Scenarios": _scenarios(),
    }
    write_workbook(path, "How many depots should we have, and where?", story, settings, sheets)


def _spread_out(points: Any, demand: Any) -> list[int]:
    """Large towns that are far from each other."""
    sites = [int(demand.argmax())]
    while len(sites) < _CANDIDATES:
        away = distance(points[sites][:, None], points).min(axis=0)
        sites.append(int((away * np.sqrt(demand)).argmax()))
    return sites


def _scenarios() -> Columns:
    rows: list[tuple[Any, ...]] = [
        (f"{word} depots", "Settings", setting, "Value", count, None, None)
        for count, word in _NUMBERS.items()
        for setting in ("Min open hubs", "Max open hubs")
    ]
    rows.append(("90% within 100 km", "Settings", "Service level", "Value", 0.9, None, None))
    return as_columns(["Scenario", "Sheet", "Row", "Column", "Set to", "Multiply by", "Add"], rows)
