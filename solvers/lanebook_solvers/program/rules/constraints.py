"""The planner's own constraints on weighted flows."""

import numpy as np

from lanebook_solvers.model.arrays import NONE, matches, totals
from lanebook_solvers.program.builder import Builder, Rule
from lanebook_solvers.program.tables import LimitKind, Limits, Step, Weights

CONSTRAINT = LimitKind("Constraint", "constraint", "Limit")


def define_constraints(builder: Builder) -> None:
    network = builder.network
    constraints = network.constraints
    lower = [each.lower for each in constraints]
    upper = [each.upper for each in constraints]
    limit = builder.add_limits(CONSTRAINT, Limits.of(np.arange(len(constraints)), lower=lower, upper=upper))

    journeys = builder.edges_of(NONE, Step.JOURNEY)
    edges = journeys.edges
    periods = network.period_count
    cells = []
    weights = []
    # Terms that name their period are looked up by it, or a long horizon would pair each with every period.
    for terms, edge_key, term_key in (
        (network.terms.period == NONE, edges.row, network.terms.arc),
        (
            network.terms.period != NONE,
            edges.row * periods + edges.period,
            network.terms.arc * periods + network.terms.period,
        ),
    ):
        if terms.any():
            term, edge = matches(edge_key, term_key[terms])
            found = network.terms.take(np.flatnonzero(terms)[term])
            counts = (found.product == NONE) | (found.product == edges.product[edge])
            cells.append((found.constraint * len(edges) + edge)[counts])
            weights.append(found.weight[counts])
    if not cells:
        return
    # Several rows of a constraint may match one arc, and their Weights then add up.
    distinct, cell = np.unique(np.concatenate(cells), return_inverse=True)
    weight = totals(cell, np.concatenate(weights), len(distinct))
    constraint, edge = np.divmod(distinct, max(len(edges), 1))
    builder.weigh(Weights(limit[constraint], journeys.numbers[edge], weight).take(weight != 0))


CONSTRAINTS = Rule("Constraints", lambda network: len(network.constraints) > 0, define_constraints, is_extra=True)
