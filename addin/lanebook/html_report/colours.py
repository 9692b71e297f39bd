"""A colour for each supplier, the same in every view."""

from collections.abc import Sequence

import numpy as np

from lanebook.reading.geography import on_unit_sphere
from lanebook.results.movements import Movements
from lanebook_solvers.model.arrays import NONE, Ints, totals

PALETTE = ("#332288", "#cc6677", "#117733", "#88ccee", "#882255", "#ddcc77", "#44aa99", "#aa4499", "#999933")
"""Paul Tol's muted scheme, which he made for readers with any of the common kinds of colour blindness."""


def colours_of_suppliers(suppliers: Sequence[Ints], plan: Movements) -> dict[int, str]:
    """By place. `suppliers` has an array by place for each view.

    Once the palette runs out, a supplier takes the colour whose other users lie furthest from its own.
    """
    supplier = np.concatenate(suppliers)
    user = np.tile(np.arange(len(plan.supplier)), len(suppliers))[supplier != NONE]
    places, own, user_counts = np.unique(supplier[supplier != NONE], return_inverse=True, return_counts=True)
    # Places without coordinates all lie at the centre of the globe.
    points = np.nan_to_num(on_unit_sphere(plan.latitude, plan.longitude))[user]
    centres = np.column_stack([totals(own, axis, len(places)) / user_counts for axis in points.T])

    # For each supplier and colour: how far off the nearest supplier of that colour is.
    room = np.full((len(places), len(PALETTE)), np.inf)
    uses = np.zeros(len(PALETTE))
    colours = {}
    for number in np.argsort(-user_counts, kind="stable"):
        colour = np.lexsort((uses, -room[number]))[0]
        colours[int(places[number])] = PALETTE[colour]
        uses[colour] += 1
        room[:, colour] = np.minimum(room[:, colour], np.linalg.norm(centres - centres[number], axis=1))
    return colours


def with_other_senders(colours: dict[int, str], senders: Ints) -> dict[int, str]:
    """Those that are no user's main supplier go on through the palette."""
    others = [place for place in np.unique(senders).tolist() if place not in colours]
    return colours | {place: PALETTE[number % len(PALETTE)] for number, place in enumerate(others, len(colours))}
