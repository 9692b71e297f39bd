"""A plain flow graph."""

from dataclasses import dataclass

import numpy as np

from lanebook_solvers.model.arrays import Flags, Floats, Ints, totals


@dataclass(frozen=True, eq=False)
class FlowGraph:
    """At each node, inflow − outflow = `demand`. The demands add up to zero."""

    tail: Ints
    head: Ints
    cost: Floats
    lower: Floats
    upper: Floats
    demand: Floats

    def net_inflow(self, flow: Floats) -> Floats:
        return totals(self.head, flow, len(self.demand)) - totals(self.tail, flow, len(self.demand))

    def among(self, edges: Flags) -> "FlowGraph":
        return FlowGraph(
            self.tail[edges], self.head[edges], self.cost[edges], self.lower[edges], self.upper[edges], self.demand
        )

    def residual(self, flow: Floats, dust: float) -> tuple[Ints, Ints, Floats]:
        """The tail, head and cost of every way to add flow to an edge or take it off."""
        more = flow < self.upper - dust
        less = flow > self.lower + dust
        tail = np.append(self.tail[more], self.head[less])
        head = np.append(self.head[more], self.tail[less])
        return tail, head, np.append(self.cost[more], -self.cost[less])
