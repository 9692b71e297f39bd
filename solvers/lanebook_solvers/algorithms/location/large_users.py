"""A split city cannot be made up for with small users. So cities are placed first, and the rest is priced again."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.algorithms.allocation.branching import is_large
from lanebook_solvers.algorithms.location.problem import Siting
from lanebook_solvers.algorithms.location.split import SplitPlan, best_split
from lanebook_solvers.model.arrays import first_of_each
from lanebook_solvers.model.run import Run

_ROUNDS = 6


def with_large_users_placed(
    part: Siting, split: SplitPlan, random: np.random.Generator | None, run: Run
) -> tuple[Siting, SplitPlan]:
    """Each goes to its main server, or with `random` to one that is drawn by its shares."""
    large = is_large(part.size) & part.is_whole
    for _ in range(_ROUNDS):
        assert split.plan is not None
        shares = split.plan.deliveries
        shares = shares.take((part.wrongly_split(shares) & large)[shares.user])
        if not len(shares):
            break
        rank = -shares.share if random is None else random.exponential(size=len(shares)) / shares.share**2
        shares = shares.take(np.argsort(rank))
        chosen = shares.take(first_of_each(shares.user))
        # Two that go to one server might not fit together.
        chosen = chosen.take(np.argsort(-part.size[chosen.user]))
        chosen = chosen.take(first_of_each(chosen.server))
        cost = part.cost.copy()
        cost[:, chosen.user] = np.inf
        cost[chosen.server, chosen.user] = part.cost[chosen.server, chosen.user]
        held = replace(part, cost=cost)
        if (again := best_split(held, split.tolls, run)).plan is None:
            break
        part = held
        split = again
    return part, split
