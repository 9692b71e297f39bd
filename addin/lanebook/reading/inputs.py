"""The tables and settings that were found in a book, before any of them is read as a model."""

from dataclasses import dataclass

from lanebook.cells.grids import Sheet
from lanebook.layout.locate import Locator
from lanebook.layout.tables import Layout, Table
from lanebook.problems import Problems
from lanebook.reading.nodes import split_nodes
from lanebook.reading.settings import Given, read_settings
from lanebook.reading.values import Values
from lanebook.schema.chosen import Settings


@dataclass(frozen=True, eq=False)
class Inputs:
    """Plain data, so that it can be sent to another process or machine."""

    layout: Layout
    settings: Settings
    sheets: list[Sheet]
    """All that were looked at. They show how numbers typed as text are meant."""
    scenarios: Table | None

    def values(self, problems: Problems) -> Values:
        values = Values(problems, lambda: self.sheets)
        values.decimal_mark = self.settings.decimal_mark
        return values


def find_inputs(locator: Locator, overrides: dict[str, Given]) -> Inputs | None:
    """None if a table that every model needs is missing. Raises `InputError` for a fault that ends the reading."""
    values = Values(locator.problems, locator.loaded)
    settings = read_settings(locator.settings(), overrides, values)
    if (layout := locator.layout(settings)) is None:
        assert locator.problems.error_count
        return None
    if "Nodes" in layout.tables:
        split_nodes(layout, values)
    scenarios = locator.scenarios()
    return Inputs(layout, settings, list(locator.loaded()), scenarios)
