"""Network planning for people who live in Excel. The names in `__all__` are public; every module is internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lanebook.__about__ import __version__

if TYPE_CHECKING:
    from lanebook.api import check, solve, solve_scenarios, solve_workbook
    from lanebook.plan import Plan
    from lanebook.problems import Problem

__all__ = ["Plan", "Problem", "__version__", "check", "solve", "solve_scenarios", "solve_workbook"]

_HOMES = {
    "Plan": "plan",
    "Problem": "problems",
    "check": "api",
    "solve": "api",
    "solve_scenarios": "api",
    "solve_workbook": "api",
}


def __getattr__(name: str) -> Any:
    """NumPy loads only when needed, so that `lanebook --help` answers at once."""
    if name not in _HOMES:
        raise AttributeError(f"module 'lanebook' has no attribute {name!r}")
    return getattr(import_module(f"lanebook.{_HOMES[name]}"), name)
