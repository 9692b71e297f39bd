"""The compiled form of a network."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from lanebook_solvers.model.arrays import (
    NO_ROWS,
    NONE,
    Flags,
    Floats,
    Ints,
    dot,
    joined,
    least,
    marked,
    positions,
    totals,
)
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.solution import Quantities
from lanebook_solvers.model.tolerances import LIMIT_SLACK, NO_GAP
from lanebook_solvers.program.tables import (
    OF_THE_METHOD,
    Bands,
    Choices,
    Commodities,
    Edges,
    Gates,
    LimitKind,
    Limits,
    Loading,
    Weights,
)

_MOST_UNITS_IN_THE_LEAST_LIMIT = 2**10
_MOST_UNITS_IN_A_DEMAND = 2**20

Completion = Callable[[Floats, Floats], None]
"""Given the sums by limit, it turns on the cheapest of the choices that a plan needs although they gate nothing."""


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise `offset + objective·flow`, and if it `counts_cost` the costs of choices and curves too.

    Each commodity is a circulation through its root. Each product's nodes are numbered in one run, from
    `first_node[product]`. A limit bounds the sum of its `terms` in the edges and its `choice_terms`.
    """

    network: Network
    edges: Edges
    first_node: Ints
    commodities: Commodities
    kinds: tuple[LimitKind, ...]
    limits: Limits
    terms: Weights
    objective: Floats
    offset: float = 0.0
    counts_cost: bool = True
    choices: Choices = field(default_factory=lambda: Choices(np.empty(0)))
    gates: Gates = field(default_factory=lambda: Gates(NO_ROWS))
    choice_terms: Weights = field(default_factory=lambda: Weights(NO_ROWS))
    demand_nodes: Ints = field(default_factory=lambda: NO_ROWS)
    """For the first product, by period and place: the node at which a demand would be taken, or NONE."""
    bands: Bands = field(default_factory=lambda: Bands(NO_ROWS))
    completions: tuple[Completion, ...] = ()

    @property
    def node_count(self) -> int:
        return int(self.first_node[-1])

    @property
    def is_linear(self) -> bool:
        return not len(self.choices) and bool((self.edges.curve == NONE).all())

    @cached_property
    def has_plain_routes(self) -> bool:
        """Whether nothing is lost on the way, and each demand is simply the flow on one exit."""
        asked = self.terms.take(self.is_demand[self.terms.limit])
        return bool((self.edges.gain == 1).all() and (asked.value == 1).all() and len(asked) == self.is_demand.sum())

    @cached_property
    def weights(self) -> Any:
        """`terms` as a SciPy matrix, by limit and edge."""
        from scipy.sparse import csr_array

        cells = (self.terms.limit, self.terms.member)
        return csr_array((self.terms.value, cells), shape=(len(self.limits), len(self.edges)))

    def where_kind(self, test: Callable[[LimitKind], object]) -> Flags:
        """By limit."""
        return np.array([bool(test(kind)) for kind in self.kinds], bool)[self.limits.kind]

    def kind_of(self, limit: int) -> LimitKind:
        return self.kinds[int(self.limits.kind[limit])]

    @cached_property
    def is_demand(self) -> Flags:
        return self.where_kind(lambda kind: kind.is_demand)

    @cached_property
    def is_coupled(self) -> Flags:
        """By limit: whether it weighs a choice."""
        return marked(self.choice_terms.limit, len(self.limits))

    @cached_property
    def unit(self) -> float:
        """The power of two to which the engine's tolerances are relative.

        It is near the usual quantity, but smaller if the least limit would drown, as far as the largest demand allows.
        """
        sizes = np.abs(self.limits.stated) / self.row_scale
        usable = np.isfinite(sizes) & (sizes > 0) & self.where_kind(lambda kind: kind.about) & ~self.is_coupled
        if not usable.any():
            return 1.0
        demands = sizes[usable & self.is_demand & (self.limits.lower > 0)]
        usual = np.median(demands if len(demands) else sizes[usable])
        unit = min(usual, _MOST_UNITS_IN_THE_LEAST_LIMIT * sizes[usable].min())
        unit = max(unit, demands.max(initial=0) / _MOST_UNITS_IN_A_DEMAND)
        return float(2.0 ** np.round(np.log2(unit)))

    @cached_property
    def row_scale(self) -> Floats:
        """By limit: a power of two near its usual weight."""
        terms = self.terms
        count = len(self.limits)
        logarithms = totals(terms.limit, np.log2(np.abs(terms.value)), count)
        return np.asarray(2.0 ** np.round(logarithms / np.bincount(terms.limit, minlength=count).clip(1)))

    @cached_property
    def has_positive(self) -> Flags:
        """By limit: whether it gives any edge a positive weight."""
        return marked(self.terms.limit[self.terms.value > 0], len(self.limits))

    @cached_property
    def has_negative(self) -> Flags:
        return marked(self.terms.limit[self.terms.value < 0], len(self.limits))

    @cached_property
    def choice_range(self) -> tuple[Floats, Floats]:
        """By limit: the least and the most that the choices can add to its sum."""
        terms = self.choice_terms
        extreme = terms.value * self.choices.most[terms.member]
        count = len(self.limits)
        return totals(terms.limit, extreme.clip(None, 0), count), totals(terms.limit, extreme.clip(0), count)

    @cached_property
    def term_ceiling(self) -> Floats:
        """By term: the most that its limit, if firm, lets its edge carry."""
        limits = self.relaxed.limits
        terms = self.terms
        above = np.where(~self.has_negative & np.isinf(limits.over_price), limits.upper, np.inf)
        below = np.where(~self.has_positive & np.isinf(limits.under_price), limits.lower, -np.inf)
        return np.asarray(np.where(terms.value > 0, above[terms.limit], below[terms.limit]) / terms.value).clip(0)

    @cached_property
    def ceiling(self) -> Floats:
        """By edge: the most that any one firm limit lets it carry."""
        return least(self.terms.member, self.term_ceiling, len(self.edges))

    @cached_property
    def pulled(self) -> Flags:
        """The edges on which less flow can break a limit."""
        terms = self.terms
        has_floor = np.isfinite(self.limits.lower)[terms.limit]
        has_ceiling = np.isfinite(self.limits.upper)[terms.limit]
        return marked(terms.member[np.where(terms.value > 0, has_floor, has_ceiling)], len(self.edges))

    @cached_property
    def rewards_volume(self) -> Flags:
        """The edges on which a larger quantity can cost less in all."""
        return np.isin(self.edges.curve, [k for k, curve in enumerate(self.network.curves) if curve.rewards_volume])

    @property
    def relaxed(self) -> "Program":
        """The linear program in which curves are free, and each limit has the choices that suit it best."""
        return self if self.is_linear else self._relaxed

    @cached_property
    def _relaxed(self) -> "Program":
        lowest, highest = self.choice_range
        lower = self.limits.lower - highest
        upper = self.limits.upper - lowest
        # What is then left of most limits on choices is that flows are not negative.
        lower[self.is_coupled & ~self.has_negative & (lower <= 0)] = -np.inf
        upper[self.is_coupled & ~self.has_positive & (upper >= 0)] = np.inf
        return replace(
            self,
            edges=self.edges.changed(curve=NONE),
            limits=self.limits.changed(lower=lower, upper=upper),
            choices=Choices(np.empty(0)),
            gates=Gates(NO_ROWS),
            choice_terms=Weights(NO_ROWS),
            bands=Bands(NO_ROWS),
            completions=(),
        )

    def needed_choices(self, flow: Floats) -> Floats:
        """The cheapest choices that fit the flow."""
        chosen = self.room_for(flow)
        for complete in self.completions:
            complete(self.terms.sums(flow, len(self.limits)), chosen)
        return chosen

    def room_for(self, flow: Floats) -> Floats:
        """The least of each choice that makes room for the flow on the edges that it gates."""
        load = totals(self.gates.choice, self.gates.weight * flow[self.gates.edge], len(self.choices))
        return np.asarray(np.maximum(load > 0, np.ceil(load / self.choices.size * (1 - LIMIT_SLACK))))

    def charges(self, flow: Floats, chosen: Floats) -> float:
        """The costs of choices and curves."""
        paid = dot(self.choices.cost, chosen)
        if len(bands := self.bands):
            paid += dot(bands.rate * chosen[bands.choice], self.terms.sums(flow, len(self.limits))[bands.limit])
        for number, curve in enumerate(self.network.curves):
            paid += float(curve.cost(flow[(self.edges.curve == number) & (flow > 0)]).sum())
        return paid

    def load(self, flow: Floats, chosen: Floats | None = None) -> Floats:
        """By limit: its sum. The choices are by default those that the flow needs."""
        chosen = self.needed_choices(flow) if chosen is None else chosen
        load = self.terms.sums(flow, len(self.limits)) + self.choice_terms.sums(chosen, len(self.limits))
        if (counts_charges := self.where_kind(lambda kind: kind.counts_charges)).any():
            load[counts_charges] += self.charges(flow, chosen)
        return load

    def load_of(self, loading: Loading) -> Floats:
        """Like `load`, and right also for the limits that count heat."""
        load = self.load(loading.flow(len(self.edges)))
        if (counts_heat := self.where_kind(lambda kind: kind.counts_heat)).any():
            energy = totals(loading.edge, loading.quantity * self.heat[loading.commodity], len(self.edges))
            load[counts_heat] = self.terms.sums(energy, len(load))[counts_heat]
        return load

    @cached_property
    def heat(self) -> Floats:
        """By commodity: its heat value."""
        kinds = self.commodities
        return self.network.in_units_of_demand(
            Quantities.of(kinds.root, 1.0, 0, kinds.product, kinds.origin, kinds.grade)
        )

    def value(self, flow: Floats, chosen: Floats | None = None) -> float:
        """The objective at the true curves. Infinite if those take the plan over a limit on its cost."""
        chosen = self.needed_choices(flow) if chosen is None else chosen
        limits = self.limits
        missed = limits.missed_by(self.load(flow, chosen))
        charges = self.charges(flow, chosen)
        is_over = missed > NO_GAP * (np.abs(limits.upper) + charges)
        if is_over[self.where_kind(lambda kind: kind.counts_charges)].any():
            return math.inf
        price = np.where(missed < 0, limits.under_price, limits.over_price)
        penalty = dot(np.abs(missed), np.nan_to_num(price, posinf=0))
        return float(self.offset + dot(self.objective, flow) + penalty + (charges if self.counts_cost else 0))

    def with_limits(self, limits: Limits, terms: Weights) -> "Program":
        """With further limits, of a method's own. `terms` numbers them from 0."""
        return replace(
            self,
            kinds=(*self.kinds, OF_THE_METHOD),
            limits=joined(self.limits, limits.changed(kind=len(self.kinds))),
            terms=joined(self.terms, terms.changed(limit=terms.limit + len(self.limits))),
        )

    def with_limit(self, weights: Floats, lower: float, upper: float) -> "Program":
        edges = np.flatnonzero(weights)
        return self.with_limits(Limits.of([NONE], lower=lower, upper=upper), Weights.of(0, edges, weights[edges]))

    def with_ceilings(self, edges: Ints, upper: Floats | float) -> "Program":
        numbers = np.arange(len(edges))
        return self.with_limits(Limits.of(numbers, upper=upper), Weights(numbers, edges))

    def keeping(self, edges: Flags) -> "Program":
        """Limits, choices and nodes keep their numbers."""
        if edges.all():
            return self
        kept = np.flatnonzero(edges)
        number = positions(kept, len(edges))
        terms = self.terms.take(edges[self.terms.member])
        gates = self.gates.take(edges[self.gates.edge])
        return replace(
            self,
            edges=self.edges.take(kept),
            objective=self.objective[kept],
            terms=terms.changed(member=number[terms.member]),
            gates=gates.changed(edge=number[gates.edge]),
        )

    def without_limits(self, limits: Flags) -> "Program":
        """They keep their numbers, but say nothing."""
        lower = np.where(limits, -np.inf, self.limits.lower)
        upper = np.where(limits, np.inf, self.limits.upper)
        terms = self.terms.take(~limits[self.terms.limit])
        return replace(self, limits=self.limits.changed(lower=lower, upper=upper), terms=terms)

    def without_objective(self) -> "Program":
        return replace(self, objective=np.zeros(len(self.edges)), offset=0.0, counts_cost=False)


@dataclass(frozen=True, eq=False)
class Reached:
    """A `Found` in a program's own terms."""

    loading: Loading | None
    bound: float
    prices: Floats | None = None
    certificate: Any = None
