"""What shapes the whole network: the limits in Settings, the sites' sizes, and the price of a move."""

import math
from dataclasses import replace

import numpy as np

from lanebook.reading.parts import Parts
from lanebook.schema.chosen import Settings
from lanebook_solvers.model.arrays import Floats, picked
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.tables import SITE_TABLES, Design, OpenCount, SiteTable

_SWITCHING = "Switching cost"


def with_design(parts: Parts, network: Network) -> Network:
    settings = parts.settings
    shared = network.shared
    for table, rows in zip(SITE_TABLES, (parts.sources, parts.hubs), strict=True):
        shared = shared.with_sizes(table, parts.size_rows[table].read(rows.shared))
    design = Design(
        _count(settings, "sources"),
        _count(settings, "hubs"),
        _most(settings, "Max users moved"),
        _most(settings, "Service distance"),
        settings["Service level"] or 0.0,
    )
    network = replace(network, shared=shared, design=design)
    if settings[_SWITCHING] is None and _SWITCHING not in parts.users.shared:
        return network
    cost = _switching_costs(parts)
    return network.with_layers(lambda layer: layer.with_columns("users", switching_cost=cost))


def _most(settings: Settings, name: str) -> float:
    return math.inf if settings[name] is None else float(settings[name])


def _count(settings: Settings, table: SiteTable) -> OpenCount:
    return OpenCount(int(settings[f"Min open {table}"] or 0), _most(settings, f"Max open {table}"))


def _switching_costs(parts: Parts) -> Floats:
    """By user. It is paid once for all products, so any of the user's rows may give it."""
    users = parts.users
    listed = users.own.agreed(_SWITCHING, users.row, users.shared.given(_SWITCHING), "A user is moved only once")
    # The users that only Demands names come after those of the sheet.
    given = picked(listed, np.arange(len(parts.user_places)).clip(None, len(listed)), np.nan)
    return np.where(np.isnan(given), parts.settings[_SWITCHING] or 0.0, given)
