"""Why whole users, or sources that open only at their Minimum, do not fit where split ones would."""

import numpy as np

from lanebook_solvers.arrays import NONE, totals
from lanebook_solvers.network import Network
from lanebook_solvers.plan import Finding
from lanebook_solvers.wording import amount, quoted

_MOST_USERS = 50
_SPLIT_IT = "set Sourcing to split, for all users or for the largest"


def oversized_users(network: Network) -> list[Finding]:
    """Single-source users that are larger than any one supplier of theirs can deliver."""
    sources, users, hubs, arcs, count = network.sources, network.users, network.hubs, network.arcs, len(network.places)
    can_send = totals(sources.place, sources.usable_capacity, count)
    can_pass = np.where(network.can_pass, np.inf, 0.0)
    can_pass[hubs.place] = np.minimum(can_pass[hubs.place], hubs.usable_capacity)
    held = network.single & np.isinf(users.shortage_cost) & (users.pinned == NONE)
    held &= ~np.isin(users.place, arcs.head[arcs.inner])
    into = np.flatnonzero(np.isin(arcs.head, users.place[held]) & ~arcs.barred)
    most = np.minimum(arcs.capacity[into], (can_send + can_pass)[arcs.tail[into]])
    offers, offer = np.unique(network.supplier[arcs.tail[into]] * count + arcs.head[into], return_inverse=True)
    size, largest = totals(offer, most, len(offers)), np.zeros(count)
    np.maximum.at(largest, offers % count, size)
    findings = []
    too_large = held & (largest[users.place] > 0) & (users.demand > largest[users.place] * (1 + 1e-9))
    for user in np.flatnonzero(too_large)[:_MOST_USERS]:
        place, demand = users.place[user], users.demand[user]
        best = np.flatnonzero((offers % count == place) & (size == largest[place]))[0]
        names = list(dict.fromkeys(network.places[tail] for tail in arcs.tail[into[offer == best]]))
        message = (
            f'"{network.places[place]}" needs {amount(demand)}{network.when(place)} from one source, but its largest, '
            f"{quoted(names)}, can deliver only {amount(largest[place])}. "
            f"Raise that by {amount(demand - largest[place])}, "
            "or set this user's Sourcing to split."
        )
        findings.append(Finding(message, "user", int(user), "Demand"))
    return findings


def no_packing(network: Network, unserved: float, *, proven: bool, splitting_works: bool) -> Finding:
    least = (
        f"the least demand left unserved is {amount(unserved)}"
        if proven
        else f"the fullest plan found leaves {amount(unserved)} unserved"
    )
    if splitting_works:
        return Finding(
            f"Splitting users between sources would work, but with one source each they do not fit: {least}. "
            f"Add capacity, set a Shortage cost, or {_SPLIT_IT}."
        )
    closable = np.flatnonzero(network.sources.optional & (network.sources.minimum > 0))
    if not len(closable):
        return Finding(f"Single sourcing adds to the shortfall: with one source for each user, {least}.")
    names = list(dict.fromkeys(network.places[place] for place in network.sources.place[closable]))
    message = (
        f"A source with a Fixed cost can open only if it reaches its Minimum, and so {least}. "
        f"Lower the Minimum of {quoted(names, 'or')}."
    )
    return Finding(message, "source", int(closable[0]), "Minimum")


def minimums_out_of_reach(network: Network) -> Finding:
    sources = network.sources
    held = np.flatnonzero((sources.minimum > 0) & ~sources.is_stock)
    names = list(dict.fromkeys(network.places[place] for place in sources.place[held]))
    whose = f"the Minimum of {quoted(names)}" if names else "every Minimum and Initial stock"
    message = f"No way of giving each user one source can use up {whose}. Lower a Minimum, or {_SPLIT_IT}."
    return Finding(message, "source", int(held[0]), "Minimum") if names else Finding(message)
