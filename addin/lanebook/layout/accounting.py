"""Accounts for what is left on the sheets once the model's main tables are found.

Whatever looks like model data is read, or is a fault if it could be meant either way, or is named as not read.
"""

from collections import defaultdict
from collections.abc import Container

from lanebook.cells.grids import Address, Area, Sheet
from lanebook.layout.blocks import Block
from lanebook.layout.contents import ARC_COLUMNS
from lanebook.layout.edges import settle
from lanebook.layout.finder.search import find_blocks
from lanebook.layout.leftover_arcs import LeftoverArcs
from lanebook.layout.leftover_lists import IGNORE_IT, LeftoverLists
from lanebook.layout.long_lists import advice_on_name
from lanebook.layout.margins import margins_of
from lanebook.layout.matrices import matrix_blocks
from lanebook.layout.setting_table import settings_on
from lanebook.layout.shelf import has_content
from lanebook.layout.strays import is_about_arcs, labelled_numbers, rows_of_places, sounds_like_a_rule
from lanebook.layout.survey import Readings, survey, without_plain_lists
from lanebook.layout.tables import Layout
from lanebook.layout.words import AMOUNTS, is_value, title_topics
from lanebook.problems import Problems
from lanebook.schema.settings import SETTING_FIELDS, SETTING_NAMES
from lanebook.schema.sheets import SHEET_NAMES


class Accounts:
    """Nothing is added to the `governing` tables. Those that Settings names are `ranged`."""

    def __init__(self, layout: Layout, problems: Problems, governing: Container[str], ranged: Container[str]) -> None:
        self._layout = layout
        self._problems = problems
        self._arcs = LeftoverArcs(layout, problems, governing, ranged)
        self._lists = LeftoverLists(layout, problems, governing)

    def settle(self, sheets: list[Sheet]) -> None:
        """Each step sees only what those before it left."""
        for block in self._layout.cost_blocks:
            self._arcs.check_margins(block)
        steps = (
            self._settle_matrices,
            self._settle_lists,
            self._warn_of_blocks,
            self._warn_of_rows,
            self._warn_of_settings,
        )
        for step in steps:
            left = [sheet.without(self._layout.footprint) for sheet in sheets]
            if not (sheets := list(filter(has_content, left))):
                return
            step(sheets)
        self._warn_of_titles(sheets)

    def sheets_that_count(self) -> set[str]:
        return {area.sheet for area in self._layout.footprint}

    def _blocks(self, sheets: list[Sheet]) -> list[Block]:
        with_numbers = list(filter(_has_numbers, sheets))
        known = self._layout.places if with_numbers else set()
        return [settle(block, {}) for sheet in with_numbers for block in find_blocks(sheet, known)]

    def _settle_matrices(self, sheets: list[Sheet]) -> None:
        """Those found earlier count too: one may lean on the header of the costs, which is blank by now."""
        layout = self._layout
        earlier: list[Block] = []
        for block in layout.blocks:
            if block.is_matrix and not block.numbers.starts_in([*layout.footprint, *(each.area for each in earlier)]):
                earlier.append(block)
        earlier = matrix_blocks(earlier, layout) if earlier else []
        rest = [sheet.without(block.area for block in earlier) for sheet in sheets]
        later = self._blocks([without_plain_lists(sheet, survey(sheet)) for sheet in rest])
        if earlier or later:
            self._arcs.settle_matrices(matrix_blocks(earlier + later, layout))

    def _settle_lists(self, sheets: list[Sheet]) -> None:
        by_table: dict[str, list[Readings]] = defaultdict(list)
        for readings in (readings for sheet in sheets for readings in survey(sheet)):
            by_table[readings[0].spec.name].append(readings)
        self._arcs.settle_lists([readings[0] for readings in by_table.pop("Arcs", [])])
        self._lists.settle([readings for found in by_table.values() for readings in found])

    def _warn_of_blocks(self, sheets: list[Sheet]) -> None:
        """Numbers beside the names of the model's places."""
        for block in self._blocks(sheets):
            known = self._layout.places
            is_about_places = any(2 * len(edge & known) > len(edge) for edge in block.edge_keys)
            margins = margins_of(block)
            has_numbers = (block.is_matrix and not block.is_decided) or margins
            if (is_about_places and has_numbers) or {margin.meaning for margin in margins} >= set(AMOUNTS):
                self._warn_of_numbers(block.area, block.described)
            elif is_about_places:
                self._layout.seen.append(block.area)

    def _warn_of_rows(self, sheets: list[Sheet]) -> None:
        with_numbers = list(filter(_has_numbers, sheets))
        places = self._layout.places if with_numbers else set()
        for area in (area for sheet in with_numbers for area in rows_of_places(sheet, places)):
            self._warn_of_numbers(area, str(area))

    def _warn_of_numbers(self, area: Area, described: str) -> None:
        message = (
            f"{described} has numbers for places, and was not read. "
            f"If it belongs to the model, make it a column of Sources, Users, Hubs or Arcs. {IGNORE_IT}"
        )
        self._problems.warn(area.corner, message)
        self._layout.seen.append(area)

    def _warn_of_settings(self, sheets: list[Sheet]) -> None:
        for sheet in sheets:
            tables = settings_on(sheet)
            for table in tables:
                self._problems.warn(table.area.corner, f"{table.area} was not read: the settings are elsewhere.")
                self._layout.seen += table.footprint
            for where, label in () if tables else labelled_numbers(sheet):
                self._warn_of_parameter(where, label, sheet.at(where.row, where.column + 1))

    def _warn_of_parameter(self, where: Address, label: str, number: object) -> None:
        layout = self._layout
        name = SETTING_NAMES.find(label)
        # Names of one word, such as Budget, have too many other uses.
        is_setting = name and " " in name and SETTING_FIELDS[name].is_number
        is_beside_tables = any(area.sheet == where.sheet for _, area in layout.areas)
        if not is_setting and not (is_beside_tables and sounds_like_a_rule(label)):
            return
        layout.seen.append(where.area)
        distances = [
            block for block in layout.cost_blocks if title_topics(block.title) & {"cost", "measure"} == {"measure"}
        ]
        if distances and "cost" in title_topics(label):
            message = (
                f'"{label}" is not applied to the distances in {distances[0].area}. '
                "Multiply them out in one more matrix, and title that Cost."
            )
            self._problems.error(where, message)
        elif is_setting:
            self._problems.warn(where, f"{name} was not read here. To use it, put it on a sheet named Settings.")
        elif is_about_arcs(label) and not self._arcs.are_named:
            arcs = layout.tables.get("Arcs")
            limits = [arcs.columns[name] for name in ARC_COLUMNS.values() if name in arcs.columns] if arcs else []
            if not any(number in cells.values for cells in limits):
                message = f'"{label}" seems to hold for every arc. Give it as a column or a matrix. {IGNORE_IT}'
                self._problems.error(where, message)
        else:
            message = f'"{label}" was not read. It counts only if a table has it too, as a column or by a formula.'
            self._problems.warn(where, message)

    def _warn_of_titles(self, sheets: list[Sheet]) -> None:
        """Of sheets on which nothing was made out, but whose names sound like input."""
        counted = self.sheets_that_count()
        for name in (sheet.name for sheet in sheets if sheet.name not in counted and not SHEET_NAMES.find(sheet.name)):
            if advice := advice_on_name(name, self._layout):
                self._problems.warn(Address(name, 0, 0), f"This sheet was not read. {advice}")
                self._layout.seen.append(Address(name, 0, 0).area)


def _has_numbers(sheet: Sheet) -> bool:
    return any(is_value(cell) for row in sheet.rows for cell in row if cell != "")
