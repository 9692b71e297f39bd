"""What the charts show."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from lanebook.results.chart_data import ROWS, Plot
from lanebook.results.facts import Facts
from lanebook.results.limits import labels
from lanebook.results.pages import ChartKind
from lanebook.results.tables import Column, ResultTable, Shown
from lanebook_solvers.model.arrays import NONE, Floats, totals
from lanebook_solvers.model.ledger import Payment

_MOST_BARS, _MOST_LIMITS = 30, 7
_MOST_POINTS = 3_000
_MOST_COLOURS = 18
_FEW_STEPS, _MOST_STEPS = 12, 200


def summary_plots(
    facts: Facts, sources: ResultTable | None, limits: ResultTable | None, log: ResultTable
) -> Iterator[Plot]:
    limits = _telling(limits)
    yield from [*_fullest(limits)] or _capacity_use(sources)
    yield from [*_arcs_to_build(facts)] or _map(facts)
    yield from _over_time(facts)
    yield from _convergence(log)


def scenario_plots(table: ResultTable) -> Iterator[Plot]:
    """The changes from the base; or the figures themselves, if the base has no plan."""
    change, figure = ("Change in delivered", "Delivered") if "Change in delivered" in table else ("Change", "Cost")
    has_base = np.isfinite(table[figure].values[0])
    shown = table.take(np.flatnonzero(np.isfinite(table[figure].values))[int(has_base) :][:_MOST_BARS])
    if len(shown):
        title = f"{figure}: change from the base" if has_base else f"{figure} by scenario"
        yield Plot(ChartKind.BARS, title, [shown["Scenario"], shown[change if has_base else figure]])


def _telling(limits: ResultTable | None) -> ResultTable | None:
    """Without idle constraints. None if only sources have limits, which their own chart shows better."""
    if limits is None:
        return None
    kinds = np.asarray(limits["Kind"].values)
    tells = (kinds != "Constraint") | (np.asarray(limits["Bottleneck"].values) == "yes")
    return None if np.isin(kinds[tells], ["Source capacity", "Source minimum"]).all() else limits.take(tells)


def _fullest(limits: ResultTable | None) -> Iterator[Plot]:
    """What more room in the bottlenecks is worth; or where that is not known, how full the limits are."""
    if limits is None:
        return
    is_room = np.isfinite(limits["Share used"].values) & (np.asarray(limits["Kind"].values) != "Budget")
    worth = (
        np.asarray(limits["Value of one more unit"].values) * is_room
        if "Value of one more unit" in limits
        else is_room * 0
    )
    if worth.any():
        dearest = limits.take(np.argsort(-worth, kind="stable")[: min(np.count_nonzero(worth), _MOST_LIMITS)])
        series = [Column("Limit", Shown.NAME, labels(dearest)), dearest["Value of one more unit"]]
        yield Plot(ChartKind.BARS, "Bottlenecks: value of one more unit", series, rows=ROWS + 4)
    elif len(fullest := limits.take(np.flatnonzero(is_room)[:_MOST_LIMITS])):
        series = [Column("Limit", Shown.NAME, labels(fullest)), fullest["Share used"]]
        yield Plot(ChartKind.BARS, "The fullest limits: share used", series, {"y_limits": (0, 1)}, ROWS + 4)


def _capacity_use(sources: ResultTable | None) -> Iterator[Plot]:
    if sources is None:
        return
    in_all = " in all" if "Supplied in all" in sources else ""
    sources = sources.take(np.sort(np.unique(np.asarray(sources["Source"].values), return_index=True)[1]))
    names = np.asarray(sources["Source"].values)
    share = np.asarray(sources[f"Share used{in_all}"].values)
    supplied = np.asarray(sources[f"Supplied{in_all}"].values)
    rows = np.sort(np.argsort(-supplied, kind="stable")[:_MOST_BARS])
    which = f", {len(rows)} largest sources" if len(rows) < len(names) else ""
    if np.isfinite(share[rows]).all():
        values, title, axes = (
            Column("Share used", Shown.SHARE, share[rows]),
            "Share of capacity used",
            {"y_limits": (0, 1)},
        )
    else:
        values, title, axes = Column("Supplied", Shown.QUANTITY, supplied[rows]), "Quantity supplied", {}
    yield Plot(ChartKind.BARS, title + which, [Column("Source", Shown.NAME, names[rows]), values], axes)


def _convergence(log: ResultTable) -> Iterator[Plot]:
    aim = "Delivered" if "Delivered" in log else "Cost"
    step, cost, bound = (np.asarray(log[title].values, float) for title in ("Iteration", aim, "Bound"))
    rows = np.flatnonzero(np.isfinite(cost) | np.isfinite(bound))
    known = np.append(cost[rows], bound[rows])
    # A plan that was proven as soon as it was found has no story to tell.
    if len(rows) > 1 and np.nanmax(known) - np.nanmin(known) > 1e-9 * np.nanmax(np.abs(known)):
        rows = rows[np.unique(np.linspace(0, len(rows) - 1, _MOST_STEPS).round().astype(int))]
        series = [
            Column("Step", Shown.COUNT, step[rows]),
            Column("Best plan", Shown.MONEY, cost[rows]),
            Column("Proven bound", Shown.MONEY, bound[rows]),
        ]
        both = np.append(cost[rows], bound[rows])
        limits = _round_limits(np.nanmin(both), np.nanmax(both), least_span=1e-4 * np.nanmax(np.abs(both)))
        yield Plot(
            ChartKind.LINES if len(rows) < _FEW_STEPS else ChartKind.TRACE,
            f"How the {'cost' if aim == 'Cost' else 'flow'} closed in on the bound",
            series,
            {"x_title": "Iteration", "y_limits": limits},
        )


def _over_time(facts: Facts) -> Iterator[Plot]:
    horizon = facts.model.horizon
    if not horizon or len(horizon.periods) < 2:
        return
    count = len(horizon.periods)
    solution = facts.solution
    short = facts.ledger.lines(Payment.SHORTAGE)
    demand = totals(solution.served.period, solution.served.quantity, count) + totals(
        short.period, short.quantity, count
    )
    series = [Column("Period", Shown.NAME, [str(period) for period in horizon.periods])]
    if len(facts.network.shared.sources):
        series.append(Column("Supply", Shown.QUANTITY, totals(solution.supply.period, solution.supply.quantity, count)))
    series.append(Column("Delivered" if facts.model.settings.max_flow else "Demand", Shown.QUANTITY, demand))
    if len(facts.network.shared.stores):
        series.append(Column("Stock", Shown.QUANTITY, totals(solution.stock.period, solution.stock.quantity, count)))
    yield Plot(
        ChartKind.LINES, "Supply, demand and stock by period", series, {"y_title": facts.model.settings["Unit"] or ""}
    )


def _map(facts: Facts) -> Iterator[Plot]:
    """A series for each supplier's users, and a last one for the suppliers themselves."""
    north, east, network = facts.model.geography.latitude, facts.model.geography.longitude, facts.network.shared
    located = np.isfinite(north + east)
    main = facts.main_supplier[facts.received.argmax(axis=0), np.arange(len(network.users))]
    users = np.flatnonzero(located[network.users.place] & (main != NONE))
    if not len(users):
        return
    every = math.ceil(len(users) / _MOST_POINTS)
    suppliers, counts = np.unique(main[users], return_counts=True)
    coloured = np.sort(
        suppliers[np.argsort(-counts, kind="stable")[: _MOST_COLOURS - (len(suppliers) > _MOST_COLOURS)]]
    )
    users, sites = users[::every], np.union1d(network.sources.place, suppliers)
    places = np.append(network.users.place[users], sites[located[sites]])
    supplier = np.append(main[users], np.full(len(places) - len(users), NONE))
    groups = [(network.places[place], supplier == place) for place in coloured]
    groups += [("Others", ~np.isin(supplier, [*coloured, NONE]))] * (len(coloured) < len(suppliers))
    groups.append(("Sources and hubs" if len(network.hubs) else "Sources", supplier == NONE))
    series = [
        Column(name, Shown.QUANTITY, np.where(members, north[places].round(4), np.nan)) for name, members in groups
    ]
    title = "Users by source" + (f" (one in {every} is shown)" if every > 1 else "")
    columns = [Column("Longitude", Shown.QUANTITY, east[places].round(4)), *series]
    yield Plot(ChartKind.POINTS, title, columns, _map_axes(east[places], north[places]), 2 * ROWS)


def _arcs_to_build(facts: Facts) -> Iterator[Plot]:
    """Where arcs have fixed costs, the map shows them. A blank row follows each arc and each place, to lift the pen."""
    north, east, network = facts.model.geography.latitude, facts.model.geography.longitude, facts.network.shared
    paid = facts.ledger.lines(Payment.ARC_OPENING).row
    ends = np.unique(np.column_stack([network.arcs.tail[paid], network.arcs.head[paid]]), axis=0)
    strokes = {"To build": ends, "Users": network.users.place[:, None], "Sources": network.sources.place[:, None]}
    places = np.concatenate([np.column_stack([each, each[:, -1]]).ravel() for each in strokes.values()])
    if not len(ends) or len(places) > _MOST_POINTS or not np.isfinite(north + east)[places].all():
        return
    owner = np.concatenate(
        [np.tile([number] * each.shape[1] + [NONE], len(each)) for number, each in enumerate(strokes.values())]
    )
    columns = [Column("Longitude", Shown.QUANTITY, east[places].round(4))] + [
        Column(name, Shown.QUANTITY, np.where(owner == number, north[places].round(4), np.nan))
        for number, name in enumerate(strokes)
    ]
    yield Plot(ChartKind.LINKS, "Arcs to build or open", columns, _map_axes(east[places], north[places]), 2 * ROWS)


def _map_axes(east: Floats, north: Floats) -> dict[str, Any]:
    x_limits, y_limits = (_round_limits(axis.min(), axis.max(), least_span=0.01) for axis in (east, north))
    return {"x_title": "Longitude", "y_title": "Latitude", "x_limits": x_limits, "y_limits": y_limits}


def _round_limits(low: float, high: float, least_span: float) -> tuple[float, float]:
    span = max(high - low, least_span) or 1.0
    step = 10 ** math.floor(math.log10(span / 1.5))
    step /= 2 if span / step < 4 else 1
    return round(math.floor(low / step - 0.1) * step, 12), round(math.ceil(high / step + 0.1) * step, 12)
