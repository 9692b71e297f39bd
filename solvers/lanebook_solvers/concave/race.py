"""Runs the tight model in HiGHS on one core, for its bound and its proof, while a heuristic goes on on another."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from lanebook_solvers.concave.best import Best
from lanebook_solvers.exact import whole_model
from lanebook_solvers.network import Network
from lanebook_solvers.plan import Outcome

_ARCS_WORTH_A_RACE = 60


def race(best: Best, network: Network, improve: Callable[[], None], own_steps: int) -> Outcome:
    """`network` may lack arcs that cannot be in a plan cheaper than the best. `improve` takes one step.

    So that the clock does not choose between equal plans, the heuristic's stands if it meets the known bound in its
    `own_steps`, even if HiGHS was quicker. After those, a plan that HiGHS proves stands.
    """
    run, start, known = best.run, best.outcome.solution, best.bound
    if start is None or (~network.arcs.barred).sum() < _ARCS_WORTH_A_RACE:
        outcome = whole_model.solve(network, run, start, whole_model.Effort(tight=True))
        return Outcome(outcome.solution, max(outcome.bound, known))
    prover, proven = run.until(abandoned := threading.Event()), threading.Event()
    with ThreadPoolExecutor(1) as pool:
        proof = pool.submit(whole_model.solve, network, prover, start, whole_model.Effort(tight=True, apart=True))
        proof.add_done_callback(lambda _: proven.set())
        try:
            for _ in range(own_steps):
                if best.finished or (proof.done() and known < run.good_enough(proof.result().bound)):
                    break
                improve()
            if known >= run.good_enough(best.cost):
                return best.outcome
            best.run = run.until(proven)
            while not best.finished:
                improve()
        finally:
            best.run = run
            abandoned.set()
        outcome = proof.result()
    best.bound = max(known, outcome.bound)
    if outcome.solution is not None and best.bound >= run.good_enough(best.pricing.of_solution(outcome.solution)):
        return Outcome(outcome.solution, best.bound)
    best.adopt(outcome.solution, "HiGHS", None)
    return best.outcome
