"""The result of a run, as programs see it."""

import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lanebook.problems import Problem
from lanebook.results.attempt import Attempt
from lanebook.results.attributes import amounts_caused
from lanebook.results.formats import TEXT
from lanebook.results.json_records import FIGURES, FIGURES_OF_PROFIT, problem_records
from lanebook.results.records import log_table
from lanebook.results.report import Report
from lanebook.results.scenarios import scenarios_table
from lanebook.results.tables import ResultTable
from lanebook.results.verdict import verdict

if TYPE_CHECKING:
    import pandas as pd

_FLOW_COLUMNS = ["From", "To", "Quantity", "Unit cost", "Cost"]


class Plan:
    """Made by `solve`, `solve_workbook` and `check`. Each table has the columns of its sheet, or is empty."""

    def __init__(self, attempt: Attempt, nodes: dict[str, Any] | None = None) -> None:
        self._attempt = attempt
        self._nodes = nodes or {}
        self._report = Report(attempt)
        self.output: Path | None = None
        """The file that holds the result sheets."""

    def __repr__(self) -> str:
        return f"<Plan {self.status}: cost {self.cost}, gap {self.gap}, {len(self.problems)} problems>"

    @property
    def status(self) -> str:
        """`optimal`, `feasible`, `infeasible`, `unbounded`, `no plan`, `invalid` or `error`; from `check`, `valid`."""
        return str(self._attempt.status or "valid")

    @property
    def message(self) -> str:
        """The status in plain words."""
        return verdict(self._attempt)

    @property
    def algorithm(self) -> str | None:
        return str(settings["Algorithm"]) if (settings := self._attempt.settings) else None

    @property
    def objective(self) -> float | None:
        """The figure that `bound` and `gap` refer to. None unless the status is `optimal` or `feasible`."""
        return plan.objective if (plan := self._attempt.plan) else None

    @property
    def cost(self) -> float | None:
        """None where `objective` is, and for a saved Solver model that does not minimise."""
        return self._attempt.cost

    @property
    def revenue(self) -> float | None:
        """None where `objective` is, and unless the Objective is `max profit`."""
        return facts.revenue if self._attempt.plan and (facts := self._report.facts) else None

    @property
    def profit(self) -> float | None:
        """`revenue` less `cost`."""
        return None if self.revenue is None else self.objective

    @property
    def attributes(self) -> dict[str, float]:
        """The plan's total of each attribute, by name."""
        return amounts_caused(facts) if self._attempt.plan and (facts := self._report.facts) else {}

    @property
    def bound(self) -> float | None:
        """No plan has a better `objective`."""
        return plan.bound if (plan := self._attempt.plan) else None

    @property
    def gap(self) -> float | None:
        return plan.gap if (plan := self._attempt.plan) else None

    @property
    def partial(self) -> bool:
        """Whether the model is infeasible, and the tables hold the plan that serves the most."""
        return bool((plan := self._attempt.plan) and plan.partial)

    @property
    def delivered(self) -> float | None:
        return facts.delivered if self._attempt.plan and (facts := self._report.facts) else None

    @property
    def problems(self) -> list[Problem]:
        return list(self._attempt.problems)

    @property
    def seconds(self) -> dict[str, float]:
        """Spent on `read`, `solve` and `write`."""
        return dict(self._attempt.seconds)

    @cached_property
    def flows(self) -> "pd.DataFrame":
        return _frame(self._report.table("flows"), _FLOW_COLUMNS)

    @cached_property
    def log(self) -> "pd.DataFrame":
        """Never thinned."""
        return _frame(log_table(plan.log if (plan := self._attempt.plan) else ()))

    @cached_property
    def build(self) -> "pd.DataFrame":
        return _frame(self._report.table("build"))

    @cached_property
    def sources(self) -> "pd.DataFrame":
        return _frame(self._report.table("sources"))

    @cached_property
    def buying(self) -> "pd.DataFrame":
        """Source by period."""
        return _frame(self._report.table("buying"))

    @cached_property
    def products(self) -> "pd.DataFrame":
        """Source by product."""
        return _frame(self._report.table("products"))

    @cached_property
    def hubs(self) -> "pd.DataFrame":
        return _frame(self._report.table("hubs"))

    @cached_property
    def users(self) -> "pd.DataFrame":
        return _frame(self._report.table("users"))

    @cached_property
    def costs(self) -> "pd.DataFrame":
        return _frame(self._report.table("costs"))

    @cached_property
    def stock(self) -> "pd.DataFrame":
        return _frame(self._report.table("stock"))

    @cached_property
    def sensitivity(self) -> "pd.DataFrame":
        return _frame(self._report.table("sensitivity"))

    @cached_property
    def paths(self) -> "pd.DataFrame":
        return _frame(self._report.table("paths"))

    @cached_property
    def limits(self) -> "pd.DataFrame":
        return _frame(self._report.table("limits"))

    @cached_property
    def towns(self) -> "pd.DataFrame":
        """The towns that were taken for places without coordinates."""
        return _frame(self._report.table("towns"))

    @cached_property
    def cells(self) -> "pd.DataFrame":
        """The decision cells of a saved Solver model."""
        return _frame(self._report.table("cells"))

    @cached_property
    def scenarios(self) -> "pd.DataFrame":
        return _frame(scenarios_table(self._attempt))

    @property
    def _record(self) -> dict[str, Any]:
        """What `--json` prints."""
        record: dict[str, Any] = {"status": str(self._attempt.overall_status or "valid")}
        record |= {name: getattr(self, name) for name in FIGURES}
        if (model := self._attempt.model) and model.network.objective.revenue:
            record |= {name: getattr(self, name) for name in FIGURES_OF_PROFIT}
        if self.attributes:
            record["attributes"] = self.attributes
        record |= {
            "output": str(self.output) if self.output else None,
            "seconds": {step: round(value, 4) for step, value in self.seconds.items()},
            "problems": problem_records(self.problems),
        }
        if outcomes := self._attempt.outcomes:
            keys = [*FIGURES[1:], "change", "users_moved"]
            if any(each.profit is not None for each in outcomes):
                keys += FIGURES_OF_PROFIT
            if any(each.attributes for each in outcomes):
                keys.append("attributes")
            record["scenarios"] = [
                {"name": each.name, "status": str(each.status)} | {key: getattr(each, key) for key in keys}
                for each in outcomes
            ]
        return record

    def increment(self, change: Any) -> "pd.DataFrame":
        """What a change of this plan would cost, by formula (22): a row for each term, and their `Cost` adds up to it.

        `change` is a table with the key columns of `flows` and a column `Change`. The plan must be one of `pilipchuk`.
        Raises `ValueError` if it is not, or if the changed flows would be no plan.
        """
        import pandas as pd

        from lanebook.results.increment import increment_table

        rows = [
            {str(title): value for title, value in row.items() if pd.notna(value)}
            for row in pd.DataFrame(change).to_dict("records")
        ]
        return _frame(increment_table(self._report.facts, rows))

    def to_html(self, path: str | os.PathLike[str]) -> None:
        """Write the report, in the place of any file there. Its heading is the file's name.

        Raises `ValueError` unless that ends in .html, and `OSError` if the file cannot be written.
        """
        from lanebook.html_report.writing import write_exactly

        write_exactly(self._report, Path(path))

    def to_networkx(self) -> Any:
        """A DiGraph with an edge for each row of `flows`, or a MultiDiGraph if two rows join the same places."""
        from lanebook.hosts.graphs import graph_of_flows

        rows = [{str(title): value for title, value in row.items()} for row in self.flows.to_dict("records")]
        return graph_of_flows(rows, self._nodes)


def _frame(table: ResultTable | None, titles_if_none: list[str] | None = None) -> "pd.DataFrame":
    import pandas as pd

    if table is None:
        return pd.DataFrame(columns=titles_if_none or [])
    return pd.DataFrame(
        {column.title: column.cells() if column.shown in TEXT else column.values for column in table.columns}
    )
