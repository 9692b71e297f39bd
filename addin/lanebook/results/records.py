"""Plan Log and Plan Problems."""

from collections.abc import Sequence

import numpy as np

from lanebook.problems import Problem
from lanebook.results.tables import Column, ResultTable, Shown
from lanebook_solvers.model.result import Iteration

MOST_LOG_ROWS = 2_000


def log_table(log: Sequence[Iteration], most_rows: int | None = None) -> ResultTable:
    """A longer log keeps evenly spaced rows, the first and last among them, and says so."""
    rows = np.arange(len(log))
    if most_rows is not None and len(log) > most_rows:
        rows = np.linspace(0, len(log) - 1, most_rows).round().astype(int)
    kept = [log[row] for row in rows.tolist()]
    actions = [each.action for each in kept]
    if len(kept) < len(log):
        actions[0] = f"Log thinned: {len(kept):,} of {len(log):,} steps are shown. {actions[0]}"
    values = _values(kept)
    return ResultTable(
        "Plan Log",
        [
            Column("Iteration", Shown.COUNT, rows + 1),
            Column("Phase", Shown.NAME, [each.phase for each in kept]),
            Column("Action", Shown.PROSE, actions),
            *values,
            Column("Bound", values[-1].shown, np.array([each.bound for each in kept], float)),
            Column("Gap", Shown.GAP, np.array([each.gap for each in kept], float)),
            Column("Seconds", Shown.SECONDS, np.array([each.seconds for each in kept], float).round(3)),
        ],
    )


def _values(log: Sequence[Iteration]) -> list[Column]:
    """Cost is always there. Another objective has a column of its own beside it."""
    values = np.array([each.value for each in log], float)
    figure = log[0].figure if log else "cost"
    if figure == "cost":
        return [Column("Cost", Shown.MONEY, values)]
    blanks = np.full(len(log), np.nan)
    shown = Shown.MONEY if figure == "profit" else Shown.WEIGHED
    return [Column("Cost", Shown.MONEY, blanks), Column(figure.capitalize(), shown, values)]


def problems_table(problems: Sequence[Problem], sheets: Sequence[str]) -> ResultTable:
    """Only cells on these `sheets` get a link."""
    cells = (problem._cell for problem in problems)
    links = {row: cell for row, cell in enumerate(cells) if cell and cell.sheet in sheets}
    return ResultTable(
        "Plan Problems",
        [
            Column("Severity", Shown.NAME, [problem.severity for problem in problems]),
            Column("Where", Shown.NAME, [problem.where or None for problem in problems]),
            Column("Message", Shown.PROSE, [problem.message for problem in problems]),
        ],
        links,
    )
