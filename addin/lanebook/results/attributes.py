"""What the plan causes of each attribute, and the blend that each user gets."""

from dataclasses import dataclass

import numpy as np

from lanebook.cells.names import name_key
from lanebook.results.facts import DECIMALS, Facts
from lanebook.results.tables import Column, Shown
from lanebook.schema.fuels import least_of, most_of
from lanebook_solvers.model.arrays import NONE, totals
from lanebook_solvers.model.ledger import Payment
from lanebook_solvers.program.labels import rows_about


@dataclass(frozen=True)
class Total:
    name: str
    unit: str | None
    amount: float
    limit: float | None
    cost_of_avoiding: float | None
    """What a Limit that is one lower would add to the cost, where that is known."""


def amounts_caused(facts: Facts) -> dict[str, float]:
    """By name."""
    names = [attribute.name for attribute in facts.network.attributes]
    lines = facts.ledger.lines(Payment.ATTRIBUTE)
    return dict(zip(names, totals(lines.row, lines.quantity, len(names)).round(DECIMALS).tolist(), strict=True))


def totals_of(facts: Facts) -> list[Total]:
    amounts = amounts_caused(facts)
    units = facts.model.settings.labels.attributes
    found = []
    for number, attribute in enumerate(facts.network.attributes):
        name = attribute.name
        limit = attribute.limit if np.isfinite(attribute.limit) else None
        cost = None if limit is None else _cost_of_avoiding(facts, number)
        found.append(Total(name, units.get(name_key(name)), amounts[name], limit, cost))
    return found


def _cost_of_avoiding(facts: Facts, attribute: int) -> float | None:
    if not facts.network.objective.cost or (prices := facts.prices_for_caps) is None:
        return None
    program = facts.study.program
    is_its_limit = rows_about(program, np.arange(len(program.limits)), "attribute") == attribute
    return round(0.0 - float(prices[is_its_limit].sum()), DECIMALS)


def blend_columns(facts: Facts, product: int) -> list[Column]:
    """By user, over all periods. Goods are told apart only by the attributes that some user limits."""
    own = facts.network.own_layers[product]
    served = facts.solution.served.of_product(product)
    served = served.take(served.origin == NONE)
    taken = totals(served.row, served.quantity, len(own.users))
    columns = []
    for attribute, amounts in zip(facts.network.attributes, own.amounts, strict=True):
        if not amounts.is_blended.any() or not len(own.sources):
            continue
        name = attribute.name
        shown = Shown.CONTENT if name_key(name) in facts.model.settings.labels.shares else Shown.RATE
        held = totals(served.row, served.quantity * amounts.sources[served.grade], len(taken))
        average = np.divide(held, taken, out=np.full(len(taken), np.nan), where=taken > 0)
        columns.append(Column(f"Average {name}", shown, average))
        for title, limits in ((least_of(name), amounts.least), (most_of(name), amounts.most)):
            if np.isfinite(limits).any():
                columns.append(Column(title, shown, limits))
    return columns
