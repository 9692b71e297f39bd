"""How full the sources, the hubs and the other limits are."""

import numpy as np

from lanebook.html_report.number_texts import texts_in, texts_of, with_unit_after
from lanebook.html_report.panels import Panel, PanelEntry, with_bars
from lanebook.results.facts import Facts
from lanebook.results.formats import PlanUnits, Shown
from lanebook.results.limits import limit_names, ranked_limits, titles_of
from lanebook.results.report import Report
from lanebook.results.tables import ResultTable
from lanebook_solvers.model.arrays import first_of_each

_MOST_SITES = 16
_MOST_LIMITS = 8
_DECIMALS_OF_A_SHARE = 6
"""Limits that are full keep the order of Plan Limits, whatever their rounding errors."""
_OF_SITES = ("Source capacity", "Hub capacity")


def capacity_panels(report: Report, facts: Facts) -> list[Panel]:
    units = facts.units
    panels = []
    if (sources := report.table("sources")) is not None:
        # A source with a row for each product has its totals on every one of them.
        titles = ("Source", "Supplied", "Capacity", "Share used")
        if "Supplied in all" in sources:
            titles = ("Source", "Supplied in all", "Shared capacity", "Share used in all")
        panels.append(_sites("Sources", sources, titles, units))
    if (hubs := report.table("hubs")) is not None:
        panels.append(_sites("Hubs", hubs, ("Hub", "Handled", "Capacity", "Share used"), units, needs_capacity=True))
    panels.append(_other_limits(facts))
    return [panel for panel in panels if panel.entries]


def _sites(
    title: str, table: ResultTable, titles: tuple[str, ...], units: PlanUnits, *, needs_capacity: bool = False
) -> Panel:
    """The busiest first. Where none has a capacity, the bars compare their loads."""
    table = table.take(first_of_each(np.asarray(table[titles[0]].values)))
    table = table.take(np.argsort(-np.asarray(table[titles[1]].values), kind="stable"))
    names, loads, capacities, shares = (table[each] for each in titles)
    rows = list(zip(*map(texts_in, (names, loads, capacities, shares)), shares.cells(), strict=True))[:_MOST_SITES]
    footnote = f"The {len(rows)} busiest of {len(table):,}. {table.name} has all." if len(rows) < len(table) else ""
    unit = units.weighed
    if all(share is None for *_, share in rows):
        entries = [PanelEntry(name, load, unit) for name, load, *_ in rows]
        entries = [] if needs_capacity or not rows else with_bars(entries, loads.cells()[:_MOST_SITES])
        return Panel(title, entries, "Supplied", footnote)
    entries = []
    for name, load, capacity, share_text, share in rows:
        remark = with_unit_after(f"{load} of {capacity}" if capacity else load, unit)
        entries.append(PanelEntry(name, share_text or "–", bar=share or 0.0, remark=remark))
    return Panel(title, entries, "Share of capacity used", footnote)


def _other_limits(facts: Facts) -> Panel:
    ranking = ranked_limits(facts)
    share = np.nan_to_num(ranking.share).round(_DECIMALS_OF_A_SHARE)
    rows = np.flatnonzero((share > 0) & ~np.isin(titles_of(facts.study.program, ranking.rows), _OF_SITES))
    fullest = rows[np.argsort(-share[rows], kind="stable")[:_MOST_LIMITS]]
    entries = []
    for row, name in zip(fullest, limit_names(facts, ranking.rows[fullest]), strict=True):
        used, limit = texts_of(Shown.NUMBER, [ranking.used[row], ranking.limit[row]])
        (text,) = texts_of(Shown.SHARE, [share[row]])
        entries.append(PanelEntry(name, text, bar=share[row], remark=f"{used} of {limit}"))
    footnote = f"The {len(entries)} fullest of {len(rows):,}. Plan Limits has all." if len(rows) > _MOST_LIMITS else ""
    return Panel("Other limits", entries, "Share used", footnote)
