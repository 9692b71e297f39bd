"""The algorithms by name, and the features that each can honour."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from lanebook_solvers.features import LINEAR, Feature, features_of
from lanebook_solvers.network import Network
from lanebook_solvers.plan import Outcome
from lanebook_solvers.run import Run
from lanebook_solvers.wording import listed, quoted


class RefusalError(Exception):
    """The chosen algorithm cannot honour a feature of the network."""


@dataclass(frozen=True)
class Algorithm:
    name: str
    summary: str
    handles: frozenset[Feature]
    module: str
    """Imported only when used. It has `solve(network, run) -> Outcome`."""

    def solve(self, network: Network, run: Run) -> Outcome:
        solve: Callable[[Network, Run], Outcome] = import_module(f"lanebook_solvers.{self.module}").solve
        return solve(network, run)


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        Algorithm("auto", "Chooses the fastest way to a proven plan", frozenset(Feature), "auto"),
        Algorithm(
            "korchemkin",
            "Cycles and exchanges between sources, step by step",
            frozenset({Feature.SINGLE_SOURCING}),
            "allocation.korchemkin",
        ),
        Algorithm("network-simplex", "Least-cost flow through hubs and periods", LINEAR, "linear.network_simplex"),
        Algorithm("exact", "The whole model in a general solver", frozenset(Feature), "exact.whole_model"),
    )
}


def choose(name: str, network: Network) -> Algorithm:
    """The named algorithm, provided that it would ignore nothing in the network."""
    algorithm = ALGORITHMS[name]
    if algorithm.handles == frozenset(Feature):
        return algorithm
    needed = features_of(network)
    if beyond := sorted(feature.value for feature in needed - algorithm.handles):
        able = [other.name for other in ALGORITHMS.values() if needed <= other.handles]
        raise RefusalError(f'"{name}" cannot honour {listed(beyond)}. Set Algorithm to {quoted(able, "or")}.')
    return algorithm
