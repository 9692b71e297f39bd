"""The settings that hold in one run."""

from dataclasses import dataclass, field
from typing import Any

from lanebook.cells.grids import Address
from lanebook.cells.unit_text import Unit
from lanebook.schema.settings import SETTING_FIELDS
from lanebook_solvers.model.objective import LEAST_COST, MOST_FLOW, MOST_PROFIT, Objective
from lanebook_solvers.model.run import Options

_OBJECTIVES = {each.label: each for each in (LEAST_COST, MOST_FLOW, MOST_PROFIT)}


@dataclass(frozen=True)
class Labels:
    """The units that only the tables name."""

    money: str | None = None
    goods: str | None = None
    demand: str | None = None
    """Where heat values make it another than that of the goods."""
    attributes: dict[str, str] = field(default_factory=dict)
    """Of the totals, by the key of each name."""
    shares: frozenset[str] = frozenset()
    """The keys of the attributes that are given as a share of the goods, as in % or ppm."""


@dataclass(frozen=True)
class Settings:
    """Those `given`, with their `cells`, over the defaults."""

    given: dict[str, Any]
    cells: dict[str, Address | str]
    units: dict[str, Unit] = field(default_factory=dict)
    """Those that are stated, for the numbers that are converted with the rest of the workbook."""
    labels: Labels = field(default_factory=Labels)

    def __getitem__(self, name: str) -> Any:
        return self.given.get(name, SETTING_FIELDS[name].default)

    def where(self, name: str) -> Address | str:
        return self.cells.get(name, "Settings")

    @property
    def objective(self) -> Objective:
        return _OBJECTIVES[self["Objective"]]

    @property
    def decimal_mark(self) -> str | None:
        return {"point": ".", "comma": ","}.get(self["Decimal mark"])

    @property
    def options(self) -> Options:
        return Options(self["Algorithm"], self["Time limit"], self["Gap"], int(self["Seed"]), self["Accuracy"])
