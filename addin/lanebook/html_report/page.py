"""Puts the report together. Only the templates write HTML, and they escape all that they are given."""

import datetime
from functools import cache
from typing import Any

import jinja2
import numpy as np

from lanebook.__about__ import __version__
from lanebook.gazetteer.towns import CREDIT
from lanebook.html_report.bundle import bundle_for
from lanebook.html_report.capacities import capacity_panels
from lanebook.html_report.comparison import comparison_of
from lanebook.html_report.line_chart import line_chart_of
from lanebook.html_report.listings import listing_of
from lanebook.html_report.panels import entries_of, panel_of
from lanebook.html_report.picture import picture_of
from lanebook.problems import ERROR, NOTE, WARNING
from lanebook.results.attempt import Attempt
from lanebook.results.charts import over_time
from lanebook.results.formats import PlanUnits, units_of
from lanebook.results.report import Report
from lanebook.results.summary import description
from lanebook.results.verdict import verdict
from lanebook_solvers.model.result import Status

_MOST_ROWS = {"buying": 400, "products": 50, "build": 40, "cells": 400, "limits": 200}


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
        leading=entries_of(sections[0].figures) if sections else [],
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


def _by_severity(attempt: Attempt) -> dict[str, Any]:
    return {
        severity: [problem for problem in attempt.problems if problem.severity == severity]
        for severity in (ERROR, WARNING, NOTE)
    }


def _listings(report: Report, units: PlanUnits) -> dict[str, Any]:
    """A network's limits are among the capacities. Of a saved model's, the bottlenecks come first."""
    tables = {name: report.table(name) for name in _MOST_ROWS if name != "limits" or not report.facts}
    if (limits := tables.get("limits")) is not None:
        tables["limits"] = limits.take(np.argsort(np.asarray(limits["Bottleneck"].values) != "yes", kind="stable"))
    return {name: listing_of(tables.get(name), units, most) for name, most in _MOST_ROWS.items()}
