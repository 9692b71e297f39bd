"""Prices from an allocation's own split optimum, which is several times quicker than its program's."""

from dataclasses import dataclass, replace

import numpy as np

from lanebook_solvers.algorithms.allocation.matrix import MatrixView
from lanebook_solvers.algorithms.allocation.split import solve_split
from lanebook_solvers.algorithms.catalogue import ALLOCATION, ASSIGNMENT
from lanebook_solvers.analysis.study import Study
from lanebook_solvers.model.arrays import Flags, Floats, marked, picked, spread
from lanebook_solvers.model.run import Run
from lanebook_solvers.program.labels import rows_about
from lanebook_solvers.program.mapping import loading_of
from lanebook_solvers.program.rules import LOSSES, OPENING_MINIMUM, SOURCE_OPENING


@dataclass(frozen=True, eq=False)
class _SplitOptimum:
    """In the rows, columns and unit of a `MatrixView`. A price is what one more unit of a limit saves."""

    flow: Floats
    source_prices: Floats
    marginal_costs: Floats
    extra_prices: Floats | float = 0.0


def allocation_prices(study: Study, run: Run) -> Floats | None:
    """By limit of the study's program, with the plan's sources open.

    None unless the network is an allocation in one period.
    """
    easy = study.instance.without_extras().without(SOURCE_OPENING, OPENING_MINIMUM)
    if study.network.period_count > 1 or all(way.objection(easy) for way in (ALLOCATION, ASSIGNMENT)):
        return None
    view = MatrixView(study.instance.network)
    source = view.rows[1]
    is_open = view.fixed_cost == 0
    is_open[: len(source)] |= marked(study.solution.supply.row, len(study.network.shared.sources))[source]
    optimum = _as_assignment(view, is_open, run) if LOSSES in easy.applying else _by_cycles(view, is_open, run)
    if optimum is not None and _breaks_an_extra_limit(study, view, optimum.flow):
        optimum = _as_assignment(view, is_open, run, with_extras_of=study)
    if optimum is None:
        return None
    of_sources = np.where(is_open, -optimum.source_prices, 0.0)[: len(source)] * view.heat
    prices = _on_sources(study, view, of_sources) + _on_demands(study, view, optimum.marginal_costs)
    prices[study.program.limits.is_extra] -= optimum.extra_prices
    return prices


def _by_cycles(view: MatrixView, is_open: Flags, run: Run) -> _SplitOptimum | None:
    problem = view.problem.with_open(is_open)
    split = solve_split(problem, run)
    if split.flow is None:
        return None
    return _SplitOptimum(split.flow, split.prices, problem.priced(split.prices).min(axis=0))


def _as_assignment(
    view: MatrixView, is_open: Flags, run: Run, with_extras_of: Study | None = None
) -> _SplitOptimum | None:
    from lanebook_solvers.algorithms.assignment.extra_rows import ExtraRows
    from lanebook_solvers.algorithms.assignment.split import solve_split as solve_by_weights
    from lanebook_solvers.algorithms.assignment.tuned import assignment_of, is_no_assignment
    from lanebook_solvers.algorithms.extras import Extras

    problem = assignment_of(view).with_open(is_open)
    rows = None
    if with_extras_of:
        if is_no_assignment(with_extras_of.instance):
            return None
        rows = ExtraRows(Extras(with_extras_of.instance), view, problem)
        problem = rows.problem
    split = solve_by_weights(problem, run)
    if split.flow is None:
        return None
    demand = view.problem.demand
    paid = problem.priced(split.prices).min(axis=0)
    optimum = _SplitOptimum(split.flow * demand, split.prices[: len(is_open)], paid / demand)
    if rows is None:
        return optimum
    extra_prices, unavoidable = rows.as_stated(split.prices)
    return replace(optimum, marginal_costs=(paid + unavoidable) / demand, extra_prices=extra_prices)


def _breaks_an_extra_limit(study: Study, view: MatrixView, flow: Floats) -> bool:
    program = study.program
    if not program.limits.is_extra.any():
        return False
    load = program.load(loading_of(program, view.solution(flow)).flow(len(program.edges)))
    return bool(program.limits.broken_by(load)[program.limits.is_extra].any())


def _on_sources(study: Study, view: MatrixView, by_row: Floats) -> Floats:
    program = study.program
    by_source = spread(view.rows[1], by_row, len(study.network.shared.sources), 0.0)
    price = picked(by_source, rows_about(program, np.arange(len(program.limits)), "source"), 0.0)
    return np.where(np.isfinite(program.limits.upper), price.clip(None, 0), price.clip(0))


def _on_demands(study: Study, view: MatrixView, marginal_cost: Floats) -> Floats:
    program = study.program
    own = study.network.own_layers[0]
    by_user = spread(view.columns[1], marginal_cost, len(own.users), 0.0)
    if study.network.objective.revenue:
        by_user -= own.by_period("users", "selling_price")[0]
    user = rows_about(program, np.arange(len(program.limits)), "user")
    return np.where(program.is_demand, picked(by_user, user, 0.0), 0.0)
