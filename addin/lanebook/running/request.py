"""What a caller asks of a run."""

import threading
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lanebook.results.attempt import Attempt
from lanebook.running.pools.task_pool import TaskPool
from lanebook_solvers.model.run import Progress


@dataclass(frozen=True)
class Request:
    settings: Mapping[str, Any] = field(default_factory=dict)
    """They override the workbook's."""
    folders: Iterable[Path] = ()
    """Where CSV files that Settings names may lie. Their names start from the first."""
    scenario: str | None = None
    """Solved in place of the base."""
    pool: Callable[[], TaskPool] | None = None
    """With a pool, every scenario is solved beside the base. It is asked for only when needed, and not closed."""
    needs_scenarios: bool = True
    meanwhile: Callable[[Attempt], None] | None = None
    """Called once the base is solved, while the pool is still busy."""
    check_only: bool = False
    unless_values: str | None = None
    """Nothing is solved if the inputs have this digest."""
    progress: Progress | None = None
    stop: threading.Event | None = None
