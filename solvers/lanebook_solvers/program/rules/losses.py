"""What is lost on the way and in store."""

import numpy as np

from lanebook_solvers.model.network import Network
from lanebook_solvers.program.builder import Builder, Rule
from lanebook_solvers.program.tables import Step


def has_losses(network: Network) -> bool:
    return any(own.departs_from(1, "arcs", "efficiency") or own.stores.loss.any() for own in network.own_layers)


def define_losses(builder: Builder) -> None:
    for product, own in enumerate(builder.network.own_layers):
        journeys = builder.edges_of(product, Step.JOURNEY)
        builder.amend(journeys, gain=own.by_period("arcs", "efficiency")[journeys.edges.period, journeys.edges.row])
        held = builder.edges_of(product, Step.HOLD)
        # After the last period, no next one begins.
        is_last = held.edges.period == own.period_count - 1
        builder.amend(held, gain=np.where(is_last, 1.0, 1 - own.stores.loss[held.edges.row]))


LOSSES = Rule("a Loss, an Efficiency or a Storage loss", has_losses, define_losses)
