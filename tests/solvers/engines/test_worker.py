"""An engine in a process of its own can always be stopped."""

import os
import threading

import pytest

from lanebook.running.defects import describe_defect, home_folder
from lanebook_solvers.algorithms.flow import min_cost_flow
from lanebook_solvers.engines import optimise
from lanebook_solvers.engines.worker import run_apart
from lanebook_solvers.model.run import Options
from lanebook_solvers.solve import solve
from tests.support import engines
from tests.support.networks import fuel, solved, whole


def test_an_engine_that_heeds_nothing_is_ended():
    heard = []
    assert run_apart(engines.deaf, None, heard.append, lambda: bool(heard)) is None
    if os.name != "nt":
        with pytest.raises(ProcessLookupError):
            os.kill(heard[0], 0)


def test_an_engine_that_dies_is_an_error_not_a_verdict():
    with pytest.raises(RuntimeError, match="without an answer"):
        run_apart(engines.dying, None, print, lambda: False)


def test_an_engine_that_raises_is_logged_as_the_defect_that_it_is():
    with pytest.raises(RuntimeError, match="KeyError: 'the missing key'") as caught:
        run_apart(engines.raising, None, print, lambda: False)
    assert "memory" not in describe_defect(caught.value)
    assert "in raising" in (home_folder() / "lanebook.log").read_text(encoding="utf-8")


@pytest.mark.parametrize(("algorithm", "single"), [("exact", True), ("network-simplex", False)])
def test_the_answer_is_the_same_in_either_process(monkeypatch, algorithm, single):
    network = fuel(3, 20, slack=1.5, single=single)
    here = solved(network, algorithm)
    monkeypatch.setattr(optimise, "_TERMS_WORTH_A_PROCESS", 0)
    monkeypatch.setattr(min_cost_flow, "_EDGES_WORTH_A_PROCESS", 0)
    apart = solved(network, algorithm)
    assert (apart.status, apart.cost) == ("optimal", here.cost)


@pytest.mark.parametrize("algorithm", ["auto", "korchemkin", "exact"])
def test_stopping_keeps_the_best_plan_and_claims_no_more_than_is_proven(algorithm):
    stop = threading.Event()
    plan = solve(
        whole(fuel(8, 300, slack=1.1)), Options(algorithm, gap=0), lambda step: step.value and stop.set(), stop
    )
    assert (plan.status, plan.interrupted) == ("feasible", True)
    assert plan.bound is None or plan.bound < plan.cost
