"""The summary's short lists: what to move, buy and build, and the limits whose easing pays most."""

import numpy as np

from lanebook.results.facts import DECIMALS, Facts
from lanebook.results.figures import Figure, Section, section
from lanebook.results.formats import Shown, per
from lanebook.results.limits import limit_names, ranked_limits
from lanebook.results.today import Comparison
from lanebook_solvers.model.arrays import NONE, totals
from lanebook_solvers.model.ledger import Payment
from lanebook_solvers.model.wording import counted

BOTTLENECKS = "Bottlenecks"
MOST_LISTED = 5
_GAINS = {"cost": "saves", "delivered": "delivers", "profit": "earns"}


def best_moves(facts: Facts, today: Comparison) -> Section | None:
    """A move takes together the users that leave one supplier for the same other. That is their largest new one."""
    current = facts.model.current
    new = facts.deliveries
    new = new.take(new.supplier != current[new.product, new.user])
    new = new.take((current[new.product, new.user] != NONE) & np.isfinite(today.saving_by_user[new.product, new.user]))
    _, largest = np.unique(new.product * current.shape[1] + new.user, return_index=True)
    new = new.take(largest)

    names = facts.network.places
    moves, move = np.unique(current[new.product, new.user] * len(names) + new.supplier, return_inverse=True)
    savings = totals(move, today.saving_by_user[new.product, new.user], len(moves)).round(DECIMALS)
    figures = []
    for rank, row in enumerate(np.argsort(-savings, kind="stable")[:MOST_LISTED].tolist(), 1):
        if savings[row] <= 0:
            break
        users = facts.names(facts.network.shared.users.place[np.unique(new.user[move == row])])
        who = users[0] if len(users) == 1 else counted(len(users), "user")
        old_supplier, new_supplier = divmod(int(moves[row]), len(names))
        subject = f"{who}: {names[old_supplier]} → {names[new_supplier]}"
        figures.append(Figure(f"Move {rank}", float(savings[row]), Shown.MONEY, facts.units.money, subject))
    return section("Moves that save most", figures, "Saving")


def main_sources(facts: Facts) -> Section | None:
    """Nothing where one source supplies all."""
    sources = facts.network.shared.sources
    supplied = facts.weighed_by_row(facts.solution.supply, len(sources))
    count = np.count_nonzero(supplied)
    largest = np.argsort(-supplied, kind="stable")[: min(count, MOST_LISTED)]
    names = facts.names(sources.place)
    figures = [
        Figure(f"Source {rank} of {count:,}", float(supplied[row]), Shown.WEIGHED, facts.units.weighed, names[row])
        for rank, row in enumerate(largest.tolist(), 1)
    ]
    return section("What to buy", figures, "Supplied") if count > 1 else None


def dearest_arcs(facts: Facts) -> Section | None:
    """Of those whose Fixed cost the plan pays, over all periods."""
    opened = facts.ledger.lines(Payment.ARC_OPENING)
    arcs, arc = np.unique(opened.row, return_inverse=True)
    paid = totals(arc, opened.amount, len(arcs))
    dearest = np.argsort(-paid, kind="stable")[:MOST_LISTED]
    starts, ends, *names = (column.values for column in facts.arc_columns(arcs[dearest]))
    figures = []
    for row, cost in enumerate(paid[dearest].tolist()):
        subject = ", ".join([f"{starts[row]} – {ends[row]}", *(name[row] for name in names if name[row])])
        figures.append(Figure(f"Arc {row + 1} of {len(arcs):,}", cost, Shown.MONEY, facts.units.money, subject))
    return section("What to build or open", figures, "Fixed cost")


def dearest_limits(facts: Facts) -> Section | None:
    """The first rows of Plan Limits. Where the plan has no prices, all that is known of a limit is that it is full."""
    ranking = ranked_limits(facts)
    binding = ranking.rows[ranking.binds]
    names = limit_names(facts, binding[:MOST_LISTED])
    labels = [f"No. {rank} of {len(binding):,}" for rank in range(1, len(names) + 1)]
    if facts.prices is None:
        return section(BOTTLENECKS, map(Figure, labels, names))

    objective = facts.network.objective
    unit = facts.units.weighed if objective.delivered else facts.units.money
    easing = "Easing by 1%"
    if ranking.is_per_unit:
        unit = per(unit, facts.units.goods)
        easing = "Easing"
    figures = [
        Figure(label, float(gain), Shown.PRICE, unit, name)
        for label, name, gain in zip(labels, names, ranking.gain, strict=False)
    ]
    return section(BOTTLENECKS, figures, f"{easing} {_GAINS[objective.figure]}")
