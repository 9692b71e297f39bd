"""The verifier rejects each kind of bad plan, and no plan gets past it."""

from dataclasses import replace

import numpy as np
import pytest

from lanebook_solvers import auto
from lanebook_solvers.network import Arcs, Hubs, Network, Sources, Stores, Timeline, Users
from lanebook_solvers.plan import Outcome, Solution
from lanebook_solvers.verifier import VerificationError, verify
from tests.support.networks import solved

# A and B supply U: A by way of the hub H, and B directly.
NETWORK = Network(
    ["A", "B", "H", "U"],
    Sources([0, 1], unit_cost=[1, 2]),
    Users([3], 10),
    Arcs([0, 2, 1], [2, 3, 3], [3, 4, 5]),
    Hubs([2], unit_cost=0.5),
)
PLAN = Solution(np.array([6.0, 6, 4]), np.array([6.0, 4]), np.zeros(1))


def changed(table, **columns):
    return replace(NETWORK, **{table: replace(getattr(NETWORK, table), **columns)})


def test_the_cost_of_a_sound_plan():
    assert verify(NETWORK, PLAN).total == 6 * (1 + 3 + 0.5 + 4) + 4 * (2 + 5)
    assert verify(changed("arcs", fixed_cost=[7, 0, 9]), PLAN).total == 79 + 16


@pytest.mark.parametrize(
    ("network", "fault"),
    [
        (changed("users", demand=11), "too little arrives"),
        (changed("users", demand=9), "left over"),
        (changed("users", single=True), "is split"),
        (changed("users", pinned=1), "pinned"),
        (changed("sources", capacity=[5.999, 9]), "capacity is exceeded"),
        (changed("sources", total_capacity=[5, 9]), "too much is supplied"),
        (changed("sources", minimum=[0, 5]), "minimum is not reached"),
        (changed("sources", status=[2, 0]), "excluded"),
        (changed("hubs", capacity=5), "capacity is exceeded"),
        (changed("hubs", status=2), "excluded"),
        (changed("arcs", capacity=[9, 9, 3]), "over its capacity"),
        (changed("arcs", minimum=[0, 7, 0]), "under its minimum"),
        (changed("arcs", barred=[False, False, True]), "barred"),
        (changed("arcs", transit=[0, 0, 1]), "after the last period"),
    ],
)
def test_each_broken_limit_is_found(network, fault):
    with pytest.raises(VerificationError, match=fault):
        verify(network, PLAN)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"flow": [5, 6, 4], "supply": [5, 4]}, "from nowhere"),
        ({"flow": [6, 6, np.nan]}, "not a number"),
        ({"flow": [11, 11, -1], "supply": [11, -1]}, "negative"),
        ({"flow": [6, 6, 0], "supply": [6, 0], "shortage": [4]}, "unmet"),
    ],
)
def test_each_false_quantity_is_found(changes, fault):
    with pytest.raises(VerificationError, match=fault):
        verify(NETWORK, replace(PLAN, **{name: np.array(values, float) for name, values in changes.items()}))


def test_stock_and_suppliers_over_time():
    flows, supply = np.array([[12.0, 12, 0], [0, 0, 8]]), np.array([[12.0, 0], [0, 8]])
    plan = Solution(flows, supply, np.zeros((2, 1)), stock=np.array([[2.0], [0]]))
    assert verify(replace(NETWORK, timeline=Timeline("12", Stores([3], 2, 1))), plan).holding.sum() == 2
    with pytest.raises(VerificationError, match="storage"):
        verify(replace(NETWORK, timeline=Timeline("12", Stores([3], 1))), plan)
    with pytest.raises(VerificationError, match="is split"):
        verify(replace(changed("users", single=True), timeline=Timeline("12", Stores([3], 2))), plan)


def test_an_algorithm_is_not_taken_at_its_word(monkeypatch):
    monkeypatch.setattr(auto, "solve", lambda *_: Outcome(PLAN, 70))
    assert solved(NETWORK).status == "feasible"
    with pytest.raises(VerificationError):
        solved(changed("users", demand=11))
    monkeypatch.setattr(auto, "solve", lambda *_: Outcome(PLAN, 80))
    with pytest.raises(VerificationError, match="bound"):
        solved(NETWORK)
