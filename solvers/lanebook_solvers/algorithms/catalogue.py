"""What each algorithm handles. Their modules are imported only when used, since every click starts Python afresh."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.wording import listed
from lanebook_solvers.program import rules
from lanebook_solvers.program.builder import Rule
from lanebook_solvers.program.instance import Instance


class Method(Protocol):
    def objection(self, instance: Instance) -> str | None:
        """What it cannot honour, although it handles every rule that applies."""

    def solve(self, instance: Instance, run: Run) -> Found:
        """The instance must have no endless ray."""


@dataclass(frozen=True)
class Algorithm:
    name: str
    summary: str
    handles: frozenset[Rule] | None
    """None for all that a program can hold."""
    method: Callable[[], Method]
    approximates: bool = False
    """Whether it stops within Accuracy, not within Gap."""
    proves_quickly: bool = False
    """Whether a proof costs it so little that it can be asked for one at each of many prices."""

    def objection(self, instance: Instance) -> str | None:
        if self.handles is not None and (beyond := instance.applying - self.handles):
            return listed(sorted(rule.label for rule in beyond))
        return self.method().objection(instance)

    def solve(self, instance: Instance, run: Run) -> Found:
        return self.method().solve(instance, run)


def _korchemkin() -> Method:
    from lanebook_solvers.algorithms.allocation import korchemkin

    return korchemkin


def _tuned_allocation() -> Method:
    from lanebook_solvers.algorithms.allocation import tuned

    return tuned


def _tuned_assignment() -> Method:
    from lanebook_solvers.algorithms.assignment import tuned

    return tuned


def _tuned_location() -> Method:
    from lanebook_solvers.algorithms.location import tuned

    return tuned


def _network_simplex() -> Method:
    from lanebook_solvers.algorithms import network_simplex

    return network_simplex


def _lozovanu_pasha() -> Method:
    from lanebook_solvers.algorithms.concave import lozovanu_pasha

    return lozovanu_pasha


def _pivot_search() -> Method:
    from lanebook_solvers.algorithms.concave import pivot_search

    return pivot_search


def _steiner() -> Method:
    from lanebook_solvers.algorithms.steiner.solver import TreeSearch

    return TreeSearch(to_the_limit=False)


def _steiner_to_the_limit() -> Method:
    from lanebook_solvers.algorithms.steiner.solver import TreeSearch

    return TreeSearch(to_the_limit=True)


def _pilipchuk() -> Method:
    from lanebook_solvers.algorithms.routes import pilipchuk

    return pilipchuk


def _column_generation() -> Method:
    from lanebook_solvers.algorithms.routes import column_generation

    return column_generation


def _tran_ho() -> Method:
    from lanebook_solvers.algorithms.routes import tran_ho

    return tran_ho


def _general() -> Method:
    from lanebook_solvers.algorithms.mip import narrowing

    return narrowing


def _exact() -> Method:
    from lanebook_solvers.algorithms.mip import exact

    return exact


_FLOW = rules.ONE_FLOW | {rules.HEAT_VALUES, rules.MOST_PROFIT}
_CONCAVE = _FLOW | rules.FIXED_CHARGES | {rules.CURVES}
_TREES = (rules.FIXED_CHARGES - {rules.STOCK_FLOORS, rules.ATTRIBUTE_PRICES}) | {rules.SINGLE_SOURCING}
_ROUTES = rules.LINEAR | {rules.MOST_FLOW}

BY_NAME = (
    Algorithm(
        "korchemkin",
        "Cycles and exchanges between sources, step by step",
        rules.ALLOCATION,
        _korchemkin,
    ),
    Algorithm("network-simplex", "Least-cost flow through hubs and periods", _FLOW, _network_simplex),
    Algorithm("lozovanu-pasha", "Rounds of average costs, for economies of scale", _CONCAVE, _lozovanu_pasha),
    Algorithm("steiner", "Which arcs to build, when cost does not depend on quantity", _TREES, _steiner),
    Algorithm("pilipchuk", "Least cost for several products, with a certificate", rules.LINEAR, _pilipchuk),
    Algorithm(
        "column-generation",
        "Least cost or most flow, route by route",
        _ROUTES | {rules.MOST_PROFIT},
        _column_generation,
    ),
    Algorithm(
        "tran-ho",
        "Most flow within a budget, to a set Accuracy",
        _ROUTES - {rules.STOCK_FLOORS},
        _tran_ho,
        approximates=True,
    ),
    Algorithm("exact", "The whole model in a general solver", None, _exact),
)

_ONE_GRAPH = {rules.PRODUCTS, rules.TURNS, rules.CONSTRAINTS, rules.ATTRIBUTE_CAPS}

ALLOCATION = Algorithm(
    "allocation",
    "Prices on the sources, then whole users",
    rules.ALLOCATION | {rules.BLENDS, rules.VEHICLES},
    _tuned_allocation,
    proves_quickly=True,
)
ASSIGNMENT = Algorithm(
    "assignment",
    "Prices on the sources and the users, where arcs lose some of what they carry",
    rules.ALLOCATION | {rules.BLENDS, rules.VEHICLES, rules.LOSSES, rules.CONSTRAINTS, rules.ATTRIBUTE_CAPS},
    _tuned_assignment,
    proves_quickly=True,
)
SIMPLEX = Algorithm("simplex", "The network simplex", _FLOW | _ONE_GRAPH, _network_simplex)
LOCATION = Algorithm(
    "location",
    "Prices on the users, then sets of open sites",
    rules.ALLOCATION | rules.DESIGN | {rules.PASSING, rules.BLENDS, rules.VEHICLES},
    _tuned_location,
)
TREES = Algorithm("trees", "A Steiner tree", _TREES, _steiner_to_the_limit)
PIVOTS = Algorithm("pivots", "A search at true costs", _CONCAVE | _ONE_GRAPH | {rules.OPENING_MINIMUM}, _pivot_search)
GENERAL = Algorithm("general", "Routes or HiGHS", None, _general)

WAYS_OF_AUTO = (ALLOCATION, ASSIGNMENT, SIMPLEX, LOCATION, TREES, PIVOTS, GENERAL)


def way_for(instance: Instance) -> Algorithm:
    """The first that does not object."""
    return next(way for way in WAYS_OF_AUTO if way.objection(instance) is None)
