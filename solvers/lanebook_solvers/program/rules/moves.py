"""Users that take anything from another supplier than today's: a price on each, and a limit on their number."""

import numpy as np

from lanebook_solvers.model.arrays import NONE, spread
from lanebook_solvers.model.network import Network
from lanebook_solvers.program.builder import Builder, Rule
from lanebook_solvers.program.rules.sourcing import deliveries_of
from lanebook_solvers.program.tables import Choices, LimitKind, Limits, Weights

USERS_MOVED = LimitKind("Users moved")


def has_moves(network: Network) -> bool:
    return any(network.counts_moves(own).any() for own in network.own_layers)


def define_moves(builder: Builder) -> None:
    """One choice for each user, whatever the products and periods."""
    network = builder.network
    users = network.shared.users
    movable = np.flatnonzero(np.any([network.counts_moves(own) for own in network.own_layers], axis=0))
    moves = builder.add_choices(Choices(users.switching_cost[movable]))
    move_of = spread(movable, moves, len(users), NONE)
    for product, own in enumerate(network.own_layers):
        deliveries = deliveries_of(builder, product)
        arc = deliveries.edges.came_by
        user = own.user_at[own.arcs.head[arc]]
        current = own.users.current[user]
        is_new = (current != NONE) & (own.supplier[own.arcs.tail[arc]] != own.supplier[current])
        builder.gate(deliveries.take(is_new), move_of[user[is_new]])
    if np.isfinite(most := network.design.most_moved):
        builder.weigh_choices(Weights.of(builder.add_limits(USERS_MOVED, Limits.of([NONE], upper=most)), moves))


MOVES = Rule("Max users moved or a Switching cost", has_moves, define_moves)
