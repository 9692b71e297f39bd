"""Chooses the analysis that a plan allows."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.algorithms.allocation.matrix import MatrixView
from lanebook_solvers.algorithms.catalogue import ALLOCATION, ASSIGNMENT
from lanebook_solvers.analysis.sensitivity.rates import Sensitivity
from lanebook_solvers.analysis.study import Study
from lanebook_solvers.model.arrays import NONE, Flags, Floats, marked, picked, spread
from lanebook_solvers.model.run import Options, Run
from lanebook_solvers.program import rules
from lanebook_solvers.program.labels import rows_about
from lanebook_solvers.program.program import Program

_SECONDS_FOR_A_SOLVE = 2.0


def sensitivity_of(study: Study) -> Sensitivity | None:
    """For the optimal plan of a linear model."""
    result = study.result
    if result.gap != 0 or not study.instance.is_linear:
        return None
    from lanebook_solvers.algorithms.linear import solve_linear
    from lanebook_solvers.analysis.sensitivity.by_detours import rates_by_detours
    from lanebook_solvers.analysis.sensitivity.by_prices import rates_by_prices

    if found := rates_by_detours(study.program, study.flow):
        return found
    prices = solve_linear(study.program, _brief_run()).prices if result.prices is None else result.prices
    return None if prices is None else rates_by_prices(study.program, prices)


def prices_as_decided(study: Study) -> Floats | None:
    """By limit of the study's program, with the same sites and arcs open, and with splitting allowed.

    Only for one product in one period, where that takes one quick solve, and without curves.
    """
    network = study.network
    has_one_flow = len(network.products) == 1 and not len(network.pairs) and network.period_count == 1
    if (
        study.result.partial
        or not has_one_flow
        or rules.CURVES in study.instance.applying
        or not network.objective.cost
    ):
        return None
    easy = study.instance.without_extras()
    is_allocation = any(way.objection(easy) is None for way in (ALLOCATION, ASSIGNMENT))
    if is_allocation and (prices := _prices_of_sources(study)) is not None:
        return prices
    from lanebook_solvers.algorithms.linear import solve_linear
    from lanebook_solvers.analysis.sensitivity.by_detours import rates_by_detours

    decided = _as_decided(study.program, study.flow)
    reached = solve_linear(decided, _brief_run())
    if reached.loading is None or reached.prices is None:
        return None
    found = rates_by_detours(decided, reached.loading.flow(len(decided.edges)), only_limits=True)
    return found.prices if found else reached.prices


def _prices_of_sources(study: Study) -> Floats | None:
    """From the allocation's own prices, which are several times quicker. None if an extra limit binds."""
    from lanebook_solvers.program.mapping import loading_of

    program = study.program
    view = MatrixView(study.instance.network)
    source_count = len(study.network.shared.sources)
    source = view.rows[1]
    is_open = view.fixed_cost == 0
    is_open[: len(source)] |= marked(study.solution.supply.row, source_count)[source]
    flow, prices = _split_optimum(view, is_open, rules.LOSSES in study.instance.applying)
    if flow is None:
        return None
    if program.limits.is_extra.any():
        load = program.load(loading_of(program, view.solution(flow)).flow(len(program.edges)))
        if program.limits.broken_by(load)[program.limits.is_extra].any():
            return None
    by_source = spread(source, np.where(is_open, -prices, 0.0)[: len(source)] * view.heat, source_count, 0.0)
    price = picked(by_source, rows_about(program, np.arange(len(program.limits)), "source"), 0.0)
    return np.where(np.isfinite(program.limits.upper), price.clip(None, 0), price.clip(0))


def _split_optimum(view: MatrixView, is_open: Flags, has_losses: bool) -> tuple[Floats | None, Floats]:
    """Its plan and its prices, both in the unit of demand."""
    if not has_losses:
        from lanebook_solvers.algorithms.allocation.split import solve_split

        split = solve_split(view.problem.with_open(is_open), _brief_run())
        return split.flow, split.prices
    from lanebook_solvers.algorithms.assignment.split import solve_split as solve_with_losses
    from lanebook_solvers.algorithms.assignment.tuned import assignment_of

    shares = solve_with_losses(assignment_of(view), _brief_run())
    return None if shares.flow is None else shares.flow * view.problem.demand, shares.prices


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


def _brief_run() -> Run:
    return Run(Options(time_limit=_SECONDS_FOR_A_SOLVE))
