"""The edges of a network's graph, named as the planner knows them."""

from dataclasses import dataclass, replace

from lanebook_solvers.linear.graph import NetworkGraph
from lanebook_solvers.plan import Finding


@dataclass(frozen=True)
class Limit:
    """`subject` is such as `source "Narva" in period 3`, and `kind` the column that holds its ceiling."""

    subject: str
    kind: str
    cell: Finding

    def finding(self, message: str, column: str | None = None) -> Finding:
        return replace(self.cell, message=message, column=column or self.kind)


def limit_of(view: NetworkGraph, edge: int) -> Limit:
    network = view.network
    names, sources, arcs = network.places, network.sources, network.arcs
    if edge < view.arcs.stop:
        tail, head = arcs.tail[edge], arcs.head[edge]
        if arcs.inner[edge]:
            return Limit(f'"{names[tail]}"{network.when(tail)}', "Storage", Finding("", "arc", edge))
        subject = f'the arc from "{names[tail]}" to "{names[head]}"{network.when(tail)}'
        return Limit(subject, "Capacity", Finding("", "arc", edge))
    if edge < view.supply.stop:
        place, cell = sources.place[edge - view.supply.start], Finding("", "source", edge - view.supply.start)
        if sources.is_stock[cell.row]:
            return Limit(f'"{names[place]}"', "Initial stock", cell)
        return Limit(f'source "{names[place]}"{network.when(place)}', "Capacity", cell)
    if edge < view.total.stop:
        source = int(view.total_sources[edge - view.total.start])
        return Limit(f'source "{names[sources.place[source]]}"', "Total capacity", Finding("", "source", source))
    place = view.two_sided[edge - view.passing.start]
    return Limit(
        f'hub "{names[place]}"{network.when(place)}', "Capacity", Finding("", "hub", int(network.hub_at[place]))
    )
