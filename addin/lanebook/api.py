"""The Python API. Faults in the input are never raised: see the plan's `status` and `problems`."""

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from lanebook.cells.grids import Book
from lanebook.hosts import files
from lanebook.plan import Plan
from lanebook.running.attempting import attempt
from lanebook.running.overrides import overrides
from lanebook.running.pools.task_pool import pool_for
from lanebook.running.request import Request

_Path = str | os.PathLike[str]


def solve(
    book: Any,
    *,
    algorithm: str | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    settings: Mapping[str, Any] | None = None,
    scenario: str | None = None,
    allow_folders: Iterable[_Path] = (),
) -> Plan:
    """Solve without writing anything.

    `book` is a path, an openpyxl Workbook, an xlwings Book, a dict of DataFrames by sheet name, or a networkx graph.
    The next four arguments override its Settings, which may name CSV files in its own folder and in `allow_folders`.
    """
    request = Request(overrides(algorithm, time_limit, gap, settings), tuple(map(Path, allow_folders)), scenario)
    return _plan(book, request)


def solve_scenarios(
    book: Any,
    *,
    jobs: int | None = None,
    settings: Mapping[str, Any] | None = None,
    allow_folders: Iterable[_Path] = (),
) -> Plan:
    """Solve the base and every scenario, in up to `jobs` processes. The plan is the base's, with `scenarios` filled."""
    with closing(pool_for(jobs)) as pool:
        return _plan(book, Request(settings or {}, tuple(map(Path, allow_folders)), pool=lambda: pool))


def solve_workbook(
    book: Any,
    output: _Path | None = None,
    *,
    algorithm: str | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    settings: Mapping[str, Any] | None = None,
    scenario: str | None = None,
    allow_folders: Iterable[_Path] = (),
) -> Plan:
    """Solve a path or an open xlwings Book, and write the result sheets: into it, or for a path into `output`."""
    request = Request(overrides(algorithm, time_limit, gap, settings), tuple(map(Path, allow_folders)), scenario)
    if _comes_from(book, "xlwings") and output is None:
        from lanebook.live.live_run import solve_live

        return solve_live(book, request)
    if not isinstance(book, str | os.PathLike):
        raise TypeError("solve_workbook takes a path, or an xlwings Book with no output. Use solve for other books.")
    from lanebook.running.file_run import FileRun

    return FileRun(Path(book), None if output is None else Path(output), request).save()


def check(book: Any, *, settings: Mapping[str, Any] | None = None, allow_folders: Iterable[_Path] = ()) -> Plan:
    """Read a book as `solve` does and report its faults, without solving. The status is `valid` if it has none."""
    return _plan(book, Request(settings or {}, tuple(map(Path, allow_folders)), check_only=True))


def _plan(book: Any, request: Request) -> Plan:
    open_book = _opener(book)
    if isinstance(book, str | os.PathLike):
        request = replace(request, folders=(files.folder_of(Path(book)), *request.folders))
    elif _comes_from(book, "xlwings"):
        from lanebook.live.native import folders_of

        request = replace(request, folders=chain(folders_of(book), request.folders))
    nodes = None
    if _comes_from(book, "networkx"):
        from lanebook.hosts.graphs import names_of_nodes

        nodes = {name: node for node, name in names_of_nodes(book).items()}
    return Plan(attempt(open_book, request), nodes)


def _comes_from(book: Any, package: str) -> bool:
    """Asked by name, because importing those packages takes longer than a solve."""
    return any(kind.__module__.partition(".")[0] == package for kind in type(book).__mro__)


def _opener(book: Any) -> Callable[[], Book]:
    from lanebook.hosts import graphs, in_memory

    if isinstance(book, str | os.PathLike):
        return lambda: files.open_path(Path(book)).book
    if isinstance(book, Mapping):
        return lambda: in_memory.book_of_frames(book)
    if _comes_from(book, "openpyxl") and hasattr(book, "worksheets"):
        return lambda: in_memory.book_of_openpyxl(book)
    if _comes_from(book, "networkx"):
        return lambda: graphs.book_of_graph(book)
    if _comes_from(book, "xlwings") and hasattr(book, "sheets"):
        from lanebook.live.live_book import LiveBook

        return lambda: LiveBook(book)
    raise TypeError(f"Cannot solve a {type(book).__name__}. Give a path, a workbook, a dict of DataFrames or a graph.")
