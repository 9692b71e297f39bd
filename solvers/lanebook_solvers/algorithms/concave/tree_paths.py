"""What a push does on each path between a node and one of its ancestors, for all such paths of a tree at once.

The tables have a row for each length of path, and two columns for each node at the path's lower end:

                       pushing up            pushing down
                    node 0  1  2  …        node 0  1  2  …
    0 edges              ·  ·  ·                ·  ·  ·
    1 edge               ·  ·  ·                ·  ·  ·
    2 edges              ·  ·  x                ·  ·  ·        x: from node 2 up to its grandparent

Each row is the one before it and one more edge, so a table is a running minimum or a running sum down its columns. A
path that would go past a root has no room.
"""

import numpy as np

from lanebook_solvers.algorithms.concave.pricing import Pricing
from lanebook_solvers.algorithms.concave.tree import Tree
from lanebook_solvers.model.arrays import NONE, Floats, Ints


class TreePaths:
    """A path is named by its cell in the flattened tables, which `take` reads."""

    def __init__(self, tree: Tree, pricing: Pricing) -> None:
        self._tree = tree
        self._count = len(tree.link)
        self._rises = np.concatenate([tree.points_up, ~tree.points_up])
        """By column: whether the push adds flow to the node's link."""
        ancestors = tree.ancestors()
        self._ancestors = np.concatenate([ancestors, ancestors + self._count], axis=1)
        """By row and column: the column of the node whose link makes the path one edge longer."""

        has_link = tree.link != NONE
        flow = tree.flow[tree.link]
        lower = tree.graph.lower[tree.link]
        slope, intercept = pricing.tangent(tree.link, flow)
        slope_up = np.where(tree.points_up, slope, -slope)
        self.potential: Floats = np.where(has_link, slope_up, 0.0)[ancestors].sum(axis=0)
        """By node: what a unit costs on its way up to the root, at the slopes."""

        shape = (len(ancestors) + 1, 2 * self._count)
        nothing = np.zeros(self._count)
        more = np.where(has_link, tree.graph.upper[tree.link] - flow, 0.0)
        less = np.where(has_link, flow - lower, 0.0)
        edge_room = self._by_edge(if_rising=more, if_falling=less)
        self.room = np.empty(shape)
        """The most that can be pushed."""
        self.room[0] = np.inf
        np.minimum.accumulate(edge_room, axis=0, out=self.room[1:])

        saved_if_empty = np.where(lower == 0, intercept, 0.0)
        self.saved = self._sum_of_tightest(self._by_edge(if_rising=nothing, if_falling=saved_if_empty), edge_room)
        """The fixed costs of the edges that empty if that much is pushed."""

        self.opened = np.zeros(shape)
        """The fixed costs of the unused edges that any push opens."""
        is_unused = has_link & (flow <= 0)
        if is_unused.any():
            opening = self._by_edge(if_rising=np.where(is_unused, intercept, 0.0), if_falling=nothing)
            np.cumsum(opening, axis=0, out=self.opened[1:])

    def up_from(self, node: Ints, to_depth: Ints) -> Ints:
        length = self._tree.depth[node] - to_depth
        return length * (2 * self._count) + node

    def down_to(self, node: Ints, from_depth: Ints) -> Ints:
        return self.up_from(node, from_depth) + self._count

    def _by_edge(self, if_rising: Floats, if_falling: Floats) -> Floats:
        """From figures by node's link: row k has that of the edge which a path of k edges would gain next."""
        rising = np.concatenate([if_rising, if_rising])
        falling = np.concatenate([if_falling, if_falling])
        by_column = np.where(self._rises, rising, falling)
        return np.asarray(by_column[self._ancestors])

    def _sum_of_tightest(self, values: Floats, edge_room: Floats) -> Floats:
        """For each path, the sum of the values of the edges that have the least room on it.

        edge's room     5  7  5  3  3
        path's room     5  5  5  3  3
        counted         a  ·  c  d  e        The room shrinks at d, so a and c count no longer from there on.
        """
        dust = self._tree.dust
        width = 2 * self._count
        is_tightest_so_far = edge_room <= self.room[1:] + dust
        sums = np.zeros(self.room.shape)
        np.cumsum(np.where(is_tightest_so_far, values, 0.0), axis=0, out=sums[1:])
        shrinks = edge_room < self.room[:-1] - dust
        rows = np.arange(len(edge_room))[:, None]
        last_shrinking = np.maximum.accumulate(np.where(shrinks, rows, 0), axis=0)
        sums[1:] -= sums.take(last_shrinking * width + np.arange(width))
        return sums
