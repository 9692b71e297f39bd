"""Sorts the places of a flow diagram into columns, so that goods move to the right and few lanes cross."""

from collections import defaultdict
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

_SWEEPS = 4


class DrawnLane(NamedTuple):
    tail: int
    head: int
    quantity: float


def columns_of(lanes: Sequence[DrawnLane]) -> list[list[int]] | None:
    """Each place stands after all that send to it, and those that send nothing on stand last. None for a ring."""
    sorter = TopologicalSorter[int]()
    for lane in lanes:
        sorter.add(lane.head, lane.tail)
    try:
        sorter.prepare()
    except CycleError:
        return None
    senders = {lane.tail for lane in lanes}
    columns = []
    ends = []
    while ready := sorter.get_ready():
        sorter.done(*ready)
        columns.append([node for node in ready if node in senders])
        ends += [node for node in ready if node not in senders]
    # The last to be ready send nothing on, so their column is empty.
    columns[-1] = ends
    _untangle(columns, lanes)
    return columns


def _untangle(columns: list[list[int]], lanes: Sequence[DrawnLane]) -> None:
    """Each place moves to the mean height of its neighbours: the barycentre method of Sugiyama, Tagawa and Toda."""
    neighbours = defaultdict(list)
    for lane in lanes:
        neighbours[lane.tail].append((lane.head, lane.quantity))
        neighbours[lane.head].append((lane.tail, lane.quantity))
    height = {node: (row + 0.5) / len(column) for column in columns for row, node in enumerate(column)}

    def barycentre(node: int) -> float:
        pulls = neighbours[node]
        return sum(height[other] * quantity for other, quantity in pulls) / sum(quantity for _, quantity in pulls)

    there_and_back = [*columns[1:], *columns[-2::-1]]
    for column in there_and_back * _SWEEPS + columns[1:]:
        column.sort(key=barycentre)
        height |= {node: (row + 0.5) / len(column) for row, node in enumerate(column)}
