"""Matrices and lists of arcs beside those that give the costs."""

from collections.abc import Container

from lanebook.layout.blocks import Block
from lanebook.layout.contents import ARC_COLUMNS, Holds, contents_of, same_numbers
from lanebook.layout.joining import is_copy, is_old, one_table, widened
from lanebook.layout.leftover_lists import IGNORE_IT, adopt, ask_if_meant, name_as_rival
from lanebook.layout.margins import margins_of
from lanebook.layout.matrices import as_matrix, choose_costs, rival_groups
from lanebook.layout.matrix_lists import adds_nothing, arcs_of, as_list, pairs_of
from lanebook.layout.tables import Layout, Table
from lanebook.layout.words import AMOUNTS, number_in, title_topics
from lanebook.problems import ERROR, WARNING, Problems
from lanebook.schema.sheets import ARCS

_MAKE_A_COLUMN = "If it is about the arcs, make it a column of a sheet Arcs, beside From, To and Cost."
_TITLE_IT = "If it is about the arcs, title it Capacity, Minimum or Fixed cost."
_TITLE_IT_ALLOWED = "If 1 allows an arc and 0 closes it, title it Allowed."
_CLOSE_THEM = "To close an arc, type x as its cost, and then remove this matrix."
_MAY_BE_COSTS = (Holds.UNTITLED, Holds.UNKNOWN, Holds.SWITCHES)


class LeftoverArcs:
    def __init__(self, layout: Layout, problems: Problems, governing: Container[str], ranged: Container[str]) -> None:
        self._layout = layout
        self._problems = problems
        self._governing = governing
        # A list has columns of its own for limits. A sheet named Costs has no room for them.
        self._takes_limits = "Arcs" not in governing and "Costs" not in ranged

    @property
    def are_named(self) -> bool:
        return "Arcs" in self._governing or "Costs" in self._governing

    def settle_matrices(self, blocks: list[Block]) -> None:
        if not blocks:
            return
        layout = self._layout
        priced = self._pairs()
        for group in rival_groups([*layout.cost_blocks, *blocks]):
            holds = contents_of(group, layout, has_costs=True)
            left = [block for block in group if block in blocks]
            is_new = not any(priced.intersection(pairs_of(self._as_list(block, "Cost"))) for block in left)
            costs = [block for block in left if holds[block] is Holds.COST and "old" not in title_topics(block.title)]
            if is_new and costs and "Costs" not in self._governing:
                choose_costs(costs, layout, self._problems)
            for block in (block for block in left if block not in layout.cost_blocks):
                self._settle_matrix(block, holds[block], is_new=is_new)

    def _settle_matrix(self, block: Block, holds: Holds, *, is_new: bool) -> None:
        layout = self._layout
        problems = self._problems
        area = as_matrix(block).area
        layout.seen.append(block.area)
        self.check_margins(block)
        if original := next((each for each in layout.cost_blocks if same_numbers(block, each)), None):
            problems.note(area.corner, f"{area} repeats {as_matrix(original).area}, so it was read only once.")
        elif holds is Holds.ANSWER:
            problems.note(area.corner, f"{area} looks like an old answer, so it was not read.")
        elif holds in ARC_COLUMNS and not is_new and self._takes_limits:
            self._widen(self._as_list(block, ARC_COLUMNS[holds]))
        elif holds in (Holds.ALLOWED, Holds.SWITCHES) and not is_new:
            advice = _TITLE_IT_ALLOWED if self._takes_limits else _CLOSE_THEM
            problems.error(area.corner, f"{area} looks like {holds.value}, and was not read. {advice} {IGNORE_IT}")
        else:
            title = f' ("{block.title}")' if block.title else ""
            advice = _TITLE_IT if self._takes_limits else _MAKE_A_COLUMN
            if is_new:
                advice = 'If it holds the costs, name it in Settings as "Costs range".'
            message = f"{area}{title} looks like {holds.value}, and was not read. {advice} {IGNORE_IT}"
            could_be_costs = is_new and holds in _MAY_BE_COSTS and "Costs" not in self._governing
            could_be_a_rule = holds in (Holds.UNKNOWN, Holds.LIMIT, Holds.GAIN) and not self.are_named
            problems.add(ERROR if could_be_costs or could_be_a_rule else WARNING, area.corner, message)

    def check_margins(self, block: Block) -> None:
        """Supplies and demands and the like, which no table has read."""
        for margin in margins_of(block):
            role = "Sources" if margin.meaning == "Capacity" else "Users"
            table = self._layout.tables.get(role)
            repeats = margin.meaning in AMOUNTS and table and margin.says_the_same_as(table)
            if not repeats and not self._layout.has_dealt_with(margin.values) and not margin.is_a_sum:
                self._problems.warn(margin.values.header, f'"{margin.heading}" was not read.')

    def settle_lists(self, lists: list[Table]) -> None:
        if not lists:
            return
        layout = self._layout
        places = layout.places | layout.ends
        new = []
        for table in (table for table in lists if table.names & places):
            layout.seen += table.footprint
            arcs = arcs_of(layout)
            if table.is_answer and adds_nothing(table, arcs):
                self._problems.note(table.area.corner, f"{table.area} looks like an old answer, so it was not read.")
            elif "Arcs" not in layout.tables and not self._pairs().intersection(pairs_of(table)):
                new.append(table)
            elif _only_limits(table) and self._takes_limits and not is_old(table):
                self._widen(table)
            elif len(table.columns) == len(ARCS.required) and not (self.are_named or table.unread or is_old(table)):
                message = (
                    f"{table.area} lists arcs, but does not say what holds for them. If they are closed, "
                    f"type x as their cost and remove this list. {IGNORE_IT}"
                )
                self._problems.error(table.area.corner, message)
            else:
                same = next((each for each in arcs if is_copy(table, each)), arcs[0])
                name_as_rival(table, same, layout, self._problems)
        certain = [table for table in new if _is_priced(table) and not is_old(table)]
        if certain and len(certain) == len(new):
            adopt(one_table(new, layout.products), "Arcs", layout, self._problems)
        else:
            for table in new:
                ask_if_meant(table, self._problems)

    def _pairs(self) -> set[tuple[str, str]]:
        return {pair for arcs in arcs_of(self._layout) for pair in pairs_of(arcs)}

    def _as_list(self, block: Block, column: str) -> Table:
        matrix = as_matrix(block)
        alike = (each.sources_down for each in self._layout.matrices if each.down.values == matrix.down.values)
        matrix.sources_down = next(alike, None)
        return as_list(matrix, column, self._layout)

    def _widen(self, extra: Table) -> None:
        """Gives the arcs the further columns. Between known places with no arc, only a Minimum matters."""
        layout = self._layout
        pairs = self._pairs()
        minimums = extra.columns["Minimum"].values if "Minimum" in extra.columns else [0] * len(extra)
        places = layout.places | layout.ends
        rows = [
            row
            for row, pair in enumerate(pairs_of(extra))
            if pair in pairs or number_in(minimums[row]) or not places.issuperset(pair)
        ]
        arcs = widened(one_table(arcs_of(layout)), extra.take(rows))
        if arcs is None:
            message = (
                f"{extra.area} gives limits or fixed costs that do not fit the arcs one to one. "
                f"Check its names, or make it a column of a list with From, To and Cost. {IGNORE_IT}"
            )
            self._problems.error(extra.area.corner, message)
            return
        layout.tables["Arcs"] = arcs
        layout.matrices = []


def _is_priced(table: Table) -> bool:
    """Beyond doubt. That its Distance may be its Cost leaves none."""
    distance = table.columns.get("Distance")
    return "Cost" in table.columns and all(distance and where == distance.header for _, where, _ in table.remarks)


def _only_limits(table: Table) -> bool:
    return "Cost" not in table.columns and any(table.spec[name].is_number for name in table.columns)
