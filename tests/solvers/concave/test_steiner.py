"""Trees, against networkx and against trying every set of junctions."""

import itertools
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given

from lanebook_solvers.algorithms.steiner import solver
from lanebook_solvers.model.layer import Timeline
from lanebook_solvers.model.tables import Stores
from tests.support.networks import INF, seeds, solved, tree_problem
from tests.support.oracles import assert_solves_to, brute_force_cost


def drawn(seed, count, two_way=False):
    """Arcs that reach every place from place 0, with a networkx graph of the cheapest between each pair."""
    random = np.random.default_rng(seed)
    tail = np.append(random.integers(np.arange(1, count)), random.integers(count, size=2 * count))
    head = np.append(np.arange(1, count), (tail[count - 1 :] + random.integers(1, count, 2 * count)) % count)
    weight, graph = random.integers(0, 20, len(tail)) * random.choice([1, 0.1]), nx.DiGraph()
    weight[0] += 1
    for one, other, cost in sorted(zip(tail, head, weight, strict=True), key=lambda arc: -arc[2]):
        graph.add_weighted_edges_from([(one, other, cost), (other, one, cost)][: 1 + two_way])
    return (count, tail, head, weight), graph


def arborescence_cost(graph, places, roots=(0,)):
    part = graph.subgraph(places).copy()
    part.remove_edges_from(list(part.in_edges(roots)))
    part.add_weighted_edges_from(("root", root, 0) for root in roots)
    if len(nx.descendants(part, "root")) < len(places):
        return INF
    shifted = nx.DiGraph((one, other, {"weight": 100 - cost}) for one, other, cost in part.edges(data="weight"))
    return sum(part.edges[edge]["weight"] for edge in nx.maximum_branching(shifted).edges)


def actions(plan):
    return " ".join(step.action for step in plan.log)


@pytest.mark.parametrize(("users", "cost"), [([1], 5), ([1, 2], 8)])
def test_the_example_in_the_manual(users, cost):
    assert_solves_to(solved(tree_problem(4, [0, 0, 0, 3, 3], [1, 2, 3, 1, 2], [5, 5, 4, 2, 2], users), "steiner"), cost)


@given(seeds)
def test_one_user_is_a_shortest_path(seed):
    arcs, graph = drawn(seed, 12)
    plan = solved(tree_problem(*arcs, users=[11]), "steiner")
    assert_solves_to(plan, nx.shortest_path_length(graph, 0, 11, "weight"))
    assert "shortest path" in actions(plan)


@pytest.mark.parametrize("roots", [(0,), (0, 1, 2)])
@given(seeds)
def test_every_place_a_user_is_an_arborescence_or_forest(roots, seed):
    arcs, graph = drawn(seed, 10, seed % 2)
    plan = solved(tree_problem(*arcs, range(len(roots), 10), roots, seed % 2), "steiner")
    assert_solves_to(plan, arborescence_cost(graph, range(10), roots))
    assert "arborescence" in actions(plan)


@given(seeds)
def test_steiner_trees_equal_the_best_set_of_junctions(seed):
    (arcs, graph), users = drawn(seed, 9, seed % 2), [5, 6, 7, 8]
    junctions = itertools.chain.from_iterable(itertools.combinations(range(1, 5), size) for size in range(5))
    expected = min(arborescence_cost(graph, [0, *some, *users]) for some in junctions)
    network = tree_problem(*arcs, users, two_way=seed % 2)
    for algorithm in ("steiner", "auto"):
        assert_solves_to(solved(network, algorithm), expected)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solver, "MOST_COLUMNS", 0)
        heuristic = solved(network, "steiner")
    assert heuristic.bound - 1e-9 <= expected <= heuristic.cost + 1e-9


@given(seeds)
def test_trees_over_time_equal_brute_force(seed):
    random = np.random.default_rng(seed)
    network = tree_problem(3, [0, 1, 0], [1, 2, 2], random.integers(1, 9, 3), users=[1, 2])
    stores = Stores(np.array([1, 2]), random.choice([0, INF], 2), 0, 0)
    changes = {
        ("users", "demand"): random.integers(0, 3, (2, 2)) * 1.0,
        ("arcs", "fixed_cost"): random.integers(0, 9, (2, 3)) * np.array([1.0, 1.0, seed % 2]),
    }
    arcs = replace(network.arcs, transit=np.array([0, random.integers(2), 1]))
    network = replace(network, arcs=arcs, timeline=Timeline(["a", "b"], stores, changes))
    assume(changes["arcs", "fixed_cost"].any())
    assert_solves_to(solved(network, "steiner"), brute_force_cost(network))
