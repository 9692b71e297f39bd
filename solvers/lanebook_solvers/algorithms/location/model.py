"""The model that HiGHS gets: only some arcs and candidates, and only the users that these leave a choice."""

import numpy as np

from lanebook_solvers.algorithms.allocation.problem import SHORTAGE
from lanebook_solvers.algorithms.location.choosing import Chooser, Fixing
from lanebook_solvers.algorithms.location.prices import Tolls
from lanebook_solvers.algorithms.location.problem import Blueprint, Shares, Siting
from lanebook_solvers.engines.linear_model import LinearModel
from lanebook_solvers.model.arrays import (
    NONE,
    Flags,
    Floats,
    Ints,
    cells_where,
    distinct,
    joined,
    marked,
    picked,
    totals,
)
from lanebook_solvers.model.tolerances import DUST


class SitingModel:
    """A column for the share of a user that each arc serves. Every user must have an arc that is allowed.

    Without `whole_users`, any user may be split, and a move counts in part. Candidates always open whole.
    """

    def __init__(self, problem: Siting, allowed: Flags, fixing: Fixing, whole_users: bool) -> None:
        self._problem = problem
        self._fixing = fixing
        self._whole_users = whole_users
        server, user = cells_where(allowed & ~fixing.closed[: problem.server_count, None])
        arcs = Shares(server, user)
        has_a_choice = np.bincount(user, minlength=problem.user_count) != 1
        has_a_choice[user[~fixing.opened[server]]] = True
        if whole_users and problem.is_tied.any():
            has_a_choice |= problem.wrongly_split(arcs)
            has_a_choice = marked(problem.buyer[has_a_choice], problem.user_count)[problem.buyer]
        self.users = np.flatnonzero(has_a_choice)
        self.arcs = arcs.take(has_a_choice[user])
        self._decided = arcs.take(~has_a_choice[user])
        self._unpaid = problem.unpaid_move(self._decided) if whole_users else np.zeros(problem.user_count)
        self._unit = 2.0 ** np.floor(np.log2(np.median(problem.demand.max(axis=0)) / 8))
        """A power of two leaves whole demands whole, which HiGHS's cuts rely on."""

        paid = problem.linear_cost_of(self._decided) + float((problem.switching_cost * self._unpaid).sum())
        self.model = LinearModel(problem.base_cost + paid)
        self._add_columns()
        self._add_service()
        self._add_loads()
        self._add_quotas()
        if fixing.is_free.any():
            self._add_opening()
        if whole_users:
            self._add_suppliers()

    def start_from(self, plan: Blueprint) -> Floats:
        """HiGHS works out the columns that are left open."""
        shares = np.zeros(self._problem.cost.shape)
        shares[plan.deliveries.server, plan.deliveries.user] = plan.deliveries.share
        values = np.full(self.model.column_count, np.nan)
        values[self._share] = shares[self.arcs.server, self.arcs.user]
        values[self._switch] = plan.is_open
        values[self._haul] = plan.hauled[self._trunks]
        return values

    def plan_of(self, values: Floats) -> Blueprint:
        problem = self._problem
        share = values[self._share]
        chosen = self.arcs.changed(share=share).take(share > DUST)
        chosen = chosen.changed(share=chosen.share / totals(chosen.user, chosen.share, 0)[chosen.user])
        deliveries = joined(self._decided, chosen)
        hauled = np.zeros(problem.trunk.shape)
        hauled[self._trunks] = np.where(values[self._haul] > DUST * self._unit, values[self._haul], 0.0)
        if problem.has_plants:
            # Each hub gets exactly what it delivers.
            brought = hauled.sum(axis=1)
            correction = np.divide(problem.load_of(deliveries), brought, out=np.zeros(brought.shape), where=brought > 0)
            hauled *= correction[:, None]
        return Blueprint(values[self._switch] > 0.5, deliveries, hauled)

    def tolls_of(self, duals: Floats) -> Tolls:
        """HiGHS's signs may be wrong within its tolerance."""
        site = (-duals[self._capacity]).clip(0) - picked(duals, self._minimum, 0.0).clip(0)
        return Tolls(site, (-duals[self._quota]).clip(0))

    def _add_columns(self) -> None:
        problem = self._problem
        fixing = self._fixing
        arcs = self.arcs
        cost = problem.cost[arcs.server, arcs.user]
        self._is_switched = self._whole_users & problem.is_tied[arcs.user] & problem.is_move[arcs.server, arcs.user]
        """By arc: whether a switch pays for the move, and counts it."""
        cost = cost - self._is_switched * (problem.switching_cost * problem.portion)[arcs.user]
        self._share = self.model.add_columns(cost, 0, 1, whole=self._whole_users & problem.is_whole[arcs.user])
        fixed_cost = problem.candidates.fixed_cost
        self._switch = self.model.add_columns(fixed_cost, fixing.opened, ~fixing.closed, whole=fixing.is_free)
        is_usable = ~fixing.closed[problem.server_count :, None] & ~fixing.closed[: problem.server_count]
        self._trunks = np.nonzero(np.isfinite(problem.trunk) & is_usable)
        self._haul = self.model.add_columns(problem.trunk[self._trunks], 0, np.inf, unit=self._unit)

    def _add_service(self) -> None:
        served = self.model.add_rows(len(self.users), 1, 1)
        self.model.add_terms(served[self.users.searchsorted(self.arcs.user)], self._share)

    def _add_loads(self) -> None:
        problem = self._problem
        model = self.model
        shape = problem.capacity.shape
        count = problem.server_count
        sure = np.zeros(shape)
        sure[:, :count] = problem.load_of(self._decided)
        demand = problem.demand[:, self.arcs.user]
        period, plant, server = self._trunks

        def add_rows(is_wanted: Flags, limit: Floats, lower: Floats | float, upper: Floats | float) -> Ints:
            """By period and candidate: load − limit × open, without the load that is sure."""
            rows = np.full(shape, NONE)
            lower, upper = (np.broadcast_to(each, shape)[is_wanted] for each in (lower, upper))
            rows[is_wanted] = model.add_rows(len(lower), lower, upper, unit=self._unit)
            model.add_terms(rows[:, self.arcs.server], self._share, demand)
            model.add_terms(rows[period, count + plant], self._haul)
            model.add_terms(rows, self._switch, -limit)
            return rows

        # A sure load that is on a limit but for rounding error counts as on it.
        is_just_over = (sure > problem.capacity) & (sure <= problem.capacity + problem.play)
        is_just_under = (sure < problem.minimum) & (sure >= problem.minimum - problem.play)
        below = np.where(is_just_over, problem.capacity, sure)
        above = np.where(is_just_under, problem.minimum, sure)
        self._capacity = add_rows(np.ones(shape, bool), problem.capacity, -np.inf, -below)
        self._minimum = add_rows(problem.minimum > 0, problem.minimum, -above, np.inf)
        if problem.has_plants:
            is_fed = np.zeros(shape, bool)
            is_fed[:, :count] = problem.is_fed
            balance = add_rows(is_fed, np.zeros(shape), -sure, -sure)
            model.add_terms(balance[period, server], self._haul, -1.0)

    def _add_quotas(self) -> None:
        problem = self._problem
        model = self.model
        arcs = self.arcs
        left = problem.quota - problem.quota_used_by(self._decided)
        weight = problem.quota_weight[:, arcs.server, arcs.user]
        unit = np.full(len(left), self._unit)
        if (moves := problem.quota_of_moves) != NONE:
            left[moves] -= self._unpaid.sum()
            weight[moves, self._is_switched] = 0
            unit[moves] = 1
        self._quota = model.add_rows(len(left), -np.inf, left, unit=unit)
        model.add_terms(self._quota[:, None], self._share, weight)

        user = arcs.user[self._is_switched]
        buyers, buyer = distinct(problem.buyer[user])
        switches = model.add_switches(problem.switching_cost[problem.buyer.searchsorted(buyers)])
        self._gate(np.flatnonzero(self._is_switched), switches[buyer])
        model.add_terms(picked(self._quota, np.array(moves)), switches)

    def _add_opening(self) -> None:
        problem = self._problem
        model = self.model
        fixing = self._fixing
        is_free = fixing.is_free[self.arcs.server]
        self._gate(np.flatnonzero(is_free), self._switch[self.arcs.server[is_free]])
        sites, site = distinct(problem.candidates.site)
        is_required = marked(site[problem.candidates.required], len(sites))
        model.add_terms(model.add_rows(len(sites), is_required, 1)[site], self._switch)
        for echelon in Chooser(problem, fixing).echelons:
            switches = self._switch[echelon.rows]
            model.add_terms(model.add_rows(1, echelon.least, echelon.most), switches)
            # The other rows imply this one, but HiGHS finds its best cuts here.
            model.add_terms(model.add_rows(1, echelon.needed, np.inf, unit=self._unit), switches, echelon.room)

    def _add_suppliers(self) -> None:
        """A single buyer that a Group may share, or that may go short, switches on one supplier."""
        problem = self._problem
        supplier = problem.supplier[self.arcs.server]
        arcs = np.flatnonzero((problem.single & problem.is_tied)[self.arcs.user] & (supplier != SHORTAGE))
        offers, offer = distinct(supplier[arcs] * problem.user_count + problem.buyer[self.arcs.user[arcs]])
        switches = self.model.add_switches(np.zeros(len(offers)))
        self._gate(arcs, switches[offer])
        buyers, buyer = distinct(offers % problem.user_count)
        self.model.add_terms(self.model.add_rows(len(buyers), -np.inf, 1)[buyer], switches)

    def _gate(self, arcs: Ints, switch: Ints) -> None:
        """A user's shares under one switch sum to no more than that switch."""
        gates, gate = distinct(switch * self._problem.user_count + self.arcs.user[arcs])
        rows = self.model.add_rows(len(gates), -np.inf, 0)
        self.model.add_terms(rows[gate], self._share[arcs])
        self.model.add_terms(rows, gates // self._problem.user_count, -1.0)
