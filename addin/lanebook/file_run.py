"""A run on a file, from reading it to saving the results."""

import threading
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lanebook.attempt import attempt
from lanebook.cells import Book
from lanebook.hosts.files import open_path
from lanebook.hosts.saving import Saved, save, target_for
from lanebook.plan import Plan
from lanebook.problems import ERROR, WARNING, Problem
from lanebook.results.report import Report
from lanebook_solvers.run import Progress


def solve_file(
    source: Path,
    output: Path | None,
    settings: Mapping[str, Any],
    progress: Progress | None = None,
    stop: threading.Event | None = None,
) -> Plan:
    content, target = None, source

    def open_book() -> Book:
        nonlocal content, target
        opened = open_path(source)
        content, target = opened.content, target_for(source, output, graftable=opened.content is not None)
        return opened.book

    result = attempt(open_book, settings, progress, stop)
    plan = Plan(result)
    if not result.may_write:
        return plan
    with result.timing("write"):
        try:
            saved = save(plan._report.pages, source, content, target)
        except Exception as error:
            # An older plan must not go on looking current, so the failure itself is written if it can be.
            result.fail(error)
            plan = Plan(result)
            try:
                saved = save(Report(result).pages, source, content, target)
            except Exception:
                saved = Saved(None)
    plan.output, result.diverted = saved.path, saved.obstacle
    if saved.obstacle:
        instead = (
            f"The results are in {saved.path} instead."
            if saved.path
            else "The results could not be saved anywhere else either."
        )
        message = f"The file could not be written, and is unchanged: {saved.obstacle}. {instead}"
        result.problems.append(Problem(WARNING if saved.path else ERROR, str(target), message))
    return plan
