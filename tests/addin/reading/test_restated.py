"""A problem that is restated in other units, sheet names and spellings gives the same plan or a fault."""

import datetime
from collections import Counter
from random import Random

import pytest

import lanebook
from lanebook.schema.sheets import SHEETS
from tests.support.books import workbook

MONTHS = [datetime.datetime(2028, month, 1) for month in (1, 2, 3)]
# The sizes are written out here, so that the test does not rest on the tables that it checks.
MASSES = {"t": 1, "tonnes": 1, "kt": 1000, "kg": 0.001, "lb": 0.00045359237, "thousand t": 1000}
MONEYS = {"EUR": 1, "€": 1, "kEUR": 1000, "k€": 1000, "million EUR": 1e6, "cents": 0.01}
KINDS = {
    **dict.fromkeys(["Capacity", "Minimum", "Demand", "Storage", "Limit"], "quantity"),
    **dict.fromkeys(["Unit cost", "Cost", "Holding cost", "Shortage cost"], "price"),
    "Fixed cost": "money",
}


def problem(random):
    sources = [f"Mine {letter}" for letter in "ABC"]
    users = [f"Town {letter}" for letter in "ABCD"]

    def some(low, high):
        return round(random.uniform(low, high), 2)

    sheets = {
        "Sources": [["Source", "Capacity", "Unit cost", "Fixed cost"]],
        "Users": [["User", "Demand", "Shortage cost", "Storage", "Holding cost"]],
        "Arcs": [["From", "To", "Cost", "Capacity"]],
    }
    sheets["Sources"] += [[name, some(30, 90), some(5, 15), some(0, 200)] for name in sources]
    sheets["Users"] += [[name, some(10, 40), some(20, 40), some(5, 20), some(0.1, 1)] for name in users]
    sheets["Arcs"] += [[source, user, some(1, 9), some(10, 40)] for source in sources for user in users]
    if random.random() < 0.5:
        sheets["Demands"] = [["User", "Period", "Demand"], *([users[0], month, some(5, 60)] for month in MONTHS)]
        sheets["Timetable"] = [["Source", "Period", "Cost"], *([sources[0], month, some(5, 15)] for month in MONTHS)]
    if random.random() < 0.5:
        sheets["Constraints"] = [["Constraint", "From", "Relation", "Limit"], ["Cap", sources[1], "<=", some(10, 50)]]
    return sheets


def any_unit(random, kind):
    mass, tonnes = random.choice(list(MASSES.items()))
    money, euros = random.choice(list(MONEYS.items()))
    if kind == "price":
        return f"{money}{random.choice(['/', ' per '])}{mass}", euros / tonnes
    return (mass, tonnes) if kind == "quantity" else (money, euros)


def restated(sheets, random):
    """Numbers that name no unit stay in t and EUR. Settings says so only sometimes."""
    is_declared = random.random() < 0.6
    formats = []
    changed = {"Settings": [["Setting", "Value"], ["Unit", "t"], ["Currency", "EUR"]]} if is_declared else {}
    for name, rows in sheets.items():
        spec = SHEETS[name]
        title = random.choice([name, name.upper(), f"{name} 2028", *spec.spellings[:3]])
        rows = [list(row) for row in rows]
        for column, header in enumerate(rows[0]):
            spelt = random.choice([header, header.lower().replace(" ", "_"), *spec[header].spellings[:1]])
            rows[0][column] = spelt
            way = random.choice(["header", "header", "cells", "format", "none" if is_declared else "header"])
            if header not in KINDS or way == "none":
                continue
            unit, size = any_unit(random, KINDS[header])
            if way == "header":
                rows[0][column] = random.choice(["{} ({})", "{} [{}]", "{}, {}", "{} in {}"]).format(spelt, unit)
            for number, row in enumerate(rows[1:], 2):
                if way == "cells":
                    unit, size = any_unit(random, KINDS[header])
                row[column] = f"{row[column] / size:.12e} {unit}" if way == "cells" else row[column] / size
                if way == "format":
                    formats.append((title, number, column + 1, f'0.00 "{unit}"'))
        changed[title] = rows
    made = workbook(changed)
    for title, row, column, code in formats:
        made[title].cell(row, column).number_format = code
    return made


def shares(plan):
    """Of each flow in all that is sent, which is the same in any unit."""
    flows = plan.flows
    keys = zip(flows.From, flows.To, flows.get("Period", flows.To), strict=True)
    return dict(zip(keys, flows.Quantity / flows.Quantity.sum(), strict=True))


def test_the_same_plan_or_a_fault():
    outcomes = Counter()
    for seed in range(120):
        random = Random(seed)
        sheets = problem(random)
        plain = lanebook.solve(workbook(sheets), gap=0)
        plan = lanebook.solve(restated(sheets, random), gap=0)
        outcomes[plan.status] += 1
        if plan.status == "invalid":
            continue
        assert plan.status == plain.status == "optimal", (seed, plan.problems)
        currency = plan._attempt.model.settings["Currency"] or "EUR"
        euros = {"cent": 0.01, "k EUR": 1000}.get(currency) or MONEYS[currency]
        assert plan.cost * euros == pytest.approx(plain.cost, rel=1e-7), (seed, plan.problems)
        assert shares(plan) == pytest.approx(shares(plain), abs=1e-6), seed
    assert outcomes["optimal"] > 100, outcomes
