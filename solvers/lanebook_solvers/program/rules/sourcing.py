"""Who may deliver to a user: its Pinned source, or any one supplier."""

import numpy as np

from lanebook_solvers.model.arrays import NONE
from lanebook_solvers.model.network import Network
from lanebook_solvers.program.builder import Builder, Rule, Some
from lanebook_solvers.program.tables import Choices, LimitKind, Limits, Step, Weights

ONE_SUPPLIER = LimitKind("One supplier")


def deliveries_of(builder: Builder, product: int) -> Some:
    judged = builder.edges_of(product, Step.JOURNEY, Step.TAKE)
    return judged.take(judged.edges.came_by != NONE)


def has_pins(network: Network) -> bool:
    return any((own.users.pinned != NONE).any() for own in network.own_layers)


def define_pins(builder: Builder) -> None:
    for product, own in enumerate(builder.network.own_layers):
        deliveries = deliveries_of(builder, product)
        arc = deliveries.edges.came_by
        pin = own.users.pinned[own.user_at[own.arcs.head[arc]]]
        builder.close(deliveries.take((pin != NONE) & (pin != own.arcs.tail[arc])))


def has_single_sourcing(network: Network) -> bool:
    return any(own.single.any() for own in network.own_layers)


def define_single_sourcing(builder: Builder) -> None:
    """An offer is one supplier's deliveries to one user, in all periods. A user with several takes exactly one."""
    for product, own in enumerate(builder.network.own_layers):
        count = len(own.users)
        deliveries = deliveries_of(builder, product)
        user = own.user_at[own.arcs.head[deliveries.edges.came_by]]
        is_free = (own.single & (own.users.pinned == NONE))[user]
        deliveries = deliveries.take(is_free)
        supplier = own.supplier[own.arcs.tail[deliveries.edges.came_by]]
        offers, offer = np.unique(supplier * count + user[is_free], return_inverse=True)
        buyer = offers % max(count, 1)

        has_a_choice = np.bincount(buyer, minlength=count) > 1
        is_open = has_a_choice[buyer]
        switch = np.full(len(offers), NONE)
        switch[is_open] = builder.add_choices(Choices.of(0.0, buyer=product * count + buyer[is_open]))
        builder.gate(deliveries, switch[offer])
        limit = np.full(count, NONE)
        one_each = Limits.of(np.flatnonzero(has_a_choice), product, lower=1.0, upper=1.0)
        limit[has_a_choice] = builder.add_limits(ONE_SUPPLIER, one_each)
        builder.weigh_choices(Weights(limit[buyer[is_open]], switch[is_open]))


PINS = Rule("a Pinned source", has_pins, define_pins)
SINGLE_SOURCING = Rule("single sourcing", has_single_sourcing, define_single_sourcing)
