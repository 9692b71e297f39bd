"""Why whole users, or sources that open only at their Minimum, do not fit where split ones would."""

import numpy as np

from lanebook_solvers.analysis.infeasibility.relaxations import has_minimum
from lanebook_solvers.analysis.infeasibility.wording import MOST_FINDINGS, rounded
from lanebook_solvers.model.arrays import NONE, Flags, first_of_each, looked_up, totals
from lanebook_solvers.model.findings import Finding
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.tolerances import ON_BOUNDARY
from lanebook_solvers.model.wording import listed, quoted
from lanebook_solvers.program.ceilings import ceilings_of, most_served
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.labels import label_of
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.rules import OPENING_MINIMUM, SINGLE_SOURCING

_SPLIT_IT = "set Sourcing to split, for all users or for the largest"


def oversized_users(program: Program, must_serve: Flags) -> list[Finding]:
    """Single-source users, with no store, that are larger than any one supplier of theirs can deliver.

    With losses or heat values, what is sent is not what is needed, and the more general finding has to do.
    """
    if not program.has_plain_routes:
        return []
    edges = program.edges
    gates = program.gates.take(program.choices.buyer[program.gates.choice] != NONE)
    node = edges.head[gates.edge]
    offers, offer = np.unique(node * len(program.choices) + gates.choice, return_inverse=True)
    size = totals(offer, ceilings_of(program, most_served(program)).edge[gates.edge], len(offers))
    by_size = np.argsort(-size, kind="stable")
    largest = by_size[first_of_each(offers[by_size] // max(len(program.choices), 1))]

    asked = program.terms.take(must_serve[program.terms.limit])
    stores = program.network.shared.stores
    stocked = stores.place[
        np.any([own.stores.storage + own.stores.initial_stock > 0 for own in program.network.own_layers], axis=0)
    ]
    asked = asked.take(~np.isin(program.network.shared.users.place[edges.row[asked.member]], stocked))
    found = looked_up(offers[largest] // max(len(program.choices), 1), edges.tail[asked.member])
    demand = asked.limit[found != NONE]
    best = largest[found[found != NONE]]
    too_large = np.flatnonzero((size[best] > 0) & (program.limits.lower[demand] > size[best] * (1 + ON_BOUNDARY)))
    findings = []
    for each in too_large[:MOST_FINDINGS]:
        label = label_of(program, int(demand[each]))
        need = program.limits.lower[demand[each]]
        most = size[best[each]]
        suppliers = program.network.shared.arcs.tail[edges.came_by[gates.edge[offer == best[each]]]]
        names = list(dict.fromkeys(program.network.places[place] for place in suppliers))
        message = (
            f"{label.name} needs {rounded(need)}{label.when} from one source, but its largest, {quoted(names)}, "
            f"can deliver only {rounded(most)}. Raise that by {rounded(need - most)}, "
            "or set this user's Sourcing to split."
        )
        findings.append(label.finding(message))
    return findings


def no_packing(network: Network, unserved: float, *, proven: bool, splitting_works: bool) -> Finding:
    if proven:
        least = f"the least demand left unserved is {rounded(unserved)}"
    else:
        least = f"the fullest plan found leaves {rounded(unserved)} unserved"
    if splitting_works:
        return Finding(
            f"Splitting users between sources would work, but with one source each they do not fit: {least}. "
            f"Add capacity, set a Shortage cost, or {_SPLIT_IT}."
        )
    may_close = np.any([network.may_close("sources", layer) for layer in network.layers], axis=0)
    closable = np.flatnonzero(may_close & has_minimum(network))
    if not len(closable):
        return Finding(f"Single sourcing adds to the shortfall: with one source for each user, {least}.")
    names = [network.places[place] for place in network.shared.sources.place[closable]]
    message = (
        f"A source that may close can open only if it reaches its Minimum, and so {least}. "
        f"Lower the Minimum of {quoted(names, 'or')}."
    )
    return Finding(message, "source", int(closable[0]), "Minimum")


def floors_out_of_reach(instance: Instance) -> Finding:
    """The floors could all be reached but for the plan's yes-or-no decisions."""
    network = instance.network
    held = np.flatnonzero(has_minimum(network))
    if SINGLE_SOURCING in instance.applying and len(held) and network.objective.cost and not network.constraints:
        names = [network.places[place] for place in network.shared.sources.place[held]]
        message = f"No way of giving each user one source can use up the Minimum of {quoted(names)}. "
        return Finding(f"{message}Lower a Minimum, or {_SPLIT_IT}.", "source", int(held[0]), "Minimum")
    culprits = {
        "one source for each user": SINGLE_SOURCING in instance.applying,
        "sources that open only at their Minimum": OPENING_MINIMUM in instance.applying,
        "fixed costs and curves within the Budget": np.isfinite(network.budget),
    }
    decisions = listed([name for name, is_present in culprits.items() if is_present])
    return Finding(
        f"With {decisions}, no plan reaches every Minimum, Initial stock and constraint. "
        "Allow splitting, add capacity, or lower a Minimum."
    )
