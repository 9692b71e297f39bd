"""The examples with several products."""

import itertools
from pathlib import Path
from typing import Any

import numpy as np

from workbooks.region import as_columns, two_stages
from workbooks.styling import Columns, write_workbook


def products(path: Path) -> None:
    random = np.random.RandomState(2010)
    names, _, legs = two_stages(random, ["refinery", "port", "biofuel plant"], 3, 12)
    (refinery, port, bio), depots, towns = names["Source"], names["Hub"], names["User"]
    factors = {"diesel": 1, "petrol": 1.15, "heating oil": 1}
    sources = [
        (refinery, None, 3000, None),
        (refinery, "diesel", None, 610),
        (refinery, "petrol", 900, 655),
        (refinery, "heating oil", None, 560),
        (port, "diesel", 1500, 622),
        (port, "petrol", 1200, 668),
        (port, "heating oil", 600, 575),
        (bio, "diesel", 700, 690),
    ]
    arcs: list[tuple[Any, ...]] = [(tail, head, "road", None, round(0.09 * km, 2), None) for tail, head, km in legs[:9]]
    for tail, head, km in legs[:3]:
        arcs += [
            (tail, head, "rail", None, round(0.03 * km + 2, 2), 600),
            (tail, head, "rail", "petrol", round(0.03 * km + 5, 2), 200),
        ]
    arcs += [(port, depots[0], "pipe", "diesel", 1.5, 500)]
    arcs += [(tail, head, "road", None, round(0.14 * km, 2), None) for tail, head, km in legs[9:]]
    demands = [
        (town, name, int(random.randint(*sizes)) * 10)
        for town in towns
        for name, sizes in zip(factors, [(10, 30), (5, 18), (3, 14)], strict=True)
    ]
    constraints = [
        ("Biodiesel share", bio, None, "diesel", 0.9, ">=", 0),
        ("Biodiesel share", refinery, None, "diesel", -0.1, None, None),
        ("Biodiesel share", port, None, "diesel", -0.1, None, None),
        ("Wagon contract", None, "rail", None, 1, "<=", 1500),
    ]
    story = [
        "Three fuels go to 12 towns through three depots, and share the refinery, the railway and the depots.",
        "A row without a Product gives a shared Capacity and the default Cost. A product's row gives its own.",
        "Constraints has two rules: a tenth of the diesel comes from the biofuel plant, and rail freight is capped.",
        "Plan Limits shows the bottlenecks, and Plan Sensitivity the price of each limit and constraint.",
    ]
    sheets: dict[str, Columns] = {
        "Products": {"Product": list(factors), "Factor": list(factors.values())},
        "Sources": as_columns(["Source", "Product", "Capacity", "Unit cost"], sources),
        "Hubs": {"Hub": depots, "Capacity": [2400, 2000, 2200], "Service ratio": [0.9] * 3, "Unit cost": [3, 2.5, 3.2]},
        "Arcs": as_columns(["From", "To", "Arc", "Product", "Cost", "Capacity"], arcs),
        "Demands": as_columns(["User", "Product", "Demand"], demands),
        "Constraints": as_columns(["Constraint", "From", "Arc", "Product", "Weight", "Relation", "Limit"], constraints),
    }
    write_workbook(path, "How should three fuels share one network?", story, {"Unit": "t", "Currency": "EUR"}, sheets)


def road_budget(path: Path) -> None:
    random, streets = np.random.RandomState(2018), ["Ash", "Birch", "Clay", "Deer", "Elm"]
    name = {(x, y): f"{street} {y + 1}" for x, street in enumerate(streets) for y in range(5)}
    blocks = [
        (one, other)
        for one, other in itertools.combinations(name, 2)
        if abs(one[0] - other[0]) + abs(one[1] - other[1]) == 1
    ]
    is_one_way = {block: block[0][0] == block[1][0] == 2 for block in blocks}
    arcs: list[tuple[Any, ...]] = [
        (
            name[one],
            name[other],
            None,
            int(random.randint(2, 7)),
            int(random.randint(3, 10)) * 10,
            "no" if one_way else "yes",
        )
        for (one, other), one_way in is_one_way.items()
    ]
    arcs.append((name[1, 2], name[2, 2], "lorry", "x", None, None))
    ways = [*blocks, *(block[::-1] for block in blocks if not is_one_way[block])]
    turns: list[tuple[Any, ...]] = []
    for (start, via), (at, end) in itertools.product(sorted(ways), repeat=2):
        leftward = (via[0] - start[0]) * (end[1] - via[1]) - (via[1] - start[1]) * (end[0] - via[0]) > 0
        if via == at and (start == end or leftward):
            turns.append((name[start], name[via], name[end], "x" if start == end or via[1] == 2 else 2))
    trips = [
        ((0, 0), (4, 4), "car", None),
        ((4, 0), (0, 4), "car", None),
        ((0, 2), (4, 2), "lorry", 20),
        ((2, 0), (2, 4), "bus", 15),
        ((4, 3), (0, 1), "lorry", None),
    ]
    story = [
        "Traffic crosses a town centre of 25 junctions between five pairs of places. Its cost must keep to a Budget.",
        "A lorry takes the room of 2.5 cars and a bus of 2. "
        "Clay Street is one-way, and one bridge is closed to lorries.",
        "Left turns cost extra, and are banned on the third avenue. U-turns are banned everywhere.",
        "A Demand is only a ceiling here, and blank is no limit. Plan Paths spells out each route.",
    ]
    sheets: dict[str, Columns] = {
        "Products": {"Product": ["car", "lorry", "bus"], "Factor": [1, 2.5, 2]},
        "Hubs": {
            "Hub": list(name.values()),
            "Capacity": (random.randint(8, 16, 25) * 10).tolist(),
            "Service ratio": [0.9] * 25,
        },
        "Arcs": as_columns(["From", "To", "Product", "Cost", "Capacity", "Two-way"], arcs),
        "Turns": as_columns(["From", "Via", "To", "Cost"], turns),
        "Demands": as_columns(
            ["From", "User", "Product", "Demand"], [(name[one], name[other], *rest) for one, other, *rest in trips]
        ),
    }
    settings = {"Objective": "max flow", "Budget": 3500, "Accuracy": 0.1, "Unit": "cars", "Currency": "EUR"}
    write_workbook(path, "How much traffic can these streets carry?", story, settings, sheets)
