"""One layer of the model, from Sources, Hubs, Users, Arcs and Timetable.

    blanks  ← the rows for all products  =  the shared layer
    what a product inherits from that  ← the rows that name it  =  the product's own layer

Both steps are `read_layer`.
"""

from dataclasses import dataclass, replace

import numpy as np

from lanebook.reading.declared import blank, with_ratios
from lanebook.reading.layer_arcs import read_arcs
from lanebook.reading.parts import Parts
from lanebook.reading.roles import read_hubs, read_sources, read_users
from lanebook.reading.timetable import Timetable
from lanebook.schema.places import HUBS, SOURCES, USERS
from lanebook.schema.sheets import ARCS
from lanebook_solvers.model.arrays import Floats
from lanebook_solvers.model.layer import Layer, Timeline
from lanebook_solvers.model.tables import Hubs, Sources, Users

_ONLY_PERIOD = "the only period"


@dataclass(frozen=True, eq=False)
class LayerAsRead:
    """A layer, with what the sheets say about it that the solvers need not know."""

    layer: Layer
    ratios: dict[str, Floats]
    """The Service ratios of `hubs` and of `arcs`."""
    timetable: Timetable | None = None


def blank_layer(parts: Parts) -> LayerAsRead:
    """The places and arcs, as if every other cell were blank."""
    settings = parts.settings
    users = Users(parts.user_places, single=np.full(1, settings["Sourcing"] == "single"))
    layer = Layer(
        parts.places.names,
        blank(Sources(parts.source_places), "sources", SOURCES, settings),
        blank(users, "users", USERS, settings),
        blank(parts.arc_set.arcs, "arcs", ARCS, settings),
        blank(Hubs(parts.hub_places), "hubs", HUBS, settings),
        curves=parts.curves.curves,
    )
    ratios = {"hubs": np.broadcast_to(1.0, len(layer.hubs)), "arcs": np.broadcast_to(1.0, len(layer.arcs))}
    return LayerAsRead(layer, ratios)


def read_layer(parts: Parts, product: int, above: LayerAsRead, demand: Floats) -> LayerAsRead:
    """The layer of a product, or with NONE the shared one. `demand` is by period and user."""
    arc_rows = parts.arc_rows(product)
    ratios = {
        "hubs": with_ratios(above.ratios["hubs"], parts.hubs.of(product)),
        "arcs": with_ratios(above.ratios["arcs"], arc_rows),
    }
    sources = read_sources(parts, product, above.layer.sources)
    periods = parts.horizon.labels if parts.horizon else [_ONLY_PERIOD]
    layer = replace(
        above.layer,
        sources=sources,
        users=replace(read_users(parts, product, above.layer.users), demand=demand[0]),
        arcs=read_arcs(parts, product, arc_rows, above.layer.arcs, ratios["arcs"], sources.status),
        hubs=read_hubs(parts, product, above.layer.hubs, ratios["hubs"]),
        timeline=Timeline(periods, parts.stores.of(product)),
    )
    layer = _changing(parts, layer, {("users", "demand"): demand} | _from_demands(parts, product, layer))
    if above.timetable:
        layer = _changing(parts, layer, above.timetable.inherited_by(layer))
    timetable = _read_timetable(parts, product, layer, ratios)
    if timetable:
        layer = _changing(parts, layer, timetable.changes)
    return LayerAsRead(layer, ratios, timetable)


def _from_demands(parts: Parts, product: int, layer: Layer) -> dict[tuple[str, str], Floats]:
    """The users' plain columns that Demands gives too."""
    changes = {}
    for target in USERS.targets("users").values():
        if target.plain and target.by_period:
            base = getattr(layer.users, target.column)
            values = parts.demands.values(target, product, base)
            if values is not None:
                changes["users", target.column] = values
    return changes


def _read_timetable(parts: Parts, product: int, layer: Layer, ratios: dict[str, Floats]) -> Timetable | None:
    reader = parts.reader("Timetable")
    reader = reader.take(np.flatnonzero(parts.products.named_in(reader) == product))
    if not len(reader) or parts.horizon is None:
        return None
    return Timetable(reader, parts.horizon, layer, parts.places, parts.arc_set, ratios)


def _changing(parts: Parts, layer: Layer, changes: dict[tuple[str, str], Floats]) -> Layer:
    """With these values by period. If no period is named they are the base values, and nothing changes."""
    if parts.horizon:
        return replace(layer, timeline=replace(layer.timeline, changes={**layer.timeline.changes, **changes}))
    for (table, column), values in changes.items():
        changed = replace(getattr(layer, table), **{column: values[0]})
        layer = replace(layer, **{table: changed})
    return layer
