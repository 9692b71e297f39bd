"""The lines of Plan Summary about losses, vehicles, attributes and the users that do not pay."""

import numpy as np

from lanebook.results.attributes import totals_of
from lanebook.results.facts import DECIMALS, Facts
from lanebook.results.summary import Summary
from lanebook.results.tables import ResultTable, Shown
from lanebook.results.users import WORTH_SERVING
from lanebook_solvers.model.ledger import Payment
from lanebook_solvers.model.wording import listed

_MOST_USERS_NAMED = 5


def add_fuel_figures(summary: Summary, facts: Facts, users: ResultTable | None) -> None:
    solution = facts.solution
    on_the_way = facts.network.weighed(solution.flow.changed(quantity=solution.flow.quantity - facts.arriving.quantity))
    in_store = facts.network.weighed(facts.lost_in_store)
    summary.line(f"Lost on the way{summary.unit}", on_the_way or None, Shown.QUANTITY)
    summary.line(f"Lost in store{summary.unit}", in_store or None, Shown.QUANTITY)
    vehicles = facts.ledger.lines(Payment.VEHICLES).quantity.sum()
    summary.line("Vehicles started", round(vehicles, DECIMALS) or None, Shown.COUNT)
    if users is not None and WORTH_SERVING in users:
        summary.line("Not worth serving", _left_out(users))


def _left_out(users: ResultTable) -> str:
    rows = users.take(np.asarray(users[WORTH_SERVING].values) == "no")
    names = list(rows["User"].values)
    if "Product" in rows:
        names = [f"{name} ({product})" for name, product in zip(names, rows["Product"].values, strict=True)]
    return listed(list(dict.fromkeys(names)), most=_MOST_USERS_NAMED) if names else "None"


def add_attributes(summary: Summary, facts: Facts) -> None:
    if facts.network.attributes:
        summary.heading("Attributes")
    for total in totals_of(facts):
        unit = f" ({total.unit})" if total.unit else ""
        summary.line(f"Total {total.name}{unit}", total.amount, Shown.QUANTITY)
        summary.line(f"Limit on {total.name}{unit}", total.limit, Shown.QUANTITY)
        summary.line(f"Cost per {total.unit or 'unit'} avoided{summary.money}", total.cost_of_avoiding, Shown.MONEY)
