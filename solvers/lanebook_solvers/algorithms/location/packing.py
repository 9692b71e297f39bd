"""From a start to a valid plan with the same sites: whole buyers move by chains, and then by subsets."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lanebook_solvers.algorithms.allocation.problem import SHORTAGE
from lanebook_solvers.algorithms.chains import ChainSearch
from lanebook_solvers.algorithms.location.model import SitingModel
from lanebook_solvers.algorithms.location.movers import Movers
from lanebook_solvers.algorithms.location.prices import Tolls
from lanebook_solvers.algorithms.location.problem import Blueprint, Shares, Siting
from lanebook_solvers.algorithms.location.split import all_open, best_split
from lanebook_solvers.algorithms.location.subsets import SubsetSearch
from lanebook_solvers.engines.optimise import optimise
from lanebook_solvers.model.arrays import Flags, Ints
from lanebook_solvers.model.run import Run

# By effort. Patience is in steps that find nothing better.
_CANDIDATES_PER_SERVER = (12, 16, 20, 24, 30)
_PATIENCE = (50, 150, 450, 1000, 1000)
_MORE_PATIENCE_WITH_NO_PLAN = 3
_SUBSETS_PER_STEP = 2


def packed(
    part: Siting,
    start: Shares,
    tolls: Tolls,
    effort: int,
    is_enough: Callable[[float], bool],
    random: np.random.Generator,
    run: Run,
) -> Blueprint | None:
    """All candidates of `part` are open. More `effort`, from 0 up, looks at more arcs and for longer."""
    effort = min(effort, len(_PATIENCE) - 1)
    movers = Movers(part, start, tolls, _CANDIDATES_PER_SERVER[effort])
    patience = min(_PATIENCE[effort], int(np.count_nonzero(movers.candidate)))

    def may_stop(cost: float) -> bool:
        return is_enough(movers.other_costs + cost) or run.over

    owner = movers.owner
    is_valid = False
    if len(owner):
        chains = ChainSearch(movers.problem, movers.candidate, owner, random, _PATIENCE[0] / _PATIENCE[effort])
        owner, is_valid = _by_chains(chains, patience, may_stop)
    if is_valid:
        subsets = SubsetSearch(movers.problem, movers.candidate, owner, random)
        owner = _by_subsets(subsets, _SUBSETS_PER_STEP * patience, may_stop)
    elif part.is_whole.all():
        return None
    plan = _completed(part, movers.deliveries(owner), tolls, run)
    return plan if plan is not None and part.admits(plan.deliveries) else None


def _by_chains(search: ChainSearch, patience: int, may_stop: Callable[[float], bool]) -> tuple[Ints, bool]:
    """The best valid owners, or else the last, which splitting some users may yet make valid."""
    owner = None
    least_cost = math.inf
    in_vain = 0
    while True:
        if search.is_valid and search.cost < least_cost:
            least_cost = search.cost
            owner = search.owner.copy()
            in_vain = 0
        if in_vain >= patience * (_MORE_PATIENCE_WITH_NO_PLAN if owner is None else 1) or may_stop(least_cost):
            return (search.owner, False) if owner is None else (owner, True)
        search.step()
        in_vain += 1


def _by_subsets(search: SubsetSearch, patience: int, may_stop: Callable[[float], bool]) -> Ints:
    in_vain = 0
    while in_vain < patience and not may_stop(search.cost):
        in_vain = 0 if search.step() else in_vain + 1
    return search.owner


def _completed(part: Siting, deliveries: Shares, tolls: Tolls, run: Run) -> Blueprint | None:
    """Keep each buyer's supplier, and find the best of all that is left open."""
    if not part.is_whole.all():
        held = replace(part, cost=np.where(_held_arcs(part, deliveries), part.cost, np.inf))
        return best_split(held, tolls, run).plan
    if not part.has_plants:
        return Blueprint(all_open(part).opened, deliveries, np.zeros(part.trunk.shape))
    model = SitingModel(part, part.arcs_of(deliveries), all_open(part), whole_users=False)
    values = optimise(model.model, run.aside()).values
    return None if values is None else model.plan_of(values)


def _held_arcs(part: Siting, deliveries: Shares) -> Flags:
    """The arcs that change no single buyer's supplier, and move no buyer that stays."""
    supplier = part.supplier[deliveries.server]
    by_share = np.lexsort((deliveries.share, supplier != SHORTAGE))
    of_buyer = np.full(part.user_count, SHORTAGE)
    of_buyer[part.buyer[deliveries.user[by_share]]] = supplier[by_share]
    is_own = (part.supplier[:, None] == of_buyer[part.buyer]) | (part.supplier == SHORTAGE)[:, None]
    return np.asarray((is_own | ~part.single) & (~part.is_move | part.moved_by(deliveries)))
