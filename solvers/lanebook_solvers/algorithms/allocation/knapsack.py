"""Which whole users one source should take: the knapsack problem of Algorithm II's Step 4."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from lanebook_solvers.model.arrays import Flags, Floats, Ints

_CORE = 14
"""Every subset of this many marginal items is tried."""
_NODES = 12


@dataclass(frozen=True, eq=False)
class _Packing:
    taken: Flags
    miss: float
    gain: float


def pack(gain: Floats, size: Floats, low: float, high: float) -> Flags:
    """Items of total size in [low, high], or as near as was found, with much `gain` × `size`.

    An infinite gain forces an item in or out. The result is exact for up to `_CORE` free items.
    """
    taken = gain == np.inf
    free = np.flatnonzero(np.isfinite(gain))
    forced = float(size[taken].sum())
    if len(free):
        free = free[np.argsort(-gain[free])]
        taken[free] = _search(gain[free], size[free], low - forced, high - forced)
    return np.asarray(taken)


def _search(gain: Floats, size: Floats, low: float, high: float) -> Flags:
    """Items come best first. Where the marginal item is too large for the core to make up for, try it in and out."""
    best = _Packing(np.zeros(len(size), bool), np.inf, -np.inf)
    pending = [(np.zeros(len(size), bool), np.arange(len(size)))]
    for _ in range(_NODES):
        if not pending:
            break
        fixed, free = pending.pop()
        held, sizes, gains = float(size[fixed].sum()), size[free], gain[free]
        cumulated, wanted = np.cumsum(sizes), float(sizes[gains > 0].sum())
        target = min(max(wanted, low - held), high - held)
        marginal = min(int(cumulated.searchsorted(target, "right")), len(free) - 1)
        taken = fixed.copy()
        taken[free[:marginal]] = True
        part = target - (cumulated[marginal] - sizes[marginal])
        if best.miss == 0 and (gain * size)[taken].sum() + part * gains[marginal] <= best.gain:
            continue
        core = _core(gains - (0.0 if target == wanted else gains[marginal]), sizes, marginal)
        found = _best_subset(gain, size, taken, free[core], low, high)
        best = min(best, found, key=lambda packing: (packing.miss, -packing.gain))
        too_large = 3 * sizes[marginal] > sizes[core].sum()
        if len(free) > _CORE and (found.miss > 0 or (too_large and target != wanted)):
            rest, with_it = np.delete(free, marginal), fixed.copy()
            with_it[free[marginal]] = True
            branches = [(fixed, rest)] + [(with_it, rest)] * bool(held + sizes[marginal] <= high)
            pending += branches if 2 * part > sizes[marginal] else branches[::-1]
    return best.taken


def _core(net_gain: Floats, size: Floats, marginal: int) -> Ints:
    """The neighbours of the marginal item, which span the gap, and the cheapest to change, which fit it closely."""
    if len(size) <= _CORE:
        return np.arange(len(size))
    regret = np.abs(net_gain) * size
    regret[max(0, marginal - 3) : marginal + 4] = -1
    return np.argpartition(regret, _CORE)[:_CORE]


def _best_subset(gain: Floats, size: Floats, taken: Flags, core: Ints, low: float, high: float) -> _Packing:
    taken[core] = False
    loads = _subset_sums(size[core], float(size[taken].sum()))
    gains = _subset_sums(gain[core] * size[core], float((gain[taken] * size[taken]).sum()))
    fits = (loads >= low) & (loads <= high)
    chosen = int(
        np.where(fits, gains, -np.inf).argmax() if fits.any() else np.maximum(low - loads, loads - high).argmin()
    )
    taken[core] = (chosen >> np.arange(len(core))) & 1
    return _Packing(taken, max(0.0, low - loads[chosen], loads[chosen] - high), float(gains[chosen]))


def _subset_sums(values: Floats, base: float) -> Floats:
    """Entry k is `base` plus the values at the set bits of k."""
    half = len(values) // 2
    lower, upper = _bits(half) @ values[:half], _bits(len(values) - half) @ values[half:]
    return np.add.outer(upper + base, lower).ravel()


@cache
def _bits(count: int) -> Floats:
    return ((np.arange(2**count)[:, None] >> np.arange(count)) & 1).astype(float)
