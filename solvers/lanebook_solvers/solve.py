"""The one road from a network to a verified plan."""

import math
import threading
from dataclasses import replace

from lanebook_solvers.network import Network
from lanebook_solvers.plan import Outcome, Plan, Status
from lanebook_solvers.prohibitive import bar, prohibitive_arcs, warn_of_use
from lanebook_solvers.registry import Algorithm, choose
from lanebook_solvers.run import Options, Progress, Run
from lanebook_solvers.verifier import VerificationError, verify

_ROUNDING = 1e-11
"""The error in a sum of payments, as a share of their turnover."""
_ENGINE_SLACK = 1e-6


def solve(
    network: Network, options: Options, progress: Progress | None = None, stop: threading.Event | None = None
) -> Plan:
    """Setting `stop` ends the search with the best plan so far. Raises `RefusalError` for an unsuitable algorithm."""
    algorithm, run = choose(options.algorithm, network), Run(options, progress, stop)
    plan = _unbounded(network, algorithm, run) or _cheapest(network, algorithm, run)
    return replace(plan, log=tuple(run.log), interrupted=run.stop.is_set())


def _unbounded(network: Network, algorithm: Algorithm, run: Run) -> Plan | None:
    if not ((network.arcs.cost < 0).any() or (network.hubs.unit_cost < 0).any()) or not network.can_pass.any():
        return None
    from lanebook_solvers.diagnosis.cycles import endless_cycle
    from lanebook_solvers.diagnosis.relaxations import without_costs

    if (cause := endless_cycle(network)) is None:
        return None
    any_plan = algorithm.solve(without_costs(network), run.aside())
    if any_plan.solution is None:
        return _without_plan(network, algorithm, any_plan, run)
    return Plan(Status.UNBOUNDED, algorithm.name, causes=(cause,))


def _cheapest(network: Network, algorithm: Algorithm, run: Run) -> Plan:
    prohibitive = prohibitive_arcs(network)
    outcome = algorithm.solve(bar(network, prohibitive), run)
    if outcome.bound == math.inf and len(prohibitive):
        run.forget_best()
        run.record("Start", "No plan avoids the arcs of prohibitive cost, so they are allowed")
        outcome = algorithm.solve(network, run)
    if outcome.solution is None:
        return _without_plan(network, algorithm, outcome, run)
    ledger = verify(network, outcome.solution)
    cost, bound = ledger.total, outcome.bound
    if bound > cost + _ENGINE_SLACK * ledger.turnover + 1e-12:
        raise VerificationError(f"the bound {bound} lies above the cost {cost} of a valid plan")
    if bound >= cost - _ROUNDING * ledger.turnover:
        bound = cost
    run.forget_best()
    run.record("Check", "Recomputed every limit and cost of the plan", cost, bound)
    return Plan(
        Status.OPTIMAL if bound >= run.good_enough(cost) else Status.FEASIBLE,
        algorithm.name,
        outcome.solution,
        cost,
        bound if math.isfinite(bound) else None,
        warnings=warn_of_use(network, prohibitive, outcome.solution),
    )


def _without_plan(network: Network, algorithm: Algorithm, outcome: Outcome, run: Run) -> Plan:
    if outcome.bound < math.inf:
        return Plan(Status.NO_PLAN, algorithm.name, bound=outcome.bound if math.isfinite(outcome.bound) else None)
    from lanebook_solvers.diagnosis.explain import explain

    run.forget_best()
    run.record("Check", "Proved that no plan meets every demand and limit")
    causes, partial = explain(network, run.aside())
    return Plan(Status.INFEASIBLE, algorithm.name, partial, causes=causes)
