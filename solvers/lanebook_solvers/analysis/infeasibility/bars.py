"""Max distance and pins, which take arcs away and so make a capacity look like the cause."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lanebook_solvers.analysis.infeasibility.wording import rounded
from lanebook_solvers.model.arrays import NONE, Flags
from lanebook_solvers.model.findings import Finding
from lanebook_solvers.model.layer import Layer
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.wording import quoted


@dataclass(frozen=True, eq=False)
class Bar:
    """`lifted` is the network without it."""

    lifted: Network
    name: str
    remedy: str
    cell: Finding
    is_both: bool = False

    def finding(self, shortfall: float, left: float) -> Finding:
        outcome = f"the shortfall would be {rounded(left)}, not {rounded(shortfall)}" if left else "none would go short"
        message = f"Without {self.name}, {outcome}. {self.remedy}"
        return Finding(message, self.cell.about, self.cell.row, self.cell.column, product=self.cell.product)


def bars_of(network: Network, is_short: Flags) -> Iterator[Bar]:
    """Each alone, and then both. `is_short` is by user."""
    bars = [bar for bar in (_distance(network), _pins(network, is_short)) if bar]
    yield from bars
    if len(bars) > 1:
        lifted = bars[0].lifted.with_layers(_unpinned)
        yield Bar(lifted, "Max distance and the pins", "Loosen both.", bars[0].cell, is_both=True)


def _distance(network: Network) -> Bar | None:
    if not any(own.arcs.too_far.any() for own in network.own_layers):
        return None
    lifted = network.with_layers(
        lambda layer: layer.with_columns("arcs", barred=layer.arcs.barred & ~layer.arcs.too_far)
    )
    return Bar(
        lifted, "Max distance", "Raise it, or add capacity within reach.", Finding("", "setting", 0, "Max distance")
    )


def _pins(network: Network, is_short: Flags) -> Bar | None:
    is_pinned = np.array([own.users.pinned != NONE for own in network.own_layers])
    if not is_pinned.any():
        return None
    products, users = np.nonzero(is_pinned & is_short if (is_pinned & is_short).any() else is_pinned)
    names = [network.places[place] for place in dict.fromkeys(network.shared.users.place[users].tolist())]
    cell = Finding("", "user", int(users[0]), "Pinned source", product=int(products[0]))
    remedy = f"Look first at the Pinned source of {quoted(names)}."
    return Bar(network.with_layers(_unpinned), "the pins", remedy, cell)


def _unpinned(layer: Layer) -> Layer:
    return layer.with_columns("users", pinned=NONE)
