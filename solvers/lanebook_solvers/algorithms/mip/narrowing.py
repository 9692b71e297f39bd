"""What `auto` runs where no fast path fits. With many single-source users, HiGHS first gets the likeliest offers."""

import math
from dataclasses import replace

import numpy as np

from lanebook_solvers.algorithms.lazy_limits import solve_lazily
from lanebook_solvers.algorithms.linear import solve_linear
from lanebook_solvers.algorithms.mip.exact import Effort, solve_among, solve_whole
from lanebook_solvers.algorithms.routes.reduced_costs import reduced_costs
from lanebook_solvers.model.arrays import NONE, Floats, Ints, marked, totals
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import ENGINE
from lanebook_solvers.program.ceilings import ceilings_of, least_charges, most_served
from lanebook_solvers.program.directions import with_directions_apart
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.mapping import found_of, loading_of
from lanebook_solvers.program.program import Program, Reached
from lanebook_solvers.program.tables import Loading

_FIRST_ALTERNATIVES = 300
_GROWTH = 4
_NODES_PER_TRIAL = 100
_OFFERS_FOR_A_WHOLE_MODEL = 20_000
_SHARE_OF_TIME_FOR_A_START = 0.2


def objection(instance: Instance) -> str | None:
    return None


def solve(instance: Instance, run: Run) -> Found:
    program = with_directions_apart(instance.program)
    known = instance.known or Found(None, -math.inf)
    start = None if known.solution is None else loading_of(program, known.solution)
    return found_of(program, solve_program(program, run, Reached(start, known.bound)))


def solve_program(program: Program, run: Run, known: Reached | None = None) -> Reached:
    if program.is_linear:
        return solve_lazily(program, run)
    known = known or Reached(None, -math.inf)
    offers = np.count_nonzero(program.choices.buyer != NONE)
    if offers > _GROWTH * _FIRST_ALTERNATIVES:
        # Under fixed costs the split plan's bound is weak. If HiGHS can take the whole model, trials only start it off.
        is_a_start = program.choices.cost.any() and offers <= _OFFERS_FOR_A_WHOLE_MODEL
        trials = run.for_seconds(_SHARE_OF_TIME_FOR_A_START * run.seconds_left) if is_a_start else run
        known = _among_likely_offers(program, trials, known, 1 if is_a_start else math.inf)
        if run.over or known.bound >= run.good_enough(_value(program, known.loading)):
            return known
    whole = solve_whole(program, run, known.loading, Effort(tight=True))
    return replace(whole, bound=max(whole.bound, known.bound))


def _among_likely_offers(program: Program, run: Run, known: Reached, most_trials: float) -> Reached:
    linear = _underestimate(program)
    split = solve_linear(linear, run.aside())
    bound = max(known.bound, split.bound)
    if split.loading is None or split.prices is None:
        return Reached(known.loading, bound)
    run.record("Bound", "No plan can do better than the one that may split users", bound=bound)
    rank = _ranks(program, linear, split.loading.flow(len(program.edges)), split.prices)
    best = known.loading
    value = _value(program, best)
    alternatives = _FIRST_ALTERNATIVES
    while most_trials and 2 * alternatives < rank.max() and not run.over and bound < run.good_enough(value):
        unlikely = marked(program.gates.edge[rank[program.gates.choice] > alternatives], len(program.edges))
        effort = Effort(node_limit=_NODES_PER_TRIAL, bound_cap=bound)
        trial = solve_among(program, ~unlikely, run, best, effort).loading
        if (latest := _value(program, trial)) < value:
            best = trial
            value = latest
        run.record("HiGHS", f"Tried the {alternatives:,} alternatives nearest to paying", value, bound)
        alternatives *= _GROWTH
        most_trials -= 1
    return Reached(best, min(bound, value))


def _underestimate(program: Program) -> Program:
    """A linear program whose optimum is a bound: users may be split, and fixed costs are spread over the ceilings."""
    served = most_served(program)
    if not program.counts_cost or not program.choices.cost.any() or math.isinf(served):
        return program.relaxed
    ceilings = ceilings_of(program, served)
    if not ceilings.proven:
        return program.relaxed
    charges = totals(program.gates.edge, least_charges(program, ceilings.edge), len(program.edges))
    return replace(program.relaxed, objective=program.objective + charges)


def _ranks(program: Program, linear: Program, flow: Floats, prices: Floats) -> Ints:
    """By choice: from 1 up for the offers that the split plan leaves idle, by what they would lose; else 0."""
    regret = reduced_costs(linear, prices)
    count = len(program.choices)
    gates = program.gates.take(program.choices.buyer[program.gates.choice] != NONE)
    buyer = program.choices.buyer[gates.choice]
    size = totals(buyer, flow[gates.edge], 0)[buyer] + ENGINE * program.unit
    loss = totals(gates.choice, regret[gates.edge] * size, count)
    is_needed = marked(gates.choice[flow[gates.edge] > 0], count)
    idle = np.flatnonzero(~is_needed & (program.choices.buyer != NONE))
    rank = np.zeros(count, np.intp)
    rank[idle[np.argsort(loss[idle], kind="stable")]] = 1 + np.arange(len(idle))
    return rank


def _value(program: Program, loading: Loading | None) -> float:
    return math.inf if loading is None else program.value(loading.flow(len(program.edges)))
