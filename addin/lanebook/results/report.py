"""All the results of a run: as tables for programs, and as pages for hosts."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial

from lanebook.cells.grids import Address
from lanebook.problems import WARNING, Problem
from lanebook.results.attempt import Attempt
from lanebook.results.buying import buying_table, products_table
from lanebook.results.chart_data import ChartData
from lanebook.results.charts import scenario_plots, summary_plots
from lanebook.results.costs import costs_table
from lanebook.results.facts import Facts
from lanebook.results.figures import Figure, Section
from lanebook.results.flows import build_table, flows_table, stock_table
from lanebook.results.formats import units_of
from lanebook.results.headlines import headlines, proof
from lanebook.results.limits import limits_table
from lanebook.results.notes import Kept
from lanebook.results.ownership import CHART_DATA, SUMMARY, free_sheet_name
from lanebook.results.pages import RED, Page
from lanebook.results.paths import paths_table
from lanebook.results.records import MOST_LOG_ROWS, log_table, problems_table
from lanebook.results.scenarios import scenarios_table
from lanebook.results.sensitivity import sensitivity_table
from lanebook.results.sites import hubs_table, sources_table
from lanebook.results.summary import CHART_COLUMN, Summary
from lanebook.results.tables import Column, ResultTable, Shown, pages_of
from lanebook.results.today import Comparison, compare_with_today
from lanebook.results.towns import towns_table
from lanebook.results.users import users_table

PROBLEMS = "Plan Problems"
_FROM_THE_FACTS: dict[str, Callable[[Facts], ResultTable | None]] = {
    "flows": flows_table,
    "paths": paths_table,
    "limits": limits_table,
    "build": build_table,
    "sources": sources_table,
    "buying": buying_table,
    "products": products_table,
    "hubs": hubs_table,
    "stock": stock_table,
    "costs": costs_table,
    "towns": towns_table,
}
_OF_THE_PLAN = (
    "cells",
    "buying",
    "products",
    "flows",
    "paths",
    "limits",
    "build",
    "sources",
    "hubs",
    "users",
    "stock",
    "costs",
    "sensitivity",
    "towns",
)


class Report:
    """Each table is built when it is first asked for, and is None where it does not apply."""

    def __init__(self, attempt: Attempt) -> None:
        self.attempt = attempt
        model = attempt.model
        plan = attempt.plan
        self.facts = Facts(model, plan) if model and plan and plan.solution else None
        self._tables: dict[str, ResultTable | None] = {}
        self._plan_pages: dict[tuple[str, ...], list[Page]] = {}
        self._told: list[Problem] = []
        self._units = units_of(model)
        self._cells_sheet = "Plan Cells"
        self._remarks: dict[str, str | None] = {}

    @cached_property
    def today(self) -> Comparison | None:
        return compare_with_today(self.facts) if self.facts else None

    @property
    def headlines(self) -> list[Section]:
        """The summary's figures, or none if there is no plan."""
        if self.facts and (costs := self.table("costs")) is not None:
            return headlines(self.facts, self.today, costs, self.table("users"))
        if (saved := self.attempt.saved) and saved.new:
            from lanebook.results.saved_summary import saved_headlines

            return saved_headlines(saved, self._cells_sheet)
        return []

    @property
    def proof(self) -> list[Figure]:
        """The bound and the gap."""
        if self.facts:
            return proof(self.facts)
        if (saved := self.attempt.saved) and saved.new and self.attempt.plan:
            from lanebook.results.saved_summary import saved_proof

            return saved_proof(self.attempt.plan)
        return []

    def table(self, name: str) -> ResultTable | None:
        if name not in self._tables:
            self._tables[name] = self._built(name, self.facts) if self.facts else self._of_saved_model(name)
        return self._tables[name]

    def tell_of(self, kept: list[Kept]) -> None:
        """In place of what was told before, whose file may not have been saved."""
        problems = self.attempt.problems
        problems[:] = [problem for problem in problems if problem not in self._told]
        self._told = [each.problem for each in kept]
        problems += self._told

    def plan_pages(self, planners_sheets: list[str]) -> list[Page]:
        """Those of the plan's own tables. They do not depend on the scenarios, and are made only once."""
        if (key := tuple(planners_sheets)) not in self._plan_pages:
            is_partial = bool(self.attempt.plan and self.attempt.plan.partial)
            name_for = partial(self._name_for, planners_sheets)
            self._plan_pages[key] = [
                page
                for table in self._plan_tables(is_partial)
                for page in pages_of(table, name_for, partial=is_partial, linked=False, units=self._units)
            ]
            if (saved := self.attempt.saved) and saved.new:
                from lanebook.results.saved_tables import with_blocks_to_paste

                self._cells_sheet = self._plan_pages[key][0].name
                self._plan_pages[key][0] = with_blocks_to_paste(self._plan_pages[key][0], saved)
        return self._plan_pages[key]

    def pages(self, planners_sheets: list[str], linked: bool) -> list[Page]:
        """`linked` says whether the input is in the same workbook, so that problems can link to its cells."""
        attempt = self.attempt
        facts = self.facts
        name_for = partial(self._name_for, planners_sheets)
        pages = list(self.plan_pages(planners_sheets))
        scenarios = scenarios_table(attempt)
        if scenarios:
            pages[:0] = pages_of(scenarios, name_for, partial=False, linked=False, units=self._units)
        log = log_table(attempt.plan.log if attempt.plan else (), MOST_LOG_ROWS)
        if len(log):
            pages += pages_of(log, name_for, partial=False, linked=False, units=self._units)
        summary_name = name_for(SUMMARY)
        problems_name = name_for(PROBLEMS)
        data = ChartData(name_for(CHART_DATA) if facts or scenarios else "")
        pages += pages_of(problems_table(attempt.problems, planners_sheets), name_for, partial=False, linked=linked)
        if not attempt.succeeded:
            pages[-1].tab_colour = RED

        summary = Summary(summary_name, attempt)
        summary.add_problems(problems_name)
        sections = self.headlines
        for section in sections:
            summary.add_section(section)
        if facts:
            plots = summary_plots(facts, self.table("sources"), sections, log)
            summary.page.charts = data.charts(plots, 1, CHART_COLUMN)
        # With one scenario beside the base, the chart would be one bar.
        if scenarios and len(scenarios) > 2:
            pages[0].charts = data.charts(scenario_plots(scenarios, self._units), len(scenarios) + 2, 0)
        if data.page.strips:
            pages.append(data.page)
        summary.add_run(self.proof, self._remarks)
        return [summary.page, *pages]

    def _plan_tables(self, is_partial: bool) -> Iterator[ResultTable]:
        for table in map(self.table, _OF_THE_PLAN):
            if table is not None:
                mark = [Column("Note", Shown.NAME, ["Partial plan"] * len(table))] if is_partial else []
                yield replace(table, columns=table.columns + mark)

    def _built(self, name: str, facts: Facts) -> ResultTable | None:
        if name == "users":
            return users_table(facts, self.today)
        if name == "sensitivity":
            table, self._remarks["Plan Sensitivity"] = sensitivity_table(facts)
            return table
        return _FROM_THE_FACTS[name](facts) if name in _FROM_THE_FACTS else None

    def _of_saved_model(self, name: str) -> ResultTable | None:
        """Its modules are imported only now, so that a network's plan does not wait for them."""
        saved = self.attempt.saved
        if not (saved and saved.new):
            return None
        from lanebook.results.saved_tables import TABLES

        return TABLES[name](saved) if name in TABLES else None

    def _name_for(self, planners_sheets: list[str], wanted: str) -> str:
        if (name := free_sheet_name(wanted, planners_sheets)) != wanted:
            cell = Address(wanted, 0, 0)
            message = f'This sheet is your own, so it was kept. Lanebook\'s is "{name}".'
            if (problem := Problem(WARNING, str(cell), message, cell)) not in self.attempt.problems:
                self.attempt.problems.append(problem)
        return name
