"""What the users need of a product from any source: the Demand in Users, under the rows of Demands."""

import numpy as np

from lanebook.reading.arcs.batch import check_size
from lanebook.reading.parts import Parts
from lanebook_solvers.model.arrays import NONE, Flags, Floats


def read_demand(parts: Parts, product: int) -> Floats:
    """By period and user."""
    demands = parts.demands
    size = (len(parts.arc_set.arcs) + len(parts.places)) * demands.periods * len(parts.products)
    check_size(size, parts.settings.where("Last period"))

    base = np.full(len(parts.user_places), np.nan)
    for reader, at, _ in (parts.users.of(NONE), parts.users.of(product)):
        base[at] = reader.numbers("Demand", base[at])
    has_rows = len(demands.reader) > 0
    if demands.are_ceilings and ("Demand" in parts.users.shared or not has_rows):
        base[_only_in_users(parts, product) & np.isnan(base)] = np.inf
    elif not has_rows:
        _check_blanks(parts)
    if has_rows:
        return demands.ordinary(product, base)
    return np.broadcast_to(np.nan_to_num(base, posinf=np.inf), (demands.periods, len(base)))


def _only_in_users(parts: Parts, product: int) -> Flags:
    """The users that have a row for the product in Users, and none at all in Demands."""
    flags = np.arange(len(parts.user_places)) < len(parts.users.shared)
    flags[parts.users.absent(product)] = False
    flags[parts.demands.user[parts.demands.user != NONE]] = False
    return flags


def _check_blanks(parts: Parts) -> None:
    shared = parts.users.shared
    if not parts.reader("Users").filled("Demand").any():
        message = "No user has a demand. Fill in a Demand column, or add a Demands sheet."
        parts.problems.error(shared.table.area.corner, message)
    shared.warn_of_blanks("Demand", "Those users get nothing. Type 0 if that is meant.")
