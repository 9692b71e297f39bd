"""The one road from a network to a verified plan: choose, run, verify, explain."""

import math
import threading
from collections.abc import Sequence
from dataclasses import replace

from lanebook_solvers.algorithms.catalogue import Algorithm
from lanebook_solvers.algorithms.prohibitive import Prohibitive, prohibitive_costs
from lanebook_solvers.algorithms.rays import ray_of
from lanebook_solvers.algorithms.registry import choose
from lanebook_solvers.model.findings import Finding
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.result import Found, Result, Status
from lanebook_solvers.model.run import Options, Progress, Run
from lanebook_solvers.model.tolerances import BOUND_SLACK, ROUNDING, SUM_ROUNDING
from lanebook_solvers.program.builder import Rule
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.rules import RULES
from lanebook_solvers.verifier import CHECKS, Check, VerificationError, verify

_LEAST_SECONDS_TO_CHECK = 5
_UNDECIDED = Finding(
    "No plan was found, nor a proof that none exists, and more time would not help. "
    "Give a Capacity to each arc, source and hub that has a Fixed cost or a Curve, or loosen a constraint."
)


def solve(
    network: Network,
    options: Options,
    progress: Progress | None = None,
    stop: threading.Event | None = None,
    *,
    rules: Sequence[Rule] = RULES,
    checks: Sequence[Check] = CHECKS,
) -> Result:
    """Setting `stop` ends the search with the best plan so far. Raises `RefusalError` for an unsuitable algorithm."""
    run = Run(options, progress, stop, network.objective)
    result = _result(Instance(network, rules), checks, run)
    return replace(result, log=tuple(run.log), interrupted=run.stop.is_set())


def check(network: Network, options: Options) -> None:
    """Raises `RefusalError` if `solve` would."""
    choose(options.algorithm, Instance(network))


def _result(whole: Instance, checks: Sequence[Check], run: Run) -> Result:
    algorithm = choose(run.options.algorithm, whole)
    prohibitive = prohibitive_costs(whole.network)
    instance = whole.of(prohibitive.banned())
    found = _best(instance, algorithm, run)
    needs_prohibitive = isinstance(found, Found) and found.bound == math.inf and instance is not whole
    if needs_prohibitive:
        run.forget_best()
        run.record("Start", "No plan avoids the arcs of prohibitive cost, so they are allowed")
        found = _best(whole, algorithm, run)

    if isinstance(found, Finding):
        return Result(Status.UNBOUNDED, algorithm.name, causes=(found,))
    if found.bound == math.inf:
        from lanebook_solvers.analysis.infeasibility.explain import explain

        run.forget_best()
        run.record("Check", "Proved that no plan meets every demand and limit")
        causes, partial, ledger = explain(instance, whole, run.aside(), found.prices)
        return Result(Status.INFEASIBLE, algorithm.name, partial, ledger, causes=causes)
    if found.solution is None:
        causes = () if run.over or algorithm.handles else (_UNDECIDED,)
        return Result(Status.NO_PLAN, algorithm.name, bound=run.as_shown(found.bound), causes=causes)

    result = _verified(whole.network, algorithm, found, checks, run)
    assert result.ledger is not None
    if needs_prohibitive:
        return replace(result, warnings=prohibitive.uses(result.ledger))
    if not whole.network.objective.cost:
        return replace(result, warnings=prohibitive.taken_for_bans(instance.program.unit))
    if instance is not whole and result.status is Status.OPTIMAL:
        return replace(result, warnings=_against_the_whole(result.ledger.total, prohibitive, whole, checks, run))
    return result


def _against_the_whole(
    cost: float, prohibitive: Prohibitive, whole: Instance, checks: Sequence[Check], run: Run
) -> tuple[Finding, ...]:
    """A warning, unless paying a prohibitive cost is proven not to help. That may take twice as long as the solve."""
    aside = run.aside().for_seconds(max(2 * run.seconds, _LEAST_SECONDS_TO_CHECK))
    capped = whole.of(prohibitive.capped())
    found = _best(capped, choose("auto", capped), aside)
    if isinstance(found, Finding) or found.solution is None:
        return (prohibitive.left_out(None, 0),)
    ledger = verify(whole.network, found.solution.tidied(), checks)
    is_proven = found.bound >= run.good_enough(cost)
    if is_proven or (not prohibitive.uses(ledger) and found.bound >= run.good_enough(ledger.total)):
        run.record("Check", "Proved that no arc of prohibitive cost would help")
        return ()
    return (prohibitive.left_out(ledger if ledger.total < cost else None, cost - ledger.total),)


def _best(instance: Instance, algorithm: Algorithm, run: Run) -> Found | Finding:
    """A finding says why there is no best plan."""
    if ray := ray_of(instance, run):
        from lanebook_solvers.analysis.unboundedness import despite_a_ray

        return despite_a_ray(instance.program, ray, run)
    found = algorithm.solve(instance, run)
    if instance.network.objective.cost or algorithm.approximates or found.bound == -math.inf:
        return found
    from lanebook_solvers.algorithms.most_flow import cheapest_of_the_most

    return cheapest_of_the_most(instance.program, found, run)


def _verified(network: Network, algorithm: Algorithm, found: Found, checks: Sequence[Check], run: Run) -> Result:
    """The plan is optimal only if its verified value is within Gap of the algorithm's bound."""
    assert found.solution is not None
    solution = found.solution.tidied()
    ledger = verify(network, solution, checks)
    objective = network.objective
    delivered = network.weighed(solution.served)
    value = objective.value(ledger.total, ledger.revenue, delivered)
    turnover = abs(objective.cost) * ledger.turnover + abs(objective.delivered) * delivered
    cost = objective.sense * value
    bound = found.bound
    if bound > cost + BOUND_SLACK * turnover + ROUNDING:
        raise VerificationError(f"the bound {run.as_shown(bound)} is beaten by a valid plan, with {value}")
    if bound >= cost - (SUM_ROUNDING * turnover or ROUNDING):
        bound = cost
    run.forget_best()
    run.record("Check", "Recomputed every limit and cost of the plan", cost, bound)
    status = Status.OPTIMAL if bound >= run.good_enough(cost) else Status.FEASIBLE
    return Result(
        status,
        algorithm.name,
        solution,
        ledger,
        value,
        run.as_shown(bound),
        prices=found.prices,
        certificate=found.certificate,
    )
