"""All that a run leaves behind. The result sheets, the JSON and the public `Plan` are made from this alone."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from lanebook.problems import ERROR, WARNING, Problem
from lanebook.reading.model import Model
from lanebook.results.json_records import STEPS
from lanebook.results.scenario_result import ScenarioResult
from lanebook.schema.chosen import Settings
from lanebook_solvers.model.result import Result, Status

if TYPE_CHECKING:
    from lanebook.saved.answer import SavedPlan


@dataclass
class Attempt:
    """`status` is None for sound input that was only checked."""

    status: Status | None = None
    problems: list[Problem] = field(default_factory=list)
    model: Model | None = None
    saved: "SavedPlan | None" = None
    """In place of the `model`, where a saved Solver model governs."""
    plan: Result | None = None
    seconds: dict[str, float] = field(default_factory=lambda: dict.fromkeys(STEPS, 0.0))
    may_write: bool = False
    """False where the call or the file itself is at fault, and the workbook must stay as it is."""
    diverted: str | None = None
    """Why the results are not where they were meant to go."""
    scenario: str | None = None
    outcomes: list[ScenarioResult] = field(default_factory=list)
    """Of the base, and then of each scenario."""
    has_tables: bool = False
    """Whether anything in the book looks like a model."""
    names_files: bool = False
    """Whether Settings names a CSV file, even one that may not be read."""
    linked_files: list[Path] = field(default_factory=list)
    values_digest: str | None = None
    fingerprint: str | None = None

    @property
    def succeeded(self) -> bool:
        return self.status in (None, Status.OPTIMAL, Status.FEASIBLE)

    @property
    def settings(self) -> Settings | None:
        read = self.model or self.saved
        return read.settings if read else None

    @property
    def cost(self) -> float | None:
        if self.plan and self.saved:
            return self.plan.objective if self.saved.is_cost else None
        return self.plan.cost if self.plan else None

    @property
    def warning_count(self) -> int:
        return sum(problem.severity == WARNING for problem in self.problems)

    @property
    def overall_status(self) -> Status | None:
        """The base's, unless a scenario is faulty."""
        statuses = {outcome.status for outcome in self.outcomes}
        return next((each for each in (Status.ERROR, Status.INVALID) if each in statuses), self.status)

    @contextmanager
    def timing(self, step: str) -> Iterator[None]:
        started = time.perf_counter()
        try:
            yield
        finally:
            self.seconds[step] += time.perf_counter() - started

    def fail(self, message: str) -> None:
        """Record a defect in Lanebook. No plan is kept."""
        self.status = Status.ERROR
        self.plan = None
        self.saved = None
        self.outcomes = []
        self.fingerprint = None
        self.problems.insert(0, Problem(ERROR, "", message))
