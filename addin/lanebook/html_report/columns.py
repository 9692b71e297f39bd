"""Sorts the places of a flow diagram into columns, so that goods move to the right and few lanes cross."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

_SWEEPS = 4


class DrawnLane(NamedTuple):
    tail: int
    head: int
    quantity: float


def columns_of(links: Sequence[DrawnLane]) -> list[list[int]]:
    """No link joins two places of one column. Those that send nothing on stand in the last."""
    neighbours = defaultdict(list)
    for link in links:
        neighbours[link.tail].append((link.head, link.quantity))
        neighbours[link.head].append((link.tail, link.quantity))
    depth: dict[int, int] = {}
    for node in _downstream_order(links, list(neighbours)):
        depth[node] = 1 + max((depth[other] for other, _ in neighbours[node] if other in depth), default=-1)
    senders = {link.tail for link in links}
    ends = [node for node in depth if node not in senders]
    depths = sorted({depth[node] for node in senders})
    columns = [[node for node in depth if node in senders and depth[node] == each] for each in depths]
    columns += [ends] if ends else []
    _untangle(columns, neighbours)
    return columns


def _downstream_order(links: Sequence[DrawnLane], nodes: list[int]) -> list[int]:
    """Each place after those that send to it. In a ring, the one that sends the most beyond what it gets goes first."""
    order = []
    while nodes:
        surplus = dict.fromkeys(nodes, 0.0)
        for link in links:
            surplus[link.tail] += link.quantity
            surplus[link.head] -= link.quantity
        waiting = {link.head for link in links}
        ready = [node for node in nodes if node not in waiting] or [max(nodes, key=surplus.__getitem__)]
        order += ready
        nodes = [node for node in nodes if node not in ready]
        links = [link for link in links if link.tail not in ready and link.head not in ready]
    return order


def _untangle(columns: list[list[int]], neighbours: dict[int, list[tuple[int, float]]]) -> None:
    """Each place moves to the mean height of its neighbours: the barycentre method of Sugiyama, Tagawa and Toda."""
    height = {node: (row + 0.5) / len(column) for column in columns for row, node in enumerate(column)}

    def barycentre(node: int) -> float:
        pulls = neighbours[node]
        return sum(height[other] * quantity for other, quantity in pulls) / sum(quantity for _, quantity in pulls)

    for column in [*columns[1:], *columns[-2::-1]] * _SWEEPS + columns[1:]:
        column.sort(key=barycentre)
        height |= {node: (row + 0.5) / len(column) for row, node in enumerate(column)}
