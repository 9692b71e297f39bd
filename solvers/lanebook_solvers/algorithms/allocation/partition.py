"""The paper's own start: Steps 1–4 of Algorithms I and II."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.algorithms.allocation.knapsack import fill_in_order, pack
from lanebook_solvers.algorithms.allocation.problem import Allocation
from lanebook_solvers.model.arrays import Flags, Floats, Ints, totals
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import ROUNDING, TINY

# Savings are lifted until the worst is positive: by a little more than its loss, and by a trace in case that is zero.
_LIFT = 1.01
_LEAST_WORTH = 1e-9


def first_partition(problem: Allocation) -> Ints:
    """Section 5: deal out the users in proportion to capacity. One dealt to a source it cannot reach takes its best."""
    users = np.arange(len(problem.demand))
    share = np.cumsum(np.clip(problem.capacity, 0, problem.demand.sum()) + TINY)
    midpoints = (users + 0.5) / max(len(users), 1)
    owner = np.searchsorted(share / share[-1], midpoints)
    can_reach = np.isfinite(problem.cost[owner, users])
    return np.where(can_reach, owner, problem.cost.argmin(axis=0))


def remove_n_cycles(problem: Allocation, owner: Ints, run: Run) -> int:
    """Steps 2–3: swap users between two subnetworks while that lowers their unit costs. Returns the number of swaps.

    All the n-cycles between the pair that rule (7) picks are removed at once. `owner` changes in place.
    """
    cost = problem.cost
    m = len(problem.capacity)
    members = [np.flatnonzero(owner == source) for source in range(m)]

    def least_f(source: int) -> Floats:
        """For each other source, the least change of unit cost from moving one of this source's users there."""
        costs = cost.take(members[source], axis=1)
        return np.asarray((costs - costs[source]).min(axis=1, initial=np.inf))

    f = np.array([least_f(source) for source in range(m)])
    swaps = 0
    while not run.over:
        # Rule (7). The margin keeps rounding from making a tie look like a gain.
        psi = f + f.T + ROUNDING * (np.abs(f) + np.abs(f.T))
        p, q = divmod(int(psi.argmin()), m)
        if psi[p, q] >= 0:
            break
        # Each keeps its number of users, and p takes those that it serves best compared with q.
        users = np.concatenate([members[p], members[q]])
        users = users[np.argsort(cost[p, users] - cost[q, users], kind="stable")]
        members[p], members[q] = np.split(users, [len(members[p])])
        swaps += int((owner[members[p]] == q).sum())
        for source in (p, q):
            owner[members[source]] = source
            f[source] = least_f(source)
    return swaps


def fit_to_capacity(problem: Allocation, owner: Ints, whole: Flags, run: Run) -> Floats:
    """Step 4: each overloaded source keeps what it can, and the rest is a smaller problem for the sources with room.

    A user that fits nowhere overloads its cheapest source, for the caller to repair.
    """
    flow = np.zeros(problem.cost.shape)
    users = np.arange(len(owner))
    left = problem.demand.copy()
    room = problem.capacity.copy()
    has_room = np.ones(len(room), bool)
    # A round that leaves users over has filled a source for good, so the rounds end.
    while len(users):
        overloaded = totals(owner, left[users], len(room)) > room + problem.tolerance
        has_room &= ~overloaded
        elsewhere = problem.cost[has_room].min(axis=0, initial=np.inf)
        for source in np.unique(owner):
            own = users[owner == source]
            kept = left[own]
            if overloaded[source]:
                saving = elsewhere[own] - problem.cost[source, own]
                kept = _keep(saving, kept, room[source], whole[own].any())
            flow[source, own] += kept
            left[own] -= kept
            room[source] -= kept.sum()
        # Users with nowhere else to go, and rounding dust, stay where they were.
        stays = np.isinf(elsewhere[users]) | (left[users] <= problem.tolerance)
        flow[owner[stays], users[stays]] += left[users[stays]]
        users = users[~stays]
        rest = replace(
            problem,
            cost=np.where(has_room[:, None], problem.cost[:, users], np.inf),
            demand=left[users],
            capacity=np.where(has_room, room, 0.0),
        )
        owner = first_partition(rest)
        remove_n_cycles(rest, owner, run)
    return flow


def _keep(saving: Floats, demand: Floats, room: float, whole: bool) -> Floats:
    """Problem (10)–(12), with each cost taken relative to the user's best alternative, as section 5 advises."""
    if whole:
        # Every user counts as worth keeping, because (11) fills the source.
        worth = saving - min(0.0, saving.min()) * _LIFT + _LEAST_WORTH
        return np.where(pack(worth, demand, 0, room), demand, 0.0)
    order = np.argsort(-saving, kind="stable")
    kept = np.empty_like(demand)
    kept[order] = fill_in_order(demand[order], room)
    return np.where(kept > ROUNDING * demand.sum(), kept, 0.0)
