"""networkx graphs, in and out. The only module that touches networkx."""

from collections.abc import Mapping
from typing import Any

from lanebook.cells.grids import Book, LoadedBook, Sheet
from lanebook.cells.names import name_key, name_text
from lanebook.schema.places import USERS


def names_of_nodes(graph: Any) -> dict[Any, str]:
    """In a sheet `a` and `A` are one name, and so are 1 and "1". In a graph the later one becomes `A (2)`."""
    plain = {node: name_text(node) for node in graph}
    reserved = set(map(name_key, plain.values()))
    taken = {""}
    names = {}
    for node, text in plain.items():
        name = text
        number = 1
        while name_key(name) in taken or (number > 1 and name_key(name) in reserved):
            number += 1
            name = f"{text} ({number})".strip()
        taken.add(name_key(name))
        names[node] = name
    return names


def book_of_graph(graph: Any) -> Book:
    """As in networkx, a node's `demand` is negative for a supply, and an edge has a `weight` and a `capacity`.

    Other attributes go by the names of columns, and the graph's own by the names of settings.
    """
    names = names_of_nodes(graph)
    roles: dict[str, list[dict[str, Any]]] = {"Sources": [], "Users": [], "Hubs": []}
    for node, given in graph.nodes(data=True):
        attributes = {str(key): _plain(value) for key, value in given.items()}
        for key, value in given.items():
            if USERS.vocabulary.find(key) in ("Pinned source", "Current source") and value in graph:
                attributes[key] = names[value]
        demand = attributes.pop("demand", 0)
        supply = attributes.pop("supply", 0)
        is_number = isinstance(demand, int | float)
        if is_number and demand < 0:
            supply -= demand
            demand = 0
        if supply:
            roles["Sources"].append({"Source": names[node], "Capacity": supply} | attributes)
        if demand:
            roles["Users"].append({"User": names[node], "Demand": demand} | ({} if supply else attributes))
        if not supply and not demand:
            roles["Hubs"].append({"Hub": names[node]} | attributes)
    arcs = []
    for tail, head, *key, given in graph.edges(data=True, **({"keys": True} if graph.is_multigraph() else {})):
        arc = {"From": names[tail], "To": names[head], "Cost": 0} | ({"Arc": name_text(key[0])} if key else {})
        arc |= {} if graph.is_directed() else {"Two-way": "yes"}
        for name, value in given.items():
            column = "Cost" if str(name).casefold() in ("weight", "cost") else str(name)
            arc[column] = _plain(value)
        arcs.append(arc)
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
