"""Reads the inputs into a model, collecting every fault on the way."""

import math
from dataclasses import replace

import numpy as np

from lanebook.problems import Problems
from lanebook.reading.constraints import Constraints
from lanebook.reading.declared import LARGEST_WHOLE
from lanebook.reading.inputs import Inputs
from lanebook.reading.layers import blank_layer, read_layer
from lanebook.reading.model import Model
from lanebook.reading.parts import Parts
from lanebook.reading.review.checks import review
from lanebook.reading.turns import read_turns
from lanebook.reading.user_demand import read_demand
from lanebook_solvers.arrays import NONE, Floats, Ints, joined, spread
from lanebook_solvers.network import Network
from lanebook_solvers.network import Network as Layer
from lanebook_solvers.traffic import Pairs, Product, Traffic, Turns


def read_model(inputs: Inputs, problems: Problems) -> Model | None:
    """None if there are faults. Raises `InputError` for one that ends the reading."""
    parts = Parts(inputs.layout.copy(), inputs.settings, inputs.values(problems))
    numbers = range(len(parts.products))
    demands = [read_demand(parts, product) for product in numbers]
    # Demand is never shared. The shared layer has the first product's, so that with one product it is the whole model.
    shared = read_layer(parts, NONE, blank_layer(parts), demands[0])
    own = [read_layer(parts, product, shared, demands[product]) for product in numbers]

    pairs, pair_demand = _read_pairs(parts)
    products = []
    for product, name in enumerate(parts.products.names):
        layer = _free_of_sourcing(own[product].layer, pairs.user[pairs.product == product])
        products.append(Product(name, own=layer, **parts.products.numbers(product)))
    rules = Constraints(parts.reader("Constraints"), parts.places, parts.products, parts.arc_set, parts.horizon)
    turns = read_turns(parts.reader("Turns"), parts.places, parts.products, parts.arc_set)
    if problems.error_count:
        return None

    layer = _open_to_any(shared.layer, products) if parts.products.are_named else shared.layer
    model = Model(
        network=_network(parts, layer, products, pairs, pair_demand, turns, rules),
        parts=parts,
        shared=layer,
        products=products,
        pairs=pairs,
        current=np.array([each.current for each in own]),
        timetables={product: each.timetable for product, each in enumerate([shared, *own], NONE) if each.timetable},
        constraint_cells=rules.cells,
    )
    review(model, problems)
    return None if problems.error_count else model


def _network(
    parts: Parts,
    shared: Layer,
    products: list[Product],
    pairs: Pairs,
    pair_demand: Floats,
    turns: Turns,
    rules: Constraints,
) -> Network:
    """The model as the solvers take it. They tell a plain one by its having no traffic, and no timeline."""
    settings = parts.settings
    if not parts.is_timed:
        shared = replace(shared, timeline=None)
        products = [replace(product, own=replace(product.own, timeline=None)) for product in products]
    has_rules = bool(parts.layout.tables.keys() & {"Turns", "Constraints"})
    has_origins = (parts.demands.origin != NONE).any()
    if not (parts.products.are_named or has_origins or has_rules or settings.max_flow):
        return shared
    budget = settings["Budget"] if settings.max_flow and settings["Budget"] is not None else math.inf
    traffic = Traffic(products, pairs, pair_demand, turns, rules.constraints, rules.terms, settings.max_flow, budget)
    return replace(shared, traffic=traffic)


def _read_pairs(parts: Parts) -> tuple[Pairs, Floats]:
    """And their demands, by period and pair."""
    pairs = []
    demands = []
    for product in range(len(parts.products)):
        origin, user, demand = parts.demands.paired(product)
        pairs.append(Pairs(np.full(len(user), product), origin, user))
        demands.append(demand)
    return joined(*pairs), np.hstack(demands)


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
    quickest = np.min([np.where(arcs.barred, LARGEST_WHOLE, arcs.transit) for arcs in own], axis=0)
    transit = np.where(barred, shared.arcs.transit, quickest)
    return replace(shared, arcs=replace(shared.arcs, barred=barred, transit=transit))
