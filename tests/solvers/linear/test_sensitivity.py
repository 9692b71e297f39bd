"""Every rate agrees with solving again after a small change, degenerate plans included."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given

from lanebook_solvers.linear import sensitivity
from lanebook_solvers.linear.what_if import FALL, MARGINAL, WORTH, WhatIf, what_if
from tests.support.networks import random_network, seeds, solved
from tests.support.oracles import lp_cost

STEP = 1e-3


def nudged(network, table, column, period, rows, step):
    values = np.array(network.by_period(table, column))
    values[period, rows] += step
    if network.timeline:
        return replace(
            network, timeline=replace(network.timeline, changes=network.timeline.changes | {(table, column): values})
        )
    return replace(network, **{table: replace(getattr(network, table), **{column: values[0]})})


def analysed(seed, periods):
    network = random_network(seed, periods=periods)
    plan = solved(network)
    assume(plan.status == "optimal")
    found = what_if(network, plan.solution)
    assume(isinstance(found, WhatIf))
    return network, plan.cost, found


@pytest.mark.parametrize("periods", [0, 3])
@given(seeds)
def test_marginal_costs_and_the_worth_of_capacity(periods, seed):
    network, cost, found = analysed(seed, periods)
    for kind, place, arc, period, value, limit in zip(
        found.kind, found.place, found.arc, found.period, found.value, found.limit, strict=True
    ):
        if kind == MARGINAL and network.user_at[place] >= 0:
            changed, expected = nudged(network, "users", "demand", period, network.user_at[place], STEP), value
        elif kind == WORTH and arc >= 0:
            both_ways = [arc, *[network.arcs.twin[arc]] * bool(network.arcs.twin[arc] >= 0)]
            changed, expected = nudged(network, "arcs", "capacity", period, both_ways, STEP), -value
        elif kind == WORTH and limit in ("Capacity", "hub Capacity"):
            table, row = (
                ("sources", network.source_at[place]) if limit == "Capacity" else ("hubs", network.hub_at[place])
            )
            changed, expected = nudged(network, table, "capacity", period, row, STEP), -value
        else:
            continue
        assert (lp_cost(changed) - cost) / STEP == pytest.approx(expected, abs=1e-4)


@given(seeds)
def test_how_far_an_unused_arc_must_fall(seed):
    network, cost, found = analysed(seed, 0)
    for arc, fall in zip(found.arc[found.kind == FALL], found.value[found.kind == FALL], strict=True):
        if np.isfinite(fall) and network.arcs.tail[arc] != network.arcs.head[arc]:
            assert lp_cost(nudged(network, "arcs", "cost", 0, arc, STEP - fall)) >= cost - 1e-7
            assert lp_cost(nudged(network, "arcs", "cost", 0, arc, -STEP - fall)) < cost - 1e-7


@given(seeds)
def test_past_the_search_budget_figures_are_limits_and_say_so(seed):
    network, _, exact = analysed(seed, 3)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sensitivity, "_SEARCH_BUDGET", 0)
        rough = what_if(network, solved(network).solution)
    assert exact.exact.all()
    assert rough.value[rough.exact] == pytest.approx(exact.value[rough.exact], abs=1e-7)
    assert (rough.value >= exact.value - 1e-7)[rough.kind == WORTH].all()
    assert (rough.value <= exact.value + 1e-7)[rough.kind == FALL].all()
