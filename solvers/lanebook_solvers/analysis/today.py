"""What serving each user from its Current source costs, at the same prices as the plan."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lanebook_solvers.algorithms import auto
from lanebook_solvers.algorithms.rays import ray_of
from lanebook_solvers.analysis.built import as_built
from lanebook_solvers.analysis.infeasibility.relaxations import without_floors
from lanebook_solvers.analysis.study import Study
from lanebook_solvers.model.arrays import (
    NO_ROWS,
    NONE,
    Flags,
    Floats,
    Ints,
    cells_where,
    joined,
    marked,
    picked,
    spread,
    totals,
)
from lanebook_solvers.model.layer import Layer
from lanebook_solvers.model.ledger import Ledger, Payment
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.objective import LEAST_COST
from lanebook_solvers.model.result import Result, Status
from lanebook_solvers.model.run import Options, Run
from lanebook_solvers.model.solution import Quantities, Solution
from lanebook_solvers.model.tables import SITE_TABLES, Design, Opening, Pairs, Terms
from lanebook_solvers.model.tolerances import LIMIT_SLACK, ON_BOUNDARY
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.rules import ATTRIBUTE_CAPS, STOCK_FLOORS
from lanebook_solvers.verifier import ledger_of

_SECONDS_FOR_A_SOLVE = 5.0


@dataclass(frozen=True, eq=False)
class TodaysPlan:
    cost_by_user: Floats
    """By product and user, without the fixed costs of sites. NaN where it cannot be told."""
    total: float
    """All that the users of known cost cause, fixed costs included."""
    overloaded: Ints
    """The sources and hubs, as places, whose Capacity it exceeds."""
    ledger: Ledger
    over_their_caps: Sequence[str] = ()
    """The attributes whose Limit it exceeds."""


def todays_plan(network: Network, current: Ints) -> TodaysPlan:
    """`current` is by product and user. A hub that is a Current source is itself supplied in the cheapest way."""
    network = replace(network, design=Design())
    usual = np.array([_usual_arcs(own, places) for own, places in zip(network.own_layers, current, strict=True)])
    has_demand = np.array([own.by_period("users", "demand").any(axis=0) for own in network.own_layers])
    has_no_ceiling = np.array([np.isinf(own.by_period("users", "demand")).any(axis=0) for own in network.own_layers])
    usual[has_no_ceiling] = NONE
    is_known = (usual != NONE) & has_demand
    is_straight = (network.shared.source_at[current[is_known]] != NONE).all()
    # Stock that the plan must keep, today's sources must supply too.
    needs_a_solve = not is_straight or STOCK_FLOORS.applies(network)
    if needs_a_solve and (study := _by_solving(network, np.where(is_known, current, NONE))):
        ledger = study.ledger
        cost = study.by_user(study.paid_for_served)
    elif is_straight:
        ledger, cost = _straight_from_the_sources(network, usual)
    else:
        return TodaysPlan(np.where(has_demand, np.nan, 0.0), np.nan, NO_ROWS, Ledger(NO_ROWS))
    cost_by_user = np.where(is_known | ~has_demand, cost, np.nan)
    overloaded = _overloaded(as_built(network, ledger), ledger)
    return TodaysPlan(cost_by_user, ledger.total, overloaded, ledger, _over_their_caps(network, ledger))


def sales_forgone(study: Study) -> Floats:
    """By product and user: what its Demand would bring in beyond what the plan earns. Today, all of it is met."""
    network = study.network
    forgone = np.zeros((len(network.products), len(network.shared.users)))
    if not network.objective.revenue:
        return forgone
    served = study.solution.served
    met = served.changed(quantity=network.in_units_of_demand(served)).take(served.origin == NONE)
    for product, own in enumerate(network.own_layers):
        demand = own.by_period("users", "demand")
        unmet = np.where(np.isinf(demand), 0.0, demand - met.of_product(product).by_period(*demand.shape))
        forgone[product] = (unmet * own.by_period("users", "selling_price")).sum(axis=0)
    return forgone


def _usual_arcs(own: Layer, current: Ints) -> Ints:
    """By user: the cheapest arc from its Current source, barred or not; or NONE."""
    arcs = own.arcs
    usual = np.flatnonzero(spread(own.users.place, current, len(own.places), NONE)[arcs.head] == arcs.tail)
    sent = arcs.cost[usual] + picked(own.sources.unit_cost, own.source_at[arcs.tail[usual]], 0.0)
    dearest_first = usual[np.argsort(-sent / arcs.efficiency[usual], kind="stable")]
    return spread(own.user_at[arcs.head[dearest_first]], dearest_first, len(own.users), NONE)


def _straight_from_the_sources(network: Network, usual: Ints) -> tuple[Ledger, Floats]:
    """Goods are bought and sent in the period of the demand."""
    parts = []
    for product, own in enumerate(network.own_layers):
        demand = np.where(usual[product] == NONE, 0.0, own.by_period("users", "demand"))
        period, user = cells_where(demand)
        parts.append(Quantities.of(user, demand[period, user], period, product))
    met = joined(*parts)
    shared = network.shared
    layers = network.own_layers
    arc = usual[met.product, met.row]
    source = shared.source_at[shared.arcs.tail[arc]]
    grade = np.array([own.grade for own in layers])[met.product, source]
    heat_value = np.array([own.sources.heat_value for own in layers])[met.product, source]
    efficiency = np.array([own.arcs.efficiency for own in layers])[met.product, arc]
    served = met.changed(quantity=met.quantity / heat_value, grade=grade)
    flow = served.changed(row=arc, quantity=served.quantity / efficiency)
    supply = flow.changed(row=source)

    def at_once(layer: Layer) -> Layer:
        return layer.with_columns("arcs", transit=0).with_columns("users", shortage_cost=np.inf)

    ledger = ledger_of(network.with_layers(at_once), Solution(flow, supply, served))
    freight = ledger.take(np.isin(ledger.kind, [Payment.TRANSPORT, Payment.ARC_OPENING, Payment.VEHICLES]))
    prices = np.array([own.by_period("sources", "unit_cost") for own in as_built(network, ledger).own_layers])
    user_count = usual.shape[1]
    cost = totals(
        freight.product * user_count + shared.user_at[shared.arcs.head[freight.row]], freight.amount, usual.size
    )
    price = prices[supply.product, supply.period, source]
    for number, attribute in enumerate(network.attributes):
        at_source = np.array([own.amounts[number].sources for own in layers])[met.product, source]
        on_arc = np.array([own.amounts[number].arcs for own in layers])[met.product, arc]
        price += attribute.price * (at_source + on_arc)
    cost += totals(served.product * user_count + served.row, supply.quantity * price, usual.size)
    return ledger, cost.reshape(usual.shape)


def _by_solving(network: Network, current: Ints) -> Study | None:
    """The best plan in which each user is pinned to its Current source. If need be, limits are lifted."""
    for today in _ever_freer(_pinned(network, current)):
        instance = Instance(today)
        run = Run(Options(time_limit=_SECONDS_FOR_A_SOLVE))
        if not ray_of(instance, run) and (solution := auto.solve(instance, run).solution) is not None:
            solution = solution.tidied()
            return Study(today, Result(Status.FEASIBLE, "auto", solution, ledger_of(today, solution)))
    return None


def _pinned(network: Network, current: Ints) -> Network:
    """Users without a Current source are left out. What is in use today is allowed, whatever its Status or distance."""
    in_use = marked(current[current != NONE], len(network.places))

    def allowed(layer: Layer) -> Layer:
        for table in ("sources", "hubs"):
            sites = getattr(layer, table)
            status = np.where(sites.excluded & in_use[sites.place], Opening.CONSIDER, sites.status)
            layer = layer.with_columns(table, status=status)
        return layer

    layers = []
    for own, places in zip(network.own_layers, current, strict=True):
        is_usual: Flags = picked(places, own.user_at[own.arcs.head]) == own.arcs.tail
        demand = np.where(places == NONE, 0.0, own.by_period("users", "demand"))
        pinned = own.with_columns("users", pinned=places, single=False, demand=demand)
        if network.objective.demand_is_ceiling:
            pinned = pinned.with_columns("users", shortage_cost=np.inf)
        layers.append(pinned.with_columns("arcs", barred=own.arcs.barred & ~is_usual))
    today = network.with_own_layers(layers).with_layers(allowed)
    return replace(today, pairs=Pairs(NO_ROWS), pair_demand=network.pair_demand[:, :0], objective=LEAST_COST)


def _ever_freer(today: Network) -> Iterator[Network]:
    yield today
    if ATTRIBUTE_CAPS.applies(today):
        today = replace(today, attributes=[replace(each, limit=np.inf) for each in today.attributes])
        yield today

    def unlimited(layer: Layer) -> Layer:
        for table in ("sources", "hubs", "arcs"):
            layer = layer.with_columns(table, capacity=np.inf)
        for sized in SITE_TABLES:
            layer = layer.with_sizes(sized, layer.sizes(sized).changed(capacity=np.inf))
        return layer.with_columns("sources", total_capacity=np.inf)

    def unblended(layer: Layer) -> Layer:
        no_limit = np.full(len(layer.users), np.inf)
        return replace(layer, amounts=[replace(each, least=-no_limit, most=no_limit) for each in layer.amounts])

    today = without_floors(today).with_layers(unblended)
    today = replace(today, constraints=(), terms=Terms(NO_ROWS))
    yield today
    yield today.with_layers(unlimited)


def _over_their_caps(network: Network, ledger: Ledger) -> list[str]:
    lines = ledger.lines(Payment.ATTRIBUTE)
    caused = totals(lines.row, lines.quantity, len(network.attributes))
    return [
        attribute.name
        for attribute, total in zip(network.attributes, caused, strict=True)
        if total > attribute.limit + LIMIT_SLACK * abs(total)
    ]


def _overloaded(network: Network, ledger: Ledger) -> Ints:
    places = []
    for kind, table in ((Payment.PURCHASE, "sources"), (Payment.HANDLING, "hubs")):
        lines = ledger.lines(kind)
        capacity = network.shared.by_period(table, "capacity").sum(axis=0)
        load = totals(lines.row, network.factors[lines.product] * lines.quantity, len(capacity))
        places.append(getattr(network.shared, table).place[load > capacity * (1 + ON_BOUNDARY)])
    return np.concatenate(places)
