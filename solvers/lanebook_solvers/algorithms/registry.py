"""The algorithms that a planner can name."""

from lanebook_solvers.algorithms import auto
from lanebook_solvers.algorithms.catalogue import BY_NAME, Algorithm
from lanebook_solvers.model.wording import quoted
from lanebook_solvers.program.instance import Instance


class RefusalError(Exception):
    """The chosen algorithm cannot honour a feature of the network."""


_AUTO = Algorithm("auto", "Chooses the fastest way to a proven plan", None, lambda: auto)

ALGORITHMS = {algorithm.name: algorithm for algorithm in (_AUTO, *BY_NAME)}


def choose(name: str, instance: Instance) -> Algorithm:
    """The named algorithm, provided that it would ignore nothing in the network."""
    if objection := ALGORITHMS[name].objection(instance):
        able = [other.name for other in ALGORITHMS.values() if not other.objection(instance)]
        raise RefusalError(f'"{name}" cannot honour {objection}. Set Algorithm to {quoted(able, "or", len(able))}.')
    return ALGORITHMS[name]
