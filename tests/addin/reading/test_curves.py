import pytest

from tests.support.books import (
    TINY_ARCS,
    TINY_COST,
    assert_costs,
    assert_fault,
    said,
    settings,
    solved,
    tiny,
    with_column,
)

TIERS = ["Curve", "From quantity", "Unit cost", "Kind"]
POWERS = ["Curve", "Scale", "Exponent"]


def one_arc(curves, curve="bulk", **changes):
    return {
        "Sources": [["Source", "Capacity"], ["Pit", None]],
        "Users": [["User", "Demand"], ["Mill", 25]],
        "Arcs": [["From", "To", "Cost", "Curve"], ["Pit", "Mill", 1, curve]],
        "Curves": curves,
    } | changes


@pytest.mark.parametrize(
    ("curves", "cost"),
    [
        ([TIERS, ["bulk", 0, 5], ["bulk", 10, 3]], 50 + 45),
        ([TIERS, ["Bulk", 10, 3], ["bulk", None, 5]], 50 + 45),
        ([TIERS, ["bulk", 0, 5, "all units"], ["bulk", 10, 3]], 75),
        ([POWERS, ["bulk", 4, 0.5]], 20),
    ],
)
def test_a_curve_adds_to_the_cost_per_unit(curves, cost):
    plan = solved(one_arc(curves))
    assert_costs(plan, 25 + cost)
    assert plan.flows.Cost.sum() == pytest.approx(25 + cost)


@pytest.mark.parametrize(
    ("curves", "where", "fact"),
    [
        ([TIERS, ["bluk", 0, 5]], "Arcs!D2", "not a curve"),
        ([TIERS, ["bulk", 5, 5]], "Curves!B2", "start at 0"),
        ([TIERS, ["bulk", 0, 5], ["bulk", 0, 4]], "Curves!B3", "same quantity"),
        ([TIERS, ["bulk", 0, 5], ["bulk", 9, None]], "Curves!C3", "no Unit cost"),
        ([TIERS, ["bulk", 0, -5]], "Curves!C2", ""),
        ([TIERS, ["bulk", 0, 5, "all units"], ["bulk", 9, 4, "incremental"]], "Curves!D3", "two kinds"),
        ([POWERS, ["bulk", 4, None]], "Curves!C2", "Scale and an Exponent"),
        ([POWERS, ["bulk", 4, 0]], "Curves!C2", ""),
    ],
)
def test_a_faulty_curve_names_its_cell(curves, where, fact):
    assert_fault(solved(one_arc(curves)), where, fact)


def test_a_curve_that_no_arc_uses_is_reported():
    plan = solved(tiny(Curves=[TIERS, ["bulk", 0, 5]]))
    assert_costs(plan, TINY_COST)
    assert 'No arc uses the curve "bulk"' in said(plan, "warning")


@pytest.mark.parametrize("algorithm", ["korchemkin", "network-simplex", "steiner"])
def test_algorithms_that_know_no_curves_refuse(algorithm):
    assert_fault(solved(one_arc([POWERS, ["bulk", 4, 0.5]], Settings=settings(Algorithm=algorithm))), "auto")


@pytest.mark.parametrize(("cost", "capacity", "reason"), [(1, None, "depends on the quantity"), (0, 74, "could bind")])
def test_steiner_refuses_where_quantity_matters(cost, capacity, reason):
    arcs = with_column([TINY_ARCS[0], *([*row[:2], cost] for row in TINY_ARCS[1:])], "Fixed cost", *range(1, 7))
    sources = [["Source", "Capacity"], ["Narva", capacity], ["Kunda", None]]
    assert_fault(solved(tiny(Costs=None, Arcs=arcs, Sources=sources), algorithm="steiner"), reason)


def test_a_fixed_cost_by_period_is_paid_for_each_departure_and_listed():
    plan = solved(
        {
            "Sources": [["Source", "Capacity"], ["Pit", None]],
            "Users": [["User", "Demand", "Storage", "Holding cost"], ["Mill", 10, 10, 1]],
            "Arcs": [["From", "To", "Cost", "Fixed cost"], ["Pit", "Mill", 0, 50]],
            "Timetable": [["Period", "From", "To", "Fixed cost"], [2, "Pit", "Mill", 30]],
            "Settings": settings(First_period=1, Last_period=3),
        }
    )
    assert_costs(plan, 50 + 30 + 10)
    assert plan.build[["Period", "Fixed cost", "Carries"]].to_numpy().tolist() == [[1, 50, 10], [2, 30, 20]]
