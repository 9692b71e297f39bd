"""What to do and what it is worth: the figures that lead Plan Summary and the report, apart from any layout."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lanebook.results.design import design_section
from lanebook.results.distances import average_distance, todays_average_distance
from lanebook.results.facts import Facts
from lanebook.results.figures import Figure, Section, number, section, with_unit, words
from lanebook.results.formats import Shown, per
from lanebook.results.fuel_figures import attribute_figures, fuel_figures
from lanebook.results.rankings import best_moves, dearest_arcs, dearest_limits, main_sources
from lanebook.results.tables import ResultTable
from lanebook.results.today import Comparison
from lanebook_solvers.model.ledger import Payment
from lanebook_solvers.model.tolerances import ON_BOUNDARY


def headlines(facts: Facts, today: Comparison | None, costs: ResultTable, users: ResultTable | None) -> list[Section]:
    """In the order in which a manager wants them. The first figure of all is the objective."""
    sections = [
        section(None, _worth(facts, today)),
        design_section(facts),
        section("Against Current source", _changes(facts, today)) if today else None,
        best_moves(facts, today) if today else main_sources(facts),
        dearest_arcs(facts),
        dearest_limits(facts),
        section("The plan in figures", [*_extent(facts), *fuel_figures(facts, users)]),
        section(with_unit("By kind", facts.units.money), _by_kind(facts, costs)),
        section("Delivered, by product", _by_product(facts)),
        section("Attributes", attribute_figures(facts)),
    ]
    return [each for each in sections if each]


def proof(facts: Facts) -> list[Figure]:
    """How near the plan is to the best possible."""
    shown = Shown.WEIGHED if facts.network.objective.delivered else Shown.MONEY
    bound = number("Proven bound", facts.result.bound, shown, facts.units.of(shown))
    return [figure for figure in (bound, number("Gap", facts.result.gap, Shown.GAP)) if figure]


def _worth(facts: Facts, today: Comparison | None) -> Iterator[Figure | None]:
    units = facts.units
    objective, *others = _totals(facts)
    yield replace(objective, stands_out=True)
    yield from others
    if today and today.saving is not None:
        yield number("Today's cost", today.before, Shown.MONEY, units.money)
        if not _covers_all(facts, today):
            yield number("Plan's cost, like for like", today.after, Shown.MONEY, units.money)
        yield Figure(with_unit("Saving", units.money), today.saving, Shown.MONEY, units.money, stands_out=True)
        yield number("Saving as a share", today.saving_share, Shown.SHARE)
    if np.isfinite(facts.network.budget):
        yield number("Budget", facts.network.budget, Shown.MONEY, units.money)
    unmet = facts.ledger.lines(Payment.SHORTAGE).quantity.sum()
    yield number("Demand unmet", unmet or None, Shown.DEMAND, _unit_of_demand(facts))
    yield _cost_per_unit(facts)
    yield number("Average distance", average_distance(facts), Shown.DISTANCE, "km")
    if today and _covers_all(facts, today):
        yield number("Today's average distance", todays_average_distance(facts, today), Shown.DISTANCE, "km")


def _covers_all(facts: Facts, today: Comparison) -> bool:
    """Whether today's cost is for all that the plan's is for."""
    return today.after is not None and math.isclose(today.after, facts.ledger.total, rel_tol=ON_BOUNDARY)


def _totals(facts: Facts) -> list[Figure]:
    """The objective comes first."""
    money = facts.units.money
    name = "Cost of the partial plan" if facts.result.partial else "Cost"
    cost = Figure(with_unit(name, money), facts.ledger.total, Shown.MONEY, money)
    if facts.network.objective.delivered:
        return [_delivered(facts), cost]
    if facts.revenue is None:
        return [cost]
    profit = Figure(with_unit("Profit", money), facts.revenue - facts.ledger.total, Shown.MONEY, money)
    return [profit, Figure(with_unit("Revenue", money), facts.revenue, Shown.MONEY, money), cost]


def _delivered(facts: Facts) -> Figure:
    name = "Delivered, by Factor" if (facts.network.factors != 1).any() else "Delivered"
    return Figure(with_unit(name, facts.units.weighed), facts.delivered, Shown.WEIGHED, facts.units.weighed)


def _unit_of_demand(facts: Facts) -> str | None:
    return facts.units.demand if facts.has_heat_values else facts.units.weighed


def _cost_per_unit(facts: Facts) -> Figure | None:
    """With heat values it is per unit of energy, since a tonne of one fuel is not worth a tonne of another."""
    delivered = facts.met.quantity.sum() if facts.has_heat_values else facts.delivered
    if not (delivered and facts.ledger.total):
        return None
    unit = per(facts.units.money, _unit_of_demand(facts))
    return Figure("Cost per unit", float(facts.ledger.total / delivered), Shown.PRICE, unit)


def _changes(facts: Facts, today: Comparison) -> Iterator[Figure | None]:
    yield number("Users that change source", facts.has_moved.any(axis=0).sum(), Shown.COUNT)
    yield words("Note", today.caveat)


def _extent(facts: Facts) -> Iterator[Figure | None]:
    if not facts.network.objective.delivered:
        yield _delivered(facts)
    if facts.has_heat_values:
        yield number("Energy delivered", facts.met.quantity.sum(), Shown.DEMAND, facts.units.demand)
    if sources := len(facts.network.shared.sources):
        yield words("Sources used", f"{len(np.unique(facts.solution.supply.row)):,} of {sources:,}")
    opened = facts.ledger.lines(Payment.ARC_OPENING)
    departures = len(np.unique([opened.period, opened.row], axis=1).T)
    yield number("Arcs to build or open", departures or None, Shown.COUNT)


def _by_kind(facts: Facts, costs: ResultTable) -> list[Figure]:
    kinds = np.asarray(costs["Kind"].values)
    paid = np.asarray(costs["Cost"].values)
    figures = [
        Figure(kind, float(paid[kinds == kind].sum()), Shown.MONEY, facts.units.money) for kind in dict.fromkeys(kinds)
    ]
    return figures if len(figures) > 1 else []


def _by_product(facts: Facts) -> list[Figure]:
    served = facts.solution.served
    figures = [
        Figure(product.name, float(served.of_product(row).quantity.sum()), Shown.QUANTITY, facts.units.goods)
        for row, product in enumerate(facts.network.products)
    ]
    return figures if len(figures) > 1 else []
