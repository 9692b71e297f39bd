"""For a given set of open sites: from the split optimum to valid plans, and on to a proof of the best."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lanebook_solvers.algorithms.allocation.problem import SHORTAGE
from lanebook_solvers.algorithms.chains import ChainSearch, WholeProblem
from lanebook_solvers.algorithms.location.best import BestDesign
from lanebook_solvers.algorithms.location.model import SitingModel
from lanebook_solvers.algorithms.location.prices import Tolls, unit_prices
from lanebook_solvers.algorithms.location.problem import Blueprint, Shares, Siting
from lanebook_solvers.algorithms.location.split import all_open, best_split, regret_at
from lanebook_solvers.engines.optimise import optimise
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, joined, least_of, marked
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import BOUND_SLACK, TINY

_CANDIDATES_PER_SERVER = 12
_MORE_CANDIDATES = 4
_MOST_CANDIDATES = 30
_FIRST_PATIENCE = 50
_MOST_PATIENCE = 1000
_FIRST_ALTERNATIVES = 300
_GROWTH = 3
_NODES_PER_TRIAL = 200
_FAVOUR_SPLIT = 100
"""The regrets of split users count so many times less, since their alternatives are the likeliest to be needed."""


class Placing:
    """`bound` holds for all plans with exactly these sites open, and `cost` is that of the best found among them."""

    def __init__(self, problem: Siting, is_open: Flags, start: Tolls, best: BestDesign, run: Run) -> None:
        self._problem = problem
        self.is_open = is_open
        self._best = best
        self._random = np.random.default_rng(run.options.seed % 2**32)
        self._split = best_split(problem.only(is_open), start.only(is_open), run)
        self.bound = self._split.bound
        self.cost = math.inf
        self._plan: Blueprint | None = None
        self._candidates_per_server = _CANDIDATES_PER_SERVER
        self._alternatives = _FIRST_ALTERNATIVES
        self.rounds = 0
        self._is_exhausted = False
        if self._split.plan is not None:
            part = problem.only(is_open)
            if part.admits(self._split.plan.deliveries):
                self._offer(part, self._split.plan, "Prices", "Served every user at the sites' prices")

    @property
    def is_settled(self) -> bool:
        """Whether more work on it is of no use."""
        return self._split.plan is None or self._is_exhausted or self.bound >= self._best.target

    def promise(self, best_cost: float) -> float:
        """A guess at what another search would reach. It is less hopeful after each."""
        reached = min(self.cost, 2 * best_cost - self.bound) if math.isfinite(best_cost) else self.bound + self.rounds
        return self.bound + (reached - self.bound) * (1 - 0.6**self.rounds) * (1 + 0.03 * self.rounds)

    def adopt(self, plan: Blueprint) -> None:
        """A plan with these sites that was found elsewhere."""
        if (cost := self._problem.cost_of(plan)) < self.cost:
            self.cost = cost
            self._plan = self._problem.as_part(plan)

    def search(self, run: Run) -> None:
        """Move whole buyers. Each call looks at more arcs than the last, and for longer."""
        if self.is_settled:
            return
        assert self._split.plan is not None
        part = self._problem.only(self.is_open)
        # A slow search does better from the split optimum, where it is not caught in the last one's packing.
        start = self._split.plan.deliveries if self._plan is None or self.rounds % 2 else self._plan.deliveries
        movers = _Movers(part, start, self._split.tolls, self._candidates_per_server)
        patience = min(_FIRST_PATIENCE * _GROWTH**self.rounds, _MOST_PATIENCE)
        steps = min(patience, int(np.count_nonzero(movers.candidate)))
        self._candidates_per_server = min(self._candidates_per_server + _MORE_CANDIDATES, _MOST_CANDIDATES)
        self.rounds += 1
        owner = movers.owner
        is_valid = False
        if len(owner):
            search = ChainSearch(movers.problem, movers.candidate, owner, self._random, _FIRST_PATIENCE / patience)
            owner, is_valid = _best_of(search, steps, lambda cost: self._is_enough(movers.other_costs + cost), run)
        if is_valid or not part.is_whole.all():
            self._finish(part, movers.deliveries(owner), is_valid, run)

    def prove(self, run: Run) -> None:
        """HiGHS on the likeliest alternatives, more of them at each call. In the end, on all that could pay."""
        if self.is_settled:
            return
        assert self._split.plan is not None
        part = self._problem.only(self.is_open)
        regret = regret_at(part, self._split.tolls)
        penalty = least_regret_of_any_use(part, regret)
        in_split = part.arcs_of(self._split.plan.deliveries)
        gap = self._best.target - self._split.bound
        allowed = part.has_arc & (penalty <= gap * (1 + BOUND_SLACK))
        is_last = 2 * self._alternatives >= np.count_nonzero(allowed & ~in_split)
        if not is_last:
            rank = np.where(allowed & ~in_split, regret, np.inf)
            rank[:, in_split.sum(axis=0) > 1] /= _FAVOUR_SPLIT
            allowed = least_of(rank, self._alternatives) | least_of(rank / part.size, self._alternatives // 2)
        self._alternatives *= _GROWTH
        allowed |= in_split
        if self._plan is not None:
            allowed |= part.arcs_of(self._plan.deliveries)
        bound_outside = self._split.bound + penalty[part.has_arc & ~allowed].min(initial=math.inf)

        model = SitingModel(part, allowed, all_open(part), whole_users=True)
        start = None if self._plan is None else model.start_from(self._plan)
        answer = optimise(
            model.model, run.aside(), start, None if is_last else _NODES_PER_TRIAL, cutoff=self._best.cost
        )
        if answer.values is not None:
            self._offer(part, model.plan_of(answer.values), "HiGHS", "Placed the undecided users")
        self.bound = max(self.bound, min(answer.bound, bound_outside))
        self._is_exhausted = bool(is_last) and not run.over

    def _is_enough(self, cost: float) -> bool:
        return self.bound >= self._best.run.good_enough(cost)

    def _finish(self, part: Siting, deliveries: Shares, is_valid: bool, run: Run) -> None:
        """Keep each buyer's supplier, and find the best of all that is left open."""
        plan: Blueprint | None = Blueprint(all_open(part).opened, deliveries, np.zeros(part.trunk.shape))
        if not part.is_whole.all():
            held = replace(part, cost=np.where(_held_arcs(part, deliveries), part.cost, np.inf))
            plan = best_split(held, self._split.tolls, run).plan
        elif part.has_plants:
            model = SitingModel(part, part.arcs_of(deliveries), all_open(part), whole_users=False)
            values = optimise(model.model, run.aside()).values
            plan = None if values is None else model.plan_of(values)
        if plan is not None and part.admits(plan.deliveries):
            self._offer(part, plan, "Chains", "Shifted and swapped whole users")

    def _offer(self, part: Siting, plan: Blueprint, phase: str, action: str) -> None:
        if (cost := part.cost_of(plan)) < self.cost:
            self.cost = cost
            self._plan = plan
            self._best.offer_design(self._problem.from_part(self.is_open, plan), phase, action)


def least_regret_of_any_use(problem: Siting, regret: Floats) -> Floats:
    """An arc that can be used in part may add next to nothing."""
    return np.where(problem.is_whole, regret, 0.0)


def _best_of(search: ChainSearch, steps: int, is_enough: Callable[[float], bool], run: Run) -> tuple[Ints, bool]:
    """The best valid owners, or else the last. It ends after so many steps in vain."""
    owner = None
    least_cost = math.inf
    in_vain = 0
    while True:
        if search.is_valid and search.cost < least_cost:
            least_cost = search.cost
            owner = search.owner.copy()
            in_vain = 0
        if in_vain >= (3 * steps if owner is None else steps) or is_enough(least_cost) or run.over:
            return (search.owner, False) if owner is None else (owner, True)
        search.step()
        in_vain += 1


def _held_arcs(part: Siting, deliveries: Shares) -> Flags:
    """The arcs that change no single buyer's supplier, and move no buyer that stays."""
    supplier = part.supplier[deliveries.server]
    by_share = np.lexsort((deliveries.share, supplier != SHORTAGE))
    of_buyer = np.full(part.user_count, SHORTAGE)
    of_buyer[part.buyer[deliveries.user[by_share]]] = supplier[by_share]
    is_own = (part.supplier[:, None] == of_buyer[part.buyer]) | (part.supplier == SHORTAGE)[:, None]
    return np.asarray((is_own | ~part.single) & (~part.is_move | part.moved_by(deliveries)))


class _Movers:
    """The buyers that have a likely alternative, each as one whole user. The others stay as they are."""

    def __init__(self, part: Siting, start: Shares, tolls: Tolls, candidates_per_server: int) -> None:
        self._part = part
        first = np.flatnonzero(np.diff(part.buyer, prepend=NONE))

        def by_buyer(values: Floats) -> Floats:
            return values if len(first) == part.user_count else np.add.reduceat(values, first, axis=-1)

        share = np.zeros((part.server_count, len(first)))
        np.add.at(share, (start.server, part.buyer[start.user]), start.share * part.portion[start.user])
        regret = by_buyer(regret_at(part, tolls))
        is_split = np.count_nonzero(share, axis=0) > 1
        is_unsound = part.wrongly_split(start) | (part.moved_by(start) & (part.unpaid_move(start) > TINY))
        must_move = marked(part.buyer[is_unsound], len(first)) & np.isfinite(regret).any(axis=0)

        # Small users have the least regret and fill gaps closely. Those of least regret for their size make room.
        rank = np.where(share > 0, np.inf, regret)
        count = candidates_per_server * part.server_count
        candidate = least_of(rank, count) | least_of(rank / by_buyer(part.size), count)
        candidate |= _best_of_each_row(rank, 2) | ((share > 0) & np.isfinite(regret))
        candidate[:, must_move] |= _best_of_each_row(rank[:, must_move].T, 4).T
        self._buyers = buyers = np.flatnonzero(must_move | (~is_split & (candidate.sum(axis=0) > 1)))
        self.candidate = candidate[:, buyers]
        self.owner = np.where(self.candidate, share[:, buyers], -1).argmax(axis=0)

        self._kept = start.take(~marked(buyers, len(first))[part.buyer[start.user]])
        load = part.load_of(self._kept)
        servers = slice(part.server_count)
        feed = unit_prices(part, tolls) - tolls.site[:, servers]
        demand = by_buyer(part.demand)[:, buyers]
        plants = Tolls(tolls.site[:, part.server_count :], tolls.quota)
        plant_limits = np.where(plants.site > 0, part.capacity[:, servers.stop :], part.minimum[:, servers.stop :])
        unpaid = part.unpaid_move(self._kept)
        self.other_costs = part.base_cost + part.linear_cost_of(self._kept) + float(part.switching_cost @ unpaid)
        """With plants, this is only an estimate, since they are priced."""
        self.other_costs += float((feed * load).sum() - (plants.site * plant_limits).sum())

        quota = part.quota - part.quota_used_by(self._kept)
        if part.quota_of_moves != NONE:
            quota[part.quota_of_moves] += BOUND_SLACK - unpaid.sum()
        quota_weight = by_buyer(part.quota_weight)[:, :, buyers]
        low = part.minimum[:, servers] - load - part.play
        high = part.capacity[:, servers] - load + part.play
        periods = _periods_that_can_bind(demand, low, high)
        self.problem = WholeProblem(
            cost=by_buyer(part.cost)[:, buyers] + feed.T @ demand,
            weight=demand[periods, None],
            quota_weights=list(quota_weight),
            low=np.append(low[periods], np.full(len(quota), -np.inf)),
            high=np.append(high[periods], quota),
            price=np.append(tolls.site[periods, servers], tolls.quota),
            scale=part.usual_difference * np.append(np.ones(low[periods].size), part.quota_unit),
        )

    def deliveries(self, owner: Ints) -> Shares:
        buyer = self._part.buyer
        users = np.flatnonzero(marked(self._buyers, len(buyer))[buyer])
        return joined(self._kept, Shares(owner[self._buyers.searchsorted(buyer[users])], users))


def _best_of_each_row(rank: Floats, count: int) -> Flags:
    best = np.zeros(rank.shape, bool)
    count = min(count, rank.shape[1])
    np.put_along_axis(best, np.argpartition(rank, count - 1, axis=1)[:, :count], True, axis=1)
    return np.asarray(best & np.isfinite(rank))


def _periods_that_can_bind(demand: Floats, low: Floats, high: Floats) -> Ints:
    can_bind = ((demand.sum(axis=1)[:, None] > high) | (low > 0)).any(axis=1)
    can_bind[0] |= not can_bind.any()
    return np.flatnonzero(can_bind)
