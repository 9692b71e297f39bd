"""A verified plan, laid on its network's program. It depends on the plan alone, not on the algorithm that found it."""

from functools import cached_property

import numpy as np

from lanebook_solvers.algorithms.prohibitive import prohibitive_costs
from lanebook_solvers.analysis.built import as_built
from lanebook_solvers.analysis.paths import Routing, routing_of
from lanebook_solvers.model.arrays import NONE, Floats, Ints, looked_up, totals
from lanebook_solvers.model.ledger import Ledger, Payment
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.result import Result
from lanebook_solvers.model.solution import Quantities
from lanebook_solvers.model.tolerances import DUST, ROUNDING
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.mapping import loading_of
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.tables import Loading, Step
from lanebook_solvers.program.walks import decomposed

_MOST_SWEEPS = 6


class Study:
    def __init__(self, network: Network, result: Result) -> None:
        assert result.solution is not None
        assert result.ledger is not None
        self.network = as_built(network, result.ledger)
        self.chose_sizes = self.network is not network
        self.result = result
        self.solution = result.solution
        self.ledger: Ledger = result.ledger

    @cached_property
    def instance(self) -> Instance:
        """Without the arcs of prohibitive cost, unless the plan needs some."""
        prohibitive = prohibitive_costs(self.network)
        return Instance(self.network if prohibitive.uses(self.ledger) else prohibitive.banned())

    @property
    def is_direct(self) -> bool:
        return self.instance.is_direct

    @cached_property
    def program(self) -> Program:
        return self.instance.program_for_plans()

    @cached_property
    def loading(self) -> Loading:
        loading = loading_of(self.program, self.solution)
        return loading.take(np.lexsort((loading.commodity, loading.edge)))

    @cached_property
    def flow(self) -> Floats:
        return self.loading.flow(len(self.program.edges))

    @cached_property
    def rates(self) -> Floats:
        """By edge: what a unit pays. On an arc in use, that includes its share of curve, Fixed cost and vehicles."""
        edges = self.program.edges
        rates = np.array(edges.cost)
        used = np.flatnonzero((edges.step == Step.JOURNEY) & (self.flow > 0))
        paid = self.ledger.take(np.isin(self.ledger.kind, [Payment.TRANSPORT, Payment.ARC_OPENING, Payment.VEHICLES]))
        journeys = self._journey_keys(edges.product[used], edges.period[used], edges.row[used])
        journey = looked_up(journeys, self._journey_keys(paid.product, paid.period, paid.row))
        listed = np.array([own.by_period("arcs", "cost") for own in self.network.own_layers])
        # What an edge costs beyond its arc's Cost is the price of its attributes.
        rates[used] -= listed[edges.product[used], edges.period[used], edges.row[used]]
        rates[used] += totals(journey, paid.amount, len(used)) / self.flow[used]
        return rates

    @cached_property
    def routing(self) -> Routing:
        walks = decomposed(self.program, self.loading, DUST * self.program.unit)
        return routing_of(self.program, walks, self.rates)

    @cached_property
    def paid_for_served(self) -> Quantities:
        """What was paid for the goods that each user got, in place of their quantity. Mixed goods share the average."""
        program = self.program
        loading = self.loading
        edges = program.edges.take(loading.edge)
        shift = loading.commodity * program.node_count
        nodes, ends = np.unique(np.append(edges.tail + shift, edges.head + shift), return_inverse=True)
        tail, head = np.split(ends, 2)
        inner = edges.commodity == NONE
        average = _averages(
            tail[inner],
            head[inner],
            loading.quantity[inner],
            edges.gain[inner],
            self.rates[loading.edge[inner]],
            len(nodes),
        )
        goods = program.commodities.take(loading.commodity)
        paid = Quantities(
            edges.row, loading.quantity * average[tail], edges.period, edges.product, goods.origin, goods.grade
        )
        return paid.take(edges.step == Step.SERVE)

    def by_user(self, served: Quantities) -> Floats:
        """The sums by product and user, without the pairs."""
        ordinary = served.take(served.origin == NONE)
        shape = (len(self.network.products), len(self.network.shared.users))
        return totals(ordinary.product * shape[1] + ordinary.row, ordinary.quantity, shape[0] * shape[1]).reshape(shape)

    def _journey_keys(self, product: Ints, period: Ints, arc: Ints) -> Ints:
        return (product * self.network.period_count + period) * len(self.network.shared.arcs) + arc


def _averages(tail: Ints, head: Ints, quantity: Floats, gain: Floats, rate: Floats, count: int) -> Floats:
    """By node: what a unit there has cost. A few sweeps settle short routes, and spare the import of SciPy."""
    through = totals(head, quantity * gain, count)
    share = quantity / through[head]
    own = totals(head, share * rate, count)
    average = own
    for _ in range(_MOST_SWEEPS):
        before = average
        average = own + totals(head, share * before[tail], count)
        if np.array_equal(average, before):
            return average
    from scipy.sparse import csc_array, eye_array
    from scipy.sparse.linalg import spsolve

    # The sliver keeps the system solvable where goods only go round in a cycle.
    mixing = eye_array(count, format="csc") * (1 + ROUNDING / 1000) - csc_array((share, (head, tail)), (count, count))
    return np.asarray(spsolve(mixing, own), float).reshape(count)
