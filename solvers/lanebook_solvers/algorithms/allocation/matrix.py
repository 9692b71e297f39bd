"""A network's direct deliveries as an `Allocation`, and the way back."""

import numpy as np

from lanebook_solvers.algorithms.allocation.deliveries import (
    blend_breakers,
    not_known_beforehand,
    vehicle_costs,
    with_attributes,
)
from lanebook_solvers.algorithms.allocation.problem import SHORTAGE, Allocation
from lanebook_solvers.model.arrays import (
    NONE,
    Floats,
    Ints,
    cells_where,
    distinct,
    dot,
    picked,
    positions,
    spread,
    totals,
    unrepeated,
)
from lanebook_solvers.model.layer import Layer
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.solution import Quantities, Solution
from lanebook_solvers.model.tables import Arcs, Sources, Users
from lanebook_solvers.model.tolerances import DUST
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.rules import SINGLE_SOURCING
from lanebook_solvers.program.rules.vehicles import has_vehicles


def does_not_fit(instance: Instance) -> str | None:
    """An objection. In the matrix, each period's sources and users stand by themselves, and a cost is per unit."""
    network = instance.network
    if network.period_count > 1 and SINGLE_SOURCING in instance.applying:
        return "a choice that spans periods"
    return not_known_beforehand(instance)


class MatrixView:
    """A row for each period and source, and a column for each period and user that has a demand.

    All is in the unit of demand, since a source's heat value is only a change of unit. Under max profit, a shortage
    costs the sale that is lost. Every optional source is open and unpaid. The network must have one unnamed product,
    so only shared limits.

    Costs and plans count what arrives. Where arcs lose some, `problem` alone does not say how they load the sources.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        shared = network.shared
        own = network.own_layers[0]
        is_usable = np.broadcast_to(~shared.sources.excluded, (network.period_count, len(shared.sources)))
        self.rows = rows = cells_where(is_usable)
        """The period and the source of each."""
        self.columns = columns = cells_where(own.by_period("users", "demand"))
        sources = shared.sources.take(rows[1])
        users = own.users.take(columns[1])

        self.heat = own.sources.heat_value[rows[1]]
        """By row."""
        demand = own.by_period("users", "demand")[columns]
        costs = with_attributes(network, "arcs").ravel()
        self._departure = self._cheapest_departures(own, costs)
        """By cell: period × the number of arcs + arc, or NONE."""
        cost = picked(costs, self._departure, np.inf)
        cost += with_attributes(network, "sources")[rows][:, None]
        self.efficiency = np.ones((len(sources), 1))
        """By cell, or in one column if no arc loses anything."""
        if own.departs_from(1, "arcs", "efficiency"):
            self.efficiency = picked(own.by_period("arcs", "efficiency").ravel(), self._departure, 1.0)
        self._met = self.heat[:, None] * self.efficiency
        """Like `efficiency`: the demand that one unit sent meets."""
        cost /= self._met
        if has_vehicles(network):
            cost += vehicle_costs(network, self._departure, demand / self._met) / demand
        for is_broken in blend_breakers(own, rows[1], columns[1]):
            cost[is_broken] = np.inf
        if len(pinned := np.flatnonzero(users.pinned != NONE)):
            cost[:, pinned] = np.where(sources.place[:, None] == users.pinned[pinned], cost[:, pinned], np.inf)

        # One more row stands for shortage, where it is allowed.
        shortage_cost = users.shortage_cost
        base_cost = network.committed_cost
        if network.objective.revenue:
            shortage_cost = own.by_period("users", "selling_price")[columns]
            base_cost -= dot(shortage_cost, demand)
        extra = int(np.isfinite(shortage_cost).any() or not len(sources))
        names = [
            network.places[place] + network.when(int(when)) for place, when in zip(sources.place, rows[0], strict=True)
        ]
        self.fixed_cost = np.append(np.where(sources.optional, sources.fixed_cost, 0.0), [0.0] * extra)
        self.problem = Allocation(
            cost=np.vstack([cost, shortage_cost]) if extra else cost,
            demand=demand,
            single=own.single[columns[1]],
            capacity=np.append(shared.by_period("sources", "capacity")[rows] * self.heat, [np.inf] * extra),
            minimum=np.append(shared.by_period("sources", "minimum")[rows] * self.heat, [0.0] * extra),
            supplier=np.append(own.supplier[sources.place], np.full(extra, SHORTAGE)),
            names=names + ["shortage"] * extra,
            base_cost=base_cost,
        )

    def solution(self, flow: Floats) -> Solution:
        real = flow[: len(self.heat)]
        row, column = cells_where(real)
        arrived = real[row, column] / self.heat[row]
        sent = arrived / np.broadcast_to(self.efficiency, real.shape)[row, column]
        period, arc = np.divmod(self._departure[row, column], max(len(self.network.shared.arcs), 1))
        grade = self.network.own_layers[0].grade[self.rows[1]]
        supply = Quantities(self.rows[1], totals(row, sent, len(real)), self.rows[0], grade=grade)
        piles, pile = distinct(column * len(self.network.places) + grade[row])
        column, served_grade = np.divmod(piles, len(self.network.places))
        served = Quantities(
            self.columns[1][column], totals(pile, arrived, len(piles)), self.columns[0][column], grade=served_grade
        )
        return Solution(Quantities(arc, sent, period, grade=grade[row]), supply.take(supply.quantity > 0), served)

    def flow_of(self, solution: Solution) -> Floats:
        """The reverse of `solution`."""
        network = self.network
        sent = solution.flow.by_period(network.period_count, len(network.shared.arcs))
        flow = picked(sent.ravel(), self._departure, 0.0) * self._met
        if len(flow) == len(self.problem.cost):
            return np.asarray(flow)
        short = self.problem.demand - flow.sum(axis=0)
        may_go_short = np.isfinite(self.problem.cost[-1]) & (short > DUST * self.problem.demand)
        return np.vstack([flow, np.where(may_go_short, short, 0.0)])

    def per_unit_of_demand(self, on_arcs: Floats, at_sources: Floats) -> Floats:
        """By cell of the real sources, from amounts for a unit sent: by period and arc, and by period and source."""
        per_unit_sent = picked(on_arcs.ravel(), self._departure, 0.0) + at_sources[self.rows][:, None]
        return np.asarray(per_unit_sent / self._met)

    def _cheapest_departures(self, own: Layer, costs: Floats) -> Ints:
        arcs = own.arcs
        row_count = len(self.rows[0])
        column_count = len(self.columns[0])
        outside = row_count * column_count
        places = len(own.places)
        transit = unrepeated(arcs.transit)
        spots = (own.period_count + int(transit.max(initial=0))) * places
        row_at = spread(
            self.rows[0] * places + own.sources.place[self.rows[1]], np.arange(row_count) * column_count, spots, outside
        )
        column_at = positions(self.columns[0] * places + own.users.place[self.columns[1]], spots)
        column_at[column_at == NONE] = outside
        leaves = np.arange(own.period_count)[:, None] * places
        cell = row_at.reshape(-1, places)[: own.period_count].take(arcs.tail, axis=1)
        cell += column_at.take(leaves + transit * places + arcs.head)
        if unrepeated(arcs.barred).any():
            cell[:, arcs.barred] = outside
        cell = np.minimum(cell, outside, out=cell).ravel()
        departure = spread(cell, np.arange(len(cell)), outside + 1, NONE)
        # Of parallel arcs, the one that is written last stays.
        if np.count_nonzero(departure[:-1] != NONE) < np.count_nonzero(cell < outside):
            dearest_first = np.argsort(-costs, kind="stable")
            departure[cell[dearest_first]] = dearest_first
        return departure[:-1].reshape(row_count, column_count)


def network_of(problem: Allocation) -> Network:
    """A network whose `MatrixView` has the same rows and columns."""
    is_real = problem.supplier != SHORTAGE
    source_count = int(is_real.sum())
    user_count = len(problem.demand)
    sources = Sources(
        np.arange(source_count),
        capacity=problem.capacity[is_real].clip(0),
        minimum=problem.minimum[is_real].clip(0),
        group=problem.supplier[is_real],
    )
    shortage_cost = problem.cost[~is_real].min(axis=0, initial=np.inf)
    users = Users(source_count + np.arange(user_count), problem.demand, problem.single, shortage_cost=shortage_cost)
    rows, columns = cells_where(np.isfinite(problem.cost[is_real]))
    arcs = Arcs(rows, source_count + columns, problem.cost[rows, columns])
    return Network.of_one_product(Layer([""] * (source_count + user_count), sources, users, arcs))
