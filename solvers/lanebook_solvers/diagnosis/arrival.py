"""Demands that fall due before anything can arrive."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from lanebook_solvers.arrays import Flags
from lanebook_solvers.linear.paths import cheapest_edges
from lanebook_solvers.network import Network, Opening
from lanebook_solvers.plan import Finding
from lanebook_solvers.wording import amount, counted

_MOST_USERS = 50


def too_early(network: Network) -> tuple[list[Finding], Flags]:
    """The findings, and the demands that they cover, by period and user."""
    demand, users, arcs = network.by_period("users", "demand"), network.users, network.arcs
    if network.timeline is None or not arcs.transit.any():
        return [], np.zeros(demand.shape, bool)
    periods, stores = network.timeline.periods, network.timeline.stores
    starts = np.append(
        network.sources.place[network.sources.status != Opening.EXCLUDE], stores.place[stores.initial_stock > 0]
    )
    usable = ~arcs.barred
    journeys = cheapest_edges(
        arcs.tail[usable], arcs.head[usable], arcs.transit[usable].astype(float), len(network.places)
    )
    earliest = (
        dijkstra(journeys, indices=starts, min_only=True)[users.place] if len(starts) else np.full(len(users), np.inf)
    )
    early = (
        (demand > 0)
        & (np.arange(len(periods))[:, None] < earliest)
        & np.isfinite(earliest)
        & np.isinf(users.shortage_cost)
    )
    findings, late = [], np.flatnonzero(early.any(axis=0))
    for user in late[:_MOST_USERS]:
        due, first = int(early[:, user].argmax()), int(earliest[user])
        arrival = (
            periods[first] if first < len(periods) else f"{counted(first - len(periods) + 1, 'period')} after the last"
        )
        message = (
            f'"{network.places[users.place[user]]}" needs {amount(demand[due, user])} in {periods[due]}, but the '
            "earliest "
            f"arrival is {arrival}. Give it an Initial stock, set an earlier First period, or set a Shortage cost."
        )
        findings.append(Finding(message, "user", int(user), "Demand", due))
    if len(late) > _MOST_USERS:
        findings.append(Finding(f"{len(late) - _MOST_USERS:,} more users need goods before any can arrive."))
    return findings, early
