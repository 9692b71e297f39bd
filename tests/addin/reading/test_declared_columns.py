"""A plain column needs its declaration and its place in the model, and no code in the reader.

The columns here are made up. They go into columns that the model has, under rules that no real column has there.
"""

from dataclasses import fields, replace

import numpy as np
import pytest

import lanebook
from lanebook.hosts.templates import template_path
from lanebook.schema.columns import SEPARATE, amount_column
from lanebook.schema.measures import NUMBER
from lanebook.schema.sheets import SHEETS
from lanebook_solvers.model.layer import without_shared_terms
from tests.support.books import assert_costs, assert_fault, settings, solved, workbook

BOOK = {
    "Products": [["Product"], ["coal"], ["oil"]],
    "Sources": [["Source"], ["Mine"], ["Well"]],
    "Users": [["User", "Demand"], ["Town", 1]],
    "Arcs": [["From", "To", "Cost"], ["Mine", "Town", 1], ["Well", "Town", 2]],
    "Settings": settings(First_period=1, Last_period=2),
}


@pytest.fixture
def declare(monkeypatch):
    """Adds a column to a sheet, in place of any that has the same target."""

    def add(sheet, column):
        spec = SHEETS[sheet]
        target = column.target and column.target.column
        kept = [
            replace(each, target=None) if each.target and each.target.column == target else each
            for each in spec.columns
        ]
        monkeypatch.setitem(vars(spec), "columns", (*kept, column))
        monkeypatch.setitem(vars(spec), "vocabulary", type(spec).vocabulary.func(spec))

    for spec in SHEETS.values():
        assert spec.vocabulary
    return add


def model_of(sheets):
    plan = lanebook.check(workbook(BOOK | sheets))
    assert plan._attempt.model, plan.problems
    return plan._attempt.model


def by_layer(model, table, column):
    """For the shared layer, coal and oil: the values by period."""
    layers = [model.network.shared, *(product.own for product in model.network.products)]
    return [layer.by_period(table, column).tolist() for layer in layers]


def test_an_inherited_column_varies_by_product_and_period(declare):
    declare("Sources", amount_column("Levy", NUMBER, "", default=9).into("sources", "fixed_cost", by_period="Levy"))
    declare("Timetable", amount_column("Levy", NUMBER, "", default=None))
    model = model_of(
        {
            "Sources": [["Source", "Product", "Levy"], ["Mine", None, 1], ["Mine", "oil", 2], ["Well"]],
            "Timetable": [["Period", "Source", "Product", "Levy"], [2, "Mine", None, 3], [2, "Well", "coal", 4]],
        }
    )
    assert by_layer(model, "sources", "fixed_cost") == [[[1, 9], [3, 9]], [[1, 9], [3, 4]], [[2, 9], [3, 9]]]


def test_a_separate_column_is_not_inherited(declare):
    declare("Sources", amount_column("Levy", NUMBER, "").into("sources", "fixed_cost", SEPARATE, by_period="Levy"))
    declare("Timetable", amount_column("Levy", NUMBER, "", default=None))
    model = model_of(
        {
            "Sources": [["Source", "Product", "Levy"], ["Mine", None, 1], ["Mine", "oil", 2], ["Well"]],
            "Timetable": [["Period", "Source", "Levy"], [2, "Mine", 3]],
        }
    )
    assert by_layer(model, "sources", "fixed_cost") == [[[1, 0], [3, 0]], [[0, 0], [0, 0]], [[2, 0], [2, 0]]]


@pytest.mark.parametrize(("forward_only", "expected"), [(False, [5, 0, 5]), (True, [5, 0, 0])])
def test_a_column_of_arcs_holds_both_ways_unless_it_says_otherwise(declare, forward_only, expected):
    declare("Arcs", amount_column("Toll", NUMBER, "").into("arcs", "fixed_cost", forward_only=forward_only))
    arcs = [["From", "To", "Cost", "Two-way", "Toll"], ["Mine", "Town", 1, "yes", 5], ["Well", "Town", 2]]
    assert by_layer(model_of({"Arcs": arcs}), "arcs", "fixed_cost") == [[expected] * 2] * 3


def test_a_column_of_users_may_stand_in_demands(declare):
    declare("Users", amount_column("Fine", NUMBER, "").into("users", "shortage_cost", by_period="Fine"))
    declare("Demands", amount_column("Fine", NUMBER, "", default=None))
    users = [["User", "Demand", "Fine"], ["Town", 1, 7]]
    demands = [["User", "Period", "Product", "Demand", "Fine"], ["Town", 2, "oil", 1, 8]]
    model = model_of({"Users": users, "Demands": demands})
    assert by_layer(model, "users", "shortage_cost") == [[[7], [7]], [[7], [7]], [[7], [8]]]
    assert_fault(
        solved(BOOK | {"Users": users, "Demands": [*demands, [*demands[1][:-1], 9]]}), "Demands!E3", "Demands!E2"
    )
    paired = [["User", "From", "Demand", "Fine"], ["Town", "Mine", 1, 8]]
    assert_fault(solved(BOOK | {"Users": users, "Demands": paired}), "Demands!D2", "with a From")


def test_a_column_of_stock_goes_to_the_store_of_its_place(declare):
    for sheet in ("Sources", "Hubs", "Users"):
        declare(sheet, amount_column("Rent", NUMBER, "").into("stores", "holding_cost"))
    users = [["User", "Product", "Demand", "Storage", "Rent"], ["Town", None, 1, 5, 2], ["Town", "oil", None, None, 3]]
    model = model_of({"Users": users})
    assert [product.own.stores.holding_cost.tolist() for product in model.network.products] == [[2], [3]]


def test_each_target_is_a_column_of_the_model_and_each_column_by_period_has_a_target():
    model = model_of({})
    by_period = set()
    for spec in SHEETS.values():
        for target in filter(None, (column.target for column in spec.columns)):
            table = (
                model.network.products[0] if target.table == "products" else getattr(model.network.shared, target.table)
            )
            assert target.column in {each.name for each in fields(table)}
            if target.by_period:
                by_period.add(("Demands" if target.table == "users" else "Timetable", target.by_period))
    sheets = ("Demands", "Timetable")
    assert by_period == {(name, each.name) for name in sheets for each in SHEETS[name].columns if each.is_number}


@pytest.mark.parametrize("example", ["network", "season", "bulk-freight", "pipeline"])
def test_an_unnamed_product_has_just_what_the_solvers_would_give_it(example):
    model = lanebook.check(template_path(example))._attempt.model
    own = model.network.products[0].own
    expected = without_shared_terms(model.network.shared)
    for table in ("sources", "hubs", "users", "arcs", "stores"):
        for each in fields(getattr(own, table)):
            np.testing.assert_array_equal(own.by_period(table, each.name), expected.by_period(table, each.name))


@pytest.mark.parametrize("product", [None, "coal"])
def test_a_service_ratio_of_zero_closes_an_arc_or_hub_that_has_no_capacity(product):
    book = {"Sources": [["Source"], ["Mine"]], "Demands": [["User", "Product", "Demand"], ["Town", "coal", 1]]}
    titles = ["From", "To", "Cost", "Product", "Service ratio"]
    detour = [titles, ["Mine", "Town", 9], ["Mine", "Port", 1]]
    assert_costs(solved(book | {"Arcs": [*detour, ["Port", "Town", 1, product, 0]]}), 9)
    hubs = [["Hub", "Product", "Service ratio"], ["Port", product, 0]]
    assert_costs(solved(book | {"Arcs": [*detour, ["Port", "Town", 1]], "Hubs": hubs}), 9)


@pytest.mark.parametrize("column", ["Capacity", "Service ratio", "Fixed cost", "Transit time", "Curve"])
def test_a_blank_keeps_its_meaning_on_an_arc_that_is_open_only_on_the_way_back(column):
    arcs = [["From", "To", "Cost", "Two-way", "Return cost", column], ["Town", "Mine", "x", "yes", 3]]
    assert_costs(solved(BOOK | {"Arcs": arcs}), 2 * 2 * 3)
