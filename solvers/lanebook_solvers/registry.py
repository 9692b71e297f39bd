"""The algorithms by name, and the features that each can honour."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from lanebook_solvers.features import FIXED_CHARGES, LINEAR, Feature, features_of
from lanebook_solvers.network import Network
from lanebook_solvers.plan import Outcome
from lanebook_solvers.run import Run
from lanebook_solvers.wording import listed, quoted


class RefusalError(Exception):
    """The chosen algorithm cannot honour a feature of the network."""


@dataclass(frozen=True)
class Algorithm:
    """Its modules are imported only when used."""

    name: str
    summary: str
    handles: frozenset[Feature]
    module: str
    """It has `solve(network, run) -> Outcome`."""
    conditions: str | None = None
    """For limits that features cannot express: a module with `objection(network) -> str | None`."""

    def solve(self, network: Network, run: Run) -> Outcome:
        solve: Callable[[Network, Run], Outcome] = import_module(f"lanebook_solvers.{self.module}").solve
        return solve(network, run)

    def objection(self, network: Network) -> str | None:
        """What in the network it cannot honour."""
        if self.handles == frozenset(Feature):
            return None
        if beyond := sorted(feature.value for feature in features_of(network) - self.handles):
            return listed(beyond)
        return import_module(f"lanebook_solvers.{self.conditions}").objection(network) if self.conditions else None


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        Algorithm("auto", "Chooses the fastest way to a proven plan", frozenset(Feature), "auto"),
        Algorithm(
            "korchemkin",
            "Cycles and exchanges between sources, step by step",
            frozenset({Feature.SINGLE_SOURCING}),
            "allocation.korchemkin",
            "allocation.korchemkin",
        ),
        Algorithm("network-simplex", "Least-cost flow through hubs and periods", LINEAR, "linear.network_simplex"),
        Algorithm(
            "lozovanu-pasha",
            "Rounds of average costs, for economies of scale",
            FIXED_CHARGES | {Feature.CURVES},
            "concave.lozovanu_pasha",
        ),
        Algorithm(
            "steiner",
            "Which arcs to build, when cost does not depend on quantity",
            FIXED_CHARGES | {Feature.SINGLE_SOURCING},
            "steiner.solver",
            "steiner.recognition",
        ),
        Algorithm("exact", "The whole model in a general solver", frozenset(Feature), "exact.whole_model"),
    )
}


def choose(name: str, network: Network) -> Algorithm:
    """The named algorithm, provided that it would ignore nothing in the network."""
    if objection := ALGORITHMS[name].objection(network):
        able = [other.name for other in ALGORITHMS.values() if not other.objection(network)]
        raise RefusalError(f'"{name}" cannot honour {objection}. Set Algorithm to {quoted(able, "or")}.')
    return ALGORITHMS[name]
