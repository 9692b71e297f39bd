"""Every rate agrees with solving again after a small change, degenerate plans included."""

import numpy as np
import pytest
from hypothesis import assume, given

from lanebook_solvers.analysis.sensitivity import detours
from lanebook_solvers.analysis.sensitivity.rates import Rate
from lanebook_solvers.analysis.sensitivity.what_if import prices_as_decided, sensitivity_of
from lanebook_solvers.analysis.study import Study
from tests.support.networks import fuel, random_network, seeds, solved, whole
from tests.support.oracles import lp_cost

STEP = 1e-3
TABLES = {"arc": "arcs", "source": "sources", "hub": "hubs"}


def nudged(network, table, column, period, rows, step):
    values = np.array(network.by_period(table, column))
    values[period, rows] += step
    return network.with_columns(table, **{column: values})


def analysed(seed, periods):
    network = random_network(seed, periods=periods)
    plan = solved(network)
    assume(plan.status == "optimal")
    study = Study(whole(network), plan)
    found = sensitivity_of(study)
    assume(found.lists_unused_arcs)
    return network, study, found.rates


def rows(rates, kind):
    own = rates.take(rates.kind == kind)
    return zip(own.row, own.period, own.value, strict=True)


@pytest.mark.parametrize("periods", [0, 3])
@given(seeds)
def test_marginal_costs(periods, seed):
    network, study, rates = analysed(seed, periods)
    for place, period, value in rows(rates, Rate.MARGINAL_COST):
        if network.user_at[place] >= 0:
            changed = nudged(network, "users", "demand", period, network.user_at[place], STEP)
            assert (lp_cost(changed) - study.result.cost) / STEP == pytest.approx(value, abs=1e-4)


@pytest.mark.parametrize("periods", [0, 3])
@given(seeds)
def test_the_worth_of_capacities_and_minimums(periods, seed):
    network, study, rates = analysed(seed, periods)
    for limit, period, value in rows(rates, Rate.LIMIT):
        kind = study.program.kind_of(limit)
        row = study.program.limits.row[limit]
        if kind.column == "Capacity":
            both_ways = np.flatnonzero(network.arcs.lane == row) if kind.about == "arc" else row
            changed = nudged(network, TABLES[kind.about], "capacity", period, both_ways, STEP)
            assert (lp_cost(changed) - study.result.cost) / STEP == pytest.approx(value, abs=1e-4)
        elif kind.column == "Minimum":
            changed = nudged(network, TABLES[kind.about], "minimum", period, row, -STEP)
            assert (study.result.cost - lp_cost(changed)) / STEP == pytest.approx(value, abs=1e-4)


@given(seeds)
def test_how_far_an_unused_arc_must_fall(seed):
    network, study, rates = analysed(seed, 0)
    for arc, _, fall in rows(rates, Rate.REDUCED_COST):
        if np.isfinite(fall) and network.arcs.tail[arc] != network.arcs.head[arc]:
            assert lp_cost(nudged(network, "arcs", "cost", 0, arc, STEP - fall)) >= study.result.cost - 1e-7
            assert lp_cost(nudged(network, "arcs", "cost", 0, arc, -STEP - fall)) < study.result.cost - 1e-7


@given(seeds)
def test_past_the_search_budget_figures_are_limits_and_say_so(seed):
    _, study, exact = analysed(seed, 3)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(detours, "_SEARCH_BUDGET", 0)
        rough = sensitivity_of(study).rates
    assert exact.is_exact.all()
    assert rough.value[rough.is_exact] == pytest.approx(exact.value[rough.is_exact], abs=1e-7)
    assert (np.abs(rough.value) >= np.abs(exact.value) - 1e-7)[rough.kind == Rate.LIMIT].all()
    assert (rough.value <= exact.value + 1e-7)[rough.kind == Rate.REDUCED_COST].all()


@pytest.mark.parametrize("seed", range(4))
def test_capacity_is_valued_as_if_users_could_be_split(seed):
    network = fuel(4, 60, seed, slack=1.3)
    study = Study(whole(network), solved(network, gap=1e-4))
    split = network.with_columns("users", single=False)
    capacities = np.flatnonzero(study.program.where_kind(lambda kind: kind.title == "Source capacity"))
    savings = [lp_cost(nudged(split, "sources", "capacity", 0, source, STEP)) - lp_cost(split) for source in range(4)]
    assert min(savings) < 0
    assert prices_as_decided(study)[capacities] == pytest.approx(np.array(savings) / STEP, abs=1e-4)
