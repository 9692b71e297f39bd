"""The algorithm `korchemkin`: the paper's Algorithms I, II and III, corrected. See docs/methods/allocation.md."""

import math

import numpy as np

from lanebook_solvers.algorithms.allocation.exchanges import Exchange, Exchanges
from lanebook_solvers.algorithms.allocation.matrix import MatrixView, does_not_fit
from lanebook_solvers.algorithms.allocation.partition import first_partition, fit_to_capacity, remove_n_cycles
from lanebook_solvers.algorithms.allocation.problem import Allocation
from lanebook_solvers.algorithms.allocation.rounding import WholeUsers, held_to_suppliers
from lanebook_solvers.algorithms.allocation.search import search, tightened
from lanebook_solvers.algorithms.allocation.source_graph import Shift, SourceGraph
from lanebook_solvers.algorithms.allocation.split import conclude, solve_split
from lanebook_solvers.algorithms.incumbent import Incumbent
from lanebook_solvers.model.arrays import Floats, Ints
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import ANY_PLAN, Run
from lanebook_solvers.model.wording import amount, counted
from lanebook_solvers.program.instance import Instance

_MOST_SOURCES = 1_000
_MOST_PAIRS = 50_000_000


def objection(instance: Instance) -> str | None:
    shared = instance.network.shared
    sources = len(shared.sources) * shared.period_count
    users = len(shared.users) * shared.period_count
    if sources > _MOST_SOURCES or sources * users > _MOST_PAIRS:
        return f"as many as {counted(sources, 'source')} and {counted(users, 'user')}, counting each period"
    return does_not_fit(instance)


def solve(instance: Instance, run: Run) -> Found:
    view = MatrixView(instance.network)
    best = Incumbent(run, as_solution=view.solution)
    problem = tightened(view.problem)
    if np.isinf(problem.cost.min(axis=0)).any():
        return Found(None, math.inf)
    if problem.single.any():
        _algorithms_2_and_3(problem, best)
    else:
        _algorithm_1(problem, best)
    return best.found


def _algorithm_1(problem: Allocation, best: Incumbent) -> None:
    start = _start(problem, first_partition(problem), best.run)
    graph = _cancel_cycles(problem, start, best.run)
    action = "Kept the plan so far"
    if not best.run.over:
        split = conclude(graph)
        best.prove(split.bound)
        action = "No negative cycle is left, so the plan is optimal"
    if graph.feasible:
        best.offer(graph.flow, problem.cost_of(graph.flow), "Cycles", action)


def _algorithms_2_and_3(problem: Allocation, best: Incumbent) -> None:
    run = best.run
    split = solve_split(problem, run.aside())
    best.prove(split.bound)
    if split.flow is None:
        return
    run.record("Bound", "No plan can cost less than the one that may split users", bound=split.bound)
    owner = first_partition(problem)
    while not run.over:
        flow = _improve(problem, _start(problem, owner, run), run)
        if not problem.within_limits(flow.sum(axis=1)):
            break
        # Step 8, but a tie stops too: the paper would repeat it for ever.
        if not best.offer(flow, problem.cost_of(flow), "Exchanges", "No exchange is left that lowers the cost"):
            break
        owner = flow.argmax(axis=0)
    if best.flow is None and not run.over:
        _repair(problem, best)


def _start(problem: Allocation, owner: Ints, run: Run) -> Floats:
    swaps = remove_n_cycles(problem, owner, run)
    run.record("Start", f"Partitioned the users, with {counted(swaps, 'swap')} that lower unit costs")
    flow = fit_to_capacity(problem, owner, problem.single, run)
    fits = problem.within_limits(flow.sum(axis=1))
    cost = problem.cost_of(flow) if fits else math.inf
    run.record("Start", "Moved users out of overloaded sources", cost)
    return flow


def _improve(problem: Allocation, flow: Floats, run: Run) -> Floats:
    """Whole users move as in Algorithm II. Algorithm III then splits the others afresh as in I, and repeats."""
    flow = _exchange(problem, flow, run)
    while problem.divisible.any() and not run.over:
        cost_before = problem.cost_of(flow)
        held = held_to_suppliers(problem, flow, prices=np.zeros(len(flow)))
        flow = _cancel_cycles(held, flow.copy(), run).flow
        flow = _exchange(problem, flow, run)
        if problem.cost_of(flow) >= run.good_enough(cost_before):
            break
    return flow


def _exchange(problem: Allocation, flow: Floats, run: Run) -> Floats:
    whole = WholeUsers(problem, flow)
    exchanges = Exchanges(whole.problem, flow[:, whole.users].argmax(axis=0))
    cost = problem.cost_of(whole.flow_with(exchanges.owner))
    for exchange in exchanges.made(run):
        cost += exchange.change
        run.record("Exchanges", _exchange_in_words(problem, exchange), cost if exchanges.feasible else math.inf)
    return whole.flow_with(exchanges.owner)


def _cancel_cycles(problem: Allocation, flow: Floats, run: Run) -> SourceGraph:
    graph = SourceGraph(problem, flow)
    cost = problem.cost_of(flow)
    for shift in graph.shifts():
        cost += shift.change
        run.record("Cycles", _shift_in_words(problem, shift), cost if graph.feasible else math.inf)
        if run.over:
            break
    return graph


def _repair(problem: Allocation, best: Incumbent) -> None:
    """Step 4 stranded a user and no exchange makes room. Take the first plan that the tuned search finds."""
    trial = Incumbent(best.run.aside(gap=ANY_PLAN))
    search(problem, trial)
    best.prove(trial.bound)
    if trial.flow is not None:
        best.offer(trial.flow, trial.cost, "Repair", "Found room for the users that the paper's steps left stranded")
        flow = _improve(problem, trial.flow, best.run)
        best.offer(flow, problem.cost_of(flow), "Exchanges", "No exchange is left that lowers the cost")


def _exchange_in_words(problem: Allocation, exchange: Exchange) -> str:
    first = problem.names[exchange.first]
    second = problem.names[exchange.second]
    moves = []
    if exchange.to_second:
        moves.append(f"{counted(exchange.to_second, 'user')} from {first} to {second}")
    if exchange.to_first:
        moves.append(f"{counted(exchange.to_first, 'user')} from {second} to {first}")
    return f"Moved {' and '.join(moves)}, {_effect(exchange.change)}"


def _shift_in_words(problem: Allocation, shift: Shift) -> str:
    route = " → ".join(problem.names[source] for source in shift.route)
    is_cycle = shift.route[0] == shift.route[-1]
    way = f"round {route}" if is_cycle else f"along {route}, into spare capacity"
    quantity = amount(round(shift.quantity, 6))
    return f"Moved {quantity} {way} ({counted(shift.users, 'user')}), {_effect(shift.change)}"


def _effect(change: float) -> str:
    if change >= 0:
        return "to keep within the sources' limits"
    saving = float(f"{-change:.6g}")
    return f"saving {amount(saving)}"
