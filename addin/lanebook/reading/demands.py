"""The Demands sheet."""

import math

import numpy as np

from lanebook.problems import InputError
from lanebook.reading.horizon import EVERY, OUTSIDE, Horizon
from lanebook.reading.places import Places
from lanebook.reading.table_reader import TableReader
from lanebook.schema.fields import PerProduct, Target
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, rows_where, spread, totals


class Demands:
    """By row: its `user`, `product`, `origin` and `period`. `user_places` has all users, the listed ones first."""

    def __init__(self, reader: TableReader, places: Places, listed: Ints, product: Ints, *, are_ceilings: bool) -> None:
        """With users `listed`, a new name is a typo."""
        if len(reader) and "Demand" not in reader and not are_ceilings:
            message = "Demands has no Demand column. Add one, or put the periods across the top."
            raise InputError(reader.table.area.corner, message)
        self.reader = reader
        self.places = places
        self.product = product
        self.are_ceilings = are_ceilings
        if len(listed):
            named = places.refer(reader, "User", np.arange(len(places)), "user", user=True)
        else:
            named = self._admit("User", user=True)
        self.user_places = np.append(listed, np.setdiff1d(named[named != NONE], listed))
        self.user = spread(self.user_places, np.arange(len(self.user_places)), len(places) + 1, NONE)[named]
        self.origin = self._admit("From")
        self.period = np.full(len(reader), EVERY)
        self.periods = 1
        self._amount = reader.given("Demand")
        for row in rows_where((self.origin == named) & (named != NONE)):
            message = "From and User are one place, so nothing needs to move. The row was left out."
            reader.problems.warn(reader.address("From", row), message, "own origin")
            self.user[row] = NONE

    def _admit(self, column: str, *, user: bool = False) -> Ints:
        keys = self.reader.keys(column)
        first = {key: row for row, key in reversed(list(enumerate(keys))) if key}
        for key, row in sorted(first.items(), key=lambda each: each[1]):
            self.places.add(key, self.reader.text(column, row), user=user)
        return self.places.find(keys, user=user)

    def set_horizon(self, horizon: Horizon | None) -> None:
        if horizon:
            self.periods = len(horizon.periods)
            self.period = horizon.of(self.reader.table.columns["Period"]) if "Period" in self.reader else self.period

    def check_origins(self, senders: Ints) -> None:
        for row in rows_where((self.origin != NONE) & ~np.isin(self.origin, senders)):
            advice = (
                self.places.advice(self.reader.keys("From")[row] or "", senders)
                if self.reader.problems.has_room("origin")
                else ""
            )
            message = (
                f'No arc leaves "{self.reader.text("From", row)}".{advice or " Correct the name, or give it an arc."}'
            )
            self.reader.problems.error(self.reader.address("From", row), message, "origin")

    def rows_of(self, product: int) -> Flags:
        return np.asarray((self.user != NONE) & (self.period != OUTSIDE) & np.isin(self.product, [NONE, product]))

    def ordinary(self, product: int, base: Floats) -> Floats:
        """By period and user. `base` is from Users, with NaN for a blank."""
        rows = np.flatnonzero(self.rows_of(product) & (self.origin == NONE))
        return self._by_period(rows, self.user[rows], base)

    def paired(self, product: int) -> tuple[Ints, Ints, Floats]:
        """The origins and users of the product's pairs, and their demands by period."""
        rows, keys, pair = self._pairs(product)
        origin, user = np.divmod(keys, max(len(self.user_places), 1))
        return origin, user, self._by_period(rows, pair, np.full(len(keys), np.nan))

    def _pairs(self, product: int) -> tuple[Ints, Ints, Ints]:
        """The rows with a From, a key for each pair, and each row's pair."""
        rows = np.flatnonzero(self.rows_of(product) & (self.origin != NONE))
        keys, pair = np.unique(self.origin[rows] * len(self.user_places) + self.user[rows], return_inverse=True)
        return rows, keys, pair

    def values_of_pairs(self, column: str, product: int) -> Floats:
        """By period and pair, with NaN where no row gives it."""
        rows, keys, pair = self._pairs(product)
        is_given = ~np.isnan(self.reader.given(column)[rows])
        return self._laid_out(column, rows[is_given], pair[is_given], np.full(len(keys), np.nan))

    def values(self, target: Target, product: int, base: Floats) -> Floats | None:
        """A plain column by period and user, over the `base` from Users. None if no row gives it."""
        column = target.by_period
        if column is None or column not in self.reader:
            return None
        given = self.reader.given(column)
        stating = self.rows_of(product) & ~np.isnan(given)
        if target.per_product is PerProduct.SEPARATE:
            stating &= self.product == product
        for row in rows_where(stating & (self.origin != NONE) & (not target.for_pairs)):
            message = f"{column} does not apply to a demand with a From. Clear one of the two."
            self.reader.problems.error(self.reader.address(column, row), message, column)
        rows = np.flatnonzero(stating & (self.origin == NONE))
        return self._laid_out(column, rows, self.user[rows], base) if len(rows) else None

    def _laid_out(self, column: str, rows: Ints, subject: Ints, base: Floats) -> Floats:
        """Rows whose demands add up may repeat a value, but not differ in it."""
        given = self.reader.given(column)
        shape = self._shape(len(base))
        cell = self._cells(rows, subject, shape)
        distinct = np.sort(np.unique(np.column_stack([cell, given[rows]]), axis=0, return_index=True)[1])
        self.reader.check_repeats(column, rows[distinct], cell[distinct])
        stated = spread(cell, given[rows], math.prod(shape), np.nan)
        return self._most_specific(stated.reshape(shape), base)

    def _by_period(self, rows: Ints, subject: Ints, base: Floats) -> Floats:
        """Repeats add up, and a blank inherits. As a ceiling it is no limit if there is nothing to inherit."""
        shape = self._shape(len(base))
        size = math.prod(shape)
        cell = self._cells(rows, subject, shape)
        is_blank = np.isnan(self._amount[rows])
        filled_rows = rows[~is_blank]
        filled_cells = cell[~is_blank]

        rows_in = np.bincount(filled_cells, minlength=size)
        self._note_repeats(filled_rows, filled_cells, rows_in)
        sums = totals(filled_cells, self._amount[filled_rows], size)
        demand = self._most_specific(np.where(rows_in > 0, sums, np.nan).reshape(shape), base)

        left_open = np.asarray(spread(cell[is_blank], self.are_ceilings, size, False).reshape(shape).any(axis=1))
        otherwise = np.where(left_open[0] | left_open[1:], np.inf, 0.0)
        return np.where(np.isnan(demand), otherwise, demand)

    def _shape(self, subjects: int) -> tuple[int, int, int]:
        """Rows are laid out by period (0 is "every period"), by whether they name a product, and by subject."""
        return self.periods + 1, 2, subjects

    def _cells(self, rows: Ints, subject: Ints, shape: tuple[int, int, int]) -> Ints:
        names_product = (self.product[rows] != NONE).astype(np.intp)
        return np.ravel_multi_index((self.period[rows] - EVERY, names_product, subject), shape)

    def _most_specific(self, stated: Floats, base: Floats) -> Floats:
        """A product's row overrides one for all products, and a row with a period overrides both."""
        values = np.broadcast_to(base, (self.periods, len(base)))
        for level in (stated[0, 0], stated[0, 1], stated[1:, 0], stated[1:, 1]):
            values = np.where(np.isnan(level), values, level)
        return values

    def _note_repeats(self, rows: Ints, cell: Ints, rows_in: Ints) -> None:
        is_repeated = rows_in[cell] > 1
        if not is_repeated.any():
            return
        same = rows[cell == cell[is_repeated][0]]
        message = (
            f"This row repeats the user and period of {self.reader.address('Demand', same[0])}. "
            f"Repeated rows were added up: {is_repeated.sum():,} rows in all."
        )
        self.reader.problems.note(self.reader.address("Demand", same[1]), message)

    def row_about(self, user: int, origin: int, product: int, period: int | None) -> int | None:
        fits = (self.user == user) & (self.origin == origin)
        if period is not None:
            fits &= np.isin(self.period, [EVERY, period])
        if product != NONE:
            fits &= np.isin(self.product, [NONE, product])
        rows = np.flatnonzero(fits)
        return int(rows[0]) if len(rows) else None
