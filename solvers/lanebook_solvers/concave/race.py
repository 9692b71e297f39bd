"""Runs the tight model in HiGHS on one core, for its bound and its proof, while a heuristic goes on on another."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from lanebook_solvers.concave.best import Best
from lanebook_solvers.exact import whole_model
from lanebook_solvers.network import Network
from lanebook_solvers.plan import Outcome

_ARCS_WORTH_A_RACE = 60


def race(best: Best, network: Network, improve: Callable[[], None]) -> Outcome:
    """`network` may lack arcs that cannot be in a plan cheaper than the best. `improve` takes one step.

    If HiGHS finishes, its plan is the answer, whatever the heuristic had found by then. That keeps the run repeatable.
    """
    run, start, known = best.run, best.outcome.solution, best.bound
    if start is None or (~network.arcs.barred).sum() < _ARCS_WORTH_A_RACE:
        outcome = whole_model.solve(network, run, start, whole_model.Effort(tight=True))
        return Outcome(outcome.solution, max(outcome.bound, known))
    prover, proven = run.until(abandoned := threading.Event()), threading.Event()
    with ThreadPoolExecutor(1) as pool:
        proof = pool.submit(whole_model.solve, network, prover, start, whole_model.Effort(tight=True, apart=True))
        proof.add_done_callback(lambda _: proven.set())
        best.run = run.until(proven)
        try:
            while not best.finished:
                improve()
        except BaseException:
            abandoned.set()
            raise
        finally:
            best.run = run
        if best.bound >= run.good_enough(best.cost):
            abandoned.set()
        outcome = proof.result()
    best.bound = max(known, outcome.bound)
    if outcome.solution is not None and best.bound >= run.good_enough(best.pricing.of_solution(outcome.solution)):
        return Outcome(outcome.solution, best.bound)
    best.adopt(outcome.solution, "HiGHS", None)
    return best.outcome
