"""Recomputes a plan's feasibility and cost from the network as the planner gave it.

It reads only the model's plain columns. It shares no logic with the program, the algorithms or the layers' derived
properties, so that one mistake cannot pass twice.
"""

from collections.abc import Callable, Sequence

from lanebook_solvers.model.ledger import Ledger
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.solution import Solution
from lanebook_solvers.verifier import balance, choices, costs, design, limits
from lanebook_solvers.verifier.audit import Audit, VerificationError

__all__ = ["CHECKS", "Audit", "Check", "VerificationError", "ledger_of", "verify"]

Check = Callable[[Audit], None]

CHECKS: tuple[Check, ...] = (*balance.CHECKS, *limits.CHECKS, *choices.CHECKS, *design.CHECKS, *costs.CHECKS)
"""In an order in which each may rely on those before it."""


def verify(network: Network, solution: Solution, checks: Sequence[Check] = CHECKS) -> Ledger:
    """The plan's payments. Raises `VerificationError` if it breaks any rule."""
    audit = Audit(network, solution)
    for check in checks:
        check(audit)
    return costs.ledger(audit)


def ledger_of(network: Network, solution: Solution) -> Ledger:
    """The payments of a plan that may break limits."""
    return verify(network, solution, ())
