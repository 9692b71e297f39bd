"""The most that a best plan needs on each edge.

Such a ceiling ties a flow to its choice. The tighter it is, the better the bound, and a typed capacity of a billion
never reaches the engine.
"""

from dataclasses import dataclass

import numpy as np

from lanebook_solvers.model.arrays import NONE, Floats, greatest, least, marked, picked, totals
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.tables import Step

_ROUNDS_OF_TIGHTENING = 4
_MARGIN_WITHOUT_PROOF = 100
_WIDEST_RATIO_OF_WEIGHTS = 1e3


@dataclass(frozen=True, eq=False)
class Ceilings:
    """Unless `proven`, a better plan could carry more than `anywhere` on some edge."""

    edge: Floats
    anywhere: float
    proven: bool


def most_served(program: Program) -> float:
    """Infinite if some demand has no ceiling."""
    return float(program.ceiling[program.edges.step == Step.SERVE].sum())


def ceilings_of(program: Program, served: float) -> Ceilings:
    """A best plan serves at most `served`. The program must have no endless ray."""
    terms = program.terms
    count = len(program.limits)
    least_weight = least(terms.limit, np.abs(terms.value), count)
    anywhere = served + _moved_unasked(program, least_weight)
    is_mixed = program.has_positive & program.has_negative & program.where_kind(lambda kind: kind.title)
    if not is_mixed.any() and (program.edges.gain == 1).all():
        return Ceilings(_tightened(program, np.minimum(program.ceiling, anywhere)), anywhere, True)

    # With gains, or with weights of both signs, one flow can call for a larger one, and that for a third.
    ratios = greatest(terms.limit, np.abs(terms.value), count)[is_mixed] / least_weight[is_mixed]
    margin = _MARGIN_WITHOUT_PROOF * min(float(ratios.max(initial=1)), _WIDEST_RATIO_OF_WEIGHTS)
    anywhere = (anywhere + program.unit) * margin
    firm = _tightened(program, program.ceiling)
    needs_ceiling = marked(program.gates.edge, len(firm)) | (program.edges.curve != NONE)
    if (firm[needs_ceiling] <= anywhere).all():
        return Ceilings(_tightened(program, firm), anywhere, True)
    return Ceilings(_tightened(program, np.minimum(program.ceiling, anywhere)), anywhere, False)


def least_charges(program: Program, ceiling: Floats) -> Floats:
    """By choice: its cost per unit if all that it gates carries its ceiling. No useful flow pays less."""
    room = totals(program.gates.choice, ceiling[program.gates.edge], len(program.choices))
    return np.divide(program.choices.cost, room, out=np.zeros(len(room)), where=room > 0)


def _moved_unasked(program: Program, least_weight: Floats) -> float:
    """Besides what is served, goods move to reach a floor, or because it pays."""
    limits = program.limits
    lowest, highest = program.choice_range
    lower = np.where(np.isfinite(limits.lower), limits.lower - lowest, 0.0) / least_weight
    upper = np.where(np.isfinite(limits.upper), limits.upper - highest, 0.0) / least_weight
    most = (lower.clip(0) - upper.clip(None, 0))[~program.is_demand].sum()

    money_matters = program.counts_cost or program.where_kind(lambda kind: kind.counts_charges).any()
    earnings = -float(program.edges.cost.clip(None, 0).sum()) if money_matters else 0.0
    if earnings:
        most += np.maximum(np.abs(lower), np.abs(upper)).sum()
    if curves := program.network.curves:
        bends = picked([curve.last_bend(earnings) for curve in curves], program.edges.curve, 0.0)
        most += np.minimum(bends, program.ceiling)[program.rewards_volume | bool(earnings)].sum()
    return float(most)


def _tightened(program: Program, ceiling: Floats) -> Floats:
    """No edge carries more than can reach its tail, or leave its head."""
    edges = program.edges
    from_a_root = marked(program.commodities.root, program.node_count)[edges.tail]
    is_exit = edges.commodity != NONE
    for _ in range(_ROUNDS_OF_TIGHTENING):
        leaving = totals(edges.tail, ceiling, program.node_count)
        arriving = totals(edges.head, ceiling * edges.gain, program.node_count)
        ceiling = np.minimum(ceiling, np.where(is_exit, np.inf, leaving[edges.head] / edges.gain))
        ceiling = np.minimum(ceiling, np.where(from_a_root, np.inf, arriving[edges.tail]))
    return ceiling
