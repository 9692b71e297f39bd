"""The names at the ends of arcs that no sheet lists: hubs if goods can pass through them, and otherwise typos."""

from collections import defaultdict
from dataclasses import dataclass

from lanebook.cells import likeness
from lanebook.cells.grids import Cells
from lanebook.cells.names import name_text
from lanebook.reading.places import Places
from lanebook_solvers.model.arrays import NONE, Flags, Ints, rows_where


@dataclass(frozen=True)
class Ends:
    """Names of places, and for each arc the one of them that it starts or ends at."""

    cells: Cells
    keys: list[str | None]
    of_arc: Ints


def admit_hubs(arcs: list[tuple[Ends, Ends, Flags]], places: Places) -> list[int]:
    """The new hubs. Each entry of `arcs` has the tails, the heads, and which of those arcs are two-way."""
    came_from: dict[str, set[str | None]] = defaultdict(set)
    goes_to: dict[str, set[str | None]] = defaultdict(set)
    mentions: dict[str, list[tuple[Cells, int]]] = defaultdict(list)
    for tails, heads, two_way in arcs:
        for own, other, forward, back in ((tails, heads, goes_to, came_from), (heads, tails, came_from, goes_to)):
            unknown = places.find(own.keys, user=own is heads) == NONE
            for index in rows_where(unknown):
                if key := own.keys[index]:
                    mentions[key].append((own.cells, int(index)))
            for arc in rows_where(unknown[own.of_arc]) if unknown.any() else ():
                key = own.keys[own.of_arc[arc]] or ""
                neighbour = other.keys[other.of_arc[arc]]
                if neighbour != key:
                    forward[key].add(neighbour)
                    if two_way[arc]:
                        back[key].add(neighbour)
    passable = {
        key: None for key in mentions if came_from[key] and goes_to[key] and len(came_from[key] | goes_to[key]) > 1
    }
    for key, cells in mentions.items():
        _report(key, cells, places, is_hub=key in passable)
    return [places.add(key, name_text(cells.values[index])) for key in passable for cells, index in mentions[key][:1]]


def warn_of_unknown_names(tails: Ends, heads: Ends, places: Places) -> None:
    """In a matrix that gives no arcs, but only says something about them."""
    for ends in (tails, heads):
        for index in rows_where((places.find(ends.keys) == NONE) & (places.find(ends.keys, user=True) == NONE)):
            if key := ends.keys[index]:
                advice = places.advice(key) if places.problems.has_room("unknown place") else ""
                name = name_text(ends.cells.values[index])
                message = f'"{name}" is not a source, user or hub, so its numbers were not used.'
                places.problems.warn(ends.cells.address(index), message + advice, "unknown place")


def _report(key: str, mentions: list[tuple[Cells, int]], places: Places, *, is_hub: bool) -> None:
    cells, index = mentions[0]
    problems = places.problems
    name = name_text(cells.values[index])
    kind = "new hub" if is_hub else "unknown place"
    cutoff = likeness.OF_A_TYPO if is_hub else likeness.OF_A_NAME
    advice = places.advice(key, cutoff=cutoff) if problems.has_room(kind) else ""
    if is_hub:
        remedy = advice or " List it in Hubs to confirm that."
        message = f'"{name}" is in no list of places, so it was taken for a hub.{remedy}'
        problems.warn(cells.address(index), message, kind)
    else:
        again = f" It stands in {len(mentions):,} cells." if len(mentions) > 1 else ""
        message = f'"{name}" is not a source, user or hub.{advice or " Correct the name, or list the place."}{again}'
        problems.error(cells.address(index), message, kind)
