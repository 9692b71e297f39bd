"""Checks that goods neither appear nor vanish, and that demands are met."""

import numpy as np

from lanebook_solvers.model.arrays import NONE, marked, totals
from lanebook_solvers.verifier.audit import Audit, VerificationError


def quantities_are_positive(audit: Audit) -> None:
    for part in audit.solution:
        if not (np.isfinite(part.quantity) & (part.quantity > 0)).all():
            raise VerificationError("a quantity is not a positive number")


def all_is_within_the_horizon(audit: Audit) -> None:
    periods = [part.period for part in audit.solution] + [goods.arrives for goods in audit.goods]
    for period in periods:
        if ((period < 0) | (period >= audit.network.period_count)).any():
            raise VerificationError("goods move outside the horizon")


def sources_supply_no_pair(audit: Audit) -> None:
    for goods in audit.goods:
        places = goods.own.sources.place[goods.supply.row]
        audit.forbid(goods.supply.origin != NONE, "a source supplies a pair's goods", places)


def sources_supply_their_own_grade(audit: Audit) -> None:
    for goods in audit.goods:
        supply = goods.supply
        places = goods.own.sources.place[supply.row]
        audit.forbid(supply.grade != goods.grades[supply.row], "a source supplies goods of another grade", places)


def nothing_comes_from_nowhere(audit: Audit) -> None:
    """But a pair's goods appear at their origin."""
    for goods in audit.goods:
        piles = goods.piles
        entering = piles.arrived + piles.supplied + piles.in_store
        leaving = piles.consumed + piles.sent + piles.stored
        broken = audit.exceeds(leaving, entering) & (piles.origin != piles.place)
        audit.forbid(broken, "goods come from nowhere", piles.place)


def nothing_is_left_over(audit: Audit) -> None:
    for goods in audit.goods:
        piles = goods.piles
        entering = piles.arrived + piles.supplied + piles.in_store
        audit.cap(entering, piles.consumed + piles.sent + piles.stored, "goods are left over", piles.place)


def pairs_use_up_their_goods(audit: Audit) -> None:
    for goods in audit.goods:
        piles = goods.piles
        is_last = (piles.origin != NONE) & (piles.period == audit.network.period_count - 1)
        audit.cap(np.where(is_last, piles.stored, 0.0), 0.0, "a pair's goods end in store", piles.place)


def users_consume_what_has_arrived(audit: Audit) -> None:
    """Even the source at a user's own place must use the arc from that place to itself, which may have a cost."""
    for goods in audit.goods:
        piles = goods.piles
        audit.cap(piles.consumed, piles.arrived + piles.in_store, "goods are consumed without arriving", piles.place)


def only_a_places_own_goods_take_its_own_arc(audit: Audit) -> None:
    for goods in audit.goods:
        piles = goods.piles
        local = piles.summed(piles.left, np.where(goods.tail == goods.head, goods.flow.quantity, 0.0))
        audit.cap(local, piles.supplied + piles.in_store, "goods go in a loop", piles.place)


def turns_join_flows(audit: Audit) -> None:
    for goods in audit.goods:
        arcs = goods.own.arcs
        turning = goods.turning
        via = arcs.head[turning.row]
        is_loose = (goods.turned_from == NONE) | (goods.turned_onto == NONE) | (arcs.tail[turning.onward] != via)
        audit.forbid(is_loose, "a turn joins no flows", via)


def turns_carry_no_more_than_their_arcs(audit: Audit) -> None:
    for goods in audit.goods:
        for flow, carried, place in (
            (goods.turned_from, goods.received, goods.head),
            (goods.turned_onto, goods.flow.quantity, goods.tail),
        ):
            turned = totals(flow, goods.turning.quantity, len(goods.flow))
            audit.cap(turned, carried, "more turns than the arc carries", place)


def goods_pass_a_junction_only_by_turns(audit: Audit) -> None:
    turns = audit.network.turns
    for goods in audit.goods:
        piles = goods.piles
        is_junction = marked(turns.via[np.isin(turns.product, [NONE, goods.product])], len(goods.own.places))
        turned = piles.summed(piles.reached[goods.turned_from], goods.turning.quantity)
        broken = is_junction[piles.place] & audit.exceeds(piles.arrived, turned + piles.consumed + piles.stored)
        audit.forbid(broken, "goods pass without a turn", piles.place)


def users_get_goods_of_the_right_origin(audit: Audit) -> None:
    for goods in audit.goods:
        places = goods.own.users.place[goods.served.row]
        audit.forbid(goods.demands.unasked, "goods have the wrong origin", places)


def no_demand_is_exceeded(audit: Audit) -> None:
    for goods in audit.goods:
        demands = goods.demands
        places = goods.own.users.place[demands.user]
        audit.cap(demands.served, demands.wanted, "more than the demand is delivered", places)


def firm_demands_are_met(audit: Audit) -> None:
    if audit.network.objective.demand_is_ceiling:
        return
    for goods in audit.goods:
        demands = goods.demands
        users = goods.own.users.take(demands.user)
        firm = np.where(np.isinf(users.shortage_cost), demands.wanted, 0.0)
        audit.cap(firm, demands.served, "demand is left unmet", users.place)


CHECKS = (
    quantities_are_positive,
    all_is_within_the_horizon,
    sources_supply_no_pair,
    sources_supply_their_own_grade,
    nothing_comes_from_nowhere,
    nothing_is_left_over,
    pairs_use_up_their_goods,
    users_consume_what_has_arrived,
    only_a_places_own_goods_take_its_own_arc,
    turns_join_flows,
    turns_carry_no_more_than_their_arcs,
    goods_pass_a_junction_only_by_turns,
    users_get_goods_of_the_right_origin,
    no_demand_is_exceeded,
    firm_demands_are_met,
)
