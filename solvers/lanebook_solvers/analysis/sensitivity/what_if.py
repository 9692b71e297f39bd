"""Chooses the analysis that a plan allows."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.analysis.sensitivity.of_allocations import allocation_prices
from lanebook_solvers.analysis.sensitivity.rates import Sensitivity
from lanebook_solvers.analysis.study import Study
from lanebook_solvers.model.arrays import NONE, Floats, marked
from lanebook_solvers.model.run import Options, Run
from lanebook_solvers.program import rules
from lanebook_solvers.program.program import Program

_SECONDS_FOR_A_SOLVE = 2.0
_SECONDS_FOR_AN_ALLOCATION = 10.0
"""It takes a fraction of a second, and a busy computer should not leave the figures out."""


def sensitivity_of(study: Study) -> Sensitivity | None:
    """For the optimal plan of a linear model."""
    result = study.result
    if result.gap != 0 or study.chose_sizes or not study.instance.is_linear:
        return None
    if any(kind.counts_heat for kind in study.program.kinds):
        # An arc's reduced cost would depend on the fuel.
        return None
    from lanebook_solvers.algorithms.linear import solve_linear
    from lanebook_solvers.analysis.sensitivity.by_detours import rates_by_detours
    from lanebook_solvers.analysis.sensitivity.by_prices import rates_by_prices

    if found := rates_by_detours(study.program, study.flow):
        return found
    prices = result.prices
    if prices is None:
        prices = allocation_prices(study, _brief_run(_SECONDS_FOR_AN_ALLOCATION))
    if prices is None:
        prices = solve_linear(study.program, _brief_run()).prices
    return None if prices is None else rates_by_prices(study.program, prices)


def prices_as_decided(study: Study, *, of_any_shape: bool = False) -> Floats | None:
    """By limit of the study's program, with the same sites and arcs open, and with splitting allowed.

    Not with curves. Unless `of_any_shape`, only for one product in one period, where that takes one quick solve.
    """
    network = study.network
    has_one_flow = len(network.products) == 1 and not len(network.pairs) and network.period_count == 1
    if (
        study.result.partial
        or not (has_one_flow or of_any_shape)
        or rules.CURVES in study.instance.applying
        or not network.objective.cost
    ):
        return None
    if (prices := allocation_prices(study, _brief_run(_SECONDS_FOR_AN_ALLOCATION))) is not None:
        return prices
    from lanebook_solvers.algorithms.linear import solve_linear
    from lanebook_solvers.analysis.sensitivity.by_detours import rates_by_detours

    decided = _as_decided(study.program, study.flow)
    reached = solve_linear(decided, _brief_run())
    if reached.loading is None or reached.prices is None:
        return None
    found = rates_by_detours(decided, reached.loading.flow(len(decided.edges)), only_limits=True)
    return found.prices if found else reached.prices


def _as_decided(program: Program, flow: Floats) -> Program:
    is_offer = program.choices.buyer != NONE
    chosen = np.where(is_offer, 0.0, program.needed_choices(flow))
    settled = program.choice_terms.sums(chosen, len(program.limits))
    limits = program.limits.changed(lower=program.limits.lower - settled, upper=program.limits.upper - settled)
    decided = replace(
        program, limits=limits, choice_terms=program.choice_terms.take(is_offer[program.choice_terms.member])
    )
    is_closed = ~is_offer & (chosen == 0)
    return decided.relaxed.keeping(~marked(program.gates.edge[is_closed[program.gates.choice]], len(flow)))


def _brief_run(seconds: float = _SECONDS_FOR_A_SOLVE) -> Run:
    return Run(Options(time_limit=seconds))
