"""Prices on the sources: the m variables of the split problem's dual.

At prices p each user takes the source of least cost + p. A positive price needs a full source, a negative one a source
at its minimum. Any prices give a lower bound, and the best give the split optimum.
"""

import numpy as np

from lanebook_solvers.algorithms.allocation.problem import Allocation
from lanebook_solvers.algorithms.allocation.smooth_dual import SmoothDual
from lanebook_solvers.model.arrays import Flags, Floats, Ints, totals
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import SUM_ROUNDING

_SAMPLE_PER_SOURCE = 150
_FEW_PER_SOURCE = 30
_FEW_OF_ALL = 0.2
"""Prices are sharp only once the users in doubt are few both for each source and as a share of all."""
_DOUBT = 12.0
"""A user is in doubt if its second choice is within this many temperatures of its first."""
_COOLING = 4.0
_REHEATING = 1.5
"""For a stage that fails to settle after an earlier one did."""
_COLDEST = 1e-5
"""As a share of the first temperature."""
_STAGES = 24
_USERS_FOR_FIRST_TEMPERATURE = 200


def bound_at(problem: Allocation, prices: Floats) -> float:
    cheapest = problem.priced(prices).min(axis=0)
    limit = np.where(prices > 0, problem.capacity, problem.minimum)
    return problem.base_cost + float((cheapest * problem.demand).sum() - (prices * limit).sum())


def cheaper_than_allowed(priced: Floats, allowed: Flags) -> Flags:
    """By source and user: the arcs whose priced cost is under that of every arc that their user is allowed."""
    paid = np.where(allowed, priced, np.inf).min(axis=0)
    return np.asarray(priced < paid - SUM_ROUNDING * np.abs(paid))


def choices_at(problem: Allocation, prices: Floats) -> tuple[Ints, Floats]:
    """Each user's first choice, and how much dearer its second is."""
    # Narrow numbers and no masked write, since this is the price search's busiest loop.
    numbers = np.arange(len(prices), dtype=np.min_scalar_type(len(prices)))
    first = np.zeros(len(problem.demand), numbers.dtype)
    best = problem.cost[0] + prices[0]
    second = np.full(len(problem.demand), np.inf)
    for source in numbers[1:]:
        priced = problem.cost[source] + prices[source]
        np.maximum(first, (priced < best) * source, out=first)
        np.minimum(second, np.maximum(best, priced), out=second)
        np.minimum(best, priced, out=best)
    return first.astype(np.intp), second - best


def estimate_prices(problem: Allocation, run: Run, start: Floats | None = None) -> Floats:
    """Nearly optimal prices, by Newton's method on a dual that softmax smooths less at each stage.

    A stage works on a sample of the users in doubt, so its cost hardly depends on their number.
    """
    source_count = len(problem.capacity)
    temperature = _first_temperature(problem)
    if start is None:
        prices = np.zeros(source_count)
    else:
        prices = start.copy()
        temperature /= _COOLING
    if not temperature:
        return prices
    coldest = temperature * _COLDEST
    few = min(_FEW_PER_SOURCE * source_count, _FEW_OF_ALL * len(problem.demand))
    has_ever_settled = False
    for _ in range(_STAGES):
        first, margin = choices_at(problem, prices)
        doubtful = np.flatnonzero(margin < _DOUBT * temperature)
        users, weight = _sample(doubtful, problem.demand[doubtful], _SAMPLE_PER_SOURCE * source_count)
        # The sample stands in only for changes of load. The load at these prices is known exactly.
        others_load = totals(first, problem.demand, source_count) - totals(first[users], weight, source_count)
        dual = SmoothDual(problem.among(users, others_load), weight, prices, temperature)
        prices, settled = dual.maximise()
        prices = _best_level(problem, prices)
        is_sharp = temperature < coldest or len(doubtful) <= few
        if run.over or (settled and is_sharp):
            break
        # Prices that have not settled have farther to go, and their reach grows with the temperature.
        if settled:
            has_ever_settled = True
            temperature /= _COOLING
        elif has_ever_settled:
            temperature *= _REHEATING
        else:
            temperature *= _COOLING
    return prices


def _best_level(problem: Allocation, prices: Floats) -> Floats:
    """Moving all prices together changes no user's choice. It is best where the full sources just cover the demand."""
    order = np.argsort(-prices, kind="stable")
    covered = np.cumsum((problem.capacity - problem.minimum)[order]) + problem.minimum.sum()
    last = min(int(covered.searchsorted(problem.demand.sum())), len(order) - 1)
    return np.asarray(prices - prices[order[last]])


def _first_temperature(problem: Allocation) -> float:
    """The usual difference between a user's sources. Zero where there is nothing to estimate."""
    if len(problem.demand) <= 2 * len(problem.capacity):
        return 0.0
    stride = max(1, len(problem.demand) // _USERS_FOR_FIRST_TEMPERATURE)
    cost = problem.cost[:, ::stride]
    extra = cost - cost.min(axis=0)
    extra = extra[(extra > 0) & (extra < np.inf)]
    if not len(extra):
        return 0.0
    quartile = len(extra) // 4
    return float(np.partition(extra, quartile)[quartile]) / 2


def _sample(users: Ints, demand: Floats, size: int) -> tuple[Ints, Floats]:
    """Users at even steps of cumulated demand, weighted to stand for all. No large user is missed."""
    if len(users) <= size:
        return users, demand
    cumulated = np.cumsum(demand)
    step = cumulated[-1] / size
    hits = np.diff(np.floor(cumulated / step + 0.5), prepend=0.0)
    drawn = np.flatnonzero(hits > 0)
    return users[drawn], hits[drawn] * step
