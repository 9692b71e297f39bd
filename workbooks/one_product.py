"""The examples with one product."""

import datetime
from pathlib import Path
from typing import Any

import numpy as np

from workbooks.region import as_columns, coordinates, distance, scatter, town_names, two_stages
from workbooks.styling import Columns, write_workbook


def network(path: Path) -> None:
    random = np.random.RandomState(2006)
    names, points, legs = two_stages(random, ["refinery", "port", "pipeline head"], 5, 24)
    depots = names["Hub"]
    trunk = legs[:15]
    arcs: list[tuple[Any, ...]] = [
        (tail, head, "road", round(0.09 * km, 2), None, None, None) for tail, head, km in trunk
    ]
    arcs += [
        (tail, head, "rail", round(0.04 * km + 2, 2), 600, 100 if row == 0 else None, None)
        for row, (tail, head, km) in enumerate(trunk[::3])
    ]
    arcs += [(depots[0], depots[1], "pipe", 1.5, 500, None, "yes")]
    arcs += [(tail, head, "road", round(0.14 * km, 2), None, None, None) for tail, head, km in legs[15:]]
    story = [
        "Three sources send diesel to 24 towns through five depots. Rail is cheaper than road, but has a Capacity.",
        "One rail contract has a Minimum, and a two-way pipe joins two depots.",
        "Plan Flows has the tonnes on each arc (lane). Plan Sensitivity shows what more capacity is worth.",
        "It also shows how far an unused arc's cost must fall before the arc pays.",
    ]
    sheets: dict[str, Columns] = {
        "Sources": {
            "Source": names["Source"],
            "Capacity": [3200, 2600, 1800],
            "Unit cost": [612, 620, 605],
            **points["Source"],
        },
        "Hubs": {
            "Hub": depots,
            "Capacity": [2200, 1500, 1800, 1200, 1600],
            "Unit cost": [3, 2.5, 3.2, 2.8, 3.5],
            "Fixed cost": [None] * 5,
            "Status": ["consider"] * 5,
            **points["Hub"],
        },
        "Users": {"User": names["User"], "Demand": (random.randint(8, 45, 24) * 10).tolist(), **points["User"]},
        "Arcs": as_columns(["From", "To", "Arc", "Cost", "Capacity", "Minimum", "Two-way"], arcs),
    }
    write_workbook(path, "What should go through which depot?", story, {"Unit": "t", "Currency": "EUR"}, sheets)


def season(path: Path) -> None:
    random = np.random.RandomState(1931)
    names, points, legs = two_stages(random, ["pellet mill", "port", "sawmill"], 4, 18)
    weeks = [datetime.date(2027, 9, 6) + datetime.timedelta(weeks=week) for week in range(32)]
    cold = np.sin(np.linspace(0, np.pi, len(weeks))) ** 1.5
    demand = np.outer(0.25 + cold, random.randint(20, 90, 18)) * random.uniform(0.9, 1.1, (len(weeks), 18))
    mill, port, _ = names["Source"]
    timetable: list[tuple[Any, ...]] = [
        (week, mill, None, round(205 + 30 * float(chill), 1)) for week, chill in zip(weeks, cold, strict=True)
    ]
    timetable += [(week, port, 0, None) for week in weeks[18:24]]
    story = [
        "Eighteen towns burn wood pellets from September to April. "
        "In midwinter they need more than the sources can make.",
        "The mill's price rises with the cold, ice closes the port for six weeks, and long hauls take a week.",
        "So the plan builds stock at the depots in autumn.",
        "Plan Buying shows what to buy each week, and Plan Stock where it waits.",
    ]
    sheets: dict[str, Columns] = {
        "Sources": {
            "Source": names["Source"],
            "Capacity": [520, 420, 200],
            "Unit cost": [205, 222, 190],
            "Total capacity": [None, None, 4500],
            **points["Source"],
        },
        "Hubs": {
            "Hub": names["Hub"],
            "Storage": [1800, 1200, 1500, 900],
            "Holding cost": [0.8, 0.7, 0.9, 0.6],
            "Initial stock": [200] * 4,
            **points["Hub"],
        },
        "Users": {
            "User": names["User"],
            "Storage": [80] * 18,
            "Holding cost": [1.2] * 18,
            "Initial stock": [30] * 18,
            **points["User"],
        },
        "Arcs": {
            "From": [tail for tail, _, _ in legs],
            "To": [head for _, head, _ in legs],
            "Cost": [round((0.06 if row < 12 else 0.11) * km, 2) for row, (*_, km) in enumerate(legs)],
            "Capacity": [300 if row < 12 else None for row in range(len(legs))],
            "Transit time": [int(row < 12 and km > 150) for row, (*_, km) in enumerate(legs)],
        },
        "Demands": {
            "User": names["User"],
            **{week: needs.round().tolist() for week, needs in zip(weeks, demand, strict=True)},
        },
        "Timetable": as_columns(["Period", "Source", "Capacity", "Cost"], timetable),
    }
    write_workbook(
        path,
        "What should we buy when, and where should we store it?",
        story,
        {"Period length": "week", "Unit": "t", "Currency": "EUR"},
        sheets,
    )


def bulk_freight(path: Path) -> None:
    random = np.random.RandomState(2005)
    names, points, legs = two_stages(random, ["quarry", "quarry", "gravel pit"], 4, 16)
    arcs: list[tuple[Any, ...]] = [
        (tail, head, "road", round(0.07 * km, 2), None, None, None) for tail, head, km in legs[:12]
    ]
    arcs += [(tail, head, "rail", round(0.02 * km, 2), None, "wagons", 6000) for tail, head, km in legs[:12:2]]
    arcs += [(tail, head, "barge", round(0.01 * km, 2), 9000, "barges", None) for tail, head, km in legs[1:12:4]]
    arcs += [(tail, head, "road", round(0.08 * km, 2), None, "lorries", None) for tail, head, km in legs[12:]]
    curves = [
        ("wagons", 0, 6, "all units", None, None),
        ("wagons", 2000, 4.5, "all units", None, None),
        ("wagons", 5000, 3, "all units", None, None),
        ("lorries", 0, 3, "incremental", None, None),
        ("lorries", 400, 1.8, "incremental", None, None),
        ("barges", None, None, None, 40, 0.7),
    ]
    story = [
        "Three pits send crushed stone to 16 towns through four depots. Freight gets cheaper by the tonne.",
        "Each arc pays its Cost per tonne, and its Curve on top. A full train earns a lower rate on all its tonnes, "
        "and lorries on those past 400.",
        "A barge route has a Fixed cost. Plan Build lists those that are worth opening.",
    ]
    titles = ["From", "To", "Arc", "Cost", "Fixed cost", "Curve", "Capacity"]
    sheets: dict[str, Columns] = {
        "Sources": {
            "Source": names["Source"],
            "Capacity": [8000, 7000, 5000],
            "Unit cost": [9, 9.5, 8],
            **points["Source"],
        },
        "Hubs": {"Hub": names["Hub"], "Unit cost": [1.2] * 4, "Fixed cost": [8000] * 4, **points["Hub"]},
        "Users": {"User": names["User"], "Demand": (random.randint(3, 17, 16) * 100).tolist(), **points["User"]},
        "Arcs": as_columns(titles, arcs),
        "Curves": as_columns(["Curve", "From quantity", "Unit cost", "Kind", "Scale", "Exponent"], curves),
    }
    write_workbook(path, "Which routes earn their bulk discounts?", story, {"Unit": "t", "Currency": "EUR"}, sheets)


def pipeline(path: Path) -> None:
    random = np.random.RandomState(2004)
    count = 60
    users = 22
    towns = town_names(random, count)
    points = scatter(random, count)
    names = [f"{towns[0]} terminal", *towns[1 : users + 1], *(f"{town} junction" for town in towns[users + 1 :])]
    km = distance(points[:, None], points)
    pairs = sorted({(min(one, other), max(one, other)) for one in range(count) for other in km[one].argsort()[1:6]})
    arcs = [
        (names[one], names[other], round(km[one, other] * random.uniform(0.3, 0.5), 1), "yes") for one, other in pairs
    ]
    story = [
        "A gas terminal must reach 22 towns. A pipe costs the same whatever it carries, and may branch at a junction.",
        "Each row of Arcs is a pipe that could be laid, with its Fixed cost. Plan Build lists the ones to lay.",
    ]
    sheets: dict[str, Columns] = {
        "Sources": {"Source": names[:1], "Capacity": [None], **coordinates(points[:1])},
        "Hubs": {"Hub": names[users + 1 :], **coordinates(points[users + 1 :])},
        "Users": {
            "User": names[1 : users + 1],
            "Demand": (random.randint(2, 40, users) * 10).tolist(),
            **coordinates(points[1 : users + 1]),
        },
        "Arcs": as_columns(["From", "To", "Fixed cost", "Two-way"], arcs),
    }
    write_workbook(path, "Which pipes should we lay?", story, {"Unit": "GWh", "Currency": "million EUR"}, sheets)
