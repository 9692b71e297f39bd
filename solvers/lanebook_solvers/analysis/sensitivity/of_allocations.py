"""Prices from an allocation's own split optimum, which is several times quicker than its program's."""

import numpy as np

from lanebook_solvers.algorithms.allocation.matrix import MatrixView
from lanebook_solvers.algorithms.allocation.split import solve_split
from lanebook_solvers.algorithms.catalogue import ALLOCATION, ASSIGNMENT
from lanebook_solvers.analysis.study import Study
from lanebook_solvers.model.arrays import Flags, Floats, marked, picked, spread
from lanebook_solvers.model.run import Run
from lanebook_solvers.program.labels import rows_about
from lanebook_solvers.program.mapping import loading_of
from lanebook_solvers.program.rules import LOSSES


def allocation_prices(study: Study, run: Run) -> Floats | None:
    """By limit of the study's program, with the plan's sources open.

    None unless the network is an allocation in one period, and no extra limit binds.
    """
    easy = study.instance.without_extras()
    if study.network.period_count > 1 or all(way.objection(easy) for way in (ALLOCATION, ASSIGNMENT)):
        return None
    program = study.program
    view = MatrixView(study.instance.network)
    source = view.rows[1]
    is_open = view.fixed_cost == 0
    is_open[: len(source)] |= marked(study.solution.supply.row, len(study.network.shared.sources))[source]
    if (optimum := _split_optimum(view, is_open, LOSSES in easy.applying, run)) is None:
        return None
    flow, prices, marginal_cost = optimum
    if program.limits.is_extra.any():
        load = program.load(loading_of(program, view.solution(flow)).flow(len(program.edges)))
        if program.limits.broken_by(load)[program.limits.is_extra].any():
            return None
    of_sources = np.where(is_open, -prices, 0.0)[: len(source)] * view.heat
    return _on_sources(study, view, of_sources) + _on_demands(study, view, marginal_cost)


def _split_optimum(
    view: MatrixView, is_open: Flags, has_losses: bool, run: Run
) -> tuple[Floats, Floats, Floats] | None:
    """Its plan, the sources' prices and the users' marginal costs, all in the unit of demand."""
    if not has_losses:
        problem = view.problem.with_open(is_open)
        split = solve_split(problem, run)
        return None if split.flow is None else (split.flow, split.prices, problem.priced(split.prices).min(axis=0))
    from lanebook_solvers.algorithms.assignment.split import solve_split as solve_with_losses
    from lanebook_solvers.algorithms.assignment.tuned import assignment_of

    whole_users = assignment_of(view)
    split = solve_with_losses(whole_users, run)
    if split.flow is None:
        return None
    demand = view.problem.demand
    return split.flow * demand, split.prices, whole_users.priced(split.prices).min(axis=0) / demand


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
