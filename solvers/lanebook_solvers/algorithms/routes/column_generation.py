"""The algorithm `column-generation`: a linear program over routes, which gains those that its prices favour."""

import math

import numpy as np

from lanebook_solvers.algorithms.routes.estimate import estimate_prices
from lanebook_solvers.algorithms.routes.master import Master
from lanebook_solvers.algorithms.routes.route_pool import RoutePool
from lanebook_solvers.model.arrays import NONE, Floats
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.wording import counted
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.mapping import found_of
from lanebook_solvers.program.program import Program, Reached

_DEMANDS_WORTH_AN_ESTIMATE = 100
_NEW_ROUTES_IF_QUICK = 0.25
"""Per demand and round. After a good estimate there are far fewer, and after a poor one nearly one for each."""


def objection(instance: Instance) -> str | None:
    return None


def solve(instance: Instance, run: Run) -> Found:
    return found_of(instance.program, solve_program(instance.program, run))


def solve_program(program: Program, run: Run, *, only_if_quick: bool = False) -> Reached:
    """The program must have no endless ray. A search that gives up, like one out of time, returns no prices."""
    pool = RoutePool(program)
    # Any route will do for a start, so negative lengths, which need a slower search, count as zero.
    is_exit = program.edges.commodity != NONE
    length = np.where(is_exit, program.objective, program.objective.clip(0))
    pool.extend(length, to_beat=np.append(np.full(len(pool.size), np.inf), 0))
    if np.isinf(pool.least(pool.cost)).any():
        return Reached(None, math.inf)
    usual_cost = _usual_cost(pool)
    guess = np.zeros(len(pool.rows))
    if len(pool.size) >= _DEMANDS_WORTH_AN_ESTIMATE:
        guess = estimate_prices(pool, usual_cost, run)
    if pool.is_overloaded(guess):
        return Reached(None, math.inf, pool.by_limit(guess))
    master = Master(pool, guess, usual_cost)
    if only_if_quick:
        return _generate(master, run, _NEW_ROUTES_IF_QUICK * len(pool.size))
    found = _generate(master, run)
    if found.loading is not None or found.bound == math.inf or run.over:
        return found
    # Either breaches were too cheap, or no plan exists. Only a search for any plan at all can tell which.
    run.record("Routes", "Looking for any plan that keeps every limit")
    master.seek_any_plan()
    feasible = _generate(master, run.aside()).loading
    if feasible is None:
        return Reached(None, found.bound if run.over else math.inf)
    master.forbid_breaches()
    found = _generate(master, run)
    return found if found.loading is not None else Reached(feasible, found.bound)


def _usual_cost(pool: RoutePool) -> float:
    """Of a route. Where all are free so far, other costs give the scale."""
    costs = pool.cost[~pool.is_idle]
    if not costs.any():
        costs = np.append(pool.cost, pool.program.objective)
    sizes = np.abs(costs[costs != 0])
    return float(np.median(sizes)) if len(sizes) else 1.0


def _generate(master: Master, run: Run, most_added: float = math.inf) -> Reached:
    """Until no route is worth adding, or too many are. There is no plan while a breach remains."""
    pool = master.pool
    program = pool.program
    best = None
    bound = -math.inf
    while not run.over and (optimum := master.solve(run)):
        if optimum.keeps_limits:
            best = optimum.quantity
            any_plan_will_do = not master.cost_weight
            if any_plan_will_do:
                break
        elif pool.is_overloaded(optimum.price):
            return Reached(None, math.inf, pool.by_limit(optimum.price))

        least = pool.least(master.cost_weight * pool.cost + pool.terms @ optimum.price)
        added, gains = pool.extend(master.cost_weight * program.objective + pool.by_edge @ optimum.price, least)
        # Allowing breaches only lowers the optimum, so the bound holds with them too.
        proven = _bound(program, optimum.value, gains) if added else optimum.value
        bound = max(bound, program.offset + proven)
        cost = program.offset + optimum.value if optimum.keeps_limits else math.inf
        action = f"Added {counted(added, 'route')}" if added else "No further route is worth adding"
        run.record("Routes", action, cost, bound)

        if not added and optimum.keeps_limits:
            prices = pool.by_limit(optimum.price)
            prices[pool.demand_rows] = least[:-1]
            return Reached(pool.loading(optimum.quantity), bound, prices)
        if not added:
            return Reached(None, bound)
        if added > most_added:
            break
    return Reached(None if best is None else pool.loading(best), bound)


def _bound(program: Program, value: float, gains: Floats | None) -> float:
    """No exit can gain more than its ceiling times its best route's gain. Without a ceiling, Farley's bound applies."""
    if gains is None:
        return -math.inf
    gaining = np.flatnonzero(gains)
    ceiling = program.ceiling[gaining]
    gain = gains[gaining]
    worth = -program.objective[gaining]
    limited = np.isfinite(ceiling)
    bound = value - float(ceiling[limited] @ gain[limited])
    if limited.all():
        return bound
    if program.counts_cost or (gain >= worth)[~limited].any():
        return -math.inf
    largest_share = float((gain[~limited] / worth[~limited]).max())
    return bound / (1 - largest_share)
