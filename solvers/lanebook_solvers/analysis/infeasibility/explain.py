"""Solves ever less relaxed versions of a network that has no plan. The first that fails holds a cause."""

import math
from dataclasses import replace

import numpy as np

from lanebook_solvers.algorithms import auto
from lanebook_solvers.algorithms.rays import ray_of
from lanebook_solvers.analysis.infeasibility import whole_users
from lanebook_solvers.analysis.infeasibility.bars import bars_of
from lanebook_solvers.analysis.infeasibility.bottlenecks import bottlenecks
from lanebook_solvers.analysis.infeasibility.caps import caps_out_of_reach
from lanebook_solvers.analysis.infeasibility.cut_off import reached_demands, why_cut_off
from lanebook_solvers.analysis.infeasibility.design import design_causes, design_limits, without_design_limits
from lanebook_solvers.analysis.infeasibility.elastic import missed_by, stretched
from lanebook_solvers.analysis.infeasibility.floors import floors_in_conflict
from lanebook_solvers.analysis.infeasibility.relaxations import (
    giving_way,
    price_above_any_route,
    with_shortage,
    without_costs,
    without_floors,
)
from lanebook_solvers.analysis.infeasibility.wording import all_with_numbers, conflict_rows, least_change
from lanebook_solvers.model.arrays import Flags, Floats, marked
from lanebook_solvers.model.findings import Finding
from lanebook_solvers.model.ledger import Ledger
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.solution import Solution
from lanebook_solvers.model.tolerances import NO_GAP
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.mapping import loading_of, solution_of
from lanebook_solvers.program.rules import OPENING_MINIMUM, SINGLE_SOURCING
from lanebook_solvers.verifier import verify

_TIE_BREAK = 1e-5
"""Among changes of equal size, the one on cheaper edges wins by at most this."""
_TIE_BREAK_DECIMALS = 9
_SECONDS_BEYOND_A_CAP = 10
"""Once a cap is known to be the cause. The fullest plan under it is slow to prove, and adds little."""


def explain(
    instance: Instance, whole: Instance, run: Run, proof: Floats | None
) -> tuple[tuple[Finding, ...], Solution | None, Ledger | None]:
    """The causes, and the partial plan with its payments. It keeps every rule but demands and limits from below.

    `instance` is `whole` without its arcs of prohibitive cost. `proof` is any prices that showed there to be no plan.
    """
    network = instance.network
    if caps := caps_out_of_reach(instance, run):
        run = run.for_seconds(_SECONDS_BEYOND_A_CAP)
    inquiry = _Inquiry(instance.of(without_design_limits(network)), whole.network, run, has_a_remedy=bool(caps))
    inquiry.findings += design_causes(network, run)
    partial = None if inquiry.findings else inquiry.conduct()
    if any(design_limits(network)):
        partial = inquiry.partial_within(without_floors(network))
    causes = caps + inquiry.findings or _from_the_proof(instance, proof) or [_no_single_cause(run)]
    if partial is None:
        return tuple(causes), None, None
    partial = partial.tidied()
    causes += inquiry.bars_in_the_way(partial)
    return tuple(causes), partial, verify(with_shortage(without_floors(whole.network), 0), partial)


def _from_the_proof(instance: Instance, prices: Floats | None) -> list[Finding]:
    if prices is None:
        return []
    program = instance.program
    worth = prices * np.nan_to_num(program.limits.upper, posinf=0)
    dearest = np.argsort(worth, kind="stable")[: np.count_nonzero(worth < 0)]
    headline = f"The demands need more room than these limits have together: {all_with_numbers(program, dearest)}."
    return conflict_rows(program, dearest, headline)


def _no_single_cause(run: Run) -> Finding:
    reason = "Time ran out before the cause was found" if run.over else "The limits conflict only in combination"
    return Finding(f"No plan meets every demand and limit. {reason}. Set a Shortage cost to see who goes short.")


class _Inquiry:
    def __init__(self, instance: Instance, unbanned: Network, run: Run, *, has_a_remedy: bool = False) -> None:
        self.instance = instance
        self.unbanned = unbanned
        self.run = run
        self.has_a_remedy = has_a_remedy
        self.findings: list[Finding] = []

    def conduct(self) -> Solution | None:
        self.findings += floors_in_conflict(self.instance.program, self.run)
        if self.instance.network.objective.demand_is_ceiling:
            # With no demand to meet, only floors can be in the way.
            if not self.findings and not self.instance.program.is_linear and not self.run.over:
                self.findings.append(whole_users.floors_out_of_reach(self.instance))
            return None
        if self.findings:
            self._drop_the_floors()
        if (split := self._fullest_if_split()) is None:
            return None
        fullest = self._with_decisions(split)
        return None if fullest is None else self._cheapest_like(fullest)

    def partial_within(self, network: Network) -> Solution | None:
        """The partial plan keeps the limits on open sites and moves, which the search for causes had set aside."""
        self.instance = self.instance.of(network)
        fullest = None if network.objective.demand_is_ceiling else self._fullest(network).solution
        return None if fullest is None else self._cheapest_like(fullest)

    def bars_in_the_way(self, partial: Solution) -> list[Finding]:
        """Max distance and the pins, if more could be served without them."""
        network = self.instance.network
        program = self.instance.program
        is_short = self._must_serve & (missed_by(program, loading_of(program, partial)) < -self._dust)
        is_users = program.where_kind(lambda kind: kind.about == "user")
        short_users = marked(program.limits.row[is_short & is_users], len(network.shared.users))
        shortfall = self._unserved(partial)
        findings: list[Finding] = []
        least = shortfall
        for bar in bars_of(network, short_users):
            if self.run.over or (bar.is_both and least <= self._dust):
                break
            freer = _Inquiry(self.instance.of(bar.lifted), self.unbanned, self.run)
            fullest = freer._fullest(bar.lifted).solution
            left = shortfall if fullest is None else freer._unserved(fullest)
            if left < (least if bar.is_both else shortfall) - self._dust:
                findings.append(bar.finding(shortfall, left if left > self._dust else 0))
                least = min(least, left)
        return findings

    @property
    def _must_serve(self) -> Flags:
        program = self.instance.program
        return np.asarray(program.is_demand & np.isinf(program.limits.under_price))

    @property
    def _dust(self) -> float:
        return NO_GAP * float(self.instance.network.all_demands.sum())

    def _drop_the_floors(self) -> None:
        """An Initial stock cannot be wished away: if it has nowhere to go, there is no partial plan."""
        self.instance = self.instance.of(without_floors(self.instance.network))
        self.unbanned = without_floors(self.unbanned)

    def _fullest_if_split(self) -> Solution | None:
        program = self.instance.program
        must_serve = self._must_serve
        if (fullest := stretched(giving_way(program, must_serve), self.run)) is None:
            return None
        wanted = must_serve & reached_demands(program)
        self.findings += why_cut_off(self.instance, self.unbanned, np.flatnonzero(must_serve & ~wanted))
        if held_back := bottlenecks(fullest, wanted):
            self.findings += held_back if self.has_a_remedy else held_back + self._least_change(wanted)
        return solution_of(program, fullest.loading)

    def _least_change(self, wanted: Flags) -> list[Finding]:
        program = self.instance.program
        gives = program.where_kind(lambda kind: kind.is_listed)
        costs = program.edges.cost.clip(0)
        tie_break = (_TIE_BREAK * costs / (costs.max(initial=0) or 1)).round(_TIE_BREAK_DECIMALS)
        if (roomy := stretched(replace(giving_way(program, gives, wanted), objective=tie_break), self.run)) is None:
            return []
        closing = " Or lower the demand, or set a Shortage cost to let some of it go unmet."
        return least_change(program, np.where(gives, roomy.missed, 0.0), closing)

    def _with_decisions(self, split: Solution) -> Solution | None:
        """Add single sourcing, and the Minimums of sources that may close."""
        if self.instance.applying.isdisjoint({SINGLE_SOURCING, OPENING_MINIMUM}):
            return split if self.findings else None
        oversized = whole_users.oversized_users(self.instance.program, self._must_serve)
        self.findings += oversized
        whole = self._fullest(self.instance.network)
        if whole.bound == math.inf:
            self.findings.append(whole_users.floors_out_of_reach(self.instance))
            self._drop_the_floors()
            return self._fullest(self.instance.network).solution
        if whole.solution is None:
            return None
        unserved = self._unserved(whole.solution)
        if unserved > self._unserved(split) + self._dust and not oversized:
            trial = self._fullest(self.instance.network.with_users_split()).solution
            works = trial is not None and self._unserved(trial) <= self._dust
            proven = whole.bound >= self.run.good_enough(unserved)
            self.findings.append(
                whole_users.no_packing(self.instance.network, unserved, proven=proven, splitting_works=works)
            )
        return whole.solution if self.findings else None

    def _fullest(self, network: Network) -> Found:
        return auto.solve(self.instance.of(with_shortage(without_costs(network), 1)), self.run)

    def _unserved(self, solution: Solution) -> float:
        program = self.instance.program
        return -float(missed_by(program, loading_of(program, solution))[self._must_serve].sum())

    def _cheapest_like(self, fullest: Solution) -> Solution:
        """A plan that serves as much as `fullest`, at a sensible cost."""
        if ray_of(self.instance, self.run):
            return fullest
        eager = with_shortage(self.instance.network, price_above_any_route(self.instance.program))
        priced = auto.solve(self.instance.of(eager), self.run).solution
        is_as_full = priced is not None and self._unserved(priced) <= self._unserved(fullest) + self._dust
        return priced if priced is not None and is_as_full else fullest
