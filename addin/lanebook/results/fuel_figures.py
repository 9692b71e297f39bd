"""The summary's figures about losses, vehicles, attributes and the users that do not pay."""

from collections.abc import Iterator

import numpy as np

from lanebook.results.attributes import totals_of
from lanebook.results.facts import DECIMALS, Facts
from lanebook.results.figures import Figure, number, words
from lanebook.results.formats import Shown
from lanebook.results.tables import ResultTable
from lanebook.results.users import WORTH_SERVING
from lanebook_solvers.model.ledger import Payment
from lanebook_solvers.model.wording import listed

_MOST_USERS_NAMED = 5


def fuel_figures(facts: Facts, users: ResultTable | None) -> Iterator[Figure | None]:
    flow = facts.solution.flow
    on_the_way = facts.network.weighed(flow.changed(quantity=flow.quantity - facts.arriving.quantity))
    in_store = facts.network.weighed(facts.lost_in_store)
    yield number("Lost on the way", on_the_way or None, Shown.WEIGHED, facts.units.weighed)
    yield number("Lost in store", in_store or None, Shown.WEIGHED, facts.units.weighed)
    vehicles = facts.ledger.lines(Payment.VEHICLES).quantity.sum()
    yield number("Vehicles started", round(vehicles, DECIMALS) or None, Shown.COUNT)
    if users is not None and WORTH_SERVING in users:
        yield words("Not worth serving", _left_out(users))


def _left_out(users: ResultTable) -> str:
    rows = users.take(np.asarray(users[WORTH_SERVING].values) == "no")
    names = list(rows["User"].values)
    if "Product" in rows:
        names = [f"{name} ({product})" for name, product in zip(names, rows["Product"].values, strict=True)]
    return listed(list(dict.fromkeys(names)), most=_MOST_USERS_NAMED) if names else "None"


def attribute_figures(facts: Facts) -> Iterator[Figure | None]:
    for total in totals_of(facts):
        yield number(f"Total {total.name}", total.amount, Shown.NUMBER, total.unit)
        yield number(f"Limit on {total.name}", total.limit, Shown.NUMBER, total.unit)
        yield number(f"Cost per {total.unit or 'unit'} avoided", total.cost_of_avoiding, Shown.MONEY, facts.units.money)
