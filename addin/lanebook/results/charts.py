"""What the charts show."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from lanebook.results.chart_data import Plot, round_limits
from lanebook.results.drawings import ChartKind
from lanebook.results.facts import Facts
from lanebook.results.figures import Section, with_unit
from lanebook.results.formats import PlanUnits, Shown
from lanebook.results.maps import plan_map
from lanebook.results.rankings import BOTTLENECKS, MOST_LISTED
from lanebook.results.scenarios import aim_of
from lanebook.results.tables import Column, ResultTable
from lanebook_solvers.model.arrays import Floats, first_of_each, totals
from lanebook_solvers.model.ledger import Payment

_MOST_SOURCES = 15
_MOST_SCENARIOS = 30
_ROWS_FOR_LINES = 14
_ROWS_AROUND_BARS = 4
_FEWEST_STEPS = 3
_FEW_STEPS = 12
_MOST_STEPS = 200
_TELLING = 0.01
"""Figures that differ by less than this share look alike in a chart."""


def summary_plots(
    facts: Facts, sources: ResultTable | None, sections: list[Section], log: ResultTable
) -> Iterator[Plot]:
    """A chart that would show one bar, equal bars or flat lines is left out."""
    plots = [
        plan_map(facts),
        _bottlenecks(sections),
        over_time(facts),
        _capacity_use(sources, facts.units),
        _convergence(log),
    ]
    return filter(None, plots)


def scenario_plots(table: ResultTable, units: PlanUnits) -> Iterator[Plot]:
    """The changes from the base; or the figures themselves, if the base has no plan."""
    figure, change = aim_of(table)
    has_plan = np.isfinite(table[figure].values)
    scenarios = 1 + np.flatnonzero(has_plan[1:])
    shown = table.take(scenarios[:_MOST_SCENARIOS])
    values = shown[change if has_plan[0] else figure]
    if not np.any(values.values):
        return
    title = f"{figure}: change from the base" if has_plan[0] else f"{figure} by scenario"
    yield _bars(title, shown["Scenario"].values, replace(values, unit=units.of(values.shown)))


def _bars(title: str, names: Iterable[str], values: Column) -> Plot:
    # A spreadsheet's own axis may start above zero, which makes one bar look many times another.
    low = min(0.0, float(np.min(values.values)))
    high = max(0.0, float(np.max(values.values)))
    room_for_values = (high - low) / 4
    limits = (low and low - room_for_values, high and high + room_for_values)
    columns = [Column("Name", Shown.NAME, list(names)), values]
    return Plot(
        ChartKind.BARS,
        with_unit(title, values.unit),
        columns,
        len(values.values) + _ROWS_AROUND_BARS,
        {"y_limits": limits},
    )


def _bottlenecks(sections: list[Section]) -> Plot | None:
    """The summary's own list, so that the two cannot differ."""
    listed = next((each for each in sections if each.title == BOTTLENECKS), None)
    if listed is None or listed.measure is None:
        return None
    gains = np.array([figure.value for figure in listed.figures], float)
    if not _differ(gains):
        return None
    names = [f"{rank}. {str(each.subject).split(': ', 1)[-1]}" for rank, each in enumerate(listed.figures, 1)]
    values = Column(listed.measure, Shown.PRICE, gains, listed.figures[0].unit)
    return _bars(f"Bottlenecks: what {listed.measure.lower()}", names, values)


def _capacity_use(sources: ResultTable | None, units: PlanUnits) -> Plot | None:
    if sources is None:
        return None
    # A source with a row for each product has its totals on every one of them.
    in_all = " in all" if "Supplied in all" in sources else ""
    sources = sources.take(np.sort(first_of_each(np.asarray(sources["Source"].values))))
    supplied = np.asarray(sources[f"Supplied{in_all}"].values)
    largest = sources.take(np.argsort(-supplied, kind="stable")[:_MOST_SOURCES])
    which = f", {len(largest)} largest sources" if len(largest) < len(sources) else ""
    share = np.asarray(largest[f"Share used{in_all}"].values)
    if np.isfinite(share).all() and _differ(share):
        fullest = np.argsort(-share.round(2), kind="stable")
        names = largest.take(fullest)["Source"].values
        return _bars(f"Share of capacity used{which}", names, Column("Share used", Shown.SHARE, share[fullest]))
    quantity = np.asarray(largest[f"Supplied{in_all}"].values)
    # A few figures need no chart.
    if np.count_nonzero(quantity) <= MOST_LISTED or not _differ(quantity):
        return None
    values = Column("Supplied", Shown.WEIGHED, quantity, units.weighed)
    return _bars(f"Quantity supplied{which}", largest["Source"].values, values)


def _convergence(log: ResultTable) -> Plot | None:
    aim = next(title for title in ("Delivered", "Profit", "Cost") if title in log)
    value = np.asarray(log[aim].values, float)
    bound = np.asarray(log["Bound"].values, float)
    rows = np.flatnonzero(np.isfinite(value) | np.isfinite(bound))
    if len(rows) < _FEWEST_STEPS or not (_differ(value) or _differ(bound)):
        return None
    evenly_spaced = np.linspace(0, len(rows) - 1, _MOST_STEPS).round().astype(int)
    rows = rows[np.unique(evenly_spaced)]
    series = [
        Column("Step", Shown.COUNT, np.asarray(log["Iteration"].values, float)[rows]),
        Column("Best plan", Shown.MONEY, value[rows]),
        Column("Proven bound", Shown.MONEY, bound[rows]),
    ]
    both = np.append(value[rows], bound[rows])
    axes = {"x_title": "Iteration", "y_limits": round_limits(np.nanmin(both), np.nanmax(both))}
    kind = ChartKind.LINES if len(rows) < _FEW_STEPS else ChartKind.TRACE
    subject = "flow" if aim == "Delivered" else aim.lower()
    return Plot(kind, f"How the {subject} closed in on the bound", series, _ROWS_FOR_LINES, axes)


def _differ(values: Floats) -> bool:
    """Enough to be seen, and blanks aside."""
    known = values[np.isfinite(values)]
    return len(known) > 1 and bool(np.ptp(known) > _TELLING * np.abs(known).max())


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
    if not any(_differ(np.asarray(each.values)) for each in series[1:]):
        return None
    unit = (facts.units.demand or "Energy") if facts.has_heat_values else facts.units.weighed
    return Plot(
        ChartKind.LINES, "Supply, demand and stock by period", series, _ROWS_FOR_LINES + 2, {"y_title": unit or ""}
    )
