"""Checks the number and the sizes of open sites, the users that are moved, and the service level."""

import numpy as np

from lanebook_solvers.model.arrays import NONE, Flags, Ints, marked, spread
from lanebook_solvers.model.tables import SITE_TABLES
from lanebook_solvers.model.tolerances import LIMIT_SLACK
from lanebook_solvers.verifier.audit import Audit, Goods, VerificationError


def the_number_of_open_sites_is_kept(audit: Audit) -> None:
    for table in SITE_TABLES:
        count = audit.network.design.open_count(table)
        if count.is_limited and not count.least <= audit.sites[table].is_open.sum() <= count.most:
            raise VerificationError(f"too many or too few {table} are open")


def each_open_site_fits_a_size(audit: Audit) -> None:
    for table in SITE_TABLES:
        audit.forbid(~audit.sites[table].fits, "no size fits", audit.network.shared.sites(table).place)


def few_enough_users_are_moved(audit: Audit) -> None:
    most = audit.network.design.most_moved
    if np.isfinite(most) and moved_users(audit).sum() > most:
        raise VerificationError("too many users are moved")


def the_service_level_is_reached(audit: Audit) -> None:
    if level := audit.network.design.service_level:
        demand = audit.network.all_demands.sum()
        if near_demand(audit) < (level - LIMIT_SLACK) * demand - audit.dust:
            raise VerificationError("the Service level is missed")


def moved_users(audit: Audit) -> Flags:
    """By user. In store, goods mix, so there all that arrives counts. Elsewhere it is what is consumed, pairs aside."""
    moved = np.zeros(len(audit.network.shared.users), bool)
    for goods in audit.goods:
        own = goods.own
        users = own.users
        if (users.current == NONE).all():
            continue
        piles = goods.piles
        count = len(own.places)
        current = spread(users.place, users.current, count, NONE)[goods.head]
        pin = spread(users.place, users.pinned, count, NONE)[goods.head]
        is_usual = (goods.supplier[goods.tail] == goods.supplier[current]) & ((pin == NONE) | (pin == goods.tail))
        brought = np.where(goods.has_store[goods.head], goods.received, goods.staying)
        usual = piles.summed(piles.reached, brought * is_usual)
        taken = np.where(goods.has_store[piles.place], piles.arrived, piles.consumed * (piles.origin == NONE))
        moved |= marked(piles.place[audit.exceeds(taken, usual)], count)[users.place] & (users.current != NONE)
    return moved


def near_demand(audit: Audit) -> float:
    """What users get over a last arc no longer than the Service distance, in the unit of demand."""
    return sum(_near_demand_of(goods) for goods in audit.goods)


def _near_demand_of(goods: Goods) -> float:
    own = goods.own
    arcs = own.arcs
    piles = goods.piles

    def among(places: Ints) -> Flags:
        return marked(places, len(own.places))[piles.place]

    is_far = arcs.distance > goods.network.design.service_distance
    came_far = is_far[goods.flow.row]
    near = np.minimum(piles.consumed, piles.summed(piles.reached, goods.staying * ~came_far))

    # A user with a store counts what it consumes, less all that arrives from afar.
    from_store = piles.consumed - piles.summed(piles.reached, goods.received * came_far)
    # If it could pass goods on, an arrival need not be its own. It then counts only if no arc to it is long.
    moves = ~arcs.barred & (arcs.tail != arcs.head)
    passes_on = among(arcs.tail[moves]) & among(arcs.head[moves])
    from_store = np.where(passes_on, piles.consumed * ~among(arcs.head[is_far & ~arcs.barred]), from_store)

    near = np.where(goods.has_store[piles.place], from_store, near) * among(own.users.place)
    return float((near * goods.heat_of(piles.origin, piles.grade)).sum())


CHECKS = (
    the_number_of_open_sites_is_kept,
    each_open_site_fits_a_size,
    few_enough_users_are_moved,
    the_service_level_is_reached,
)
