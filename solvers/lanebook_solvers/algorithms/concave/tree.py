"""The spanning tree of a flow, on which pivots are made.

Its nodes are numbered in depth-first order, and every array here is by that number unless it says otherwise:

            0            node     0     1  2  3  4  5
           ╱ ╲           depth    0     1  2  2  1  2
          1   4          parent   0     0  1  1  0  4      A root is its own parent, and its link is NONE.
         ╱ ╲   ╲
        2   3   5

The shallowest of the nodes after `one`, up to and including `other`, is a child of their common ancestor. For 2 and 5,
that is 4, at depth 1, so they meet at depth 0. This is why the depths of many meetings can be found at once.
"""

import numpy as np

from lanebook_solvers.algorithms.flow.graph import FlowGraph
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, first_of_each

_AFTER_ALL_OTHERS = 1e30
"""Added to an edge's rank."""

_Neighbours = list[list[tuple[int, int]]]
"""For each node of the graph: the nodes next to it in the tree, each with the edge between them."""


class SpanningTrees:
    """Makes a tree for one flow after another on the same graph. A flow within `dust` of a limit is at it."""

    def __init__(self, graph: FlowGraph, dust: float) -> None:
        self.graph = graph
        self.dust = dust
        # Python's lists are quicker than arrays for taking one item at a time.
        self._tails: list[int] = graph.tail.tolist()
        self._heads: list[int] = graph.head.tolist()

    def of(self, flow: Floats, allowed: Flags, rank: Floats, root: int) -> "Tree":
        """It holds the edges strictly between their limits, and is completed in the order of `rank`.

        Only `allowed` edges may gain flow. Where they leave the graph in pieces, the tree is a forest.
        """
        can_rise = (flow < self.graph.upper - self.dust) & allowed
        can_fall = flow > self.graph.lower + self.dust
        neighbours = self._spanning(can_rise, can_fall, rank)
        return Tree(self.graph, self.dust, flow, can_rise, can_fall, neighbours, root)

    def _spanning(self, can_rise: Flags, can_fall: Flags, rank: Floats) -> _Neighbours:
        """By Kruskal's method. The nodes that are already joined have the same `leader` at the top of their chains."""
        graph = self.graph
        count = len(graph.demand)
        leader = list(range(count))
        neighbours: _Neighbours = [[] for _ in leader]
        missing = self._join((can_rise & can_fall).nonzero()[0], count - 1, leader, neighbours)

        # Joining is slow in Python, so it is offered only the first edge between each two parts.
        part = np.array(leader)
        for _ in range(count.bit_length()):
            part = part[part]
        across = ((part[graph.tail] != part[graph.head]) & (can_rise | can_fall)).nonzero()[0]
        # A full edge comes last: with all supply in use, no cycle can pass the node that all supply comes from.
        delay = np.where(can_fall[across], _AFTER_ALL_OTHERS, 0.0)
        across = across[(rank[across] + delay).argsort()]
        one = part[graph.tail[across]]
        other = part[graph.head[across]]
        pairs = np.minimum(one, other) * count + np.maximum(one, other)
        self._join(across[np.sort(first_of_each(pairs))], missing, leader, neighbours)
        return neighbours

    def _join(self, edges: Ints, missing: int, leader: list[int], neighbours: _Neighbours) -> int:
        """Add each edge that closes no cycle. Returns how many the tree still lacks."""
        tails = self._tails
        heads = self._heads
        for edge in edges.tolist():
            # Climb to each end's leader, halving the chain on the way. A call for this would slow the whole search.
            one = tails[edge]
            while one != (above := leader[one]):
                two_above = leader[above]
                leader[one] = two_above
                one = two_above
            other = heads[edge]
            while other != (above := leader[other]):
                two_above = leader[above]
                leader[other] = two_above
                other = two_above
            if one != other:
                leader[one] = other
                neighbours[tails[edge]].append((heads[edge], edge))
                neighbours[heads[edge]].append((tails[edge], edge))
                missing -= 1
                if not missing:
                    break
        return missing


class Tree:
    """`flow`, `can_rise` and `can_fall` are by edge of the graph."""

    def __init__(
        self,
        graph: FlowGraph,
        dust: float,
        flow: Floats,
        can_rise: Flags,
        can_fall: Flags,
        neighbours: _Neighbours,
        root: int,
    ) -> None:
        self.graph = graph
        self.dust = dust
        self.flow = flow
        self.can_rise = can_rise
        self.can_fall = can_fall
        number, parent, link, depth = _depth_first(neighbours, root)
        self.number: Ints = np.array(number)
        """By node of the graph."""
        self.parent: Ints = np.array(parent)
        self.link: Ints = np.array(link)
        """The edge between each node and its parent."""
        self.depth: Ints = np.array(depth)
        self.points_up: Flags = self.number[graph.tail[self.link]] == np.arange(len(link))
        """Whether that edge leads to the parent."""

    @property
    def centre(self) -> int:
        """A node of the graph near the middle of the longest path. A tree that hangs from it is shallow."""
        node = int(self.depth.argmax())
        # Each child of the root begins a new branch.
        branch = np.cumsum(self.depth <= 1)
        deepest_elsewhere = int(self.depth[branch != branch[node]].max(initial=0))
        path_length = int(self.depth[node]) + deepest_elsewhere
        for _ in range((path_length + 1) // 2):
            node = self.parent[node]
        return int((self.number == node).argmax())

    def ancestors(self) -> Ints:
        """Row k has the node that is k steps above each, or else its root."""
        above = np.empty((int(self.depth.max()) + 1, len(self.depth)), np.intp)
        above[0] = np.arange(len(self.depth))
        for steps in range(1, len(above)):
            self.parent.take(above[steps - 1], out=above[steps])
        return above

    def meeting_depth(self, one: Ints, other: Ints) -> Ints:
        """The depth of each pair's common ancestor; −1 for nodes in different trees of a forest."""
        count = len(self.depth)
        # Row k has the least depth among the 2^k nodes from each on.
        shallowest = np.empty((count.bit_length(), count), np.intp)
        shallowest[:] = self.depth
        for level in range(1, len(shallowest)):
            half = 1 << (level - 1)
            shorter = shallowest[level - 1]
            np.minimum(shorter[:-half], shorter[half:], out=shallowest[level, :-half])

        # Any range is covered by two such runs, one from each of its ends.
        first = np.minimum(one, other)
        last = np.maximum(one, other)
        _, bit_lengths = np.frexp(np.arange(count).clip(1))
        levels = (bit_lengths - 1).astype(np.intp)[last - first]
        row_start = levels * count
        from_first = shallowest.take(row_start + first + 1, mode="clip")
        up_to_last = shallowest.take(row_start + last + 1 - (1 << levels))
        meeting = np.minimum(from_first, up_to_last) - 1
        return np.asarray(np.where(first == last, self.depth[first], meeting))

    def pushed(self, edge: int, sign: float, quantity: float) -> tuple[Ints, Floats]:
        """The cycle that the edge closes, and its flows after the push. `sign` is −1 to push the edge backwards."""
        graph = self.graph
        ends = [int(self.number[graph.tail[edge]]), int(self.number[graph.head[edge]])]
        start, end = ends if sign > 0 else reversed(ends)
        edges = [edge]
        signs = [sign]
        # The push goes on up from the edge's end, and comes down to its start. Both sides climb until they meet.
        while start != end:
            if self.depth[end] >= self.depth[start]:
                edges.append(self.link[end])
                signs.append(1.0 if self.points_up[end] else -1.0)
                end = self.parent[end]
            else:
                edges.append(self.link[start])
                signs.append(-1.0 if self.points_up[start] else 1.0)
                start = self.parent[start]
        cycle = np.array(edges)
        flow = self.flow[cycle] + np.array(signs) * quantity
        # A trace left on an edge would pay its whole fixed cost.
        lower = graph.lower[cycle]
        upper = graph.upper[cycle]
        snapped = np.where(flow > upper - self.dust, upper, flow)
        return cycle, np.where(flow < lower + self.dust, lower, snapped)


def _depth_first(neighbours: _Neighbours, first_root: int) -> tuple[list[int], list[int], list[int], list[int]]:
    """Each node's number; and by that number, its parent, link and depth."""
    number = [NONE] * len(neighbours)
    parent: list[int] = []
    link: list[int] = []
    depth: list[int] = []
    for root in (first_root, *range(len(neighbours))):
        if number[root] != NONE:
            continue
        pending = [(root, len(parent), NONE, 0)]
        while pending:
            node, above, edge, level = pending.pop()
            own = len(parent)
            number[node] = own
            parent.append(above)
            link.append(edge)
            depth.append(level)
            for other, onward in neighbours[node]:
                if onward != edge:
                    pending.append((other, own, onward, level + 1))
    return number, parent, link, depth
