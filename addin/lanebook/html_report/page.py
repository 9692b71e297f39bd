"""Puts the report together. Only the templates write HTML, and they escape all that they are given."""

import datetime
from dataclasses import replace
from functools import cache

import jinja2
import numpy as np

from lanebook.__about__ import __version__
from lanebook.gazetteer.towns import CREDIT
from lanebook.html_report.bundle import bundle_for
from lanebook.html_report.capacities import capacity_panels
from lanebook.html_report.cards import lead_of
from lanebook.html_report.comparison import comparison_of
from lanebook.html_report.line_chart import line_chart_of
from lanebook.html_report.listings import TableListing, listing_of
from lanebook.html_report.panels import entries_of, panel_of
from lanebook.html_report.picture import picture_of
from lanebook.problems import ERROR, NOTE, WARNING, Problem
from lanebook.results.attempt import Attempt
from lanebook.results.charts import over_time
from lanebook.results.formats import PlanUnits, units_of
from lanebook.results.report import Report
from lanebook.results.summary import description
from lanebook.results.tables import ResultTable
from lanebook.results.verdict import verdict
from lanebook_solvers.model.result import Status

_MOST_ROWS = {"buying": 400, "products": 50, "build": 40, "cells": 400, "limits": 200, "shortages": 25}


def page_of(report: Report, title: str) -> bytes:
    attempt = report.attempt
    facts = report.facts
    units = units_of(attempt.model)
    sections = report.headlines
    picture = picture_of(report, facts) if facts else None
    plot = over_time(facts) if facts else None
    text = _template().render(
        title=title,
        attempt=attempt,
        time=datetime.datetime.now(),
        version=__version__,
        verdict=verdict(attempt),
        mood=_mood(attempt),
        description=description(attempt),
        problems=_by_severity(attempt),
        lead=lead_of(sections[0]) if sections else None,
        panels=list(map(panel_of, sections[1:])),
        proof=entries_of(report.proof),
        picture=picture,
        capacities=capacity_panels(report, facts) if facts else [],
        periods=plot and line_chart_of(plot),
        comparison=comparison_of(attempt, units),
        listings=_listings(report, units),
        credit_for_towns=CREDIT,
        bundle=bundle_for(picture.kind if picture else None),
    )
    # A name from a damaged file may hold half of a surrogate pair.
    return text.encode("utf-8", "replace")


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("lanebook.html_report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False, "ensure_ascii": False}
    return environment.get_template("page.html")


def _mood(attempt: Attempt) -> str:
    if not attempt.succeeded:
        return "bad"
    return "doubtful" if attempt.warning_count or attempt.status is Status.FEASIBLE else "good"


def _by_severity(attempt: Attempt) -> dict[str, list[Problem]]:
    return {
        severity: [problem for problem in attempt.problems if problem.severity == severity]
        for severity in (ERROR, WARNING, NOTE)
    }


def _listings(report: Report, units: PlanUnits) -> dict[str, TableListing | None]:
    tables = {name: report.table(name) for name in ("buying", "products", "build", "cells")}
    tables["shortages"] = _users_that_go_short(report.table("users"))
    # A network's limits are among its capacities.
    tables["limits"] = None if report.facts else _bottlenecks_first(report.table("limits"))
    return {name: listing_of(table, units, _MOST_ROWS[name]) for name, table in tables.items()}


def _users_that_go_short(users: ResultTable | None) -> ResultTable | None:
    if users is None or "Shortage" not in users:
        return None
    shortage = np.nan_to_num(np.asarray(users["Shortage"].values, float))
    largest_first = np.argsort(-shortage, kind="stable")[: np.count_nonzero(shortage > 0)]
    columns = [users[title] for title in ("User", "Product", "Source", "Demand", "Shortage") if title in users]
    return replace(users, columns=columns).take(largest_first)


def _bottlenecks_first(limits: ResultTable | None) -> ResultTable | None:
    if limits is None:
        return None
    return limits.take(np.argsort(np.asarray(limits["Bottleneck"].values) != "yes", kind="stable"))
