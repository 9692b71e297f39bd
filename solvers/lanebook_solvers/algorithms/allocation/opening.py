"""Which sources to open, by Benders' decomposition.

A small model in HiGHS proposes a set of sources. Solving the allocation for that set prices every user, and those
prices bound the cost of every other set. The sets that survive are then searched in full.
"""

import math
from dataclasses import replace

import numpy as np

from lanebook_solvers.algorithms.allocation.knapsack import fill_in_order
from lanebook_solvers.algorithms.allocation.problem import Allocation
from lanebook_solvers.algorithms.allocation.search import offer_rounding, search, tightened
from lanebook_solvers.algorithms.allocation.split import Split, solve_split
from lanebook_solvers.algorithms.incumbent import Incumbent
from lanebook_solvers.engines.linear_model import LinearModel
from lanebook_solvers.engines.optimise import optimise
from lanebook_solvers.model.arrays import Flags, Floats, rows_where
from lanebook_solvers.model.tolerances import ON_BOUNDARY
from lanebook_solvers.model.wording import listed

_UNITS_OF_COST = 1e3
"""HiGHS sees the usual total cost as so many units, whatever the currency."""


def choose_sources(problem: Allocation, fixed_cost: Floats, best: Incumbent) -> None:
    """Sources with a positive `fixed_cost` are optional."""
    problem = tightened(problem)
    proposals = _Proposals(problem, fixed_cost)
    aside = best.run.aside(gap=0)
    tried: list[tuple[float, Flags]] = []
    is_open: Flags | None = np.ones(len(fixed_cost), bool)
    untried_bound = -math.inf
    while is_open is not None and untried_bound < best.target and not best.run.over:
        opened = _with_open(problem, fixed_cost, is_open)
        split = solve_split(opened, aside)
        tried.append((split.bound, is_open))
        if split.flow is not None and split.bound < best.cost:
            trial = Incumbent(aside, best.cost)
            offer_rounding(opened, split, trial)
            _adopt(trial, problem, fixed_cost, best)
        proposals.learn(opened, split, is_open)
        answer = optimise(proposals.model, aside)
        untried_bound = max(untried_bound, answer.bound)
        is_open = None if answer.values is None else answer.values[proposals.switch] > 0.5
        # Every set has been tried or has not, so the least of these bounds holds for all.
        best.prove(min(untried_bound, *(bound for bound, _ in tried)))

    bounds = [untried_bound]
    for bound, is_open in sorted(tried, key=lambda each: each[0]):
        trial = Incumbent(best.run.aside(), best.cost)
        trial.prove(bound)
        if not trial.finished:
            search(_with_open(problem, fixed_cost, is_open), trial)
            _adopt(trial, problem, fixed_cost, best)
        bounds.append(trial.bound)
    best.prove(min(bounds))
    best.run.record("Opening", f"Tried {len(tried):,} sets of sources", bound=best.bound)


def _with_open(problem: Allocation, fixed_cost: Floats, is_open: Flags) -> Allocation:
    return replace(problem.with_open(is_open), base_cost=problem.base_cost + float(fixed_cost[is_open].sum()))


def _adopt(trial: Incumbent, problem: Allocation, fixed_cost: Floats, best: Incumbent) -> None:
    if trial.flow is None:
        return
    used = trial.flow.any(axis=1)
    closed = [problem.names[source] for source in rows_where(~used & (fixed_cost > 0))]
    action = f"Closed {listed(closed)}" if closed else "Opened every source"
    cost = problem.cost_of(trial.flow) + float(fixed_cost[used].sum())
    best.offer(trial.flow, cost, "Opening", action)


class _Proposals:
    """The master problem: a switch for each source, and one column for the cost of serving the users."""

    def __init__(self, problem: Allocation, fixed_cost: Floats) -> None:
        self.problem = problem
        self.model = LinearModel(problem.base_cost)
        is_always_open = fixed_cost == 0
        self.switch = self.model.add_columns(fixed_cost, lower=is_always_open, upper=1, whole=True)
        cheapest = problem.cost.min(axis=0)
        paid = np.where(np.isfinite(cheapest), cheapest, 0.0) * problem.demand
        self.unit = float(np.abs(paid).sum() + fixed_cost.sum()) / _UNITS_OF_COST
        self.serving = self.model.add_columns(np.ones(1), paid.sum(), np.inf, unit=self.unit)
        self._cover(np.ones(len(problem.demand), bool))
        # The users must be able to take the minimums of all the open sources.
        total = float(problem.demand.sum()) + problem.tolerance
        minimums = self.model.add_rows(1, -np.inf, total, unit=total or 1)
        self.model.add_terms(minimums, self.switch, problem.minimum)

    def learn(self, opened: Allocation, split: Split, is_open: Flags) -> None:
        """Rule out the set just tried, and bound the others by what it showed."""
        # At least one open source closes, or one closed source opens.
        other_set = self.model.add_rows(1, 1 - is_open.sum(), np.inf)
        self.model.add_terms(other_set, self.switch, np.where(is_open, -1, 1))
        if split.flow is not None:
            user_price = (opened.cost + split.prices[:, None]).min(axis=0)
            self._bound_serving(user_price)
        elif split.starved is not None:
            self._cover(split.starved)

    def _cover(self, users: Flags) -> None:
        """The open sources must have room for these users."""
        problem = self.problem
        demand = np.where(users, problem.demand, 0.0)
        within_reach = np.isfinite(problem.cost) @ demand
        room = np.minimum(problem.capacity, within_reach)
        needed = demand.sum()
        row = self.model.add_rows(1, needed * (1 - ON_BOUNDARY), np.inf, unit=needed or 1)
        self.model.add_terms(row, self.switch, room)

    def _bound_serving(self, user_price: Floats) -> None:
        """Serving costs at least what the users would pay at these prices, less each open source's best profit."""
        problem = self.problem
        profits = [
            _best_profit(user_price - cost, problem.demand, minimum, capacity)
            for cost, minimum, capacity in zip(problem.cost, problem.minimum, problem.capacity, strict=True)
        ]
        row = self.model.add_rows(1, (user_price * problem.demand).sum(), np.inf, unit=self.unit)
        self.model.add_terms(row, self.serving)
        self.model.add_terms(row, self.switch, profits)


def _best_profit(margin: Floats, demand: Floats, minimum: float, capacity: float) -> float:
    """From selling to the users of best margin first. Only a minimum makes a source sell at a loss."""
    worst_margin = -np.inf if minimum > 0 else 0
    users = np.flatnonzero(margin > worst_margin)
    users = users[np.argsort(-margin[users])]
    margin = margin[users]
    demand = demand[users]
    profitable = demand[margin > 0].sum()
    sold = min(max(profitable, minimum), capacity)
    return float((margin * fill_in_order(demand, sold)).sum())
