"""The Timetable sheet: the values of sources, hubs and arcs that differ by period."""

import numpy as np

from lanebook.cells.grids import Address
from lanebook.reading.arcs.arc_set import ArcSet
from lanebook.reading.declared import scaled
from lanebook.reading.horizon import EVERY, Horizon
from lanebook.reading.places import Places
from lanebook.reading.table_reader import TableReader
from lanebook.schema.fields import PerProduct, Target
from lanebook.schema.places import HUBS, SOURCES
from lanebook.schema.sheets import ARCS
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, rows_where
from lanebook_solvers.model.layer import Layer

_SHEET_OF = {"sources": SOURCES, "hubs": HUBS, "arcs": ARCS}


class Timetable:
    """The rows for one layer. `changes` are the layer's columns by period, overridden where a row gives a value."""

    def __init__(
        self,
        reader: TableReader,
        horizon: Horizon,
        layer: Layer,
        places: Places,
        arc_set: ArcSet,
        ratios: dict[str, Floats],
    ) -> None:
        self.changes: dict[tuple[str, str], Floats] = {}
        self._reader = reader
        self._problems = reader.problems
        self._layer = layer
        self._arc_set = arc_set
        self._ratios = ratios
        self._period = horizon.of(reader.table.columns["Period"])
        self.stated: dict[tuple[str, str], Flags] = {}
        self._check_rows()
        self._subject = self._subjects(places)

        # Costs come last, so that an x closes its subject whatever Capacity the period has.
        columns = [column for column in reader.table.spec.columns if column.is_number and column.name in reader]
        for column in sorted(columns, key=lambda column: column.bannable):
            for table in _SHEET_OF:
                self._read(table, column.name)
        for table in ("sources", "arcs"):
            self._check_minimums(table)

    def inherited_by(self, own: Layer) -> dict[tuple[str, str], Floats]:
        """A cost that is stated for a period overrides a product's base cost too."""
        changes = {}
        for table, spec in _SHEET_OF.items():
            for target in spec.targets(table).values():
                key = (table, target.column)
                if key in self.stated and target.per_product is PerProduct.INHERITED:
                    changes[key] = np.where(self.stated[key], self.changes[key], own.by_period(*key))
        return changes

    def cell(self, table: str, column: str, subject: int, period: int) -> Address | None:
        """Where this value of a source, hub or arc is stated, if it is."""
        if table not in self._subject or column not in self._reader or not self._reader.table.spec[column].is_number:
            return None
        rows = self._rows_giving(table, column)
        found = rows[(self._subject[table][rows] == subject) & (self._period[rows] == period)]
        return self._reader.address(column, found[0]) if len(found) else None

    def _check_rows(self) -> None:
        reader = self._reader
        for row in rows_where(self._period == EVERY):
            message = "The row has no Period. Type it, or clear the row."
            self._problems.error(reader.address("Period", row), message, "no period")
        subjects = np.sum([reader.filled("Source"), reader.filled("Hub"), self._is_about_arc()], axis=0)
        for row in rows_where(subjects != 1):
            message = "A Timetable row must name one thing: a Source, a Hub, or an arc by From and To or by Arc."
            self._problems.error(reader.address("Period", row), message, "no subject")

    def _is_about_arc(self) -> Flags:
        return self._reader.filled("From") | self._reader.filled("To") | self._reader.filled("Arc")

    def _subjects(self, places: Places) -> dict[str, Ints]:
        """By table: the row in it that each row of the sheet is about, or NONE."""
        layer = self._layer
        source = places.refer(self._reader, "Source", layer.sources.place, "source")
        hub = places.refer(self._reader, "Hub", layer.hubs.place, "hub")
        return {
            "sources": np.where(source == NONE, NONE, layer.source_at[source]),
            "hubs": np.where(hub == NONE, NONE, layer.hub_at[hub]),
            "arcs": self._arcs_named(places),
        }

    def _arcs_named(self, places: Places) -> Ints:
        reader = self._reader
        twin = self._layer.arcs.twin
        tail, head, faulty = places.ends(reader)
        labels = reader.keys("Arc")
        found = np.full(len(reader), NONE)
        for row in rows_where(self._is_about_arc() & ~faulty):
            matches = self._arc_set.matching(int(tail[row]), int(head[row]), labels[row] or "")
            # The two ways of a two-way arc count as one match.
            matches = [arc for arc in matches if not (0 <= twin[arc] < arc and twin[arc] in matches)]
            has_both_ends_or_none = (tail[row] == NONE) == (head[row] == NONE)
            if len(matches) == 1 and has_both_ends_or_none:
                found[row] = matches[0]
                continue
            if len(matches) > 1:
                message = f"{len(matches)} arcs match this row. Give From, To and Arc."
            else:
                message = "No arc matches this row. Give the From and To, or the Arc, of an arc that exists."
            self._problems.error(reader.address("Arc" if labels[row] else "From", row), message, "no arc")
        return found

    def _is_about(self, table: str) -> Flags:
        return np.asarray((self._subject[table] != NONE) & (self._period >= 0))

    def _rows_giving(self, table: str, column: str) -> Ints:
        return np.flatnonzero(self._is_about(table) & ~np.isnan(self._reader.given(column)))

    def _read(self, table: str, column: str) -> None:
        rows = self._rows_giving(table, column)
        if not len(rows):
            return
        targets = {target.by_period: target for target in _SHEET_OF[table].targets(table).values()}
        if column not in targets:
            message = f"{table.title()} have no {column} by period. Clear this cell."
            self._problems.error(self._reader.address(column, rows[0]), message)
            return
        target = targets[column]
        subject = self._subject[table][rows]
        period = self._period[rows]
        values = self._reader.given(column)[rows]
        if target.scaled:
            values = scaled(values, self._ratios[table][subject])
        one_for_both_ways = table == "arcs" and target.plain and not target.forward_only
        owner = self._layer.arcs.lane[subject] if one_for_both_ways else subject
        self._reader.check_repeats(column, rows, owner * self._layer.period_count + period)

        closed = np.isinf(values) & self._reader.table.spec[column].bannable
        if table == "arcs":
            # The two ways share a Capacity, so only its price can close one of them.
            closed &= (self._layer.arcs.twin[subject] == NONE) | self._arc_set.same_both_ways[subject]
        self._set(target, period[~closed], subject[~closed], values[~closed])
        if closed.any():
            self._set(targets["Capacity"], period[closed], subject[closed], np.zeros(int(closed.sum())))

    def _set(self, target: Target, period: Ints, subject: Ints, values: Floats) -> None:
        key = (target.table, target.column)
        if key not in self.changes:
            self.changes[key] = self._layer.by_period(*key).copy()
            self.stated[key] = np.zeros(self.changes[key].shape, bool)
        if target.table == "arcs" and not target.forward_only:
            # The way back goes first, so that a row of its own overrides it.
            twin = self._layer.arcs.twin[subject]
            follows = twin != NONE
            if target.column == "cost":
                follows &= self._arc_set.same_both_ways[subject]
            self.changes[key][period[follows], twin[follows]] = values[follows]
            self.stated[key][period[follows], twin[follows]] = True
        self.changes[key][period, subject] = values
        self.stated[key][period, subject] = True

    def _check_minimums(self, table: str) -> None:
        rows = np.flatnonzero(self._is_about(table))
        minimum = self._in_force(table, "minimum", rows)
        capacity = self._in_force(table, "capacity", rows)
        for index in rows_where(minimum > capacity):
            message = (
                f"In this period the Minimum, {minimum[index]:.10g}, is above the Capacity, {capacity[index]:.10g}. "
                "Give the period a lower Minimum."
            )
            self._problems.error(self._reader.address("Capacity", rows[index]), message, "minimum by period")

    def _in_force(self, table: str, column: str, rows: Ints) -> Floats:
        """In the period and for the subject of each of these rows."""
        values = self.changes.get((table, column), self._layer.by_period(table, column))
        return values[self._period[rows], self._subject[table][rows]]
