"""Prices on the limits of a location problem, and what they make each delivery cost."""

from dataclasses import dataclass

import numpy as np

from lanebook_solvers.algorithms.location.problem import Siting
from lanebook_solvers.model.arrays import Flags, Floats

_UNFED = 1e3
"""What a unit costs at a hub that no plant reaches, in usual differences. Any finite price keeps a bound valid."""


@dataclass(frozen=True, eq=False)
class Tolls:
    site: Floats
    """By period and candidate. A positive toll is on its capacity, and a negative one on its minimum."""
    quota: Floats
    """Not negative."""

    @classmethod
    def none(cls, problem: Siting) -> "Tolls":
        return cls(np.zeros(problem.capacity.shape), np.zeros(len(problem.quota)))

    def only(self, is_open: Flags) -> "Tolls":
        return Tolls(self.site[:, is_open], self.quota)

    def from_part(self, is_open: Flags) -> "Tolls":
        site = np.zeros((len(self.site), len(is_open)))
        site[:, is_open] = self.site
        return Tolls(site, self.quota)


def limits_of(problem: Siting, tolls: Tolls) -> Floats:
    """By period and candidate: the limit that its toll is on."""
    return np.where(tolls.site > 0, problem.capacity, problem.minimum)


def plant_offers(problem: Siting, tolls: Tolls, is_closed: Flags | None = None) -> Floats:
    """By period, plant and server: what a unit costs there. One more plant stands for none at all."""
    count = problem.server_count
    offers = problem.trunk + tolls.site[:, count:, None]
    if is_closed is not None:
        offers[:, is_closed[count:]] = np.inf
    dearest = problem.trunk[np.isfinite(problem.trunk)].max(initial=0) + _UNFED * problem.usual_difference
    nobody = np.broadcast_to(np.where(problem.is_fed, dearest, 0.0), (len(offers), 1, count))
    return np.concatenate([offers, nobody], axis=1)


def unit_prices(problem: Siting, tolls: Tolls, is_closed: Flags | None = None) -> Floats:
    """By period and server: its own toll, and what its cheapest plant asks."""
    own = tolls.site[:, : problem.server_count]
    return own + plant_offers(problem, tolls, is_closed).min(axis=1) if problem.has_plants else own


def priced_costs(problem: Siting, unit_price: Floats, quota_price: Floats) -> Floats:
    """By server and user."""
    priced = unit_price[0][:, None] * problem.demand[0] if len(unit_price) == 1 else unit_price.T @ problem.demand
    priced += problem.cost
    for price, weight in zip(quota_price, problem.quota_weight, strict=True):
        priced += price * weight
    return np.asarray(priced)


def worth_of_limits(problem: Siting, tolls: Tolls) -> float:
    return float((tolls.site * limits_of(problem, tolls)).sum() + tolls.quota @ problem.quota)


def bound_of_tolls(part: Siting, tolls: Tolls) -> float:
    """For a problem whose candidates are all open."""
    cheapest = priced_costs(part, unit_prices(part, tolls), tolls.quota).min(axis=0, initial=np.inf)
    return part.base_cost + float(cheapest.sum()) - worth_of_limits(part, tolls)
