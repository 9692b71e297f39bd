"""Checks the number and the sizes of open sites, the users that are moved, and the service level."""

import numpy as np

from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, marked, spread, totals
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
    if audit.network.design.service_level and near_demand(audit) < _least_near_demand(audit):
        raise VerificationError("the Service level is missed")


def _least_near_demand(audit: Audit) -> float:
    network = audit.network
    return float((network.design.service_level - LIMIT_SLACK) * network.all_demands.sum() - audit.dust)


def moved_users(audit: Audit) -> Flags:
    """By user. In store, goods mix, so there all that arrives counts. Elsewhere it is what is consumed, pairs aside."""
    moved = np.zeros(len(audit.network.shared.users), bool)
    with_a_past = [goods for goods in audit.goods if (goods.own.users.current != NONE).any()]
    for goods in with_a_past:
        users = goods.own.users
        piles = goods.piles
        brought = np.where(goods.has_store[goods.head], goods.received, goods.staying)
        usual = piles.summed(piles.reached, brought * _is_usual(goods))
        taken = np.where(goods.has_store[piles.place], piles.arrived, piles.consumed * (piles.origin == NONE))
        takes_others = marked(piles.place[audit.exceeds(taken, usual)], len(goods.own.places))
        moved |= takes_others[users.place] & (users.current != NONE)
    if with_a_past and audit.network.design.service_level:
        moved[_moved_for_service(audit, moved)] = True
    return moved


def _is_usual(goods: Goods) -> Flags:
    """By row of `flow`: whether taking it moves nobody."""
    users = goods.own.users
    count = len(goods.own.places)
    current = spread(users.place, users.current, count, NONE)[goods.head]
    pin = spread(users.place, users.pinned, count, NONE)[goods.head]
    is_todays = (goods.supplier[goods.tail] == goods.supplier[current]) & ((pin == NONE) | (pin == goods.tail))
    return np.asarray(is_todays | (current == NONE))


def _moved_for_service(audit: Audit, moved: Flags) -> Ints:
    """Where goods pass a user, it may take those of its Current source or the nearer ones, but it cannot count as both.

    These are the users that must take the nearer ones: those that pay least for it, or else the fewest.
    """
    users = audit.network.shared.users
    near = np.sum([_near_by_user(goods, True) for goods in audit.goods], axis=0)
    if_unmoved = np.sum([_near_by_user(goods, _is_usual(goods)) for goods in audit.goods], axis=0)
    doubtful = np.flatnonzero(~moved & (near > if_unmoved))
    gain = (near - if_unmoved)[doubtful]
    missing = _least_near_demand(audit) - (near.sum() - gain.sum())
    for rank in (users.switching_cost[doubtful] / gain, -gain):
        order = np.argsort(rank, kind="stable")
        needed = doubtful[order[gain[order].cumsum() - gain[order] < missing]]
        if moved.sum() + len(needed) <= audit.network.design.most_moved:
            break
    return np.asarray(needed)


def near_demand(audit: Audit) -> float:
    """What users get over a last arc no longer than the Service distance, in the unit of demand."""
    return float(sum(_near_by_user(goods, True).sum() for goods in audit.goods))


def _near_by_user(goods: Goods, may_be_taken: Flags | bool) -> Floats:
    """`may_be_taken` is by row of `flow`. It does not hold for a pair's goods, or in store."""
    own = goods.own
    arcs = own.arcs
    piles = goods.piles

    def among(places: Ints) -> Flags:
        return marked(places, len(own.places))[piles.place]

    is_far = arcs.distance > goods.network.design.service_distance
    came_far = is_far[goods.flow.row]
    counts = ~came_far & (may_be_taken | (goods.flow.origin != NONE))
    near = np.minimum(piles.consumed, piles.summed(piles.reached, goods.staying * counts))

    # A user with a store counts what it consumes, less all that arrives from afar.
    from_store = piles.consumed - piles.summed(piles.reached, goods.received * came_far)
    # If it could pass goods on, an arrival need not be its own. It then counts only if no arc to it is long.
    moves = ~arcs.barred & (arcs.tail != arcs.head)
    passes_on = among(arcs.tail[moves]) & among(arcs.head[moves])
    from_store = np.where(passes_on, piles.consumed * ~among(arcs.head[is_far & ~arcs.barred]), from_store)

    near = np.where(goods.has_store[piles.place], from_store, near)
    return totals(piles.place, near * goods.heat_of(piles.origin, piles.grade), len(own.places))[own.users.place]


CHECKS = (
    the_number_of_open_sites_is_kept,
    each_open_site_fits_a_size,
    few_enough_users_are_moved,
    the_service_level_is_reached,
)
