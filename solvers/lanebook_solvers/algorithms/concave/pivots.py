"""Every spanning-tree pivot of a flow, rated at once.

An edge outside the tree closes a cycle. Pushing round it until some edge reaches a limit costs the slopes along it and
the fixed costs of the edges that open, less those of the edges that empty.
"""

from dataclasses import dataclass

import numpy as np

from lanebook_solvers.algorithms.concave.pricing import Pricing
from lanebook_solvers.model.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Pivots:
    """`sign` is −1 where the edge is pushed backwards."""

    edge: Ints
    sign: Floats
    quantity: Floats
    change: Floats


class Tree:
    """A spanning forest that holds the edges strictly between their limits, and is completed in the order of `rank`.

    Nodes are numbered in depth-first order, so that a common ancestor is a minimum over a range.
    """

    def __init__(
        self,
        pricing: Pricing,
        flow: Floats,
        allowed: Flags,
        rank: Floats,
        ends: tuple[list[int], list[int]],
        dust: float,
        centre: int,
    ) -> None:
        self.pricing, self.flow, self.dust, graph = pricing, flow, dust, pricing.graph
        self.can_rise, self.can_fall = (flow < graph.upper - dust) & allowed, flow > graph.lower + dust
        neighbours = self._spanning(rank, *ends)
        count = len(neighbours)
        position, parent, link, depth = [-1] * count, list[int](), list[int](), list[int]()
        for root in (centre, *range(count)):
            pending = [(root, len(parent), -1, 0)] if position[root] < 0 else []
            while pending:
                node, above, edge, level = pending.pop()
                position[node] = own = len(parent)
                parent.append(above)
                link.append(edge)
                depth.append(level)
                for other, by in neighbours[node]:
                    if by != edge:
                        pending.append((other, own, by, level + 1))
        self.position, self.parent, self.link, self.depth = map(np.array, (position, parent, link, depth))
        self.points_up = self.position[graph.tail[self.link]] == np.arange(count)

    @property
    def centre(self) -> int:
        """A node near the middle of the longest path. Hanging the next tree from it keeps the tables small."""
        deepest = int(self.depth.argmax())
        branch = np.cumsum(self.depth <= 1)
        rival = int(self.depth[branch != branch[deepest]].max(initial=0))
        for _ in range((int(self.depth[deepest]) + rival + 1) // 2):
            deepest = self.parent[deepest]
        return int((self.position == deepest).argmax())

    def _spanning(self, rank: Floats, tails: list[int], heads: list[int]) -> list[list[tuple[int, int]]]:
        graph, count = self.pricing.graph, len(self.pricing.graph.demand)
        leader = list(range(count))
        neighbours: list[list[tuple[int, int]]] = [[] for _ in leader]

        def join(edges: Ints, wanted: int) -> int:
            for edge in edges.tolist():
                one, other = tails[edge], heads[edge]
                while one != (above := leader[one]):
                    leader[one] = one = leader[above]
                while other != (above := leader[other]):
                    leader[other] = other = leader[above]
                if one != other:
                    leader[one] = other
                    neighbours[tails[edge]].append((heads[edge], edge))
                    neighbours[heads[edge]].append((tails[edge], edge))
                    if not (wanted := wanted - 1):
                        break
            return wanted

        missing = join((self.can_rise & self.can_fall).nonzero()[0], count - 1)
        part = np.array(leader)
        for _ in range(count.bit_length()):
            part = part[part]
        across = ((part[graph.tail] != part[graph.head]) & (self.can_rise | self.can_fall)).nonzero()[0]
        # A full edge comes last: with all supply in use, no cycle can pass the root.
        across = across[(rank[across] + 1e30 * self.can_fall[across]).argsort()]
        one, other = part[graph.tail[across]], part[graph.head[across]]
        pairs = np.minimum(one, other) * count + np.maximum(one, other)
        join(across[np.sort(np.unique(pairs, return_index=True)[1])], missing)
        return neighbours

    def pivots(self) -> Pivots:
        pricing, flow, graph = self.pricing, self.flow, self.pricing.graph
        outside = np.ones(len(flow) + 1, bool)
        outside[self.link] = False
        rising, falling = (outside[:-1] & self.can_rise).nonzero()[0], (outside[:-1] & self.can_fall).nonzero()[0]
        edge, sign = np.concatenate([rising, falling]), np.repeat([1.0, -1.0], [len(rising), len(falling)])
        tail, head = self.position[graph.tail], self.position[graph.head]
        start, end = np.concatenate([tail[rising], head[falling]]), np.concatenate([head[rising], tail[falling]])
        own_room = np.concatenate([(graph.upper - flow)[rising], (flow - graph.lower)[falling]])

        # The cycle goes on from the edge's end up to the common ancestor, and down to its start.
        count, meeting = len(self.depth), self._meeting_depth(start, end)
        room, saved, opened, potential = self._ways_to_root()
        up = (self.depth[end] - meeting) * (2 * count) + end
        down = (self.depth[start] - meeting) * (2 * count) + (count + start)
        room_up, room_down = room.take(up), room.take(down)
        quantity = np.minimum(np.minimum(room_up, room_down), own_room)
        kept = ((quantity > self.dust) & (quantity < np.inf)).nonzero()[0]
        if len(kept) < len(edge):
            edge, sign, start, end, up, down, room_up, room_down, quantity = (
                each[kept] for each in (edge, sign, start, end, up, down, room_up, room_down, quantity)
            )
        reached = quantity + self.dust
        change = quantity * (potential[end] - potential[start]) + opened.take(up) + opened.take(down)
        change -= saved.take(up) * (room_up <= reached) + saved.take(down) * (room_down <= reached)
        before = flow[edge]
        after = np.maximum(before + sign * quantity, 0)
        change += pricing.variable(edge, after) + pricing.fixed[edge] * (after > self.dust)
        if len(used := (before > 0).nonzero()[0]):
            change[used] -= pricing.variable(edge[used], before[used]) + pricing.fixed[edge[used]]
        return Pivots(edge, sign, quantity, change)

    def push(self, edge: int, sign: float, quantity: float) -> tuple[Ints, Floats]:
        """The edges of a pivot's cycle, and their new flows."""
        graph = self.pricing.graph
        start, end = self.position[[graph.tail[edge], graph.head[edge]][:: int(sign)]].tolist()
        edges, signs = [edge], [sign]
        while start != end:
            climbing = self.depth[end] >= self.depth[start]
            node = end if climbing else start
            edges.append(self.link[node])
            signs.append(1.0 if self.points_up[node] == climbing else -1.0)
            start, end = (start, self.parent[end]) if climbing else (self.parent[start], end)
        cycle = np.array(edges)
        flow = self.flow[cycle] + np.array(signs) * quantity
        lower, upper = graph.lower[cycle], graph.upper[cycle]
        return cycle, np.where(flow < lower + self.dust, lower, np.where(flow > upper - self.dust, upper, flow))

    def _meeting_depth(self, one: Ints, other: Ints) -> Ints:
        """−1 for nodes of different trees."""
        count = len(self.depth)
        least = np.empty((count.bit_length(), count), np.intp)
        least[:] = self.depth
        for level in range(1, len(least)):
            half = 1 << (level - 1)
            np.minimum(least[level - 1, :-half], least[level - 1, half:], out=least[level, :-half])
        first, last = np.minimum(one, other), np.maximum(one, other)
        level = (np.frexp(np.arange(count).clip(1))[1] - 1).astype(np.intp)[last - first]
        row = level * count
        meeting = np.minimum(least.take(row + first + 1, mode="clip"), least.take(row + last + 1 - (1 << level))) - 1
        return np.asarray(np.where(first == last, self.depth[first], meeting))

    def _ways_to_root(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Row k is for the k edges above each node: pushing up in the first half of the columns, else down.

        The tables give the room, what the edges with just that room save by emptying, and what opening costs.
        """
        graph, link, count = self.pricing.graph, self.link, len(self.link)
        flow, real = self.flow[link], link >= 0
        slope, intercept = self.pricing.tangent(link, flow)
        rises: Flags = np.concatenate([self.points_up, ~self.points_up])
        more, less = graph.upper[link] - flow, flow - graph.lower[link]
        more[~real] = less[~real] = 0

        def sides(if_rising: Floats, if_falling: Floats) -> Floats:
            return np.where(rises, np.concatenate([if_rising, if_rising]), np.concatenate([if_falling, if_falling]))

        above = np.empty((int(self.depth.max()) + 1, count), np.intp)
        above[0] = np.arange(count)
        for step in range(1, len(above)):
            self.parent.take(above[step - 1], out=above[step])
        potential = (np.where(self.points_up, slope, -slope) * real)[above].sum(axis=0)
        above, none = np.concatenate([above, above + count], axis=1), np.zeros(count)
        room, saved, opened = np.zeros((3, len(above) + 1, 2 * count))
        room[0], own_room = np.inf, sides(more, less)[above]
        np.minimum.accumulate(own_room, axis=0, out=room[1:])
        emptying = sides(none, intercept * (graph.lower[link] == 0))[above]
        # A run of ties ends where the room shrinks, so only the sum since then counts.
        shrinks = own_room < room[:-1] - self.dust
        np.cumsum(emptying * (own_room <= room[1:] + self.dust), axis=0, out=saved[1:])
        last = np.maximum.accumulate(shrinks * np.arange(len(above))[:, None], axis=0)
        saved[1:] -= saved.take(last * (2 * count) + np.arange(2 * count))
        if (unused := real & (flow <= 0)).any():
            np.cumsum(sides(intercept * unused, none)[above], axis=0, out=opened[1:])
        return room, saved, opened, potential
