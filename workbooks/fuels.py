"""The examples about fuels."""

import itertools
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from workbooks.region import as_columns, coordinates, distance, scatter, town_names
from workbooks.styling import Columns, write_workbook

_BUILDINGS = "boiler house,school,dairy,sawmill,hospital,greenhouse,bakery,laundry,foundry,housing".split(",")  # noqa: SIM905
_TOWNS = 160
_USERS = 10_000
_SOURCES_OF_A_KIND = 3
_LARGE_HOSPITAL = 3000
_CO2_CAP = 1_720_000


class _Fuel(NamedTuple):
    """All is per tonne."""

    price: float
    rate_per_km: float
    heat_value: float
    co2: float
    group: str | None = None


_FUELS = {
    "gas terminal": _Fuel(445, 0.46, 13.1, 2.65),
    "coal yard": _Fuel(147, 0.42, 7.0, 2.38, "coal"),
    "peat works": _Fuel(48, 0.34, 2.8, 1.07),
    "wood chip mill": _Fuel(57, 0.32, 3.0, 0),
    "oil depot": _Fuel(515, 0.29, 11.7, 3.13),
}


def fuel(path: Path) -> None:
    random = np.random.RandomState(1979)
    towns = town_names(random, _TOWNS)
    centres = scatter(random, _TOWNS)
    kinds = list(_FUELS) * _SOURCES_OF_A_KIND
    count = len(kinds)
    sources = [f"{town} {kind}" for town, kind in zip(towns, kinds, strict=False)]
    price, rate, heat_value, co2, group = zip(*(_FUELS[kind] for kind in kinds), strict=True)
    users, points, demand = _boilers(random, towns, centres)

    # Today each user buys from a source that is near, but not always the nearest, and the sources are sized to match.
    today = (distance(centres[:count, None], points) * random.lognormal(0, 0.35, (count, _USERS))).argmin(axis=0)
    tonnes = np.bincount(today, demand, count) / heat_value
    capacity = np.ceil(tonnes * random.uniform(1.05, 1.35, count) / 100) * 100
    pinned = [
        sources[source] if "hospital" in user and need > _LARGE_HOSPITAL else None
        for user, need, source in zip(users, demand, today, strict=True)
    ]
    story = [
        "Fifteen fuel sources can serve 10,000 boilers. "
        "A boiler burns one kind of fuel, so each user takes one source.",
        "Fuel is bought and carried by the tonne, and Demand is in MWh. Heat value gives the MWh in a tonne.",
        "The coal yards form a Group, because coals can be mixed. Large hospitals must keep today's source.",
        "Plan Summary shows the saving against today, and Plan Users has each boiler's source.",
        "Transport is priced from coordinates. To use your own costs, add a sheet Costs with a matrix, or Arcs with "
        "a list.",
        "Press Scenarios to see what dearer gas, a price or a cap on CO2, a closure or a cold winter would do, "
        "and what moving only 200 users would save.",
    ]
    settings = {"Sourcing": "single", "Road factor": 1.3, "Max distance": None, "Unit": "t", "Currency": "EUR"}
    sheets: dict[str, Columns] = {
        "Sources": {
            "Source": sources,
            "Capacity": capacity.tolist(),
            "Minimum": [None] * count,
            "Unit cost": (price * random.uniform(0.94, 1.06, count)).round(2).tolist(),
            "Heat value (MWh/t)": heat_value,
            "CO2 (t/t)": co2,
            "Fixed cost": [None] * count,
            "Group": group,
            "Rate per km": rate,
            "Status": ["consider"] * count,
            **coordinates(centres[:count]),
        },
        "Users": {
            "User": users,
            "Demand (MWh)": demand.tolist(),
            "Current source": [sources[source] for source in today],
            "Pinned source": pinned,
            "Sourcing": [None] * _USERS,
            **coordinates(points),
        },
        "Attributes": {"Attribute": ["CO2"], "Price": [None], "Limit": [None]},
        "Scenarios": _scenarios(sources, pinned),
    }
    write_workbook(path, "Which source should serve each boiler?", story, settings, sheets)


def _boilers(random: np.random.RandomState, towns: list[str], centres: Any) -> tuple[list[str], Any, Any]:
    """Their names, points and demands. A few towns have most of them."""
    size = random.pareto(1.6, _TOWNS) + 1
    town = np.sort(random.choice(_TOWNS, _USERS, p=size / size.sum()))
    points = centres[town] + random.normal(0, 1, (_USERS, 2)) * [0.09, 0.17]
    demand = np.ceil(random.lognormal(6, 1, _USERS))
    numbers = {key: itertools.count(1) for key in itertools.product(range(_TOWNS), _BUILDINGS)}
    names = [
        f"{towns[at]} {kind} {next(numbers[at, kind])}"
        for at, kind in zip(town, random.choice(_BUILDINGS, _USERS), strict=True)
    ]
    return names, points, demand


def _scenarios(sources: list[str], pinned: list[str | None]) -> Columns:
    closing = next(name for name in sources if name not in pinned and "oil" not in name and "gas" not in name)
    rows: list[tuple[Any, ...]] = [
        *(("Gas up 20%", "Sources", name, "Unit cost", None, 1.2, None) for name in sources if "gas" in name),
        ("CO2 at 30 EUR", "Attributes", "CO2", "Price", 30, None, None),
        ("CO2 capped", "Attributes", "CO2", "Limit", _CO2_CAP, None, None),
        ("A source closes", "Sources", closing, "Status", "exclude", None, None),
        ("Cold winter", "Users", None, "Demand", None, 1.1, None),
        ("Only 200 moves", "Settings", "Max users moved", "Value", 200, None, None),
        ("Longer roads", "Settings", "Road factor", "Value", 1.5, None, None),
    ]
    return as_columns(["Scenario", "Sheet", "Row", "Column", "Set to", "Multiply by", "Add"], rows)


def blend(path: Path) -> None:
    coals = [
        ("Clayford pit", 9000, 62, 21.5, 2.6, 17),
        ("Ironmoor pit", 6000, 78, 24.0, 1.4, 12),
        ("Salthaven import", 8000, 112, 27.5, 0.5, 8),
        ("Fernley opencast", 4000, 70, 19.0, 0.7, 21),
    ]
    stations = [
        ("Oakbridge power station", 210_000, 1.5, 15),
        ("Wellham heating plant", 90_000, 0.9, 14),
        ("Stonegate cement works", 120_000, 2.2, 16),
    ]
    freight = [(6, 11, 9), (8, 5, 12), (10, 9, 7), (7, 8, 13)]
    arcs = [
        (coal[0], station[0], cost)
        for coal, costs in zip(coals, freight, strict=True)
        for station, cost in zip(stations, costs, strict=True)
    ]
    story = [
        "Three plants burn a blend of four coals. The cheap ones have much sulphur or much ash.",
        "Demand is in GJ, while coal is bought and carried by the tonne. Heat value gives the GJ in a tonne.",
        "Attributes names Sulphur and Ash. Sources has each coal's share, and Users the most that a plant allows.",
        "Plan Flows has the recipe for each plant, and Plan Users its average sulphur and ash.",
    ]
    sheets: dict[str, Columns] = {
        "Sources": as_columns(
            ["Source", "Capacity", "Unit cost", "Heat value (GJ/t)", "Sulphur (%)", "Ash (%)"], coals
        ),
        "Users": as_columns(["User", "Demand (GJ)", "Max Sulphur (%)", "Max Ash (%)"], stations),
        "Arcs": as_columns(["From", "To", "Cost"], arcs),
        "Attributes": {"Attribute": ["Sulphur", "Ash"], "Price": [None] * 2, "Limit": [None] * 2},
    }
    write_workbook(
        path, "Which blend of coals should each plant burn?", story, {"Unit": "t", "Currency": "EUR"}, sheets
    )
