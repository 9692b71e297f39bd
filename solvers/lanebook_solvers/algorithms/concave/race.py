"""Runs the tight model in HiGHS on one core, for its bound and its proof, while a heuristic goes on on another."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from lanebook_solvers.algorithms.concave.best import Best
from lanebook_solvers.algorithms.mip.exact import Effort, solve_among
from lanebook_solvers.model.arrays import Flags
from lanebook_solvers.model.result import Found
from lanebook_solvers.program.mapping import found_of
from lanebook_solvers.program.tables import Step

_ARCS_WORTH_A_RACE = 60


def race(best: Best, usable: Flags, improve: Callable[[], None], own_steps: int) -> Found:
    """An edge of the program that is not `usable` is in no plan cheaper than the best. `improve` takes one step.

    So that the clock does not choose between equal plans, the heuristic's stands if it meets the known bound in its
    `own_steps`, even if HiGHS was quicker. After those, a plan that HiGHS proves stands.
    """
    program = best.pricing.view.program
    run = best.run
    start = best.loading
    known = best.bound
    if start is None or (usable & (program.edges.step == Step.JOURNEY)).sum() < _ARCS_WORTH_A_RACE:
        reached = solve_among(program, usable, run, start, Effort(tight=True))
        return found_of(program, replace(reached, bound=max(reached.bound, known)))

    abandoned = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        proof = pool.submit(
            solve_among, program, usable, run.until(abandoned.is_set), start, Effort(tight=True, apart=True)
        )
        try:
            for _ in range(own_steps):
                if best.finished or (proof.done() and known < run.good_enough(proof.result().bound)):
                    break
                improve()
            if known >= run.good_enough(best.cost):
                return best.found
            best.run = run.until(proof.done)
            while not best.finished:
                improve()
        finally:
            best.run = run
            abandoned.set()
        reached = proof.result()
    best.bound = max(known, reached.bound)
    if reached.loading is not None:
        cost = best.pricing.total(best.on_the_graph(reached.loading))
        if best.bound >= run.good_enough(cost):
            return found_of(program, replace(reached, bound=best.bound))
    best.adopt(reached.loading, "HiGHS", None)
    return best.found
