"""Lists with a table's headers, on sheets that are not named for it."""

from collections import defaultdict
from collections.abc import Container

from lanebook.cells.names import name_key
from lanebook.layout.joining import is_copy, is_old, one_table, widened
from lanebook.layout.survey import Readings
from lanebook.layout.tables import Layout, Table
from lanebook.layout.words import title_topics, words_of
from lanebook.problems import ERROR, WARNING, Problems
from lanebook.schema.fields import spelling
from lanebook.schema.sheets import SHEET_NAMES

IGNORE_IT = 'If it is not input, name it in Settings: a row with "Ignore" and its address.'
_PLACE_ROLES = ("Sources", "Users", "Hubs")


class LeftoverLists:
    def __init__(self, layout: Layout, problems: Problems, governing: Container[str]) -> None:
        self._layout = layout
        self._tables = layout.tables
        self._problems = problems
        self._governing = governing

    def settle(self, lists: list[Readings]) -> None:
        new: dict[str, list[Table]] = defaultdict(list)
        for readings in lists:
            if self._adds_to_known_places(readings):
                continue
            table = self._likeliest(readings)
            role = table.spec.name
            if role in self._tables:
                name_as_rival(table, self._tables[role], self._layout, self._problems)
            elif self._is_about_the_model(table):
                new[role].append(table)
            elif (role in (*_PLACE_ROLES, "Nodes") and self._known_share(table)) or names_its_table(table):
                message = f"{table.area} has headers of {role}, and was not read. {_why_not(role)} {IGNORE_IT}"
                self._problems.warn(table.area.corner, message)
                self._layout.seen += table.footprint
        # Whether a Timetable is likely depends on the Demands.
        for role in sorted(new, key=lambda role: role == "Timetable"):
            self._adopt(new[role])

    def _adds_to_known_places(self, readings: Readings) -> bool:
        """Such as fixed costs or coordinates in a list of their own."""
        wider = {}
        rows: set[int] = set()
        for extra in readings:
            role = extra.spec.name
            if role not in _PLACE_ROLES or role not in self._tables or role in self._governing or is_old(extra):
                continue
            known = self._layout.names(role)
            mine = [row for row, name in enumerate(extra.key.values) if name_key(name) in known]
            if mine and not _may_be_a_bill(extra) and (table := widened(self._tables[role], extra.take(mine))):
                wider[role] = table
                rows.update(mine)
        if len(rows) < len(readings[0]):
            return False
        self._tables.update(wider)
        return True

    def _likeliest(self, readings: Readings) -> Table:
        """By the names in the list, where its headers fit several tables."""
        by_role = {table.spec.name: table for table in readings}
        demands = self._tables.get("Demands")
        if (
            demands
            and by_role.keys() >= {"Users", "Demands"}
            and len(demands.columns) == len(by_role["Demands"].columns)
        ):
            return by_role["Demands"]
        for role, table in by_role.items():
            if table.names & self._layout.names(role, "Demands" if role == "Users" else role):
                return table
        return by_role.get("Hubs", readings[0])

    def _known_share(self, table: Table) -> float:
        names = table.names
        for column in table.columns.keys() & {"Source", "Hub", "From", "To"}:
            names = names | set(map(name_key, table.columns[column].values))
        names -= {""} | (table.names if table.spec.name == "Timetable" else set())
        known = self._layout.places | self._layout.ends
        return len(names & known) / len(names) if names else 0.0

    def _is_about_the_model(self, table: Table) -> bool:
        role = table.spec.name
        if role == "Curves":
            return "Arcs" in self._tables and "Curve" in self._tables["Arcs"].columns
        if role == "Products":
            return bool(table.names & self._layout.products.keys())
        if table.spec.sign:
            return role != "Scenarios"
        if role == "Nodes" or (role in _PLACE_ROLES and "Nodes" in self._tables):
            return False
        if role == "Hubs":
            is_headed_so = spelling(table.headings["Hub"]) == spelling("Hub")
            return is_headed_so or bool(table.names & self._layout.ends)
        return bool(self._known_share(table))

    def _adopt(self, tables: list[Table]) -> None:
        role = tables[0].spec.name
        self._layout.seen += [area for table in tables for area in table.footprint]
        likely = [table for table in tables if self._is_certain(table)]
        for table in (table for table in tables if not any(table is each for each in likely)):
            if likely:
                name_as_rival(table, likely[0], self._layout, self._problems)
            else:
                ask_if_meant(table, self._problems)
        if likely:
            adopt(one_table(likely, self._layout.products), role, self._layout, self._problems)

    def _is_certain(self, table: Table) -> bool:
        """A record of past sales or prices has the same headers as Demands or Timetable."""
        role = table.spec.name
        if is_old(table):
            return False
        if role not in ("Demands", "Timetable") or names_its_table(table):
            return True
        if _is_unfit(table):
            return False
        if spelling(table.headings.get("Period", "")) == spelling("Period"):
            return True
        if role == "Demands":
            return "Users" in self._tables and "Demand" not in self._tables["Users"].columns
        return "Demands" in self._tables and "Period" in self._tables["Demands"].columns


def adopt(table: Table, role: str, layout: Layout, problems: Problems) -> None:
    layout.tables[role] = table
    problems.note(table.area.corner, f"{table.area} has the headers of {role}, so it was read as that. {IGNORE_IT}")


def ask_if_meant(table: Table, problems: Problems) -> None:
    """A list with other numbers too is more likely the planner's own record, and does not stop the run."""
    role = table.spec.name
    message = (
        f"{table.area} has the headers of {role}, but may be a record of something else, so it was not read. "
        f'If it is the {role}, name it in Settings as "{role} range". {IGNORE_IT}'
    )
    problems.add(WARNING if _is_unfit(table) or is_old(table) else ERROR, table.area.corner, message)


def _is_unfit(table: Table) -> bool:
    return bool(table.unread_numbers) or any(severity == ERROR for severity, _, _ in table.remarks)


def name_as_rival(rival: Table, table: Table, layout: Layout, problems: Problems) -> None:
    layout.seen += rival.footprint
    role = table.spec.name
    if is_copy(rival, table):
        problems.note(rival.area.corner, f"{rival.area} repeats {table.area}, so it was read only once.")
        return
    message = (
        f"{rival.area} has headers of {role} too, and was not read: the {role} are {table.area}. "
        f"If it belongs to the model, move it into that table. {IGNORE_IT}"
    )
    problems.warn(rival.area.corner, message)


def names_its_table(table: Table) -> bool:
    """As in `Timetable 2028`."""
    return any(SHEET_NAMES.find(word) == table.spec.name for title in table.titles for word in words_of(title))


def _may_be_a_bill(table: Table) -> bool:
    """A plain Cost for each place may be what an earlier plan paid there."""
    is_plain_cost = spelling(table.headings.get("Unit cost", "")) == spelling("Cost")
    return is_plain_cost and not any(title_topics(title) == {"cost"} for title in table.titles)


def _why_not(role: str) -> str:
    if role == "Nodes":
        return "Nodes stands in for Sources, Users and Hubs only where those are absent and it gives supply and demand."
    return f'If it is the {role}, name it in Settings as "{role} range".'
