"""Small random problems of network design. Each rule is either absent or drawn so that it often binds."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.model.layer import Layer, Timeline
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.tables import Arcs, Design, Hubs, OpenCount, Sizes, Sources, Users
from tests.support.design_oracle import design_value
from tests.support.fuels import random_fuels
from tests.support.networks import INF, Dice, mostly_feasible

DESIGN_RULES = ("counts", "sizes", "moves", "service")


@mostly_feasible(design_value)
def random_design(seed, *, depots=False, single=False, capacities=True, periods=0, rules=DESIGN_RULES):
    """Sources that serve users, or with `depots`, plants that serve them through hubs and sometimes directly.

    `design_value` gives the optimum. Each of `rules` appears in about half of the problems, or in all if it is alone.
    """
    dice = Dice(seed)
    m, h, n = dice.count(2, 3 if depots else 5), dice.count(2, 4) * depots, dice.count(3, 7)
    demand = dice.amounts((max(periods, 1), n), 0 if periods else 1, 9)
    peak = demand.sum(axis=1).max()

    def site_columns(count):
        capacity = dice.sometimes(np.ceil(peak * dice.random.uniform(0.3, 0.9, count)), INF, capacities, 0.9)
        status = dice.sometimes(dice.random.integers(1, 3, count), 0, 0.2, 0.3)
        return capacity, dice.amounts(count, 0, 5), dice.sometimes(dice.amounts(count, 5, 60), 0, 0.7, 0.9), status

    sources = Sources(np.arange(m), *site_columns(m), dice.sometimes(dice.amounts(m, 1, 8), 0, 0.25 * capacities))
    hubs = Hubs(m + np.arange(h), *site_columns(h))
    users = Users(
        m + h + np.arange(n), demand[0], single, shortage_cost=dice.sometimes(dice.amounts(n, 9, 40), INF, 0.15)
    )
    last = [*hubs.place, *(sources.place if not depots or dice.random.random() < 0.3 else [])]
    ends = [(tail, head) for tail in sources.place for head in hubs.place]
    ends += [(tail, head) for tail in last for head in users.place if dice.random.random() < 0.9]
    arcs = Arcs(*np.transpose(ends), dice.amounts(len(ends), 0, 12))
    timeline = Timeline()
    if periods:
        timeline = Timeline([f"period {t}" for t in range(periods)], changes={("users", "demand"): demand})
    layer = Layer([f"P{k}" for k in range(m + h + n)], sources, users, arcs, hubs, timeline)
    return with_design(Network.of_one_product(layer), dice, rules, capacities)


@mostly_feasible(design_value)
def random_fuel_design(seed, **shape):
    """The rules of design on top of heat values, losses, stores, attributes, vehicles and products."""
    return with_design(random_fuels.as_drawn(seed, **shape), Dice(seed + 1), DESIGN_RULES, capacities=True)


def with_design(network, dice, rules, capacities):
    drawn = [rule for rule in rules if len(rules) == 1 or dice.random.random() < 0.5]
    shared = network.shared
    design = Design()
    if "counts" in drawn:
        tables = [["sources"], ["hubs"], ["sources", "hubs"]][dice.count(0, 2) if len(shared.hubs) else 0]
        for table in tables:
            design = design.with_open_count(table, _count(dice, len(shared.sites(table))))
    if "sizes" in drawn:
        peak = sum(own.by_period("users", "demand").sum(axis=1).max() for own in network.own_layers)
        source_sizes = _sizes(dice, len(shared.sources), peak, capacities)
        hub_sizes = _sizes(dice, len(shared.hubs), peak, capacities).changed(minimum=0)
        network = replace(network, shared=replace(shared, source_sizes=source_sizes, hub_sizes=hub_sizes))
    if "moves" in drawn:
        network = _with_current_sources(network, dice)
        if not network.shared.users.switching_cost.any() or dice.random.random() < 0.5:
            design = replace(design, most_moved=dice.count(0, len(shared.users) - 1))
    if "service" in drawn:
        distance = dice.random.integers(1, 100, len(shared.arcs))
        network = network.with_layers(lambda layer: layer.with_columns("arcs", distance=distance))
        design = replace(design, service_distance=50, service_level=dice.random.choice([0.3, 0.5, 0.7, 0.9, 1]))
    return replace(network, design=design)


def _count(dice, site_count):
    least, most = sorted([dice.count(1, site_count), dice.count(1, site_count)])
    return [OpenCount(most=least), OpenCount(most=least), OpenCount(least=most), OpenCount(least, most)][
        dice.count(0, 3)
    ]


def _sizes(dice, site_count, peak, capacities):
    site = np.repeat(np.arange(site_count), dice.random.choice([0, 1, 2, 2, 3], site_count))
    count = len(site)
    return Sizes(
        site,
        dice.sometimes(np.ceil(peak * dice.random.uniform(0.2, 1, count)), INF, capacities, 0.85),
        dice.sometimes(dice.amounts(count, 1, 8), 0, 0.3 * capacities),
        dice.sometimes(dice.amounts(count, 0, 5), 0, 0.7, 1),
        dice.sometimes(dice.amounts(count, 1, 40), 0, 0.9, 0.9),
    )


def _with_current_sources(network, dice):
    arcs = network.shared.arcs
    places = network.shared.users.place

    def current():
        usual = [dice.random.choice([*arcs.tail[arcs.head == place]] or [0]) for place in places]
        return dice.sometimes(np.full(len(places), -1), usual, 0.3, 0.3)

    network = network.with_own_layers([own.with_columns("users", current=current()) for own in network.own_layers])
    cost = dice.sometimes(dice.amounts(len(places), 1, 30), 0, 0.6, 0.9)
    shared = network.shared.with_columns("users", current=network.own_layers[0].users.current)
    return replace(network, shared=shared).with_layers(lambda layer: layer.with_columns("users", switching_cost=cost))
