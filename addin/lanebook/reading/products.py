"""The products of a model."""

import numpy as np

from lanebook.cells.names import did_you_mean
from lanebook.reading.table_reader import TableReader
from lanebook.schema.rules import PRODUCTS
from lanebook_solvers.model.arrays import NONE, Ints

_NAMED_FIRST = ("Sources", "Demands", "Users")


class Products:
    """Those in Products; or else those that sources and demands name. With none named, there is a nameless one."""

    def __init__(self, readers: dict[str, TableReader]) -> None:
        naming = {name: reader for name, reader in readers.items() if reader.filled("Product").any()}
        if naming.keys() <= {"Users", "Hubs"} and not any(map(_repeats_a_name, naming.values())):
            for reader in naming.values():
                message = "This column was not read, because no other sheet names a product. List them in Products."
                reader.problems.warn(reader.table.columns.pop("Product").header, message)
            naming = {}
        self._number: dict[str, int] = {}
        self.names: list[str] = []
        listing = naming.get("Products")
        first_to_name = [naming[name] for name in _NAMED_FIRST if name in naming] or list(naming.values())
        for reader in [listing] if listing else first_to_name:
            self._enlist(reader, once=reader is listing)
        self._advice = (
            " List it in Products." if listing else " No source or demand has it. Correct it, or add a Products sheet."
        )
        self.names = self.names or [""]
        self._listing = listing
        self._listed = self.named_in(listing) if listing else np.empty(0, np.intp)

    def __len__(self) -> int:
        return len(self.names)

    @property
    def are_named(self) -> bool:
        return any(self.names)

    def numbers(self, product: int) -> dict[str, float]:
        """What Products says of one, by the model's names. A blank with no default is left to the model."""
        rows = np.flatnonzero(self._listed == product)
        numbers = {}
        for name, target in PRODUCTS.targets("products").items():
            given = self._listing.given(name)[rows[-1]] if self._listing and len(rows) else np.nan
            value = PRODUCTS[name].default if np.isnan(given) else given
            if value is not None:
                numbers[target.column] = float(value)
        return numbers

    def _enlist(self, reader: TableReader, *, once: bool) -> None:
        for row, key in enumerate(reader.keys("Product")):
            if key and key not in self._number:
                self._number[key] = len(self.names)
                self.names.append(reader.text("Product", row))
            elif key and once:
                message = f'"{reader.text("Product", row)}" is listed twice. Keep one row.'
                reader.problems.error(reader.address("Product", row), message)

    def named_in(self, reader: TableReader) -> Ints:
        """Each row's product: NONE for a blank, and the first for a fault."""
        if "Product" not in reader:
            return np.full(len(reader), NONE)
        keys = reader.keys("Product")
        known = {key: self.names[number] for key, number in self._number.items()}
        for row, key in enumerate(keys):
            if key and key not in known:
                message = f'"{reader.text("Product", row)}" is not a product.{did_you_mean(key, known) or self._advice}'
                reader.problems.error(reader.address("Product", row), message, "product")
        return np.array([NONE if key == "" else self._number.get(key or "", 0) for key in keys], np.intp)

    def check_repeats(self, reader: TableReader, subject: Ints, what: str) -> None:
        """Each subject may have one row for a product."""
        first: dict[tuple[int, str | None], int] = {}
        for row, key in enumerate(zip(subject.tolist(), reader.keys("Product"), strict=True)):
            if key[0] != NONE and first.setdefault(key, row) != row:
                message = (
                    f"This {what} and product also stand in {reader.address('Product', first[key])}. Keep one row."
                )
                reader.problems.error(reader.address("Product", row), message, "repeated product")


def _repeats_a_name(reader: TableReader) -> bool:
    return len(set(reader.keys(reader.table.spec.required[0]))) < len(reader)
