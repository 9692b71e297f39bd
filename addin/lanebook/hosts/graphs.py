"""networkx graphs, in and out. The only module that touches networkx."""

from collections.abc import Mapping
from typing import Any

from lanebook.cells.grids import Book, LoadedBook, Sheet
from lanebook.cells.names import name_text


def book_of_graph(graph: Any) -> Book:
    """As in networkx, a node's `demand` is negative for a supply, and an edge has a `weight` and a `capacity`.

    Other attributes go by the names of columns, and the graph's own by the names of settings.
    """
    roles: dict[str, list[dict[str, Any]]] = {"Sources": [], "Users": [], "Hubs": []}
    for node, given in graph.nodes(data=True):
        attributes = {str(key): _plain(value) for key, value in given.items()}
        demand = attributes.pop("demand", 0)
        supply = attributes.pop("supply", 0)
        is_number = isinstance(demand, int | float)
        if is_number and demand < 0:
            supply -= demand
            demand = 0
        if supply:
            roles["Sources"].append({"Source": name_text(node), "Capacity": supply} | attributes)
        if demand:
            roles["Users"].append({"User": name_text(node), "Demand": demand} | ({} if supply else attributes))
        if not supply and not demand:
            roles["Hubs"].append({"Hub": name_text(node)} | attributes)
    arcs = []
    for tail, head, *key, given in graph.edges(data=True, **({"keys": True} if graph.is_multigraph() else {})):
        arc = {"From": name_text(tail), "To": name_text(head), "Cost": 0} | ({"Arc": name_text(key[0])} if key else {})
        arc |= {} if graph.is_directed() else {"Two-way": "yes"}
        arcs.append(
            arc
            | {
                "Cost" if str(name).casefold() in ("weight", "cost") else str(name): _plain(value)
                for name, value in given.items()
            }
        )
    settings = [{"Setting": str(name), "Value": value} for name, value in graph.graph.items() if name != "name"]
    tables = roles | {"Arcs": arcs, "Settings": settings}
    return LoadedBook({name: _sheet(name, rows) for name, rows in tables.items() if rows})


def graph_of_flows(flows: list[dict[str, Any]], nodes: Mapping[str, Any]) -> Any:
    """An edge for each row of flows. `nodes` gives the caller's own node for a name."""
    import networkx as nx

    ends = [(nodes.get(row["From"], row["From"]), nodes.get(row["To"], row["To"])) for row in flows]
    graph: Any = nx.DiGraph() if len(set(ends)) == len(ends) else nx.MultiDiGraph()
    graph.add_nodes_from(nodes.values())
    for (tail, head), row in zip(ends, flows, strict=True):
        others = {
            title.lower().replace(" ", "_"): value
            for title, value in row.items()
            if title not in ("From", "To", "Quantity")
        }
        graph.add_edge(tail, head, flow=row["Quantity"], **others)
    return graph


def _plain(value: Any) -> Any:
    value = value.item() if hasattr(value, "item") and not getattr(value, "ndim", 0) else value
    return value if isinstance(value, int | float | str | None) else str(value)


def _sheet(name: str, rows: list[dict[str, Any]]) -> Sheet:
    titles = list(dict.fromkeys(title for row in rows for title in row))
    return Sheet.tidied(name, [titles, *([row.get(title) for title in titles] for row in rows)])
