import numpy as np
import pytest
from hypothesis import given

from lanebook_solvers.algorithms.concave.best import Best
from lanebook_solvers.algorithms.concave.lozovanu_pasha import Repricing
from lanebook_solvers.algorithms.concave.pivots import rated_pivots
from lanebook_solvers.algorithms.concave.pricing import Pricing
from lanebook_solvers.algorithms.concave.tree import SpanningTrees
from lanebook_solvers.model.run import Options, Run
from tests.support.networks import fixed_charge_transport, program_of, seeds


@given(seeds)
def test_each_pivot_keeps_the_balances_and_changes_the_cost_as_rated(seed):
    best = Best(Pricing(program_of(fixed_charge_transport(4, 5, seed))), Run(Options(gap=0)))
    Repricing(best).start()
    pricing, graph, flow = best.pricing, best.pricing.graph, best.flow
    tree = SpanningTrees(graph, dust=1e-9).of(flow, np.ones(len(flow), bool), pricing.fixed, root=seed % 9)
    pivots = rated_pivots(tree, pricing)
    assert len(pivots.edge)
    for edge, sign, quantity, change in zip(pivots.edge, pivots.sign, pivots.quantity, pivots.change, strict=True):
        after = flow.copy()
        cycle, new = tree.pushed(edge, sign, quantity)
        after[cycle] = new
        count = len(graph.demand)
        assert np.allclose(np.bincount(graph.head, after, count) - np.bincount(graph.tail, after, count), graph.demand)
        assert pricing.total(after) - pricing.total(flow) == pytest.approx(change, abs=1e-6)
