"""How full the sources, the hubs and the other limits are."""

from typing import NamedTuple

import numpy as np

from lanebook.html_report.number_texts import in_round_numbers, texts_in, texts_of, with_unit_after
from lanebook.html_report.panels import Panel, PanelEntry, with_bars
from lanebook.results.facts import Facts
from lanebook.results.formats import Shown
from lanebook.results.limits import limit_names, ranked_limits, titles_of
from lanebook.results.report import Report
from lanebook.results.tables import ResultTable
from lanebook_solvers.model.arrays import first_of_each

_MOST_SITES = 15
_MOST_LIMITS = 8
_DECIMALS_OF_A_SHARE = 3
"""Those that are shown. Shares that look equal keep the order of their sizes or prices."""
_KINDS_OF_SITES = ("Source capacity", "Hub capacity")


class _SiteTitles(NamedTuple):
    name: str
    load: str
    capacity: str
    share: str


_OF_SOURCES = _SiteTitles("Source", "Supplied", "Capacity", "Share used")
_OF_SHARED_SOURCES = _SiteTitles("Source", "Supplied in all", "Shared capacity", "Share used in all")
_OF_HUBS = _SiteTitles("Hub", "Handled", "Capacity", "Share used")


def capacity_panels(report: Report, facts: Facts) -> list[Panel]:
    unit = facts.units.weighed
    panels = []
    if (sources := report.table("sources")) is not None:
        # A source with a row for each product has its totals on every one of them.
        titles = _OF_SHARED_SOURCES if "Supplied in all" in sources else _OF_SOURCES
        panels.append(_sites("Sources", sources, titles, unit) or _loads(sources, titles, unit))
    if (hubs := report.table("hubs")) is not None:
        panels.append(_sites("Hubs", hubs, _OF_HUBS, unit))
    panels.append(_other_limits(facts))
    return [panel for panel in panels if panel]


def _sites(title: str, table: ResultTable, titles: _SiteTitles, unit: str | None) -> Panel | None:
    """The open ones, with the fullest first. None if none of them has a capacity."""
    if "Open" in table and "no" in table["Open"].values:
        title = f"Open {title.lower()}"
        table = table.take(np.asarray(table["Open"].values) == "yes")
    table = _busiest_first(table, titles)
    share = np.asarray(table[titles.share].values, float).round(_DECIMALS_OF_A_SHARE)
    if np.isnan(share).all():
        return None
    table = table.take(np.argsort(-np.nan_to_num(share), kind="stable"))
    names, loads, capacities, shares = (table[each] for each in titles)
    columns = [names, in_round_numbers(loads), in_round_numbers(capacities), shares]
    rows = zip(*map(texts_in, columns), shares.cells(), strict=True)
    entries = []
    for name, load, capacity, text, bar in list(rows)[:_MOST_SITES]:
        remark = with_unit_after(f"{load} of {capacity}" if capacity else load, unit)
        entries.append(PanelEntry(name, text or ("–" if capacity else "no limit"), bar=bar or 0.0, remark=remark))
    return Panel(title, entries, "Share of capacity used", _footnote(len(entries), "fullest", len(table), table.name))


def _loads(sources: ResultTable, titles: _SiteTitles, unit: str | None) -> Panel | None:
    """For sources without capacities, if there are several to compare."""
    table = _busiest_first(sources, titles)
    if len(table) < 2:
        return None
    rows = zip(texts_in(table[titles.name]), texts_in(table[titles.load]), strict=True)
    entries = with_bars([PanelEntry(name, load, unit) for name, load in rows], table[titles.load].cells())
    entries = entries[:_MOST_SITES]
    footnote = _footnote(len(entries), "busiest", len(table), table.name)
    return Panel("Sources", entries, "Supplied; none has a capacity", footnote)


def _busiest_first(table: ResultTable, titles: _SiteTitles) -> ResultTable:
    table = table.take(first_of_each(np.asarray(table[titles.name].values)))
    return table.take(np.argsort(-np.asarray(table[titles.load].values), kind="stable"))


def _other_limits(facts: Facts) -> Panel | None:
    """A limit that holds in every period is shown in its fullest."""
    program = facts.study.program
    ranking = ranked_limits(facts)
    share = np.nan_to_num(ranking.share).round(_DECIMALS_OF_A_SHARE)
    rows = np.flatnonzero((share > 0) & ~np.isin(titles_of(program, ranking.rows), _KINDS_OF_SITES))
    if not len(rows):
        return None
    rows = rows[np.argsort(-share[rows], kind="stable")]
    limits = program.limits.take(ranking.rows[rows])
    _, first = np.unique([limits.kind, limits.row, limits.product], axis=1, return_index=True)
    fullest = rows[np.sort(first)[:_MOST_LIMITS]]
    entries = []
    for row, name in zip(fullest, limit_names(facts, ranking.rows[fullest]), strict=True):
        used, limit = texts_of(Shown.NUMBER, [ranking.used[row], ranking.limit[row]])
        (text,) = texts_of(Shown.SHARE, [share[row]])
        entries.append(PanelEntry(name, text, bar=share[row], remark=f"{used} of {limit}"))
    subtitle = "Share used, in the fullest period" if facts.model.horizon else "Share used"
    return Panel("Other limits", entries, subtitle, _footnote(len(entries), "fullest", len(first), "Plan Limits"))


def _footnote(shown: int, which: str, count: int, sheet: str) -> str:
    return f"The {shown} {which} of {count:,}. Solving writes all to {sheet}." if shown < count else ""
