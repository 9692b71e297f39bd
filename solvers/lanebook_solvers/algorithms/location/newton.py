"""Nearly optimal tolls for a given set of open sites, by Newton's method on a dual that is smoothed less at each stage.

Each user spreads its demand over the servers by softmax, and each hub likewise over the plants. The dual's slope in a
toll is then the load less the limit. Any tolls give a bound, so a set that cannot pay is dropped after a step or two.
"""

import math
from dataclasses import dataclass

import numpy as np

from lanebook_solvers.algorithms.location.prices import Tolls, plant_offers
from lanebook_solvers.algorithms.location.problem import Siting
from lanebook_solvers.model.arrays import Floats, Ints, dot
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import TINY

# In usual differences.
COLD_START = 0.1
WARM_START = 0.01
ROUGH = 2e-3
SHARP = 3e-5
_HIGHEST_TOLL = 1e3
"""A set that has no plan so gets a high value, which falls as it comes nearer to having one."""

_COOLING = 4.0
_STEPS = 25
_SHORTENINGS = 5

# In temperatures.
_FIRST_REACH = 4.0
_SETTLED = 0.5
_FAINTEST = -30.0

_SURE = 1.002
"""A user whose weights sum to less has no second choice that would bend the dual."""
_DAMPING = 1e-7
_NOISE = 1e-6
"""Of a sum in single precision."""


@dataclass(frozen=True, eq=False)
class Estimate:
    bound: float
    tolls: Tolls


def estimate_tolls(
    part: Siting, start: Tolls, warmest: float, coldest: float, run: Run, cutoff: float = math.inf
) -> Estimate:
    """All candidates of `part` are open. Ends as soon as the bound reaches `cutoff`."""
    climb = _Climb(part, start)
    temperature = warmest
    while True:
        climb.settle(temperature * part.usual_difference, cutoff, run)
        if climb.bound >= cutoff or not climb.has_limits or temperature <= coldest or run.over:
            return Estimate(climb.bound, climb.best_tolls)
        temperature = temperature / _COOLING if climb.has_moved else coldest


@dataclass(frozen=True, eq=False)
class _Point:
    """The smoothed dual at some tolls, which are laid in one row: those of the sites, and then those of the quotas."""

    tolls: Floats
    value: float
    shares: Floats
    """By server and user."""
    doubtful: Ints
    feeding: Floats
    """By period, plant and server."""


class _Climb:
    def __init__(self, part: Siting, start: Tolls) -> None:
        self._part = part
        size = part.size
        usual = part.usual_difference
        cheapest = part.cost.min(axis=0, initial=np.inf)
        is_stranded = np.isinf(cheapest)
        # Costs are per unit, and counted from each user's cheapest, so that single precision holds them well.
        paid = np.where(is_stranded, 0.0, cheapest)
        self._cost = ((part.cost - paid) / size).astype(np.float32)
        self._cost[:, is_stranded] = 0
        self._fixed = part.base_cost + float(paid.sum())
        if is_stranded.any():
            self._fixed += _HIGHEST_TOLL * usual * float(size[is_stranded].sum() + size.mean() * is_stranded.sum())
        self._demand = np.where(is_stranded, 0.0, part.demand).astype(np.float32)
        self._size = np.where(is_stranded, 0.0, size)
        self._profile = (part.demand / size).astype(np.float32)
        self._weight = (part.quota_weight / size).astype(np.float32)
        self._high = np.append(part.capacity, part.quota)
        self._low = np.append(part.minimum, np.zeros(len(part.quota)))
        self._unit = np.append(np.ones(part.capacity.size), part.quota_unit)
        """By toll: how much of it weighs on a user as one unit of money for each unit of demand does."""
        self._ceiling = _HIGHEST_TOLL * usual * self._unit
        self._floor = np.where(self._low > 0, -self._ceiling, 0.0)
        self._tolls = np.append(start.site, start.quota).clip(self._floor, self._ceiling)
        self._best = self._tolls
        self.bound = -math.inf
        total = part.demand.sum(axis=1)[:, None]
        self.has_limits = bool((part.capacity < total).any() or part.minimum.any() or len(part.quota))

    @property
    def has_moved(self) -> bool:
        return bool(self._tolls.any())

    @property
    def best_tolls(self) -> Tolls:
        return self._apart(self._best)

    def settle(self, temperature: float, cutoff: float, run: Run) -> None:
        point = self._at(self._tolls, temperature)
        reach = _FIRST_REACH * temperature
        for _ in range(_STEPS):
            if self.bound >= cutoff or run.over:
                break
            step = self._newton_step(point, temperature, reach)
            length = float(np.abs(step / self._unit).max())
            if length < _SETTLED * temperature:
                self._tolls = self._after(point.tolls, step)
                return
            for attempt in range(_SHORTENINGS):
                trial = self._at(self._after(point.tolls, step), temperature)
                if trial.value > point.value or self.bound >= cutoff:
                    reach = max(_FIRST_REACH * temperature, length if attempt else 3 * length)
                    break
                step /= 3
                length /= 3
            else:
                break
            point = trial
        self._tolls = point.tolls

    def _apart(self, tolls: Floats) -> Tolls:
        shape = self._part.capacity.shape
        return Tolls(tolls[: math.prod(shape)].reshape(shape), tolls[math.prod(shape) :])

    def _after(self, tolls: Floats, step: Floats) -> Floats:
        trial = (tolls + step).clip(self._floor, self._ceiling)
        # The dual has a corner where a toll is zero, so a step stops there.
        trial[trial * tolls < 0] = 0
        # Lowering all tolls of an echelon alike changes nobody's choice, and gains if there is room to spare.
        part = self._part
        site = self._apart(trial).site
        needed = part.demand.sum(axis=1)
        for echelon in (slice(part.server_count), slice(part.server_count, None)):
            if site[:, echelon].size and (echelon.start is None or part.is_fed.all()):
                has_room = part.capacity[:, echelon].sum(axis=1) >= needed
                site[:, echelon] -= (site[:, echelon].min(axis=1).clip(0) * has_room)[:, None]
        return np.asarray(trial)

    def _at(self, tolls: Floats, temperature: float) -> _Point:
        part = self._part
        apart = self._apart(tolls)
        unit_price = apart.site[:, : part.server_count]
        feeding = np.empty(0)
        if part.has_plants:
            offers = plant_offers(part, apart)
            cheapest_offer = offers.min(axis=1)
            feeding = np.exp(np.maximum((cheapest_offer[:, None] - offers) / temperature, _FAINTEST))
            total = feeding.sum(axis=1)
            feeding = (feeding / total[:, None])[:, :-1]
            # The smoothed price lies below the true one, so the bound stays valid.
            unit_price = unit_price + cheapest_offer - temperature * np.log(total)
        level = unit_price.min(axis=1)
        above = (unit_price - level[:, None]).astype(np.float32)
        priced = self._cost + (above[0][:, None] if len(above) == 1 else above.T @ self._profile)
        for price, weight in zip(apart.quota.tolist(), self._weight, strict=True):
            priced += price * weight
        cheapest = priced.min(axis=0)
        priced -= cheapest
        priced *= -1 / temperature
        shares = np.exp(np.maximum(priced, _FAINTEST, out=priced), out=priced)
        total = shares.sum(axis=0)
        shares /= total

        bound = self._fixed + dot(self._size, cheapest) + float(level @ self._demand.sum(axis=1, dtype=float))
        bound -= dot(tolls, np.where(tolls > 0, self._high, self._low))
        if bound > self.bound:
            self.bound = bound
            self._best = tolls
        value = bound - temperature * dot(self._size, np.log(total))
        return _Point(tolls, value, shares, np.flatnonzero(total > _SURE), feeding)

    def _newton_step(self, point: _Point, temperature: float, reach: float) -> Floats:
        part = self._part
        tolls = point.tolls
        served = (self._demand @ point.shares.T).astype(float)
        loads = served
        if part.has_plants:
            loads = np.hstack([served, (point.feeding * served[:, None]).sum(axis=2)])
        load = np.append(loads, [dot((weight * point.shares).sum(axis=0), self._size) for weight in self._weight])
        # At a toll of zero, any load from the minimum to the capacity will do.
        at_least = np.where(tolls > 0, self._high, self._low)
        at_most = np.where(tolls < 0, self._low, self._high)
        excess = load - np.minimum(np.maximum(load, at_least), at_most)
        is_blocked = np.where(excess > 0, tolls >= self._ceiling, tolls <= self._floor)
        free = np.flatnonzero(~is_blocked & ((tolls != 0) | (np.abs(excess) > _NOISE * self._high)))
        step = np.zeros(len(tolls))
        if not len(free):
            return step
        curvature = self._curvature(point, free, served) / temperature
        # The first term holds a toll within reach where the dual is flat, and fades as its excess does.
        unit = self._unit[free]
        damping = np.abs(excess[free]) / (reach * unit) + _DAMPING * self._size.sum() / temperature / unit**2
        curvature.flat[:: len(free) + 1] += damping + 10 * _NOISE * np.abs(curvature.diagonal()) + TINY
        step[free] = np.linalg.solve(curvature, excess[free])
        return step

    def _curvature(self, point: _Point, free: Ints, served: Floats) -> Floats:
        """Among the free tolls, times the temperature. A plant's toll acts through the prices of the hubs."""
        part = self._part
        site_tolls = free[free < part.capacity.size]
        quotas = free[len(site_tolls) :] - part.capacity.size
        period, candidate = np.divmod(site_tolls, part.capacity.shape[1])
        is_plant = candidate >= part.server_count
        if not is_plant.any():
            return self._covariance(point, period, candidate, quotas)

        every_period, every_server = np.divmod(np.arange(served.size), part.server_count)
        acts = np.zeros((len(free), served.size + len(quotas)))
        own = np.flatnonzero(~is_plant)
        acts[own, period[own] * part.server_count + candidate[own]] = 1
        acts[len(site_tolls) :, served.size :] = np.eye(len(quotas))
        plants = np.flatnonzero(is_plant)
        feeding = point.feeding[period[plants], candidate[plants] - part.server_count]
        columns = period[plants, None] * part.server_count + np.arange(part.server_count)
        acts[plants[:, None], columns] = feeding
        curvature = acts @ self._covariance(point, every_period, every_server, quotas) @ acts.T
        fed = acts[plants, : served.size] * served.ravel()
        curvature[np.ix_(plants, plants)] += np.diag(fed.sum(axis=1)) - fed @ acts[plants, : served.size].T
        return np.asarray(curvature)

    def _covariance(self, point: _Point, period: Ints, server: Ints, quotas: Ints) -> Floats:
        """Of these loads and quotas, when each user draws its server by its shares."""
        users = point.doubtful
        shares = point.shares[:, users]
        size = self._size[users].astype(np.float32)
        profile = self._profile[:, users]
        weight = self._weight[quotas][:, :, users]
        mean = np.vstack([shares[server] * profile[period], (weight * shares).sum(axis=1)])
        root = np.sqrt(size)
        mean *= root
        covariance = -(mean @ mean.T).astype(float)
        scaled = mean * root
        count = len(server)
        covariance[:count, :count] += (scaled[:count] @ profile.T)[:, period] * (server[:, None] == server)
        for number, own in enumerate(weight, count):
            with_loads = (scaled[:count] * own[server]).sum(axis=1)
            covariance[number, :count] += with_loads
            covariance[:count, number] += with_loads
            covariance[number, count:] += (weight * (own * shares)).sum(axis=1) @ size
        return np.asarray(covariance)
