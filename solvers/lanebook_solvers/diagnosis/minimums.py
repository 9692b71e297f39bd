"""Minimums that no plan can reach, even if users may go short."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.diagnosis.least_change import least_change
from lanebook_solvers.diagnosis.limits import limit_of
from lanebook_solvers.linear.graph import NetworkGraph
from lanebook_solvers.network import Network
from lanebook_solvers.plan import Finding
from lanebook_solvers.run import Run
from lanebook_solvers.wording import amount

_MOST_MINIMUMS = 50


def lower_minimums(network: Network, easy: Network, run: Run) -> tuple[Network, list[Finding]]:
    """`network` with its minimums lowered as little as `easy`, its relaxation, allows; and a finding for each."""
    view = NetworkGraph(easy)
    graph, change = view.graph, least_change(view, np.empty(0, np.intp), run)
    if change is None:
        return network, []
    lowered = np.maximum(change.lowered, graph.lower - graph.upper)
    findings = []
    for edge in np.flatnonzero(lowered)[:_MOST_MINIMUMS]:
        limit, wanted, excess = limit_of(view, int(edge)), graph.lower[edge], lowered[edge]
        column = "Initial stock" if limit.kind == "Initial stock" else "Minimum"
        remedy = "Add Storage or demand" if column == "Initial stock" else "Add demand or capacity downstream"
        message = (
            f"The {column} of {limit.subject} is {amount(wanted)}, but with the other limits only "
            f"{amount(round(wanted - excess, 9))} has anywhere to go. {remedy}, or lower it by {amount(excess)}."
        )
        findings.append(limit.finding(message, column))
    sources, arcs = network.sources, network.arcs
    return replace(
        network,
        sources=replace(sources, minimum=np.maximum(sources.minimum - lowered[view.supply], 0)),
        arcs=replace(arcs, minimum=np.maximum(arcs.minimum - lowered[view.arcs], 0)),
    ), findings
