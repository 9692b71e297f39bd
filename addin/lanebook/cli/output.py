"""What the command line prints, and how it exits."""

import json
import re
import sys
from typing import TYPE_CHECKING, Any

from lanebook.problems import Problem
from lanebook.results.json_records import record_without_plan

if TYPE_CHECKING:
    from lanebook.plan import Plan

EXIT_CODES = {
    "optimal": 0,
    "feasible": 0,
    "valid": 0,
    "error": 1,
    "invalid": 2,
    "infeasible": 3,
    "unbounded": 3,
    "no plan": 4,
}
DIVERTED = 5


def printable(text: str) -> str:
    """A name from a workbook must not be able to steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def print_plan(plan: "Plan", *, as_json: bool) -> None:
    if as_json:
        print(json.dumps(plan._record, allow_nan=False))
        return
    for problem in plan.problems:
        print(printable(f"{problem.severity}: {problem}"), file=sys.stderr)
    print(plan.message)
    lines = {"Cost": plan.cost, "Bound": plan.bound, "Delivered": plan.delivered}
    if plan.profit is not None:
        lines = {"Profit": plan.profit, "Bound": plan.bound, "Revenue": plan.revenue} | lines
    elif (model := plan._attempt.model) and model.network.objective.delivered:
        lines = dict(reversed(lines.items()))
    if plan._attempt.saved:
        lines = {"Objective": plan.objective, "Bound": plan.bound}
    for label, value in [*lines.items(), *plan.attributes.items()]:
        if value is not None:
            print(f"  {printable(label):<9} {_figure(value, ',.2f' if abs(value) >= 1 else '.6g')}")
    if plan.output:
        print(f"  {'Results':<10}{printable(str(plan.output))}")
    if scenarios := plan._record.get("scenarios"):
        _print_scenarios(scenarios)


def _print_scenarios(scenarios: list[dict[str, Any]]) -> None:
    width = max(len("Scenario"), *(len(each["name"]) for each in scenarios)) + 2
    aim = "cost" if scenarios[0].get("profit") is None else "profit"
    base = scenarios[0][aim]
    print(f"  {'Scenario':<{width}}{'Status':<12}{aim.capitalize():>18}{'Change':>18}{'Users moved':>13}")
    for each in scenarios:
        value = _figure(each[aim], ",.2f")
        change = _figure(None if None in (each[aim], base) else each[aim] - base, "+,.2f")
        moved = _figure(each["users_moved"], ",")
        print(printable(f"  {each['name']:<{width}}{each['status']:<12}{value:>18}{change:>18}{moved:>13}"))


def _figure(value: float | None, form: str) -> str:
    return "" if value is None else format(value, form)


def print_refusal(status: str, problem: Problem, *, as_json: bool) -> None:
    """For a call that never reached a workbook."""
    if as_json:
        print(json.dumps(record_without_plan(status, [problem])))
    else:
        print(printable(f"error: {problem}"), file=sys.stderr)
