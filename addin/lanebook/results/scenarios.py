"""Plan Scenarios: the base and each scenario, side by side."""

from collections.abc import Iterable, Sequence

import numpy as np

from lanebook.cells.names import name_key
from lanebook.problems import ERROR, Problem
from lanebook.results.attempt import Attempt
from lanebook.results.design import shape_columns
from lanebook.results.facts import without_dust
from lanebook.results.scenario_result import ScenarioResult
from lanebook.results.tables import Column, ResultTable, Shown, with_sound_headers
from lanebook_solvers.model.arrays import Floats
from lanebook_solvers.model.objective import MOST_FLOW

SCENARIOS = "Plan Scenarios"
_MOST_SOURCES = 200
_CHANGE_IN = {"Delivered": "Change in delivered", "Profit": "Change in profit", "Cost": "Change"}


def scenarios_table(attempt: Attempt) -> ResultTable | None:
    outcomes = attempt.outcomes
    model = attempt.model
    if not outcomes or model is None:
        return None
    cost = _figures(each.cost for each in outcomes)
    change = without_dust(_figures(each.change for each in outcomes))
    delivered = _figures(each.delivered for each in outcomes)
    # The base comes first. Where it costs nothing, a share of its cost is left blank.
    base_cost = abs(cost[0]) or np.nan
    columns = [
        Column("Scenario", Shown.NAME, [each.name for each in outcomes]),
        Column("Status", Shown.NAME, [str(each.status) for each in outcomes]),
        Column("Cost", Shown.MONEY, cost),
        Column("Change", Shown.MONEY, change),
        Column("Change as a share", Shown.SHARE, change / base_cost),
        Column("Gap", Shown.GAP, _figures(each.gap for each in outcomes)),
        Column("Delivered", Shown.WEIGHED, delivered),
    ]
    if model.network.objective == MOST_FLOW:
        columns.append(Column("Change in delivered", Shown.WEIGHED, without_dust(delivered - delivered[0])))
    columns += _profits(outcomes)
    for name in (attribute.name for attribute in model.network.attributes):
        amounts = _figures(each.attributes.get(name) for each in outcomes)
        unit = model.settings.labels.attributes.get(name_key(name))
        columns.append(Column(f"Total {name}", Shown.NUMBER, amounts, unit))
    columns.append(Column("Users moved", Shown.COUNT, _figures(each.users_moved for each in outcomes)))
    if not np.isnan(saving := _figures(each.saving for each in outcomes)).all():
        columns.append(Column("Saving against today", Shown.MONEY, saving))
    columns += shape_columns([each.shape for each in outcomes])
    columns += _use_of_sources(attempt)
    notes = [_first_error(each.problems) for each in outcomes]
    if any(notes):
        columns.append(Column("Note", Shown.PROSE, notes))
    return ResultTable(SCENARIOS, columns)


def aim_of(table: ResultTable) -> tuple[str, str]:
    """The titles of the columns of the base's objective, and of the change in it."""
    return next((figure, change) for figure, change in _CHANGE_IN.items() if change in table)


def _profits(outcomes: Sequence[ScenarioResult]) -> list[Column]:
    """A scenario may aim at profit where the base does not, and then there is no change to show."""
    profit = _figures(each.profit for each in outcomes)
    if np.isnan(profit).all():
        return []
    columns = [
        Column("Revenue", Shown.MONEY, _figures(each.revenue for each in outcomes)),
        Column("Profit", Shown.MONEY, profit),
    ]
    if not np.isnan(profit[0]):
        columns.append(Column("Change in profit", Shown.MONEY, without_dust(profit - profit[0])))
    return columns


def _figures(values: Iterable[float | None]) -> Floats:
    """None becomes NaN, which is shown as a blank."""
    return np.array(list(values), float)


def _first_error(problems: Sequence[Problem]) -> str | None:
    return next((str(problem.message) for problem in problems if problem.severity == ERROR), None)


def _use_of_sources(attempt: Attempt) -> list[Column]:
    """Of very many sources, those that supply the most in any scenario."""
    assert attempt.model is not None
    network = attempt.model.network
    unknown = np.full(len(network.shared.sources), np.nan)
    supplied = np.array([unknown if each.supplied is None else each.supplied for each in attempt.outcomes]).T
    most_supplied = np.nan_to_num(supplied).max(axis=1)
    largest = np.argsort(-most_supplied, kind="stable")[:_MOST_SOURCES]
    columns = []
    for source in np.sort(largest).tolist():
        name = network.places[network.shared.sources.place[source]]
        columns.append(Column(f"From {name}", Shown.WEIGHED, supplied[source]))
    return with_sound_headers(columns)
