"""A program as a mixed-integer model: the arc model, with columns for choices and curves."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array

from lanebook_solvers.algorithms.mip.pieces import CurveColumns, Knots
from lanebook_solvers.algorithms.routes.arc_model import ArcModel
from lanebook_solvers.model.arrays import NONE, Floats, Ints, distinct, least, marked, picked, spread, totals
from lanebook_solvers.program.ceilings import Ceilings
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.tables import Gates, Step


class MixedModel:
    """`switch` gives each choice's column. It is NONE for an offer without edges, or switched by its own flow."""

    def __init__(self, program: Program, ceilings: Ceilings, knots: Knots) -> None:
        self.program = program
        self.ceiling = ceilings.edge
        self._whole, self._size = _all_or_nothing(program)
        edge_count = len(program.edges)
        lot = spread(self._whole.edge, self._size, edge_count, 0.0)
        self.arcs = ArcModel(program, ceilings.edge if ceilings.proven else None, lot)
        self.model = self.arcs.model
        first_charged = self.model.column_count

        choices = program.choices
        is_withdrawn = (choices.buyer != NONE) & ~marked(program.gates.choice, len(choices))
        apart = np.flatnonzero(~marked(self._whole.choice, len(choices)) & ~is_withdrawn)
        most = np.where(np.isfinite(choices.size), program.room_for(self.ceiling), choices.most)
        columns = self.model.add_columns(choices.cost[apart], 0, most[apart], whole=True)
        self.switch = spread(apart, columns, len(choices), NONE)
        self._close_gates()
        self._fill_by_size()
        self._hold_coupled_limits()
        self._divide_among_bands()
        self._curves = self._follow_curves(knots)

        for row in self.arcs.limit_rows[program.where_kind(lambda kind: kind.counts_charges)[self.arcs.rows]]:
            self.model.add_terms(
                row, np.arange(first_charged, self.model.column_count), self.model.costs[first_charged:]
            )
        if not program.counts_cost:
            self.model.forget_costs(first_charged)

    def start(self, flow: Floats) -> Floats:
        """The whole columns of a plan. The engine works out the others, which are NaN."""
        program = self.program
        choices = program.choices
        needed = program.needed_choices(flow)
        has_a_supplier = np.isin(choices.buyer, choices.buyer[needed > 0])
        is_known = marked(program.gates.choice, len(choices)) & ((choices.most == 1) | np.isfinite(choices.size))
        is_known &= ((choices.buyer == NONE) | has_a_supplier) & (self.switch != NONE)
        values = np.full(self.model.column_count, np.nan)
        values[self.switch[is_known]] = needed[is_known]
        whole = np.flatnonzero(marked(self._whole.edge, len(flow))[self.arcs.edge])
        values[whole] = flow[self.arcs.edge[whole]]
        self._curves.choose(values, flow)
        return values

    def chosen(self, values: Floats, flow: Floats) -> Floats:
        """By choice. One that is on for no flow and no limit's sake is not paid for."""
        program = self.program
        needed = program.needed_choices(flow)
        is_free = ~marked(program.choice_terms.member, len(needed)) & marked(program.gates.choice, len(needed))
        return np.where(is_free | (self.switch == NONE), needed, picked(values, self.switch, 0.0).round())

    def _close_gates(self) -> None:
        program = self.program
        gates = _with_onward_gates(program)
        gates = gates.take(self.switch[gates.choice] != NONE)
        self._require(self.arcs.by_edge[gates.edge], gates.choice, self.ceiling[gates.edge])

        # Edges of one choice that meet, as those of a Group do at a user, carry only what can go on from there.
        edges = program.edges
        meetings, meeting, sizes = np.unique(
            gates.choice * program.node_count + edges.head[gates.edge], return_inverse=True, return_counts=True
        )
        choice, node = np.divmod(meetings, program.node_count)
        onward = totals(edges.tail, self.ceiling, program.node_count)[node]
        tighter = np.flatnonzero((sizes > 1) & (onward < totals(meeting, self.ceiling[gates.edge], len(meetings))))
        sums: Any = csr_array((edges.gain[gates.edge], (meeting, gates.edge)), shape=(len(meetings), len(edges)))
        self._require(sums[tighter] @ self.arcs.by_edge, choice[tighter], onward[tighter])

    def _fill_by_size(self) -> None:
        program = self.program
        gates = program.gates
        sized = np.flatnonzero(np.isfinite(program.choices.size))
        loads: Any = csr_array((gates.weight, (gates.choice, gates.edge)), shape=(len(self.switch), len(program.edges)))
        self._require(loads[sized] @ self.arcs.by_edge, sized, program.choices.size[sized])

    def _require(self, sums: Any, choice: Ints, ceiling: Floats) -> None:
        unit = self.program.unit
        rows = self.arcs.add_rows(sums, -np.inf, 0, np.where(ceiling > 0, np.minimum(ceiling, unit), unit))
        self.model.add_terms(rows, self.switch[choice], -ceiling)

    def _hold_coupled_limits(self) -> None:
        """Where all of a buyer's offers are flows, its demand already says that it takes one."""
        program = self.program
        terms = program.choice_terms
        count = len(program.limits)
        needs_a_row = marked(terms.limit[self.switch[terms.member] != NONE], count)
        needs_a_row |= program.is_coupled & program.where_kind(lambda kind: kind.about)
        coupled = np.flatnonzero(needs_a_row)
        limits = program.limits.take(coupled)
        has_edges = (program.has_positive | program.has_negative)[coupled]
        unit = np.where(has_edges, program.unit * program.row_scale[coupled], 1.0)

        whole = self._whole
        as_flow: Any = csr_array(
            (1 / self._size, (whole.choice, whole.edge)), shape=(len(self.switch), len(program.edges))
        )
        by_choice: Any = csr_array((terms.value, (terms.limit, terms.member)), shape=(count, len(self.switch)))
        by_edge = program.weights[coupled] + by_choice[coupled] @ as_flow
        rows = self.arcs.add_rows(by_edge @ self.arcs.by_edge, limits.lower, limits.upper, unit)
        self.model.add_terms(spread(coupled, rows, count, NONE)[terms.limit], self.switch[terms.member], terms.value)

    def _divide_among_bands(self) -> None:
        """Each band has a column for its part of the sum, which is all of it or nothing."""
        program = self.program
        bands = program.bands
        if not len(bands):
            return
        limits, limit = distinct(bands.limit)
        sums = program.weights[limits]
        most = np.minimum(bands.most, (sums @ self.ceiling)[limit])
        part = self.model.add_columns(bands.rate, 0, most, unit=program.unit)
        self.model.add_terms(self.arcs.add_rows(sums @ self.arcs.by_edge, 0, 0, program.unit)[limit], part, -1)
        only_if_chosen = self.model.add_rows(len(bands), -np.inf, 0, unit=program.unit)
        self.model.add_terms(only_if_chosen, part)
        self.model.add_terms(only_if_chosen, self.switch[bands.choice], -most)

    def _follow_curves(self, knots: Knots) -> CurveColumns:
        program = self.program
        curved = np.flatnonzero(program.edges.curve != NONE)
        total = self.model.add_columns(np.zeros(len(curved)), 0, self.ceiling[curved], unit=program.unit)
        self.model.add_terms(self.arcs.add_rows(self.arcs.by_edge[curved], 0, 0, program.unit), total, -1)
        columns = spread(curved, total, len(program.edges), NONE)
        return CurveColumns(program.network.curves, program.edges.curve, self.model, columns, self.ceiling, knots)


def _all_or_nothing(program: Program) -> tuple[Gates, Floats]:
    """The offers that are one edge, which must carry a user's whole demand or nothing; and that demand."""
    edges = program.edges
    limits = program.limits
    is_firm = program.is_demand & (limits.lower == limits.upper) & np.isinf(limits.under_price)
    asked = program.terms.take(is_firm[program.terms.limit])
    demand = least(edges.tail[asked.member], limits.lower[asked.limit] / asked.value, program.node_count)
    demand[np.bincount(edges.tail, minlength=program.node_count) != 1] = np.inf

    gates = program.gates
    choices = program.choices
    is_one_edge = np.bincount(gates.choice, minlength=len(choices)) == 1
    is_plain_offer = is_one_edge & (choices.buyer != NONE) & (choices.cost == 0)
    size = demand[edges.head[gates.edge]] / edges.gain[gates.edge]
    is_whole = is_plain_offer[gates.choice] & np.isfinite(size)
    return gates.take(is_whole), size[is_whole]


def _with_onward_gates(program: Program) -> Gates:
    """An edge that only a site's gated edge feeds needs that choice too, which lifts the bound of opening decisions."""
    edges = program.edges
    count = len(edges)
    inner = np.flatnonzero(edges.commodity == NONE)
    has_one_feeder = np.bincount(edges.head[inner], minlength=program.node_count) == 1
    feeder = spread(edges.head[inner], inner, program.node_count, NONE)[edges.tail]
    fed = inner[has_one_feeder[edges.tail[inner]]]
    onward: Any = csr_array((np.ones(len(fed)), (feeder[fed], fed)), shape=(count, count))

    def matrix(gates: Gates) -> Any:
        return csr_array((np.ones(len(gates)), (gates.choice, gates.edge)), shape=(len(program.choices), count))

    sites = matrix(program.gates.take(np.isin(edges.step[program.gates.edge], [Step.SUPPLY, Step.PASS])))
    every = (matrix(program.gates) + sites @ onward + sites @ onward @ onward).tocoo()
    return Gates(every.col, every.row)
