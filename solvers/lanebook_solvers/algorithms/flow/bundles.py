"""Finds the one edge of a flow graph that carries what a group of edges carries together.

Edges that leave one node can be fed through a new edge, a *bundle*. That turns a limit on their sum, such as a Total
capacity, into a bound on one edge:

        ┌→ a                       ┌→ a
    n ──┤        becomes   n → n′ ─┤
        └→ b                       └→ b
"""

from dataclasses import dataclass

import numpy as np

from lanebook_solvers.model.arrays import NONE, Ints, greatest, least, picked, positions


@dataclass(frozen=True, eq=False)
class Bundles:
    carrier: Ints
    """By group: its only edge, or its bundle, numbered on from the last edge; or else NONE."""
    of_edge: Ints
    """By edge: the bundle that feeds it, numbered from 0, or NONE."""
    tail: Ints
    """By bundle."""


def bundled(group: Ints, edge: Ints, group_count: int, tail: Ints) -> Bundles:
    """`group` and `edge` list the members. Of two groups that overlap and differ, only the first gets a bundle."""
    size = np.bincount(group, minlength=group_count)
    carrier = np.full(group_count, NONE)
    is_alone = size[group] == 1
    carrier[group[is_alone]] = edge[is_alone]

    group = group[~is_alone]
    edge = edge[~is_alone]
    common_tail = _common(group, tail[edge], group_count)
    could_bundle = common_tail[group] != NONE
    group = group[could_bundle]
    edge = edge[could_bundle]
    first_group = least(edge, group, len(tail))
    leader = _common(group, first_group[edge].astype(np.intp), group_count)
    leaders = np.flatnonzero(leader == np.arange(group_count))
    bundle = picked(positions(leaders, group_count), leader)
    is_carried = (bundle != NONE) & (size == size[leader])
    carrier[is_carried] = len(tail) + bundle[is_carried]

    of_edge = np.full(len(tail), NONE)
    of_edge[edge[is_carried[group]]] = bundle[group[is_carried[group]]]
    return Bundles(carrier, of_edge, common_tail[leaders])


def _common(group: Ints, values: Ints, count: int) -> Ints:
    """By group: the value that all its members have, or NONE."""
    lowest = least(group, values, count)
    return np.where(lowest == greatest(group, values, count), lowest, NONE).astype(np.intp)
