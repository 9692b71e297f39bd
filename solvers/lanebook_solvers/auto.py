"""The algorithm `auto`: picks a method by the shape of the network."""

from lanebook_solvers.allocation import tuned
from lanebook_solvers.features import ALLOCATION, LINEAR, Feature, features_of
from lanebook_solvers.network import Network
from lanebook_solvers.plan import Outcome
from lanebook_solvers.registry import ALGORITHMS
from lanebook_solvers.run import Run

_FEW_SOURCES = 100
_USERS_PER_SOURCE_TO_DECOMPOSE = 20


def solve(network: Network, run: Run) -> Outcome:
    features = features_of(network)
    if _suits_source_graph(network, features):
        return tuned.solve(network, run)
    if features <= LINEAR:
        return ALGORITHMS["network-simplex"].solve(network, run)
    if not features <= ALLOCATION and not ALGORITHMS["steiner"].objection(network):
        from lanebook_solvers.steiner import solver

        return solver.solve(network, run, to_the_limit=True)
    if Feature.SINGLE_SOURCING not in features and features & {Feature.ARC_FIXED_COSTS, Feature.CURVES}:
        from lanebook_solvers.concave import search

        return search.solve(network, run)
    if Feature.SINGLE_SOURCING in features and not features <= ALLOCATION:
        from lanebook_solvers import narrowing

        return narrowing.solve(network, run)
    return ALGORITHMS["exact"].solve(network, run)


def _suits_source_graph(network: Network, features: frozenset[Feature]) -> bool:
    m, n = len(network.sources), len(network.users)
    if not features <= ALLOCATION or m > _FEW_SOURCES:
        return False
    # With few users for each source, the opening decisions are the whole problem, and HiGHS is better at those.
    return Feature.SOURCE_OPENING not in features or n >= _USERS_PER_SOURCE_TO_DECOMPOSE * m
