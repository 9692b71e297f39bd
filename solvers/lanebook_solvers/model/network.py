"""The one model that every algorithm solves. docs/mathematics.md states it in formulas."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from lanebook_solvers.model.arrays import NO_ROWS, NONE, Flags, Floats, Ints, dot
from lanebook_solvers.model.curves import Curve
from lanebook_solvers.model.layer import Layer, without_shared_terms
from lanebook_solvers.model.objective import LEAST_COST, Objective
from lanebook_solvers.model.solution import Quantities
from lanebook_solvers.model.tables import Attribute, Constraint, Design, Pairs, SiteTable, Terms, Turns


@dataclass(frozen=True, eq=False)
class Product:
    """The only product of a model that names none has an empty name, and no limits of its own."""

    name: str
    factor: float
    own: Layer
    heat_value: float = 1.0
    """Of its pairs' goods. Other goods have that of their source."""

    def heat_of(self, origin: Ints, grade: Ints) -> Floats:
        """For goods of a pair's `origin`, or else of a `grade`."""
        of_grades = np.append(self.own.sources.heat_value, self.heat_value)
        return np.where(origin == NONE, of_grades[grade], self.heat_value)


@dataclass(frozen=True, eq=False)
class Network:
    """There is always at least one product and one period, and all layers have the same rows.

    Limits, fixed costs, vehicles and Status count twice: in the `shared` layer for the sum of Factor × quantity, and in
    a product's `own` for that product alone. Everything else, such as costs, demands, stock and sourcing, is read from
    the product's own layer only.
    """

    shared: Layer
    products: Sequence[Product]
    pairs: Pairs = field(default_factory=lambda: Pairs(NO_ROWS))
    pair_demand: Floats = field(default_factory=lambda: np.zeros((1, 0)))
    """By period and pair."""
    turns: Turns = field(default_factory=lambda: Turns(NO_ROWS))
    constraints: Sequence[Constraint] = ()
    terms: Terms = field(default_factory=lambda: Terms(NO_ROWS))
    objective: Objective = LEAST_COST
    budget: float = math.inf
    attributes: Sequence[Attribute] = ()
    pair_price: Floats | None = None
    """By period and pair: the selling price, if that is not simply the user's."""
    design: Design = field(default_factory=Design)

    @classmethod
    def of_one_product(cls, layer: Layer, **rest: Any) -> "Network":
        return cls(layer, [Product("", 1.0, without_shared_terms(layer))], **rest)

    @property
    def places(self) -> Sequence[str]:
        return self.shared.places

    @property
    def curves(self) -> Sequence[Curve]:
        return self.shared.curves

    @property
    def periods(self) -> Sequence[str]:
        return self.shared.timeline.periods

    @property
    def period_count(self) -> int:
        return self.shared.period_count

    @property
    def factors(self) -> Floats:
        return np.array([product.factor for product in self.products])

    @property
    def own_layers(self) -> list[Layer]:
        return [product.own for product in self.products]

    @property
    def layers(self) -> list[Layer]:
        return [self.shared, *self.own_layers]

    def numbered_layers(self) -> Iterator[tuple[int, Layer]]:
        """The shared layer as product NONE, and then each product's own."""
        return enumerate(self.layers, NONE)

    def with_layers(self, change: Callable[[Layer], Layer]) -> "Network":
        """With the same change made to every layer."""
        changed = self.with_own_layers([change(own) for own in self.own_layers])
        return replace(changed, shared=change(self.shared))

    def with_own_layers(self, layers: Sequence[Layer]) -> "Network":
        products = [replace(product, own=own) for product, own in zip(self.products, layers, strict=True)]
        return replace(self, products=products)

    @property
    def all_demands(self) -> Floats:
        """Of every user, pair, product and period, in one row."""
        tables = [own.by_period("users", "demand") for own in self.own_layers]
        return np.concatenate([table.ravel() for table in (*tables, self.pair_demand)])

    def weighed(self, quantities: Quantities) -> float:
        """The sum of Factor × quantity."""
        return dot(self.factors[quantities.product], quantities.quantity)

    def in_units_of_demand(self, quantities: Quantities) -> Floats:
        """Each quantity times its heat value."""
        heat = np.ones(len(quantities))
        for number, product in enumerate(self.products):
            own = quantities.product == number
            heat[own] = product.heat_of(quantities.origin[own], quantities.grade[own])
        return heat * quantities.quantity

    def with_users_split(self) -> "Network":
        return self.with_layers(lambda layer: layer.with_columns("users", single=False))

    @property
    def committed_cost(self) -> float:
        """The fixed costs that every plan pays."""
        tables = [sites for layer in self.layers for sites in (layer.sources, layer.hubs)]
        return float(sum(sites.fixed_cost[sites.included].sum() for sites in tables))

    def may_close(self, table: SiteTable, layer: Layer) -> Flags:
        """Where opening is the plan's decision: for all products in the shared layer, or else for one."""
        sites = layer.sites(table)
        if layer is not self.shared:
            return sites.optional
        is_counted_or_sized = layer.is_sized(table) | self.design.open_count(table).is_limited
        return np.asarray(sites.optional | (is_counted_or_sized & ~sites.included & ~sites.excluded))

    def counts_moves(self, own: Layer) -> Flags:
        """By user: whether it matters that a product comes from another supplier than today."""
        matters = (self.shared.users.switching_cost > 0) | math.isfinite(self.design.most_moved)
        return np.asarray(matters & (own.users.current != NONE))

    def when(self, period: int) -> str:
        """` in period 3`, to follow a name in a message. Nothing where there is only one period, or for NONE."""
        return f" in {self.periods[period]}" if self.period_count > 1 and period != NONE else ""

    def for_product(self, product: int) -> str:
        """` for "coal"`, likewise."""
        name = "" if product == NONE else self.products[product].name
        return f' for "{name}"' if name else ""
