"""Reads the inputs into a model, collecting every fault on the way."""

from dataclasses import replace

import numpy as np

from lanebook.problems import Problems
from lanebook.reading.constraints import Constraints
from lanebook.reading.declared import LARGEST_WHOLE
from lanebook.reading.design import with_design
from lanebook.reading.inputs import Inputs
from lanebook.reading.layers import blank_layer, read_layer
from lanebook.reading.model import Model
from lanebook.reading.parts import Parts
from lanebook.reading.qualities import read_attributes, with_qualities
from lanebook.reading.review.checks import review
from lanebook.reading.switches import switch_off
from lanebook.reading.turns import read_turns
from lanebook.reading.units.workbook import in_one_unit
from lanebook.reading.user_demand import read_demand
from lanebook_solvers.model.arrays import NONE, Floats, Ints, joined, spread
from lanebook_solvers.model.layer import Layer
from lanebook_solvers.model.network import Network, Product
from lanebook_solvers.model.objective import MOST_FLOW
from lanebook_solvers.model.tables import Pairs


def read_model(inputs: Inputs, problems: Problems) -> Model | None:
    """None if there are faults. Raises `InputError` for one that ends the reading."""
    layout = inputs.layout.copy()
    values = inputs.values(problems)
    switch_off(layout, values)
    parts = Parts(layout, in_one_unit(layout, inputs.settings, values), values)
    numbers = range(len(parts.products))
    demands = [read_demand(parts, product) for product in numbers]
    # Demand is never shared. The shared layer's is the first product's, and is not used.
    shared = read_layer(parts, NONE, blank_layer(parts), demands[0])
    own = [read_layer(parts, product, shared, demands[product]) for product in numbers]

    pairs, pair_demand = _read_pairs(parts)
    attributes = read_attributes(parts)
    products = []
    for product, name in enumerate(parts.products.names):
        layer = _free_of_sourcing(own[product].layer, pairs.user[pairs.product == product])
        layer = with_qualities(parts, product, layer, attributes)
        products.append(Product(name, own=layer, **parts.products.numbers(product)))
    pair_price = _read_pair_prices(parts, products, pairs)
    rules = Constraints(parts.reader("Constraints"), parts.places, parts.products, parts.arc_set, parts.horizon)
    turns = read_turns(parts.reader("Turns"), parts.places, parts.products, parts.arc_set)
    if problems.error_count:
        return None

    layer = _open_to_any(shared.layer, products) if parts.products.are_named else shared.layer
    settings = parts.settings
    network = Network(layer, products, pairs, pair_demand, turns, rules.constraints, rules.terms)
    network = replace(network, objective=settings.objective, attributes=attributes, pair_price=pair_price)
    if settings.objective == MOST_FLOW and settings["Budget"] is not None:
        network = replace(network, budget=settings["Budget"])
    model = Model(
        network=with_design(parts, network),
        parts=parts,
        timetables={product: each.timetable for product, each in enumerate([shared, *own], NONE) if each.timetable},
        constraint_cells=rules.cells,
    )
    review(model, problems)
    return None if problems.error_count else model


def _read_pairs(parts: Parts) -> tuple[Pairs, Floats]:
    """And their demands, by period and pair."""
    pairs = []
    demands = []
    for product in range(len(parts.products)):
        origin, user, demand = parts.demands.paired(product)
        pairs.append(Pairs(np.full(len(user), product), origin, user))
        demands.append(demand)
    return joined(*pairs), np.hstack(demands)


def _read_pair_prices(parts: Parts, products: list[Product], pairs: Pairs) -> Floats | None:
    """By period and pair. A blank is the user's price."""
    if not len(pairs) or "Selling price" not in parts.demands.reader:
        return None
    prices = []
    for number, product in enumerate(products):
        own = parts.demands.values_of_pairs("Selling price", number)
        of_user = product.own.by_period("users", "selling_price")[:, pairs.user[pairs.product == number]]
        prices.append(np.where(np.isnan(own), of_user, own))
    return np.hstack(prices)


def _free_of_sourcing(own: Layer, paired_users: Ints) -> Layer:
    """Sourcing is about the choice of a source, and a user with only pairs has none to make."""
    if not len(paired_users):
        return own
    is_paired = spread(paired_users, True, len(own.users), False)
    only_paired = is_paired & ~own.by_period("users", "demand").any(axis=0)
    return replace(own, users=replace(own.users, single=own.users.single & ~only_paired))


def _open_to_any(shared: Layer, products: list[Product]) -> Layer:
    """A shared arc is open if any product may use it, and as quick as the quickest of those."""
    own = [product.own.arcs for product in products]
    barred = np.all([arcs.barred for arcs in own], axis=0)
    too_far = np.any([arcs.too_far for arcs in own], axis=0)
    quickest = np.min([np.where(arcs.barred, LARGEST_WHOLE, arcs.transit) for arcs in own], axis=0)
    transit = np.where(barred, shared.arcs.transit, quickest)
    return replace(shared, arcs=replace(shared.arcs, barred=barred, transit=transit, too_far=too_far))
