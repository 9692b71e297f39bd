"""The figures of a verified plan that several result tables share."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lanebook.reading.model import Model
from lanebook.results.formats import units_of
from lanebook.results.tables import Column, Shown
from lanebook_solvers.analysis.paths import Routing
from lanebook_solvers.analysis.sensitivity.rates import Sensitivity
from lanebook_solvers.analysis.sensitivity.what_if import prices_as_decided, sensitivity_of
from lanebook_solvers.analysis.study import Study
from lanebook_solvers.model.arrays import NONE, Columns, Floats, Ints, column, picked, totals
from lanebook_solvers.model.ledger import Payment
from lanebook_solvers.model.result import Result
from lanebook_solvers.model.solution import Quantities
from lanebook_solvers.verifier import Audit
from lanebook_solvers.verifier.design import near_demand

DECIMALS = 9
"""Figures that are differences or long sums are rounded to these, so that they show no dust."""


def without_dust(values: Floats) -> Floats:
    """For figures of either sign. Adding zero turns −0 into 0."""
    return values.round(DECIMALS) + 0.0


@dataclass(frozen=True, eq=False)
class Deliveries(Columns):
    """What each supplier, a place, brings each user over all periods: by product and user, and the largest first."""

    product: Ints = column(np.intp)
    user: Ints = column(np.intp, NONE)
    supplier: Ints = column(np.intp, NONE)
    quantity: Floats = column(float, 0)


class Facts:
    """Tables by user are by product and user, and leave out the demands that have a From.

    Demand, what is `met` of it and shortages are in the unit of demand. All else is in the goods' own.
    """

    def __init__(self, model: Model, result: Result) -> None:
        self.model = model
        self.result = result
        self.study = Study(model.network, result)
        self.network = self.study.network
        """With each site in the size that the plan gave it."""
        self.solution = self.study.solution
        self.ledger = self.study.ledger
        self.products = range(len(self.network.products))
        self.has_heat_values = model.parts.has_heat_values
        self.units = units_of(model)
        self._names = np.array([*self.network.places, None], object)

    def names(self, places: Ints) -> NDArray[Any]:
        """None for NONE."""
        return self._names[places]

    def product_column(self, products: Ints) -> list[Column]:
        """No column in a model that names no product."""
        names = [product.name for product in self.network.products]
        return [Column("Product", Shown.NAME, np.array([*names, None], object)[products])] if any(names) else []

    def period_column(self, title: str, periods: Ints) -> list[Column]:
        """No column in a model without periods."""
        horizon = self.model.horizon
        return [Column(title, Shown.PERIOD, np.array([*horizon.periods, None], object)[periods])] if horizon else []

    def arc_columns(self, arcs: Ints) -> list[Column]:
        """From and To, and Arc if arcs have names. NONE is no arc."""
        ends = self.network.shared.arcs
        columns = [
            Column("From", Shown.NAME, self.names(picked(ends.tail, arcs))),
            Column("To", Shown.NAME, self.names(picked(ends.head, arcs))),
        ]
        if names := self.model.arc_set.names:
            named = [names[arc] or None if 0 <= arc < len(names) else None for arc in arcs.tolist()]
            columns.append(Column("Arc", Shown.NAME, named))
        return columns

    @property
    def delivered(self) -> float:
        return self.network.weighed(self.solution.served)

    def as_energy(self, quantities: Quantities) -> Quantities:
        """In the unit of demand."""
        return quantities.changed(quantity=self.network.in_units_of_demand(quantities))

    def energy_column(self, quantities: Quantities, row: Ints, row_count: int) -> list[Column]:
        """`row` is the table's row for each quantity, or NONE. No column in a model without heat values."""
        if not self.has_heat_values:
            return []
        energy = totals(row + 1, self.network.in_units_of_demand(quantities), row_count + 1)[1:]
        return [Column("Energy", Shown.DEMAND, energy.round(DECIMALS))]

    @cached_property
    def met(self) -> Quantities:
        return self.as_energy(self.solution.served)

    @cached_property
    def arriving(self) -> Quantities:
        """The flows, less their losses."""
        flow = self.solution.flow
        efficiency = np.array([own.arcs.efficiency for own in self.network.own_layers])
        return flow.changed(quantity=flow.quantity * efficiency[flow.product, flow.row])

    @cached_property
    def lost_in_store(self) -> Quantities:
        """Of each period's closing stock. After the last period nothing is lost."""
        stock = self.solution.stock
        loss = np.array([own.stores.loss for own in self.network.own_layers])[stock.product, stock.row]
        return stock.changed(quantity=stock.quantity * loss * (stock.period < self.network.period_count - 1))

    @cached_property
    def demand(self) -> Floats:
        return np.array([own.by_period("users", "demand").sum(axis=0) for own in self.network.own_layers])

    @cached_property
    def received(self) -> Floats:
        return self.study.by_user(self.solution.served)

    @cached_property
    def shortage(self) -> Floats:
        lines = self.ledger.lines(Payment.SHORTAGE)
        short = self.study.by_user(Quantities(lines.row, lines.quantity, product=lines.product))
        # The ledger has one line for a user's own shortage and one for each of its pairs'.
        if len(self.network.pairs):
            short = np.minimum(short, (self.demand - self.study.by_user(self.met)).clip(0))
        return short

    @property
    def shortage_paid(self) -> Floats:
        prices = np.array([own.users.shortage_cost for own in self.network.own_layers])
        return np.asarray(self.shortage * np.nan_to_num(prices, posinf=0))

    @property
    def switching_paid(self) -> Floats:
        """It is paid once, and counts for the first product that moves."""
        lines = self.ledger.lines(Payment.SWITCHING)
        paid = np.zeros(self.demand.shape)
        paid[self.has_moved.argmax(axis=0)[lines.row], lines.row] = lines.amount
        return paid

    @cached_property
    def near_demand(self) -> float:
        """What is served from within the Service distance."""
        return near_demand(Audit(self.network, self.solution))

    @cached_property
    def cost_to_serve(self) -> Floats:
        """The purchase, transport, handling, holding and attributes of each user's goods, with what is lost."""
        return self.study.by_user(self.study.paid_for_served).round(DECIMALS)

    @property
    def routing(self) -> Routing:
        return self.study.routing

    @cached_property
    def deliveries(self) -> Deliveries:
        """The supplier is the place that the last arc comes from, or for an Initial stock the user's own."""
        shared = self.network.shared
        if self.study.is_direct:
            flow = self.arriving.take(self.arriving.origin == NONE)
            parts = Deliveries(
                flow.product, shared.user_at[shared.arcs.head[flow.row]], shared.arcs.tail[flow.row], flow.quantity
            )
        else:
            routes = self.routing.routes
            supplier = np.array(routes.place)
            supplier[self.routing.legs.route] = shared.arcs.tail[self.routing.legs.arc]
            parts = Deliveries(routes.product, routes.user, supplier, routes.received).take(routes.serves_a_user)
        shape = (len(self.products), len(shared.users), len(shared.places))
        cells, cell = np.unique(
            np.ravel_multi_index((parts.product, parts.user, parts.supplier), shape), return_inverse=True
        )
        product, user, supplier = np.unravel_index(cells, shape)
        quantity = totals(cell, parts.quantity, len(cells))
        return Deliveries(product, user, supplier, quantity).take(np.lexsort((-quantity, user, product)))

    @cached_property
    def main_supplier(self) -> Ints:
        """The largest, or NONE."""
        main = np.full(self.demand.shape, NONE)
        smallest_first = self.deliveries.take(np.arange(len(self.deliveries))[::-1])
        main[smallest_first.product, smallest_first.user] = smallest_first.supplier
        return main

    @cached_property
    def has_moved(self) -> NDArray[np.bool_]:
        """Whether anything comes from elsewhere than the user's Current source."""
        current = self.model.current
        deliveries = self.deliveries
        others = deliveries.take(deliveries.supplier != current[deliveries.product, deliveries.user])
        moved = np.zeros(current.shape, bool)
        moved[others.product, others.user] = True
        return np.asarray(moved & (current != NONE))

    @cached_property
    def sensitivity(self) -> Sensitivity | None:
        return sensitivity_of(self.study)

    @cached_property
    def prices(self) -> Floats | None:
        """By limit of the study's program: what raising it by one adds to the cost."""
        return self.sensitivity.prices if self.sensitivity else prices_as_decided(self.study)

    @cached_property
    def prices_for_caps(self) -> Floats | None:
        """A cap's price is worth a further solve, even with periods or products."""
        return prices_as_decided(self.study, of_any_shape=True) if self.prices is None else self.prices

    @property
    def revenue(self) -> float | None:
        """None unless the aim is profit and the plan is whole."""
        return self.ledger.revenue if self.network.objective.revenue and not self.result.partial else None

    def weighed_by_row(self, quantities: Quantities, row_count: int) -> Floats:
        """The sums of Factor × quantity."""
        return totals(quantities.row, self.network.factors[quantities.product] * quantities.quantity, row_count)
