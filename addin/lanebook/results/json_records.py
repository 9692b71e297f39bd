"""The parts of what `--json` prints."""

from collections.abc import Iterable
from typing import Any

from lanebook.problems import Problem

FIGURES = ("algorithm", "objective", "cost", "bound", "gap", "delivered")
FIGURES_OF_PROFIT = ("revenue", "profit")
STEPS = ("read", "solve", "write")


def problem_records(problems: Iterable[Problem]) -> list[dict[str, str]]:
    return [{"severity": each.severity, "where": each.where, "message": each.message} for each in problems]


def record_without_plan(status: str | None, problems: Iterable[Problem]) -> dict[str, Any]:
    return {
        "status": status,
        **dict.fromkeys(FIGURES),
        "output": None,
        "seconds": dict.fromkeys(STEPS, 0.0),
        "problems": problem_records(problems),
    }
