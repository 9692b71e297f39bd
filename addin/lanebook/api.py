"""The Python API. Faults in the input are never raised: see the plan's `status` and `problems`."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from lanebook.attempt import attempt
from lanebook.cells import Book
from lanebook.plan import Plan
from lanebook.reading.names import name_text


def solve(
    book: Any,
    *,
    algorithm: str | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Plan:
    """Solve without writing anything.

    `book` is a path, an openpyxl Workbook, an xlwings Book, a dict of DataFrames by sheet name, or a networkx graph.
    The other arguments override its Settings.
    """
    result = attempt(_opener(book), overrides(algorithm, time_limit, gap, settings))
    return Plan(result, {name_text(node): node for node in book} if _comes_from(book, "networkx") else None)


def solve_workbook(
    book: Any,
    output: str | os.PathLike[str] | None = None,
    *,
    algorithm: str | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Plan:
    """Solve a path or an open xlwings Book, and write the result sheets: into it, or for a path into `output`."""
    chosen = overrides(algorithm, time_limit, gap, settings)
    if _comes_from(book, "xlwings") and output is None:
        from lanebook.live.run import solve_live

        return solve_live(book, chosen)
    if not isinstance(book, str | os.PathLike):
        raise TypeError("solve_workbook takes a path, or an xlwings Book with no output. Use solve for other books.")
    from lanebook.file_run import solve_file

    return solve_file(Path(book), None if output is None else Path(output), chosen)


def check(book: Any, *, settings: Mapping[str, Any] | None = None) -> Plan:
    """Read a book as `solve` does and report its faults, without solving. The status is `valid` if it has none."""
    return Plan(attempt(_opener(book), settings or {}, check_only=True))


def overrides(algorithm: Any, time_limit: Any, gap: Any, settings: Mapping[str, Any] | None) -> dict[str, Any]:
    named = {"Algorithm": algorithm, "Time limit": time_limit, "Gap": gap}
    return {**(settings or {}), **{name: value for name, value in named.items() if value is not None}}


def _comes_from(book: Any, package: str) -> bool:
    """Asked by name, because importing those packages takes longer than a solve."""
    return any(kind.__module__.partition(".")[0] == package for kind in type(book).__mro__)


def _opener(book: Any) -> Callable[[], Book]:
    from lanebook.hosts import files, graphs, in_memory

    if isinstance(book, str | os.PathLike):
        return lambda: files.open_path(Path(book)).book
    if isinstance(book, Mapping):
        return lambda: in_memory.book_of_frames(book)
    if _comes_from(book, "openpyxl") and hasattr(book, "worksheets"):
        return lambda: in_memory.book_of_openpyxl(book)
    if _comes_from(book, "networkx"):
        return lambda: graphs.book_of_graph(book)
    if _comes_from(book, "xlwings") and hasattr(book, "sheets"):
        from lanebook.live.reading import LiveBook

        return lambda: LiveBook(book)
    raise TypeError(f"Cannot solve a {type(book).__name__}. Give a path, a workbook, a dict of DataFrames or a graph.")
