"""Explains a network that has no plan, and finds the partial plan that serves the most."""

import math
from dataclasses import replace

import numpy as np

from lanebook_solvers import auto
from lanebook_solvers.arrays import Flags
from lanebook_solvers.diagnosis import whole_users
from lanebook_solvers.diagnosis.arrival import too_early
from lanebook_solvers.diagnosis.bottlenecks import Bottlenecks
from lanebook_solvers.diagnosis.cycles import endless_cycle
from lanebook_solvers.diagnosis.least_change import advice, least_change
from lanebook_solvers.diagnosis.minimums import lower_minimums
from lanebook_solvers.diagnosis.relaxations import (
    price_above_any_route,
    with_shortage,
    without_costs,
    without_decisions,
    without_minimums,
)
from lanebook_solvers.ledger import Ledger
from lanebook_solvers.linear.graph import NetworkGraph
from lanebook_solvers.network import Network
from lanebook_solvers.periods.static_form import StaticForm
from lanebook_solvers.plan import Finding, Outcome, Solution
from lanebook_solvers.prohibitive import bar, prohibitive_arcs
from lanebook_solvers.run import Run
from lanebook_solvers.verifier import verify
from lanebook_solvers.wording import amount


def explain(network: Network, run: Run) -> tuple[tuple[Finding, ...], Solution | None, Ledger | None]:
    """The causes, and the partial plan with its payments. It keeps every rule but demands and minimums."""
    form = StaticForm(network, run, prune=False)
    early, is_early = too_early(network)
    inquiry = _Inquiry(bar(form.network, prohibitive_arcs(form.network)), run)
    partial = inquiry.conduct(is_early.ravel())
    causes = (*early, *form.findings(tuple(inquiry.findings)))
    if not causes:
        reason = "Time ran out before the cause was found" if run.over else "The limits conflict only in combination"
        causes = (
            Finding(f"No plan meets every demand and limit. {reason}. Set a Shortage cost to see who goes short."),
        )
    if partial is None or not _keeps_initial_stock(form.network, partial):
        return causes, None, None
    solution = form.solution(partial.tidied())
    return causes, solution, verify(_partial_rules(network), solution)


class _Inquiry:
    """Solves ever less relaxed versions of the network. The first that fails holds a cause."""

    def __init__(self, network: Network, run: Run) -> None:
        self.network, self.run, self.findings = network, run, list[Finding]()
        self.must_serve = np.isinf(network.users.shortage_cost)
        self.dust = 1e-9 * float(network.users.demand.sum())

    def conduct(self, explained: Flags) -> Solution | None:
        split = self._fullest(without_decisions(self.network))
        if split.bound == math.inf:
            easy = with_shortage(without_costs(without_decisions(self.network)), 0)
            self.network, self.findings = lower_minimums(self.network, easy, self.run)
            split = self._fullest(without_decisions(self.network))
        if split.solution is None:
            return None
        if self._unserved(split.solution) > self.dust:
            self._find_bottlenecks(split.solution, explained)
        fullest = self._decide(split)
        return None if fullest is None else self._cheapest_like(fullest)

    def _fullest(self, network: Network) -> Outcome:
        return auto.solve(with_shortage(without_costs(network), 1), self.run)

    def _unserved(self, solution: Solution) -> float:
        return float(solution.shortage[self.must_serve].sum())

    def _find_bottlenecks(self, fullest: Solution, explained: Flags) -> None:
        linear = without_decisions(self.network)
        bottlenecks = Bottlenecks(NetworkGraph(with_shortage(linear, 1)), fullest, self.must_serve)
        self.findings += bottlenecks.findings(explained)
        view = NetworkGraph(linear)
        if change := least_change(view, view.ceilings, self.run):
            self.findings += advice(view, change)
        if not self.findings and not explained.any():
            self.findings.append(Finding(f"The limits leave {amount(self._unserved(fullest))} of the demand unserved."))

    def _decide(self, split: Outcome) -> Solution | None:
        """Add single sourcing, and the Minimums of sources that may close."""
        network, sources = self.network, self.network.sources
        assert split.solution is not None
        if not network.single.any() and not (sources.optional & (sources.minimum > 0)).any():
            return split.solution
        oversized = whole_users.oversized_users(network)
        self.findings += oversized
        whole = self._fullest(network)
        if whole.bound == math.inf:
            self.findings.append(whole_users.minimums_out_of_reach(network))
            self.network = without_minimums(network)
            return self._fullest(self.network).solution
        if whole.solution is None:
            return None
        unserved, if_split = self._unserved(whole.solution), self._unserved(split.solution)
        if unserved > if_split + self.dust and not oversized:
            splittable = replace(network, users=replace(network.users, single=np.zeros(1, bool)))
            trial = self._fullest(splittable).solution
            works = trial is not None and self._unserved(trial) <= self.dust
            proven = whole.bound >= self.run.good_enough(unserved)
            self.findings.append(whole_users.no_packing(network, unserved, proven=proven, splitting_works=works))
        elif not self.findings and unserved <= self.dust:
            return None
        return whole.solution

    def _cheapest_like(self, fullest: Solution) -> Solution:
        """A plan that serves as much as `fullest`, at a sensible cost."""
        if endless_cycle(self.network):
            return fullest
        priced = auto.solve(with_shortage(self.network, price_above_any_route(self.network)), self.run).solution
        return priced if priced and self._unserved(priced) <= self._unserved(fullest) + self.dust else fullest


def _keeps_initial_stock(network: Network, partial: Solution) -> bool:
    """Unlike a Minimum, stock cannot be wished away."""
    stock = network.sources.is_stock
    return bool(np.allclose(partial.supply[stock], network.sources.capacity[stock], rtol=1e-9, atol=0))


def _partial_rules(network: Network) -> Network:
    relaxed = with_shortage(without_minimums(network), 0)
    if network.timeline is None:
        return relaxed
    changes = {key: values for key, values in network.timeline.changes.items() if key[1] != "minimum"}
    return replace(relaxed, timeline=replace(network.timeline, changes=changes))
