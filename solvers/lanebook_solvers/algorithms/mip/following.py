"""Rows that change no plan, but lift the bound of a model with fixed charges on arcs.

An arc's switch need only be as large as the share of its ceiling that it carries, which is tiny. Followed apart, one
user's goods fill much more of their own ceiling, that user's demand. The same holds for one source's goods.
"""

import numpy as np

from lanebook_solvers.algorithms.mip.model import MixedModel
from lanebook_solvers.model.arrays import NONE, Ints, matches
from lanebook_solvers.program.tables import Step

MOST_COLUMNS = 40_000


def follow_goods(mixed: MixedModel) -> None:
    """Adds what fits within `MOST_COLUMNS`."""
    program = mixed.program
    arcs = mixed.arcs
    paid = program.gates.edge[program.choices.cost[program.gates.choice] > 0]
    can_pass = any(own.can_pass.any() for own in program.network.own_layers)
    if not can_pass or not (program.edges.step[paid] == Step.JOURNEY).any() or (program.edges.gain != 1).any():
        return
    edges = program.edges.take(arcs.edge)
    size = mixed.ceiling[arcs.edge]
    is_inner = (edges.commodity == NONE) & (size > 0)
    is_demand = (edges.step == Step.SERVE) & (size > 0)
    kinds = len(program.commodities)
    demand_counts = np.bincount(arcs.commodity[is_demand], minlength=kinds)
    inner_counts = np.bincount(arcs.commodity[is_inner], minlength=kinds)
    by_user = demand_counts @ inner_counts
    room = MOST_COLUMNS
    if by_user <= room:
        room -= int(by_user)
        for commodity in np.unique(arcs.commodity[is_demand]):
            own = arcs.commodity == commodity
            _follow(mixed, np.flatnonzero(own & is_demand), np.flatnonzero(own & is_inner))

    # Following a source that could serve most of the demand would tell nothing new.
    small_sources = np.flatnonzero((edges.step == Step.SUPPLY) & (size > 0) & (size < size[is_demand].sum() / 2))
    onward = np.flatnonzero((arcs.tail[: len(edges)] != NONE) & (size > 0))
    if kinds == 1 and 0 < len(small_sources) * len(onward) <= room:
        _follow(mixed, small_sources, onward)


def _follow(mixed: MixedModel, anchors: Ints, columns: Ints) -> None:
    """The goods of each anchor, a column of the arc model, get a copy of these columns. The tables are by anchor."""
    program = mixed.program
    arcs = mixed.arcs
    model = mixed.model
    size = mixed.ceiling[arcs.edge[anchors], None]
    ceiling = np.minimum(size, mixed.ceiling[arcs.edge[columns]])
    unit = np.broadcast_to(size, ceiling.shape).ravel()
    copy = model.add_columns(np.zeros(ceiling.size), 0, ceiling.ravel(), unit=unit).reshape(ceiling.shape)

    cells = arcs.balance[:, columns].tocoo()
    anchored = arcs.balance[:, anchors].tocoo()
    nodes, node = np.unique(np.append(cells.row, anchored.row), return_inverse=True)
    balance = model.add_rows(len(anchors) * len(nodes), 0, 0, unit=np.repeat(size, len(nodes)))
    balance = balance.reshape(len(anchors), -1)
    model.add_terms(balance[:, node[: cells.nnz]], copy[:, cells.col], cells.data)
    model.add_terms(balance[anchored.col, node[cells.nnz :]], anchors[anchored.col], anchored.data)

    within = model.add_rows(len(columns), -np.inf, 0, unit=program.unit)
    model.add_terms(within, copy)
    model.add_terms(within, columns, -1)

    gates = program.gates.take(program.choices.cost[program.gates.choice] > 0)
    gate, gated = matches(arcs.edge[columns], gates.edge)
    rows = model.add_rows(len(anchors) * len(gate), -np.inf, 0, unit=np.repeat(size, len(gate)))
    rows = rows.reshape(len(anchors), -1)
    model.add_terms(rows, copy[:, gated])
    model.add_terms(rows, mixed.switch[gates.choice[gate]], -ceiling[:, gated])
