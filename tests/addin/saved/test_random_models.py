"""Random linear models, written as formulas in many styles, against the same model given straight to SciPy."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.formula import ArrayFormula
from scipy.optimize import Bounds, LinearConstraint, milp

import lanebook
from tests.support.networks import seeds
from tests.support.solver_books import model, solver_book

STATUSES = {0: "optimal", 2: "infeasible", 3: "unbounded"}


def random_model(random):
    """Most are built around a point that meets every row, so that most have an optimum."""
    count = random.integers(1, 7)
    weights = random.integers(-4, 9, (random.integers(1, 6), count)) * (random.random((1, count)) < 0.95)
    weights = weights * random.choice([1, 1, 0.25, 1000, 0.001], (len(weights), 1))
    kinds = random.choice(["", "", "int", "bin"] if random.random() < 0.5 else [""], count)
    point = np.where(kinds == "bin", random.integers(0, 2, count), random.integers(0, 6, count))
    relations = random.choice(["<=", "<=", ">=", "="], len(weights))
    room = random.integers(-3 if random.random() < 0.3 else 0, 9, len(weights)) * np.abs(weights).max(axis=1)
    limits = weights @ point + np.select([relations == "<=", relations == ">="], [room, -room])
    gains = random.integers(1, 9, count) * random.choice([1, 1, -1], count)
    floor = random.choice([None, None, -3, 1])
    ceiling = random.choice([None, 9, 20.5])
    return gains, weights, relations, limits, kinds, floor, ceiling, random.random() < 0.8, random.random() < 0.5


def direct(gains, weights, relations, limits, kinds, floor, ceiling, not_negative, maximise):
    lower = np.full(len(gains), 0.0 if not_negative else -np.inf)
    lower[0] = lower[0] if floor is None else floor
    lower = np.where(kinds == "bin", np.maximum(lower, 0), lower)
    upper = np.where(kinds == "bin", 1, np.floor(ceiling or np.inf))
    upper = np.where(kinds == "", ceiling or np.inf, upper)
    rows = LinearConstraint(
        weights, np.where(relations == "<=", -np.inf, limits), np.where(relations == ">=", np.inf, limits)
    )
    sense = -1 if maximise else 1

    def solved(costs, box):
        bounds = Bounds(np.maximum(lower, -box), np.minimum(upper, box))
        return milp(costs, constraints=rows, bounds=bounds, integrality=kinds != "", options={"mip_rel_gap": 0})

    # A model is unbounded if a wider box makes its optimum better.
    near = solved(sense * gains, 1e4)
    if near.status:
        return STATUSES[near.status], None
    if solved(sense * gains, 2e4).fun < near.fun - 1:
        return "unbounded", None
    return "optimal", sense * near.fun + 7


def weighted_sum(random, book, row, weights):
    """A formula for the weights in this row of the sheet `The data`, times the decision cells."""
    last = get_column_letter(len(weights))
    letters = [get_column_letter(column + 1) for column in range(len(weights))]
    data = f"'The data'!A{row}:{last}{row}"
    cells = f"$A$1:${last}$1"
    keys = f"'The data'!$A$20:${last}$20"
    style = random.integers(8)
    if style == 7:
        for letter in letters:
            book["Helper"][f"{letter}{row}"] = f"=Model!{letter}1*'The data'!{letter}{row}"
    return [
        f"SUMPRODUCT({data},{cells})",
        f"SUMPRODUCT({data}*Amounts)",
        "+".join(f"{letter}1*{weight}" for letter, weight in zip(letters, weights, strict=True)),
        "0-" + "-".join(f"(-'The data'!{letter}{row})*{letter}$1" for letter in letters),
        "+".join(f"SUMIF({keys},\"k{letter}\",{cells})*'The data'!{letter}{row}" for letter in letters),
        "+".join(f'INDEX({data},MATCH("k{letter}",{keys},0))*IF(1>0,{letter}1,5)' for letter in letters),
        f"SUM(MMULT({data},TRANSPOSE(Amounts)))",
        f"SUM(Helper!{row}:{row})",
    ][style]


def as_workbook(random, gains, weights, relations, limits, kinds, floor, ceiling, not_negative, maximise):
    last = get_column_letter(len(gains))
    rules = [(f"A{row}", relation, f"B{row}") for row, relation in enumerate(relations, 3)]
    rules += [(f"{get_column_letter(column)}1", kind, "entero") for column, kind in enumerate(kinds, 1) if kind]
    rules += [] if floor is None else [("A1", ">=", floor)]
    rules += [] if ceiling is None else [(f"A1:{last}1", "<=", ceiling)]
    names = model("max" if maximise else "min", "A2", f"A1:{last}1", *rules, neg=1 if not_negative else 2)
    data = [[], gains.tolist(), *weights.tolist()]
    data += [[]] * (19 - len(data)) + [[f"k{get_column_letter(column + 1)}" for column in range(len(gains))]]
    sheets = {"Model": [random.choice([None, 0, 2], len(gains)).tolist()], "The data": data, "Helper": []}
    book = solver_book(sheets, names | {None: {"Amounts": f"Model!$A$1:${last}$1"}})
    sheet = book["Model"]
    for row, numbers in enumerate([gains, *weights], 2):
        text = f"={weighted_sum(random, book, row, numbers.tolist())}+7"
        sheet[f"A{row}"] = ArrayFormula(f"A{row}", text) if "MMULT" in text else text
    for row, limit in enumerate(limits.tolist(), 3):
        sheet[f"B{row}"] = limit + 7
    return book


def test_a_model_written_as_formulas_has_the_optimum_of_the_direct_one():
    seen = Counter()

    @given(seeds)
    @settings(max_examples=3 * settings.default.max_examples)
    def compare(seed):
        random = np.random.default_rng(seed)
        parts = random_model(random)
        status, value = direct(*parts)
        plan = lanebook.solve(as_workbook(random, *parts), gap=0)
        assert plan.status == status, plan.problems
        assert plan.objective == pytest.approx(value, abs=1e-5)
        if value is not None:
            assert parts[0] @ plan.cells["New value"] + 7 == pytest.approx(value, abs=1e-5)
        seen[status] += 1

    compare()
    assert set(seen) == set(STATUSES.values())
    assert seen["optimal"] > seen.total() / 2
