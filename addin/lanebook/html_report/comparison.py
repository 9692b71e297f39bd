"""The scenarios, side by side."""

from dataclasses import dataclass, replace

import numpy as np

from lanebook.html_report.listings import CHANGES, TableListing, listing_of
from lanebook.html_report.number_texts import in_round_numbers, signed, texts_in
from lanebook.html_report.panels import Panel, PanelEntry, with_bars
from lanebook.results.attempt import Attempt
from lanebook.results.chart_data import Plot
from lanebook.results.charts import scenario_plots
from lanebook.results.formats import PlanUnits, Shown
from lanebook.results.scenarios import scenarios_table
from lanebook.results.tables import Column, ResultTable

_OF_A_SOURCE = "From "
_MOST_SOURCES = 30


@dataclass(frozen=True)
class SideBySide:
    changes: list[Panel]
    outcomes: TableListing | None
    remarks: TableListing | None
    """The columns of prose, which would crowd out the figures."""
    sources: TableListing | None


def comparison_of(attempt: Attempt, units: PlanUnits) -> SideBySide | None:
    table = scenarios_table(attempt)
    if table is None:
        return None
    of_sources = [column for column in table.columns if column.title.startswith(_OF_A_SOURCE)]
    others = [column for column in table.columns if not column.title.startswith(_OF_A_SOURCE)]
    figures = [column for column in others if column.shown is not Shown.PROSE]
    prose = [column for column in others if column.shown is Shown.PROSE]
    return SideBySide(
        [_changes(plot, units) for plot in scenario_plots(table, units)],
        listing_of(replace(table, columns=figures), units),
        listing_of(replace(table, columns=[table["Scenario"], *prose]), units) if prose else None,
        listing_of(_by_source(table, of_sources), units, _MOST_SOURCES) if of_sources else None,
    )


def _changes(plot: Plot, units: PlanUnits) -> Panel:
    names, figures = plot.columns
    texts = texts_in(figures)
    if figures.title in CHANGES:
        texts = list(map(signed, texts))
    entries = [PanelEntry(name, text, units.of(figures.shown)) for name, text in zip(names.values, texts, strict=True)]
    return Panel(plot.title, with_bars(entries, figures.cells()))


def _by_source(table: ResultTable, of_sources: list[Column]) -> ResultTable:
    """Turned, since a page has room for many rows but few columns. The largest sources come first."""
    supplied = np.array([column.values for column in of_sources], float)
    columns = [Column("Source", Shown.NAME, [column.title.removeprefix(_OF_A_SOURCE) for column in of_sources])]
    for name, quantities in zip(table["Scenario"].values, supplied.T, strict=True):
        columns.append(in_round_numbers(Column(name, Shown.WEIGHED, quantities)))
    return replace(table, columns=columns).take(np.argsort(-np.nan_to_num(supplied).max(axis=1), kind="stable"))
