"""How Lanebook tells its result sheets from the planner's own.

A result sheet has a sheet-scoped name whose value is the sheet's own name. A copy or a renamed sheet no longer matches
its mark, so a plan that the planner has set aside is theirs, and is never replaced.
"""

from collections.abc import Collection, Iterable
from itertools import chain, count
from typing import Protocol, TypeVar

from lanebook.cells.grids import quoted_sheet
from lanebook.layout.outputs import MARK

SUMMARY = "Plan Summary"
CHART_DATA = "Plan Chart Data"
CHART_NAME = "Lanebook chart"
"""How the name of each of Lanebook's own charts begins."""

_Sheet = TypeVar("_Sheet")


class NotOursError(Exception):
    """The sheet is gone, or is the planner's."""


class Host(Protocol[_Sheet]):
    """A workbook, in a file or open in Excel, as it is at the moment of asking."""

    def sheet_named(self, name: str) -> _Sheet | None:
        """The one with exactly this name."""

    def names_on(self, sheet: _Sheet) -> Iterable[tuple[str, str]]:
        """The defined names that are scoped to it, each with its formula."""


def own_sheet(host: Host[_Sheet], name: str) -> _Sheet:
    """Every host gets a sheet from here just before it deletes, clears or rewrites it."""
    sheet = host.sheet_named(name)
    if sheet is None or not any(is_marked(name, *defined) for defined in host.names_on(sheet)):
        raise NotOursError(f'"{name}" is no longer a result sheet')
    return sheet


def is_own(host: Host[_Sheet], name: str) -> bool:
    try:
        own_sheet(host, name)
    except NotOursError:
        return False
    return True


def mark_for(sheet: str) -> str:
    return f'"{sheet}"'


def is_marked(sheet: str, name: str, formula: str) -> bool:
    return name.rpartition("!")[2].casefold() == MARK.casefold() and formula.lstrip("=").strip() == mark_for(sheet)


def free_sheet_name(wanted: str, planners_sheets: Collection[str]) -> str:
    numbered = (f"{wanted} (Lanebook {number})" for number in count(2))
    return first_free(chain([wanted, f"{wanted} (Lanebook)"], numbered), planners_sheets)


def free_table_name(sheet: str, taken: Iterable[str]) -> str:
    base = "".join(filter(str.isalnum, sheet))
    numbered = (f"{base}_{number}" for number in count(2))
    return first_free(chain([base], numbered), taken)


def first_free(options: Iterable[str], taken: Iterable[str]) -> str:
    """Excel does not tell names apart by case."""
    used = {name.casefold() for name in taken}
    return next(name for name in options if name.casefold() not in used)


def ways_to_refer(sheet: str, tables: Iterable[str]) -> list[str]:
    """What a formula, a chart or a pivot table holds if it points at the sheet."""
    return [f"{quoted_sheet(sheet)}!", f"{quoted_sheet(sheet)[:-1]}:", f":{sheet}'!", f'sheet="{sheet}"', *tables]
