"""A good guess at the capacities' prices, and with it at the routes that the optimum uses, before HiGHS is asked.

From cold, the simplex method spends nearly all its time on routes that it later drops. Here each demand is spread over
its routes by a softmax, which makes the dual smooth. Gradient steps then find the prices while the softmax sharpens.
"""

import numpy as np

from lanebook_solvers.algorithms.routes.route_pool import RoutePool
from lanebook_solvers.model.arrays import NONE, Floats, least, totals
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import ROUNDING
from lanebook_solvers.model.wording import counted

_SOFTNESS = np.geomspace(0.05, 0.002, 20)
"""By stage, as a share of the usual route's cost."""
_MOST_ROUNDS = 80
_GROWTH = 1.3
"""In one round, a price may grow by this factor and by `_MOST_RISE` more."""

# In units of the softness. A route is kept if it is within so much of its demand's shortest.
_MOST_RISE = 8
_KEPT_FOR_NOW = 10
_KEPT_FOR_HIGHS = 3

_LOWEST_EXPONENT = -40
"""A lower one adds nothing to a sum that holds 1, and its exponential is slow."""

_STEPS = 25
_FIRST_STRIDE = 0.3
_STRIDE_WHERE_FLAT = 10

# A step is shortened until it beats the worst of the last few values, by a share of what the slope promises.
_TRIES_PER_STEP = 6
_SHORTENING = 0.3
_VALUES_REMEMBERED = 8
_SHARE_OF_PROMISE = 1e-4


def estimate_prices(pool: RoutePool, usual_cost: float, run: Run) -> Floats:
    """By row of the pool, which is left with the routes that are nearly the shortest at these prices.

    If it comes upon prices at which the pool `is_overloaded`, it returns those.
    """
    program = pool.program
    upper = program.limits.upper[pool.rows] / pool.scale
    is_capacity = np.isfinite(upper) & (upper >= 0) & ~program.has_negative[pool.rows]
    capacity = np.where(is_capacity, upper, 0.0)
    price = np.zeros(len(pool.rows))
    history = [price]
    stage = 0
    for _ in range(_MOST_ROUNDS):
        softness = _SOFTNESS[stage] * usual_cost
        highest = np.where(is_capacity, price * _GROWTH + _MOST_RISE * softness, 0.0)
        price = _SoftRoutes(pool, capacity, softness).climb(price, highest, usual_cost)
        history.append(price)
        # While a large price still rises as fast as it may, room is scarcer than the prices yet show.
        is_rising = bool(((price == highest) & (price > usual_cost)).any())
        if not is_rising:
            stage += 1
        is_done = stage == len(_SOFTNESS) or not price.any() or run.over
        is_last = is_done or (is_rising and pool.is_overloaded(price))
        length = pool.cost + pool.terms @ price
        shortest = pool.least(length)
        margin = _KEPT_FOR_HIGHS if is_last else _KEPT_FOR_NOW
        pool.keep(length <= shortest[pool.demand] + margin * softness)
        pool.extend(program.objective + pool.by_edge @ price, shortest)
        if is_last:
            break
    # Where no plan exists, prices drift for ever, and the direction of the drift is the proof.
    drift = price - history[len(history) // 2]
    if pool.is_overloaded(drift):
        return drift.clip(0)
    priced = counted(int(np.count_nonzero(price)), "limit")
    run.record("Prices", f"Estimated the prices of {priced}, and kept {counted(len(pool), 'route')} that they favour")
    return price


class _SoftRoutes:
    """The dual, smoothed by spreading each demand over its routes. Its slope in a price is that limit's overload."""

    def __init__(self, pool: RoutePool, capacity: Floats, softness: float) -> None:
        served = np.flatnonzero(pool.demand != NONE)
        self.demand = pool.demand[served]
        self.cost = pool.cost[served]
        self.terms = pool.terms[served]
        self.by_limit = self.terms.T.tocsr()
        self.size = pool.size
        self.capacity = capacity
        self.softness = softness

    def at(self, price: Floats) -> tuple[float, Floats, Floats]:
        """The value, each limit's overload, and each route's share of its demand."""
        length = self.cost + self.terms @ price
        shortest = least(self.demand, length, len(self.size))
        exponent = (shortest[self.demand] - length) / self.softness
        weight = np.exp(np.maximum(exponent, _LOWEST_EXPONENT))
        total = totals(self.demand, weight, len(self.size))
        share = weight / total[self.demand]
        soft_shortest = shortest - self.softness * np.log(total)
        value = self.size @ soft_shortest - self.capacity @ price
        load = self.by_limit @ (share * self.size[self.demand])
        return float(value), load - self.capacity, share

    def climb(self, price: Floats, highest: Floats, usual_cost: float) -> Floats:
        """Projected gradient steps of Barzilai and Borwein's lengths, scaled by the diagonal of the Hessian."""
        value, overload, share = self.at(price)
        variance = self.size[self.demand] * share * (1 - share)
        bend = self.by_limit.power(2) @ variance / self.softness
        # Where nothing bends, an overload as large as the capacity moves the price by about a usual route's cost.
        least_bend = (self.capacity + self.size.min()) / usual_cost
        reach = 1 / (bend + least_bend)
        stride = _FIRST_STRIDE
        values = [value]
        for number in range(_STEPS):
            step = np.clip(price + stride * reach * overload, 0, highest) - price
            if not step.any():
                break
            to_beat = min(values[-_VALUES_REMEMBERED:])
            for _ in range(_TRIES_PER_STEP):
                value, new_overload, _ = self.at(price + step)
                if value >= to_beat + _SHARE_OF_PROMISE * (overload @ step):
                    break
                step *= _SHORTENING
            relief = overload - new_overload
            price = price + step
            overload = new_overload
            values.append(value)

            # Their long and their short stride take turns.
            curvature = step @ relief
            if curvature <= ROUNDING * abs(step @ overload):
                stride = _STRIDE_WHERE_FLAT
            elif number % 2:
                stride = step @ (step / reach) / curvature
            else:
                stride = curvature / (relief @ (relief * reach))
        return price
