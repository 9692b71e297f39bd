"""Limits on attributes that are below what any plan causes."""

import math
from dataclasses import replace

from lanebook_solvers.algorithms import auto
from lanebook_solvers.algorithms.rays import ray_of
from lanebook_solvers.analysis.infeasibility.relaxations import without_costs
from lanebook_solvers.analysis.infeasibility.wording import rounded
from lanebook_solvers.model.findings import Finding
from lanebook_solvers.model.ledger import Payment
from lanebook_solvers.model.objective import LEAST_COST
from lanebook_solvers.model.run import Run
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.verifier import ledger_of

_SHARE_OF_TIME = 0.25


def caps_out_of_reach(instance: Instance, run: Run) -> list[Finding]:
    """Each cap is lifted in turn. If that leaves a plan, the cap is a cause, and the plan tells by how much."""
    network = instance.network
    if network.objective != LEAST_COST:
        return []
    costless = without_costs(network)
    findings = []
    for number, attribute in enumerate(network.attributes):
        if attribute.limit == math.inf:
            continue
        attributes = list(costless.attributes)
        attributes[number] = replace(attribute, price=1.0, limit=math.inf)
        cleanest = instance.of(replace(costless, attributes=attributes))
        brief = run.for_seconds(_SHARE_OF_TIME * run.seconds_left)
        if ray_of(cleanest, brief) or (found := auto.solve(cleanest, brief)).solution is None:
            continue
        lines = ledger_of(cleanest.network, found.solution.tidied()).lines(Payment.ATTRIBUTE)
        least = float(lines.quantity[lines.row == number].sum())
        message = (
            f'The Limit of "{attribute.name}" is {rounded(attribute.limit)}, but the least found in a plan that meets '
            f"every demand and other limit is {rounded(least)}. Raise the Limit by {rounded(least - attribute.limit)}, "
            "or set a Shortage cost to let some demand go unmet."
        )
        findings.append(Finding(message, "attribute", number, "Limit"))
    return findings
