"""The result sheets depend on the plan alone: not on the algorithm, nor on a constraint that does not bind."""

import pandas as pd
import pytest

import lanebook
from lanebook.hosts.templates import TEMPLATES, template_path

TABLES = ["flows", "paths", "build", "sources", "hubs", "users", "stock", "costs"]
RULE_TITLES = ["Constraint", "From", "Relation", "Limit"]


def frames(**sheets):
    return {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in sheets.items()}


def with_idle_constraint(book, plan):
    sent = plan.flows.groupby("From").Quantity.sum()
    idle = pd.DataFrame([["Idle", sent.idxmax(), "<=", 1.05 * sent.max()]], columns=RULE_TITLES)
    return book | {"Constraints": pd.concat([book.get("Constraints"), idle], ignore_index=True)}


def solved_both_ways(**sheets):
    """The plan, having checked that an idle constraint changes none of its tables."""
    book = frames(**sheets)
    plan = lanebook.solve(book)
    assert_same_tables(plan, lanebook.solve(with_idle_constraint(book, plan)))
    assert summary_of(plan).get("Saving") == summary_of(lanebook.solve(with_idle_constraint(book, plan))).get("Saving")
    return plan


def assert_same_tables(plan, other):
    assert plan.status == other.status == "optimal"
    for name in TABLES:
        pd.testing.assert_frame_equal(getattr(plan, name), getattr(other, name), obj=name, rtol=1e-9)


def summary_of(plan):
    strips = plan._report.pages([], False)[0].strips
    labels = {strip.row: strip.values[0] for strip in strips if strip.column == 0}
    return {labels[strip.row]: strip.values[0] for strip in strips if strip.column == 1}


def tables_of(example):
    """The example's sheets from their header rows on."""
    book = {}
    for name, grid in pd.read_excel(template_path(example), None, header=None, engine="calamine").items():
        if name not in ("Start here", "Scenarios"):
            top = grid.notna().sum(axis=1).idxmax()
            book[name] = grid.iloc[top + 1 :].set_axis(list(grid.iloc[top]), axis=1).dropna(how="all")
    return book


@pytest.mark.parametrize("example", TEMPLATES)
def test_an_idle_constraint_changes_no_cell_of_an_example_but_where_limits_are_listed(example):
    book = tables_of(example)
    plan = lanebook.solve(book)
    ruled = lanebook.solve(with_idle_constraint(book, plan))
    assert_same_tables(plan, ruled)
    assert "Idle" in set(ruled.limits.Name)
    about_the_run = ("Time of the run", "Seconds to solve", "Model", "Fingerprint", "Constraints")
    one, other = (
        {label: value for label, value in summary_of(each).items() if label not in about_the_run}
        for each in (plan, ruled)
    )
    assert one == other


@pytest.mark.parametrize("algorithm", ["network-simplex", "pilipchuk", "column-generation", "exact"])
def test_every_sheet_is_the_same_whichever_algorithm_ran(algorithm):
    plan = lanebook.solve(template_path("network"))
    other = lanebook.solve(template_path("network"), algorithm=algorithm)
    assert_same_tables(plan, other)
    assert len(plan.paths)
    for name in ("limits", "sensitivity"):
        assert len(getattr(plan, name))
        pd.testing.assert_frame_equal(getattr(plan, name), getattr(other, name), obj=name, atol=1e-7)


ARC_TITLES = ["From", "To", "Cost"]
THROUGH_A_HUB = {
    "Sources": [["Source", "Capacity"], ["Mill", 30]],
    "Hubs": [["Hub"], ["Yard"]],
    "Users": [["User", "Demand"], ["Town", 5], ["Village", 4]],
    "Arcs": [ARC_TITLES, ["Mill", "Yard", 1], ["Yard", "Town", 2], ["Yard", "Village", 3]],
}


def test_users_are_counted_behind_a_hub_and_for_the_hub():
    plan = solved_both_ways(**THROUGH_A_HUB)
    assert plan.sources["Users served"].tolist() == plan.hubs["Users served"].tolist() == [2]


@pytest.mark.parametrize("rule", [["Pinned source", "Mill"], ["Sourcing", "single"]])
def test_goods_that_pass_a_user_are_not_its_supply(rule):
    plan = solved_both_ways(
        Sources=[["Source", "Capacity"], ["Mill", 5], ["Mine", 4]],
        Users=[["User", "Demand", "Current source", rule[0]], ["Town", 5, "Mill", rule[1]], ["Village", 4, None, None]],
        Arcs=[ARC_TITLES, ["Mill", "Town", 3], ["Mine", "Town", 1], ["Town", "Village", 1]],
    )
    assert plan.users.loc[0, ["Source", "Changed", "Cost to serve"]].tolist() == ["Mill", "no", 15]
    assert summary_of(plan)["Users that change source"] == 0


def test_todays_plan_pays_for_an_included_hub_too():
    plan = solved_both_ways(
        Sources=[["Source"], ["Mill"]],
        Hubs=[["Hub", "Fixed cost", "Status"], ["Yard", 1000, "include"]],
        Users=[["User", "Demand", "Current source"], ["Town", 10, "Mill"]],
        Arcs=[ARC_TITLES, ["Mill", "Town", 1], ["Mill", "Yard", 5], ["Yard", "Town", 5]],
    )
    assert summary_of(plan)["Saving"] == 0


def test_closing_todays_source_saves_its_fixed_cost():
    plan = solved_both_ways(
        Sources=[["Source", "Fixed cost"], ["Mill", 1000], ["Mine", None]],
        Users=[["User", "Demand", "Current source"], ["Town", 10, "Mill"]],
        Arcs=[ARC_TITLES, ["Mill", "Town", 1], ["Mine", "Town", 2]],
    )
    assert summary_of(plan)["Saving"] == 990


@pytest.mark.parametrize(("capacity", "note"), [(None, None), (6, 'Today\'s sources exceed the Capacity of "Yard".')])
def test_a_hub_can_be_the_current_source(capacity, note):
    plan = solved_both_ways(
        Sources=THROUGH_A_HUB["Sources"],
        Hubs=[["Hub", "Fixed cost", "Capacity"], ["Yard", 20, capacity]],
        Users=[["User", "Demand", "Current source"], ["Town", 5, "Yard"], ["Village", 4, "Yard"]],
        Arcs=[*THROUGH_A_HUB["Arcs"], ["Mill", "Town", 2], ["Mill", "Village", 2]],
    )
    assert (summary_of(plan)["Saving"], summary_of(plan).get("Note")) == (20 + 5 * 1 + 4 * 2, note)
    assert plan.users.Saving.tolist() == [5, 8]


def test_a_source_that_its_products_fill_together_is_shown_as_full():
    plan = lanebook.solve(template_path("products"))
    full = plan.limits[
        (plan.limits.Kind == "Source capacity") & plan.limits.Product.isna() & (plan.limits["Share used"] > 0.999)
    ]
    rows = plan.sources[plan.sources.Source.isin(full.Name)]
    assert len(rows) > len(full) > 0
    assert rows["Share used in all"].tolist() == pytest.approx([1] * len(rows))


def test_a_hub_that_ships_only_its_initial_stock_is_not_shown_as_idle():
    plan = solved_both_ways(
        **THROUGH_A_HUB
        | {
            "Hubs": [["Hub", "Storage", "Initial stock"], ["Yard", 9, 9]],
            "Users": [["User"], ["Town"], ["Village"]],
            "Demands": [["User", "Period", "Demand"], ["Town", 1, 5], ["Village", 2, 4]],
        }
    )
    assert plan.hubs.loc[0, ["Handled", "Shipped", "Users served"]].tolist() == [0, 9, 2]


def test_the_next_best_source_is_given_for_each_product():
    plan = lanebook.solve(
        frames(
            Sources=[["Source"], ["Mill"], ["Mine"]],
            Demands=[["User", "Product", "Demand"], ["Town", "peat", 2], ["Town", "coal", 3]],
            Arcs=[
                [*ARC_TITLES, "Product"],
                ["Mill", "Town", 1, None],
                ["Mine", "Town", 2, None],
                ["Mill", "Town", 6, "coal"],
            ],
        )
    )
    assert plan.users[["Product", "Next best source", "Extra cost"]].to_numpy().tolist() == [
        ["peat", "Mine", 2],
        ["coal", "Mill", 12],
    ]
