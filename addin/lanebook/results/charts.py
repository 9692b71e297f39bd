"""What the charts show."""

from collections.abc import Iterator

import numpy as np

from lanebook.results.chart_data import Plot, round_limits
from lanebook.results.facts import Facts
from lanebook.results.figures import Section, with_unit
from lanebook.results.maps import arcs_to_build, users_by_source
from lanebook.results.pages import ChartKind
from lanebook.results.rankings import BOTTLENECKS
from lanebook.results.tables import Column, ResultTable, Shown
from lanebook_solvers.model.arrays import Floats, first_of_each, totals
from lanebook_solvers.model.ledger import Payment
from lanebook_solvers.model.tolerances import NO_GAP

_MOST_BARS = 30
_FEW_STEPS = 12
_MOST_STEPS = 200
_NARROWEST_AXIS = 1e-4
"""As a share of the cost. A narrower one would need too many digits."""


def summary_plots(
    facts: Facts, sources: ResultTable | None, sections: list[Section], log: ResultTable
) -> Iterator[Plot]:
    plots = [
        _bottlenecks(sections),
        _capacity_use(sources),
        arcs_to_build(facts) or users_by_source(facts),
        over_time(facts),
        _convergence(log),
    ]
    return filter(None, plots)


def scenario_plots(table: ResultTable) -> Iterator[Plot]:
    """The changes from the base; or the figures themselves, if the base has no plan."""
    if "Change in delivered" in table:
        figure = "Delivered"
        change = "Change in delivered"
    elif "Change in profit" in table:
        figure = "Profit"
        change = "Change in profit"
    else:
        figure = "Cost"
        change = "Change"
    has_plan = np.isfinite(table[figure].values)
    scenarios = 1 + np.flatnonzero(has_plan[1:])
    shown = table.take(scenarios[:_MOST_BARS])
    if not len(shown):
        return
    if has_plan[0]:
        yield Plot(ChartKind.BARS, f"{figure}: change from the base", [shown["Scenario"], shown[change]])
    else:
        yield Plot(ChartKind.BARS, f"{figure} by scenario", [shown["Scenario"], shown[figure]])


def _bottlenecks(sections: list[Section]) -> Plot | None:
    """The summary's own list, so that the two cannot differ."""
    listed = next((each for each in sections if each.title == BOTTLENECKS), None)
    if listed is None or listed.measure is None or len(listed.figures) < 2:
        return None
    names = Column("Limit", Shown.NAME, [figure.subject for figure in listed.figures])
    gains = Column(listed.measure, Shown.PRICE, [figure.value for figure in listed.figures])
    title = with_unit(f"Bottlenecks: what {listed.measure.lower()}", listed.figures[0].unit)
    return Plot(ChartKind.BARS, title, [names, gains])


def _capacity_use(sources: ResultTable | None) -> Plot | None:
    if sources is None:
        return None
    # A source with a row for each product has its totals on every one of them.
    in_all = " in all" if "Supplied in all" in sources else ""
    sources = sources.take(np.sort(first_of_each(np.asarray(sources["Source"].values))))
    supplied = np.asarray(sources[f"Supplied{in_all}"].values)
    largest = sources.take(np.sort(np.argsort(-supplied, kind="stable")[:_MOST_BARS]))
    which = f", {len(largest)} largest sources" if len(largest) < len(sources) else ""
    names = Column("Source", Shown.NAME, largest["Source"].values)
    share = Column("Share used", Shown.SHARE, largest[f"Share used{in_all}"].values)
    if np.isfinite(share.values).all():
        return Plot(ChartKind.BARS, f"Share of capacity used{which}", [names, share], {"y_limits": (0, 1)})
    quantity = Column("Supplied", Shown.QUANTITY, largest[f"Supplied{in_all}"].values)
    return Plot(ChartKind.BARS, f"Quantity supplied{which}", [names, quantity])


def _convergence(log: ResultTable) -> Plot | None:
    aim = next(title for title in ("Delivered", "Profit", "Cost") if title in log)
    value = np.asarray(log[aim].values, float)
    bound = np.asarray(log["Bound"].values, float)
    rows = np.flatnonzero(np.isfinite(value) | np.isfinite(bound))
    # A plan that was proven as soon as it was found has no story to tell.
    if len(rows) < 2 or _are_all_equal(np.append(value[rows], bound[rows])):
        return None
    evenly_spaced = np.linspace(0, len(rows) - 1, _MOST_STEPS).round().astype(int)
    rows = rows[np.unique(evenly_spaced)]
    series = [
        Column("Step", Shown.COUNT, np.asarray(log["Iteration"].values, float)[rows]),
        Column("Best plan", Shown.MONEY, value[rows]),
        Column("Proven bound", Shown.MONEY, bound[rows]),
    ]
    both = np.append(value[rows], bound[rows])
    limits = round_limits(np.nanmin(both), np.nanmax(both), least_span=_NARROWEST_AXIS * np.nanmax(np.abs(both)))
    kind = ChartKind.LINES if len(rows) < _FEW_STEPS else ChartKind.TRACE
    subject = "flow" if aim == "Delivered" else aim.lower()
    return Plot(kind, f"How the {subject} closed in on the bound", series, {"x_title": "Iteration", "y_limits": limits})


def _are_all_equal(values: Floats) -> bool:
    """Blanks aside."""
    return bool(np.nanmax(values) - np.nanmin(values) <= NO_GAP * np.nanmax(np.abs(values)))


def over_time(facts: Facts) -> Plot | None:
    """All in the unit of demand, so that they can share an axis."""
    horizon = facts.model.horizon
    if not horizon or len(horizon.periods) < 2:
        return None
    count = len(horizon.periods)
    settings = facts.model.settings
    supply = facts.as_energy(facts.solution.supply)
    stock = facts.as_energy(facts.solution.stock)
    shortages = facts.ledger.lines(Payment.SHORTAGE)
    served = totals(facts.met.period, facts.met.quantity, count)
    short = totals(shortages.period, shortages.quantity, count)

    series = [Column("Period", Shown.NAME, [str(period) for period in horizon.periods])]
    if len(facts.network.shared.sources):
        series.append(Column("Supply", Shown.QUANTITY, totals(supply.period, supply.quantity, count)))
    title = "Delivered" if settings.objective.demand_is_ceiling else "Demand"
    series.append(Column(title, Shown.QUANTITY, served + short))
    if len(facts.network.shared.stores):
        series.append(Column("Stock", Shown.QUANTITY, totals(stock.period, stock.quantity, count)))
    unit = (settings.labels.demand or "Energy") if facts.has_heat_values else settings["Unit"]
    return Plot(ChartKind.LINES, "Supply, demand and stock by period", series, {"y_title": unit or ""})
