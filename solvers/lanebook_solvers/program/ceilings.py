"""The most that a best plan needs on each edge.

Such a ceiling ties a flow to its choice. The tighter it is, the better the bound, and a typed capacity of a billion
never reaches the engine.
"""

from dataclasses import dataclass

import numpy as np

from lanebook_solvers.model.arrays import NONE, Floats, greatest, least, marked, picked, totals
from lanebook_solvers.model.tolerances import ROUNDING
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.tables import Step

_ROUNDS_OF_TIGHTENING = 4
_MARGIN_WITHOUT_PROOF = 100
_WIDEST_RATIO = 1e3


@dataclass(frozen=True, eq=False)
class Ceilings:
    """Unless `proven`, a better plan could carry more than `anywhere` on some edge."""

    edge: Floats
    anywhere: float
    proven: bool


def most_served(program: Program) -> float:
    """Infinite if some demand has no ceiling. Of a demand's exits, that for the poorest grade may take it all."""
    asked = program.terms.take(program.is_demand[program.terms.limit])
    by_demand = greatest(asked.limit, program.limits.upper[asked.limit] / asked.value, len(program.limits)).clip(0)
    unasked = (program.edges.step == Step.SERVE) & ~marked(asked.member, len(program.edges))
    return float(by_demand.sum() + program.ceiling[unasked].sum())


def ceilings_of(program: Program, served: float) -> Ceilings:
    """A best plan serves at most `served`. The program must have no endless ray."""
    terms = program.terms
    count = len(program.limits)
    least_weight = least(terms.limit, np.abs(terms.value), count)
    unasked = _moved_unasked(program, least_weight)
    needed = (served + unasked) * _growth_by_losses(program, is_driven=unasked > 0)
    # A blend only chooses among the exits of one demand, whose sum is bounded already.
    is_mixed = program.has_positive & program.has_negative
    is_mixed &= program.where_kind(lambda kind: kind.title and not kind.is_an_average)
    if not is_mixed.any() and needed <= _WIDEST_RATIO * (served + unasked):
        return Ceilings(_tightened(program, np.minimum(program.ceiling, needed)), needed, True)

    # With weights of both signs, one flow can call for a larger one, and that for a third. So can heavy losses.
    ratios = greatest(terms.limit, np.abs(terms.value), count)[is_mixed] / least_weight[is_mixed]
    ratio = max(float(ratios.max(initial=1)), 1 / float(program.edges.gain.min(initial=1)))
    anywhere = (served + unasked + program.unit) * _MARGIN_WITHOUT_PROOF * min(ratio, _WIDEST_RATIO)
    firm = _tightened(program, program.ceiling, _ROUNDS_OF_TIGHTENING * (1 + program.network.period_count))
    needs_ceiling = marked(program.gates.edge, len(firm)) | (program.edges.curve != NONE)
    needs_ceiling[terms.member[marked(program.bands.limit, count)[terms.limit]]] = True
    if (firm[needs_ceiling] <= anywhere).all():
        return Ceilings(_tightened(program, firm), anywhere, True)
    return Ceilings(_tightened(program, np.minimum(firm, anywhere)), anywhere, False)


def _growth_by_losses(program: Program, *, is_driven: bool) -> float:
    """The most that must be sent anywhere, for each unit that is served or that moves for another reason.

    A route enters each node once, so it loses at most what the worst ways into all nodes lose together. It ends at
    only one of the nodes from which nothing goes on. Goods that have to move may also go round a cycle until they are
    used up, which takes longest if it loses little.
    """
    edges = program.edges
    lossy = edges.take(edges.gain < 1)
    if not len(lossy):
        return 1.0
    worst = np.log(least(lossy.head, lossy.gain, program.node_count).clip(None, 1))
    goes_on = marked(edges.tail[edges.commodity == NONE], program.node_count)
    kept = np.exp(worst[goes_on].sum() + worst[~goes_on].min(initial=0))
    laps = 1 / (1 - lossy.gain.max()) if is_driven else 1.0
    return float(laps / max(kept, ROUNDING))


def least_charges(program: Program, ceiling: Floats) -> Floats:
    """By gate: what a unit pays for its choice, if that is as full as it can be. No useful flow pays less."""
    gates = program.gates
    room = totals(gates.choice, gates.weight * ceiling[gates.edge], len(program.choices))
    room = np.minimum(room, program.choices.size)
    return np.divide(program.choices.cost, room, out=np.zeros(len(room)), where=room > 0)[gates.choice] * gates.weight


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


def _tightened(program: Program, ceiling: Floats, rounds: int = _ROUNDS_OF_TIGHTENING) -> Floats:
    """No edge carries more than can reach its tail, or leave its head."""
    edges = program.edges
    from_a_root = marked(program.commodities.root, program.node_count)[edges.tail]
    is_exit = edges.commodity != NONE
    for _ in range(rounds):
        leaving = totals(edges.tail, ceiling, program.node_count)
        arriving = totals(edges.head, ceiling * edges.gain, program.node_count)
        ceiling = np.minimum(ceiling, np.where(is_exit, np.inf, leaving[edges.head] / edges.gain))
        ceiling = np.minimum(ceiling, np.where(from_a_root, np.inf, arriving[edges.tail]))
    return ceiling
