"""What rules add their edges, choices and limits to."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lanebook_solvers.model.arrays import NO_ROWS, NONE, Floats, Ints, cells_where, joined, marked
from lanebook_solvers.model.network import Network
from lanebook_solvers.program.program import Completion, Program
from lanebook_solvers.program.sides import Sides
from lanebook_solvers.program.tables import Bands, Choices, Edges, Gates, LimitKind, Limits, Step, Weights


@dataclass(frozen=True, eq=False)
class Rule:
    """One thing that a network can ask for. An algorithm refuses a rule that applies unless it names that rule."""

    label: str
    """As it stands in a refusal."""
    applies: Callable[[Network], bool]
    define: Callable[["Builder"], None]
    is_extra: bool = False
    """Whether `auto` first seeks a plan without it. Such a rule adds only limits, and comes after all others."""


def always(_network: Network) -> bool:
    return True


@dataclass(frozen=True, eq=False)
class Some:
    """Some of a builder's edges, with their numbers."""

    numbers: Ints
    edges: Edges

    def take(self, rows: ArrayLike) -> "Some":
        chosen = np.asarray(rows)
        return Some(self.numbers[chosen], self.edges.take(chosen))


class Builder:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.sides: list[Sides] = []
        """By product."""
        first_node = first_commodity = 0
        for product in range(len(network.products)):
            self.sides.append(Sides(network, product, first_node, first_commodity))
            first_node = int(self.sides[-1].roots[-1]) + 1
            first_commodity += len(self.sides[-1].roots)
        self.switches: dict[tuple[str, int], Ints] = {}
        """By table and product, for later rules: the choice that opens each row, or NONE."""
        self._node_count = first_node
        self._blocks: list[Some] = []
        self._edge_count = self._limit_count = self._choice_count = 0
        self._extra_costs: list[tuple[Ints, Floats]] = []
        self._amendments: dict[str, list[tuple[Ints, ArrayLike]]] = defaultdict(list)
        self._closed = [NO_ROWS]
        self._kinds: dict[LimitKind, int] = {}
        self._limits = [Limits(NO_ROWS)]
        self._terms = [Weights(NO_ROWS)]
        self._choices = [Choices(np.empty(0))]
        self._gates = [Gates(NO_ROWS)]
        self._choice_terms = [Weights(NO_ROWS)]
        self._bands = [Bands(NO_ROWS)]
        self._completions: list[Completion] = []
        self._is_extra = False

    def apply(self, rule: Rule) -> None:
        self._is_extra = rule.is_extra
        rule.define(self)

    def add_edges(self, sides: Sides, edges: Edges) -> Some:
        """They are all of one step."""
        added = Some(self._edge_count + np.arange(len(edges)), edges.changed(product=sides.product))
        self._edge_count += len(edges)
        if len(edges):
            self._blocks.append(added)
        return added

    def edges_of(self, product: int, *steps: Step) -> Some:
        """Of one product, or with NONE of all."""
        blocks = [each for each in self._blocks if each.edges.step[0] in steps]
        blocks = [each for each in blocks if product in (NONE, each.edges.product[0])]
        numbers = np.concatenate([NO_ROWS, *(each.numbers for each in blocks)])
        return Some(numbers, joined(Edges(NO_ROWS), *(each.edges for each in blocks)))

    def charge(self, some: Some, cost: Floats) -> None:
        """Add to the cost per unit."""
        self._extra_costs.append((some.numbers, cost))

    def amend(self, some: Some, **columns: ArrayLike) -> None:
        """Set columns of edges that are already there. Only the finished program shows it."""
        for name, values in columns.items():
            self._amendments[name].append((some.numbers, values))

    def close(self, some: Some) -> None:
        self._closed.append(some.numbers)

    @property
    def costs(self) -> Floats:
        """By edge, so far."""
        costs = np.concatenate([np.empty(0), *(each.edges.cost for each in self._blocks)])
        for edges, cost in self._extra_costs:
            costs[edges] += cost
        return costs

    def add_choices(self, choices: Choices) -> Ints:
        self._choices.append(choices)
        self._choice_count += len(choices)
        return np.arange(self._choice_count - len(choices), self._choice_count)

    def gate(self, some: Some, choice: Ints, weight: Floats | float = 1.0) -> None:
        """An edge whose choice is NONE stays open."""
        self._gates.append(Gates.of(some.numbers, choice, weight).take(choice != NONE))

    def add_bands(self, bands: Bands) -> None:
        self._bands.append(bands)

    def complete_by(self, completion: Completion) -> None:
        self._completions.append(completion)

    def add_limits(self, kind: LimitKind, limits: Limits) -> Ints:
        number = self._kinds.setdefault(kind, len(self._kinds))
        self._limits.append(limits.changed(kind=number, is_extra=self._is_extra))
        self._limit_count += len(limits)
        return np.arange(self._limit_count - len(limits), self._limit_count)

    def weigh(self, terms: Weights) -> None:
        self._terms.append(terms)

    def weigh_choices(self, terms: Weights) -> None:
        self._choice_terms.append(terms)

    def limit(
        self,
        kind: LimitKind,
        product: int,
        members: Some,
        row: Ints,
        *,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
        under_price: ArrayLike = np.inf,
        weight: Floats | None = None,
    ) -> Ints:
        """Bound what the members of each row carry. For product NONE, that is in Factor × quantity.

        The bounds are by period and row, or by row alone for all periods together. Returns the limits in that shape,
        with NONE where nothing is bounded.
        """
        spans_periods = max(np.ndim(lower), np.ndim(upper)) == 1
        low, high, price = np.broadcast_arrays(*np.atleast_2d(lower, upper, under_price))
        cells = cells_where((low > 0) | (high < np.inf))
        number = np.full(low.shape, NONE)
        if not len(cells[0]):
            return number
        period = NONE if spans_periods else cells[0]
        limits = Limits.of(cells[1], product, period, low[cells], high[cells], price[cells])
        number[cells] = self.add_limits(kind, limits)
        self.weigh_rows(number, product, members, row, weight)
        return number

    def weigh_rows(self, limit: Ints, product: int, members: Some, row: Ints, weight: Floats | None = None) -> None:
        """Put each member in the limit of its period and row, if there is one."""
        own = limit[members.edges.period if len(limit) > 1 else 0, row]
        counts = own != NONE
        if product == NONE and (self.network.factors != 1).any():
            weight = self.network.factors[members.edges.product]
        self.weigh(Weights.of(own, members.numbers, 1.0 if weight is None else weight).take(counts))

    def program(self) -> Program:
        network = self.network
        edges = joined(Edges(NO_ROWS), *(each.edges for each in self._blocks))
        roots = np.concatenate([sides.roots for sides in self.sides])
        is_used = marked(edges.tail, self._node_count) | marked(edges.head, self._node_count)
        is_used[roots] = True
        packed = np.append(0, is_used.cumsum())
        edges = edges.changed(tail=packed[edges.tail], head=packed[edges.head], cost=self.costs)
        for name, amendments in self._amendments.items():
            amended = np.array(getattr(edges, name))
            for numbers, values in amendments:
                amended[numbers] = values
            edges = edges.changed(**{name: amended})
        commodities = [sides.commodities.changed(root=packed[sides.roots]) for sides in self.sides]
        demand_nodes = self.sides[0].demand_nodes()
        objective = network.objective
        delivered = np.where(edges.step == Step.SERVE, network.factors[edges.product], 0.0)
        value = objective.cost * edges.cost + objective.revenue * edges.revenue + objective.delivered * delivered
        program = Program(
            network,
            edges,
            packed[[*(sides.first_node for sides in self.sides), self._node_count]],
            joined(*commodities),
            tuple(self._kinds),
            joined(*self._limits),
            joined(*self._terms),
            objective.sense * value,
            objective.sense * objective.cost * network.committed_cost,
            bool(objective.cost),
            joined(*self._choices),
            joined(*self._gates),
            joined(*self._choice_terms),
            np.where(is_used[demand_nodes], packed[demand_nodes], NONE),
            joined(*self._bands),
            tuple(self._completions),
        )
        return program.keeping(~marked(np.concatenate(self._closed), len(edges)))
