"""All the arcs of a model, from lists, matrices or coordinates."""

from collections import defaultdict
from dataclasses import replace
from functools import cached_property
from itertools import repeat

import numpy as np

from lanebook.cells.grids import Address
from lanebook.cells.names import name_key
from lanebook.reading.arcs.batch import ArcBatch
from lanebook.reading.declared import LayerRows, overlaid
from lanebook.reading.geography import Geography
from lanebook.reading.places import Places
from lanebook_solvers.model.arrays import NONE, Flags, Ints, joined, rows_where
from lanebook_solvers.model.tables import Arcs

_Index = dict[tuple[int, int, str], list[int]]


class ArcSet:
    """The planner's arcs come first, and number `listed`. Then comes the free arc of each place that serves itself."""

    def __init__(self, batches: list[ArcBatch], places: Places, source_places: Ints, user_places: Ints) -> None:
        self._batches = batches
        self._places = places
        self._starts = np.cumsum([0, *(len(batch.arcs) for batch in batches)])
        self._indexes: dict[tuple[bool, bool, bool], _Index] = {}
        self.arcs = joined(*map(_shifted, batches, self._starts))
        self.listed = len(self.arcs)
        self.names: list[str] | None = None
        if any(batch.names for batch in batches):
            self.names = [name for batch in batches for name in batch.names or [""] * len(batch.arcs)]
        if len(batches) > 1 or batches[0].is_list:
            self._check_repeats()
        self._serve_locally(np.intersect1d(source_places, user_places))
        self.too_far: Flags = np.broadcast_to(False, len(self.arcs))

    def cell(self, arc: int, column: str) -> Address | str:
        if arc >= self.listed:
            return ""
        batch = int(self._starts.searchsorted(arc, "right")) - 1
        return self._batches[batch].cell(arc - int(self._starts[batch]), column)

    def matching(self, tail: int, head: int, label: str) -> list[int]:
        """The planner's arcs with these ends and the key of this name. NONE, or an empty key, matches any."""
        given = (tail != NONE, head != NONE, bool(label))
        if given not in self._indexes:
            self._indexes[given] = self._index(*given)
        return self._indexes[given].get((tail, head, label), [])

    def _index(self, by_tail: bool, by_head: bool, by_label: bool) -> _Index:
        tails = self.arcs.tail.tolist() if by_tail else repeat(NONE)
        heads = self.arcs.head.tolist() if by_head else repeat(NONE)
        labels = map(name_key, self.names) if by_label and self.names else repeat("")
        index: _Index = defaultdict(list)
        for arc, tail, head, label in zip(range(self.listed), tails, heads, labels, strict=False):
            index[tail, head, label].append(arc)
        return index

    @cached_property
    def rated_at(self) -> Ints:
        """The place whose Rate per km priced each arc, or NONE."""
        rated_at = np.full(len(self.arcs), NONE)
        for batch, start in zip(self._batches, self._starts, strict=False):
            if batch.rated_at is not None:
                rated_at[start : start + len(batch.arcs)] = batch.rated_at
        return rated_at

    @cached_property
    def same_both_ways(self) -> Flags:
        """Where the twin's cost follows this arc's."""
        flags = np.zeros(len(self.arcs), bool)
        for batch, start in zip(self._batches, self._starts, strict=False):
            if batch.same_both_ways is not None:
                flags[start : start + len(batch.arcs)] = batch.same_both_ways
        return flags

    def measure(self, geography: Geography, own_rows: LayerRows) -> None:
        """Gives each arc the distance that is known. `own_rows` are those of Arcs for single products."""
        arcs = self.arcs
        km = np.where(np.isinf(arcs.distance), np.nan, arcs.distance)
        for ways in (own_rows.at, own_rows.back):
            assert ways is not None
            km = own_rows.reader.agreed("Distance", ways, km, "An arc is equally long for all products")
        km[np.isnan(km) & (arcs.tail == arcs.head)] = 0
        km = geography.road_km(arcs.tail, arcs.head, km)
        if not np.isnan(km).all():
            self.arcs = arcs.changed(distance=np.where(np.isnan(km), np.inf, km))

    def require_distances(self, needed: Flags | bool, geography: Geography, setting: str) -> None:
        arcs = self.arcs
        unknown = np.flatnonzero(needed & np.isinf(arcs.distance))
        geography.needs_coordinates = True
        if not len(unknown):
            return
        if geography.has_coordinates:
            km = geography.road_km(arcs.tail[unknown], arcs.head[unknown], np.full(len(unknown), np.nan), setting)
            self.arcs = arcs.changed(distance=overlaid(arcs.distance, unknown, np.where(np.isnan(km), np.inf, km)))
            return
        names = self._places.names
        others = f" {len(unknown):,} arcs lack one." if len(unknown) > 1 else ""
        message = (
            f'{setting} needs the length of the arc from "{names[arcs.tail[unknown[0]]]}" to '
            f'"{names[arcs.head[unknown[0]]]}". Give a Distance in Arcs, a sheet Distances, or the Latitude and '
            f"Longitude of the places.{others}"
        )
        self._places.problems.error(self.cell(int(unknown[0]), "Distance"), message)

    def bar_beyond(self, most_km: float, geography: Geography) -> None:
        self.require_distances(True, geography, "Max distance")
        self.too_far = np.isfinite(self.arcs.distance) & (self.arcs.distance > most_km)
        self.arcs = replace(self.arcs, barred=self.arcs.barred | self.too_far, too_far=self.too_far & ~self.arcs.barred)

    def check_use(self, shared: Arcs) -> None:
        """Reports the arcs that cannot be used, although the shared layer gives them a cost or a Minimum."""
        problems = self._places.problems
        for arc in self._idle_loops.tolist():
            message = "This arc leads from a place to itself, so it cannot be used. Correct or remove it."
            if shared.minimum[arc] > 0:
                problems.error(self.cell(arc, "To"), message, "loop")
            elif shared.cost[arc] != 0:
                problems.warn(self.cell(arc, "To"), message, "loop")
        too_far = np.flatnonzero(self.too_far)
        for arc in too_far[shared.minimum[too_far] > 0].tolist():
            message = "This arc has a Minimum, but is longer than Max distance. Change one of them."
            problems.error(self.cell(arc, "Minimum"), message, "too far")

    def _check_repeats(self) -> None:
        arcs = self.arcs
        names = self._places.names
        pair = arcs.tail * len(names) + arcs.head
        label = np.zeros(len(pair), np.intp)
        if self.names:
            label = np.unique([name_key(name) for name in self.names], return_inverse=True)[1]
        order = np.lexsort((label, pair))
        for step in rows_where((np.diff(pair[order]) == 0) & (np.diff(label[order]) == 0)):
            first = order[step]
            again = order[step + 1]
            # Two two-way rows repeat each other both ways, and are reported for one.
            if arcs.twin[again] != NONE and NONE != arcs.twin[first] < first:
                continue
            message = (
                f'The arc from "{names[arcs.tail[first]]}" to "{names[arcs.head[first]]}" is also given in '
                f"{self.cell(first, 'From')}. Keep one, or tell them apart by names in an Arc column."
            )
            self._places.problems.error(self.cell(again, "From"), message, "repeated arc")

    def _serve_locally(self, both_roles: Ints) -> None:
        """An arc from a place to itself is how a source serves its own user. Anywhere else it is barred."""
        arcs = self.arcs
        loops = np.flatnonzero(arcs.tail == arcs.head)
        self._idle_loops = loops[~np.isin(arcs.tail[loops], both_roles)]
        if len(self._idle_loops):
            self.arcs = replace(arcs, barred=arcs.barred | np.isin(np.arange(len(arcs)), self._idle_loops))
        unlisted = np.setdiff1d(both_roles, arcs.tail[loops])
        if len(unlisted):
            self.arcs = joined(self.arcs, Arcs(unlisted, unlisted))


def _shifted(batch: ArcBatch, start: int) -> Arcs:
    """Its arcs, with twins counted from the start of all arcs."""
    arcs = batch.arcs
    if not start:
        return arcs
    return replace(arcs, twin=np.where(arcs.twin == NONE, NONE, arcs.twin + start))
