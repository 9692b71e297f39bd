"""Checks who may serve whom, which sites may be used, and which turns may be made."""

import numpy as np

from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, distinct, marked, spread, totals
from lanebook_solvers.model.tables import Opening
from lanebook_solvers.verifier.audit import Audit, Goods
from lanebook_solvers.verifier.costs import turn_rates


def excluded_sites_are_unused(audit: Audit) -> None:
    for layer, loads in audit.loaded_layers():
        for sites, load in ((layer.sources, loads.supply), (layer.hubs, loads.handled)):
            audit.forbid((sites.status == Opening.EXCLUDE) & (load > 0), "an excluded site is used", sites.place)


def banned_turns_are_not_made(audit: Audit) -> None:
    for goods in audit.goods:
        via = goods.own.arcs.head[goods.turning.row]
        audit.forbid(np.isinf(turn_rates(goods)), "a banned turn is taken", via)


def pinned_users_draw_on_their_pin(audit: Audit) -> None:
    for goods in audit.goods:
        users = goods.own.users
        pin = spread(users.place, users.pinned, len(goods.own.places), NONE)
        if (pin != NONE).any():
            allowed = pin[goods.head] == goods.tail
            unmet = _lacks_a_supplier(audit, goods, goods.tail, allowed)
            audit.forbid(unmet & (pin != NONE), "a pinned user is served from elsewhere", np.arange(len(pin)))


def single_source_users_have_one_supplier(audit: Audit) -> None:
    """A user at a hub draws on that hub's mix, which is one supplier."""
    for goods in audit.goods:
        own = goods.own
        count = len(own.places)
        is_single = marked(own.users.place[own.users.single], count)
        is_single[own.hubs.place] = False
        if is_single.any():
            unmet = _lacks_a_supplier(audit, goods, goods.supplier[goods.tail], np.ones(len(goods.flow), bool))
            audit.forbid(unmet & is_single, "a single-source user is split", np.arange(count))


def _lacks_a_supplier(audit: Audit, goods: Goods, supplier: Ints, allowed: Flags) -> Flags:
    """By place: whether no one `supplier` brings all that the rule covers, in every period, by `allowed` flows."""
    count = len(goods.own.places)
    covered, offered = _covered_and_offered(goods)
    offers, offer = distinct(supplier * count + goods.head)
    periods = len(covered)
    cells = goods.arrives * len(offers) + offer
    brought = totals(cells, np.where(allowed, offered, 0.0), periods * len(offers)).reshape(periods, len(offers))
    place = offers % count
    is_enough = ~audit.exceeds(covered[:, place], brought).any(axis=0)
    return np.asarray(audit.exceeds(covered, 0.0).any(axis=0) & ~marked(place[is_enough], count))


def _covered_and_offered(goods: Goods) -> tuple[Floats, Floats]:
    """What sourcing rules cover, by period and place; and by flow, what could be a part of that.

    In store, goods mix, so there the rules cover all that arrives. Elsewhere they cover what is consumed, pairs aside.
    """
    own = goods.own
    piles = goods.piles
    count = len(own.places)
    has_store = goods.has_store
    consumed = np.where(piles.origin == NONE, piles.consumed, 0.0)
    by_pile = np.where(has_store[piles.place], piles.arrived, consumed)
    covered = totals(piles.period * count + piles.place, by_pile, own.period_count * count)
    could_be_consumed = np.where(goods.flow.origin == NONE, goods.staying, 0.0)
    offered = np.where(has_store[goods.head], goods.received, could_be_consumed)
    return covered.reshape(own.period_count, count), offered


CHECKS = (
    excluded_sites_are_unused,
    banned_turns_are_not_made,
    pinned_users_draw_on_their_pin,
    single_source_users_have_one_supplier,
)
