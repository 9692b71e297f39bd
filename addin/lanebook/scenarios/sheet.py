"""The Scenarios sheet."""

from dataclasses import dataclass

from lanebook.cells.names import did_you_mean, name_key, name_text
from lanebook.layout.tables import Table
from lanebook.problems import ERROR, WARNING, InputError, Problems
from lanebook_solvers.model.wording import quoted


@dataclass(frozen=True)
class Scenario:
    name: str
    rows: list[int]


def scenarios_in(table: Table | None) -> list[Scenario]:
    """In the order of their first rows. A row without a name goes with the one above, which it makes faulty."""
    if table is None or not len(table):
        remedy = "Add a sheet Scenarios with the columns Scenario, Sheet, Row, Column, and Set to, Multiply by or Add."
        faults = [f"{where}: {message}" for _, where, message in table.remarks] if table is not None else []
        raise InputError("Scenarios", faults[0] if faults else f"The workbook has no scenarios. {remedy}")
    found: dict[str, Scenario] = {}
    key = ""
    for row, name in enumerate(table.key.values):
        key = name_key(name) or key
        found.setdefault(key, Scenario(name_text(name) or "Without a name", [])).rows.append(row)
    return list(found.values())


def report_remarks(table: Table | None, problems: Problems) -> None:
    """As warnings. Those that are faults also fail each scenario, in `check_whole`."""
    for severity, where, message in table.remarks if table is not None else ():
        problems.add(WARNING if severity == ERROR else severity, where, message)


def check_whole(table: Table) -> None:
    """Raises `InputError` if the scenarios could be other than they were meant, through what was not read."""
    for severity, where, message in table.remarks:
        if severity == ERROR:
            raise InputError(where, message)
        if severity == WARNING and "Row" not in table.columns:
            raise InputError(where, f"{message} With no column headed Row, each change would apply to every row.")


def scenario_named(table: Table | None, name: str) -> Scenario:
    known = {name_key(scenario.name): scenario for scenario in scenarios_in(table)}
    if name_key(name) not in known:
        names = {key: scenario.name for key, scenario in known.items()}
        advice = did_you_mean(name_key(name), names) or f" Choose {quoted(list(names.values()), 'or', 12)}."
        raise InputError("--scenario", f'"{name}" is not a scenario.{advice}')
    return known[name_key(name)]
