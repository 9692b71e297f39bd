"""A good guess at the capacities' prices, and with it at the routes that the optimum uses, before HiGHS is asked.

From cold, the simplex method spends nearly all its time on routes that it later drops. Here each demand is spread over
its routes by a softmax, which makes the dual smooth. Gradient steps then find the prices while the softmax sharpens.
"""

import numpy as np

from lanebook_solvers.algorithms.routes.route_pool import RoutePool
from lanebook_solvers.model.arrays import NONE, Floats, totals
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.wording import counted

_SOFTNESS = np.geomspace(0.05, 0.002, 20)
"""By stage, as a share of the usual route's cost."""
_MOST_ROUNDS, _STEPS, _GROWTH = 80, 25, 1.3
_MOST_RISE, _KEPT_FOR_NOW, _KEPT_FOR_HIGHS = 8, 10, 3
"""In units of the softness."""


def estimate_prices(pool: RoutePool, usual_cost: float, run: Run) -> Floats:
    """By row of the pool, which is left with the routes that are nearly the shortest at these prices.

    If it comes upon prices at which the pool `is_overloaded`, it returns those.
    """
    program, price = pool.program, np.zeros(len(pool.rows))
    upper = program.limits.upper[pool.rows] / pool.scale
    is_capacity = np.isfinite(upper) & (upper >= 0) & ~program.has_negative[pool.rows]
    stage, history = 0, [price]
    for _ in range(_MOST_ROUNDS):
        softness = _SOFTNESS[stage] * usual_cost
        highest = is_capacity * (price * _GROWTH + _MOST_RISE * softness)
        price = _SmoothDual(pool, np.where(is_capacity, upper, 0.0), softness).climb(price, highest, usual_cost)
        history.append(price)
        # While a large price still rises as fast as it may, room is scarcer than the prices yet show.
        is_rising = bool(((price == highest) & (price > usual_cost)).any())
        stage += not is_rising
        is_last = stage == len(_SOFTNESS) or not price.any() or run.over or (is_rising and pool.is_overloaded(price))
        length = pool.cost + pool.terms @ price
        least = pool.least(length)
        pool.keep(length <= least[pool.demand] + (_KEPT_FOR_HIGHS if is_last else _KEPT_FOR_NOW) * softness)
        pool.extend(program.objective + pool.by_edge @ price, least)
        if is_last:
            break
    # Where no plan exists, prices drift for ever, and the direction of the drift is the proof.
    if pool.is_overloaded(drift := price - history[len(history) // 2]):
        return drift.clip(0)
    priced = counted(int(np.count_nonzero(price)), "limit")
    run.record("Prices", f"Estimated the prices of {priced}, and kept {counted(len(pool), 'route')} that they favour")
    return price


class _SmoothDual:
    def __init__(self, pool: RoutePool, capacity: Floats, softness: float) -> None:
        served = np.flatnonzero(pool.demand != NONE)
        self.demand, self.cost, self.terms = pool.demand[served], pool.cost[served], pool.terms[served]
        self.loads, self.size, self.capacity, self.softness = self.terms.T.tocsr(), pool.size, capacity, softness

    def at(self, price: Floats) -> tuple[float, Floats, Floats]:
        """The value, each limit's overload, and each route's share of its demand."""
        length, least = self.cost + self.terms @ price, np.full(len(self.size), np.inf)
        np.minimum.at(least, self.demand, length)
        weight = np.exp(np.maximum((least[self.demand] - length) / self.softness, -40))
        total = totals(self.demand, weight, len(least))
        share = weight / total[self.demand]
        value = self.size @ (least - self.softness * np.log(total)) - self.capacity @ price
        return float(value), self.loads @ (share * self.size[self.demand]) - self.capacity, share

    def climb(self, price: Floats, highest: Floats, usual_cost: float) -> Floats:
        """Projected gradient steps of Barzilai and Borwein's lengths, scaled by the diagonal of the Hessian."""
        value, overload, share = self.at(price)
        bend = self.loads.power(2) @ (self.size[self.demand] * share * (1 - share)) / self.softness
        reach = 1 / (bend + (self.capacity + self.size.min()) / usual_cost)
        stride, values = 0.3, [value]
        for number in range(_STEPS):
            step = np.clip(price + stride * reach * overload, 0, highest) - price
            if not step.any():
                break
            for _ in range(6):
                value, after, _ = self.at(price + step)
                if value >= min(values[-8:]) + 1e-4 * (overload @ step):
                    break
                step *= 0.3
            change, price, overload = overload - after, price + step, after
            values.append(value)
            if (curvature := step @ change) <= 1e-12 * abs(step @ overload):
                stride = 10
            else:
                stride = step @ (step / reach) / curvature if number % 2 else curvature / (change @ (change * reach))
        return price
