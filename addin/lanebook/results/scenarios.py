"""Plan Scenarios: the base and each scenario, side by side."""

from typing import Any

import numpy as np

from lanebook.problems import ERROR
from lanebook.results.attempt import Attempt
from lanebook.results.tables import Column, ResultTable, Shown, with_sound_headers
from lanebook_solvers.model.arrays import Floats

SCENARIOS = "Plan Scenarios"
_MOST_SOURCES = 200


def scenarios_table(attempt: Attempt) -> ResultTable | None:
    outcomes, model = attempt.outcomes, attempt.model
    if not outcomes or model is None:
        return None

    def figures(values: Any) -> Floats:
        return np.array(list(values), float)

    cost, delivered = figures(each.cost for each in outcomes), figures(each.delivered for each in outcomes)
    change = figures(each.change for each in outcomes).round(9) + 0.0
    notes = [
        next((str(each.message) for each in outcome.problems if each.severity == ERROR), None) for outcome in outcomes
    ]
    return ResultTable(
        SCENARIOS,
        [
            Column("Scenario", Shown.NAME, [each.name for each in outcomes]),
            Column("Status", Shown.NAME, [str(each.status) for each in outcomes]),
            Column("Cost", Shown.MONEY, cost),
            Column("Change", Shown.MONEY, change),
            Column("Change as a share", Shown.SHARE, change / (abs(cost[0]) or np.nan)),
            Column("Gap", Shown.GAP, figures(each.gap for each in outcomes)),
            Column("Delivered", Shown.QUANTITY, delivered),
            *[Column("Change in delivered", Shown.QUANTITY, (delivered - delivered[0]).round(9) + 0.0)]
            * model.settings.max_flow,
            Column("Users moved", Shown.COUNT, figures(each.users_moved for each in outcomes)),
            *_use_of_sources(attempt),
            *[Column("Note", Shown.PROSE, notes)] * any(notes),
        ],
    )


def _use_of_sources(attempt: Attempt) -> list[Column]:
    """Of very many sources, those that supply the most in any scenario."""
    assert attempt.model is not None
    network = attempt.model.network
    unknown = np.full(len(network.shared.sources), np.nan)
    supplied = np.array([unknown if each.supplied is None else each.supplied for each in attempt.outcomes]).T
    columns = []
    for source in np.sort(np.argsort(-np.nan_to_num(supplied).max(axis=1), kind="stable")[:_MOST_SOURCES]).tolist():
        name = network.places[network.shared.sources.place[source]]
        columns.append(Column(f"From {name}", Shown.QUANTITY, supplied[source]))
    return with_sound_headers(columns)
