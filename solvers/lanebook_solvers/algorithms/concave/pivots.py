"""Every spanning-tree pivot of a flow, rated at once.

An edge outside the tree closes a cycle. Pushing round it until some edge reaches a limit costs the slopes along it and
the fixed costs of the edges that open, less those of the edges that empty.

              common ancestor
               ╱          ▲
        down  ╱            ╲  up          Both sides are paths in the tree, so `TreePaths` has their figures ready.
             ▼              ╲
           start ──edge──▶ end
"""

from dataclasses import dataclass

import numpy as np

from lanebook_solvers.algorithms.concave.pricing import Pricing
from lanebook_solvers.algorithms.concave.tree import Tree
from lanebook_solvers.algorithms.concave.tree_paths import TreePaths
from lanebook_solvers.model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Pivots:
    """`sign` is −1 where the edge is pushed backwards. `change` is that of the cost."""

    edge: Ints
    sign: Floats
    quantity: Floats
    change: Floats


def rated_pivots(tree: Tree, pricing: Pricing) -> Pivots:
    """Those that move something, and not without end."""
    graph = tree.graph
    rising, falling = _edges_outside(tree)
    edge = np.concatenate([rising, falling])
    sign = np.repeat([1.0, -1.0], [len(rising), len(falling)])
    tail = tree.number[graph.tail]
    head = tree.number[graph.head]
    start = np.concatenate([tail[rising], head[falling]])
    end = np.concatenate([head[rising], tail[falling]])
    own_room = np.concatenate([(graph.upper - tree.flow)[rising], (tree.flow - graph.lower)[falling]])

    paths = TreePaths(tree, pricing)
    meeting = tree.meeting_depth(start, end)
    up = paths.up_from(end, meeting)
    down = paths.down_to(start, meeting)
    room_up = paths.room.take(up)
    room_down = paths.room.take(down)
    quantity = np.minimum(np.minimum(room_up, room_down), own_room)
    kept = ((quantity > tree.dust) & (quantity < np.inf)).nonzero()[0]
    if len(kept) < len(edge):
        columns = (edge, sign, start, end, up, down, room_up, room_down, quantity)
        edge, sign, start, end, up, down, room_up, room_down, quantity = (each[kept] for each in columns)

    along_slopes = quantity * (paths.potential[end] - paths.potential[start])
    change = along_slopes + paths.opened.take(up) + paths.opened.take(down)
    # A side's edges empty only if the push uses up that side's room.
    reached = quantity + tree.dust
    saved_up = np.where(room_up <= reached, paths.saved.take(up), 0.0)
    saved_down = np.where(room_down <= reached, paths.saved.take(down), 0.0)
    change -= saved_up + saved_down

    # The edge itself is rated at its true cost, not on a tangent.
    before = tree.flow[edge]
    after = np.maximum(before + sign * quantity, 0)
    change += pricing.variable(edge, after) + np.where(after > tree.dust, pricing.fixed[edge], 0.0)
    used = (before > 0).nonzero()[0]
    if len(used):
        change[used] -= pricing.variable(edge[used], before[used]) + pricing.fixed[edge[used]]
    return Pivots(edge, sign, quantity, change)


def _edges_outside(tree: Tree) -> tuple[Ints, Ints]:
    """Those that can gain flow, and those that can lose it."""
    # A root's link is NONE, which marks the extra last entry.
    is_outside = np.ones(len(tree.flow) + 1, bool)
    is_outside[tree.link] = False
    rising = (is_outside[:-1] & tree.can_rise).nonzero()[0]
    falling = (is_outside[:-1] & tree.can_fall).nonzero()[0]
    return rising, falling
