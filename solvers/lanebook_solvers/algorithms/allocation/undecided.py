"""HiGHS on the users that prices leave undecided.

Serving a whole user from a source adds demand × reduced cost to the bound, so an alternative that adds more than the
gap is provably out. The set of alternatives starts small and grows until it holds all the others.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from lanebook_solvers.algorithms.allocation.branching import favour
from lanebook_solvers.algorithms.allocation.matrix import MatrixView, network_of
from lanebook_solvers.algorithms.allocation.problem import SHORTAGE, Allocation
from lanebook_solvers.algorithms.allocation.split import Split
from lanebook_solvers.algorithms.incumbent import Incumbent
from lanebook_solvers.algorithms.mip.exact import Effort, solve_whole
from lanebook_solvers.model.arrays import Flags, Floats, Ints, marked
from lanebook_solvers.model.wording import counted
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.mapping import loading_of, solution_of

_FIRST_ALTERNATIVES = 400
_GROWTH = 4
_NODES_PER_TRIAL = 300

_SLIVER = 1e-6
"""The gap counts as wider by this share, to keep alternatives that only rounding error would rule out."""


@dataclass(frozen=True, eq=False)
class Trial:
    allowed: Flags
    bound_outside: float
    """Holds for every plan that uses an arc not `allowed`."""
    node_limit: int | None


def decide_the_rest(problem: Allocation, split: Split, best: Incumbent) -> None:
    for trial in growing_trials(problem, split, best):
        _solve_among(problem, trial, best)


def growing_trials(problem: Allocation, split: Split, best: Incumbent) -> Iterator[Trial]:
    """Each allows the best plan at the time. The last holds every arc that a better plan could use."""
    assert split.flow is not None
    regret = problem.regret(split.prices)
    penalty = _proven_penalty(problem, regret)
    ranked = _likeliest_first(problem, split.flow, regret)
    has_arc = np.isfinite(problem.cost)
    size = _FIRST_ALTERNATIVES
    while not best.finished:
        gap = best.target - split.bound
        live = has_arc & (penalty <= gap * (1 + _SLIVER))
        is_last = 2 * size >= np.count_nonzero(live & (split.flow == 0))
        allowed = live
        if not is_last:
            allowed = live & marked(ranked[:size], live.size).reshape(live.shape)
        allowed |= split.flow > 0
        if best.flow is not None:
            allowed |= best.flow > 0
        bound_outside = split.bound + penalty[has_arc & ~allowed].min(initial=math.inf)
        yield Trial(allowed, bound_outside, None if is_last else _NODES_PER_TRIAL)
        if is_last:
            return
        size *= _GROWTH


def _likeliest_first(problem: Allocation, split_flow: Floats, regret: Floats) -> Ints:
    """The cells of the flattened matrix. Those of the split plan come last, as they are allowed anyway."""
    rank = regret / favour(problem.size, problem.wrongly_split(split_flow))
    return np.argsort(np.where(split_flow > 0, np.inf, rank), axis=None, kind="stable")


def _proven_penalty(problem: Allocation, regret: Floats) -> Floats:
    """The least that any use of each arc adds to the bound.

    An arc that can be used in part is judged by the best arc that it may be mixed with.
    """
    shortage = problem.supplier == SHORTAGE
    penalty = np.zeros_like(regret)
    for supplier in np.unique(problem.supplier[~shortage]):
        own = problem.supplier == supplier
        penalty[own] = np.where(problem.single, regret[own | shortage].min(axis=0), 0.0)
    return penalty


def _solve_among(problem: Allocation, trial: Trial, best: Incumbent) -> None:
    allowed = trial.allowed
    undecided = np.count_nonzero(allowed, axis=0) > 1
    users = np.flatnonzero(undecided)
    flow = np.where(allowed & ~undecided, problem.demand, 0.0)
    part = problem.among(users, flow.sum(axis=1))
    part = replace(part, cost=np.where(allowed[:, users], part.cost, np.inf))
    view = MatrixView(network_of(part))
    program = replace(Instance(view.network).program, offset=problem.cost_of(flow))
    # The last row, for shortage, is left out if none of these users may go short.
    rows = len(view.problem.cost)
    start = None if best.flow is None else loading_of(program, view.solution(best.flow[:rows, users]))
    size = f"{counted(len(users), 'undecided user')} with {counted(len(view.network.shared.arcs), 'arc')}"
    best.run.record("HiGHS", f"Solving for {size}", bound=best.bound)
    effort = Effort(node_limit=trial.node_limit, bound_cap=trial.bound_outside)
    reached = solve_whole(program, best.run.watched_by(None), start, effort)
    best.prove(min(reached.bound, trial.bound_outside))
    if reached.loading is not None:
        flow[:rows, users] = view.flow_of(solution_of(program, reached.loading))
        best.offer(flow, problem.cost_of(flow), "HiGHS", "Placed the undecided users")
