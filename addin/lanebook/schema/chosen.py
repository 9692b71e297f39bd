"""The settings that hold in one run."""

from dataclasses import dataclass, field
from typing import Any

from lanebook.cells.grids import Address
from lanebook.cells.unit_text import Unit
from lanebook.schema.settings import SETTINGS
from lanebook_solvers.model.run import Options


@dataclass(frozen=True)
class Settings:
    """Those `given`, with their `cells`, over the defaults."""

    given: dict[str, Any]
    cells: dict[str, Address | str]
    units: dict[str, Unit] = field(default_factory=dict)
    """Those that are stated, for the numbers that are converted with the rest of the workbook."""

    def __getitem__(self, name: str) -> Any:
        return self.given.get(name, SETTINGS[name].default)

    def where(self, name: str) -> Address | str:
        return self.cells.get(name, "Settings")

    @property
    def max_flow(self) -> bool:
        return bool(self["Objective"] == "max flow")

    @property
    def decimal_mark(self) -> str | None:
        return {"point": ".", "comma": ","}.get(self["Decimal mark"])

    @property
    def options(self) -> Options:
        return Options(self["Algorithm"], self["Time limit"], self["Gap"], int(self["Seed"]), self["Accuracy"])
