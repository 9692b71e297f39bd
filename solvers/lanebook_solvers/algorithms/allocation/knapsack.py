"""Which whole users one source should take: the knapsack problem of Algorithm II's Step 4."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from lanebook_solvers.model.arrays import Flags, Floats, Ints

_CORE = 14
"""Every subset of this many marginal items is tried."""
_NEIGHBOURS = 3
"""So many items on each side of the marginal one are always in the core."""
_TOO_LARGE = 3
"""The core cannot make up for an item that is more than one part in so many of it."""
_NODES = 12
_LEAST_SORTED = 300
_ROOMS_SORTED = 2.5
"""So many items are sorted as would fill the room this often, at their mean size."""
_ROOMS_NEEDED = 2
"""They must really fill it this often. Large items count only in part, since they may not fit."""


@dataclass(frozen=True, eq=False)
class _Packing:
    taken: Flags
    miss: float
    """How far the total size lies outside its range."""
    gain: float


def pack(gain: Floats, size: Floats, low: float, high: float) -> Flags:
    """Items of total size in [low, high], or as near as was found, with much `gain` × `size`.

    An infinite gain forces an item in or out. The result is exact for up to `_CORE` free items.
    """
    taken = gain == np.inf
    free = np.flatnonzero(np.isfinite(gain))
    forced = float(size[taken].sum())
    if len(free):
        free = free[_best_first(gain[free], size[free], high - forced)]
        taken[free] = _search(gain[free], size[free], low - forced, high - forced)
    return np.asarray(taken)


def _best_first(gain: Floats, size: Floats, room: float) -> Ints:
    """Of many items, only the best are sorted, if those alone would overfill the room by far."""
    count = _LEAST_SORTED + _ROOMS_SORTED * max(room, 0) / size.mean()
    if count < len(gain):
        best = np.argpartition(-gain, int(count))[: int(count)]
        if np.minimum(size[best], room / _ROOMS_SORTED).sum() >= _ROOMS_NEEDED * room:
            return best[np.argsort(-gain[best])]
    return np.argsort(-gain)


def fill_in_order(size: Floats, room: float) -> Floats:
    """How much of each item fits, if items may be split and the first go in first."""
    before = np.cumsum(size) - size
    return np.asarray(np.clip(room - before, 0, size))


def outside(load: float, low: float, high: float) -> float:
    """How far the load lies outside the range."""
    return max(0.0, low - load, load - high)


def _search(gain: Floats, size: Floats, low: float, high: float) -> Flags:
    """Items come best first. Where the marginal item is too large for the core to make up for, try it in and out.

    taken whole │ marginal │ left out        The best packing if items could be split. It bounds the gain, and only
           └────── core ──────┘              the items of the core are tried otherwise.
    """
    best = _Packing(np.zeros(len(size), bool), np.inf, -np.inf)
    # A node is the items that are fixed in, and those that are still free.
    pending = [(np.zeros(len(size), bool), np.arange(len(size)))]
    for _ in range(_NODES):
        if not pending:
            break
        fixed, free = pending.pop()
        held = float(size[fixed].sum())
        sizes = size[free]
        gains = gain[free]
        cumulated = np.cumsum(sizes)
        wanted = float(sizes[gains > 0].sum())
        target = min(max(wanted, low - held), high - held)
        range_binds = target != wanted
        marginal = min(int(cumulated.searchsorted(target, "right")), len(free) - 1)
        taken = fixed.copy()
        taken[free[:marginal]] = True
        part = target - (cumulated[marginal] - sizes[marginal])
        if best.miss == 0:
            most_gain = (gain * size)[taken].sum() + part * gains[marginal]
            if most_gain <= best.gain:
                continue

        price_of_room = gains[marginal] if range_binds else 0.0
        core = _core(gains - price_of_room, sizes, marginal)
        found = _best_subset(gain, size, taken, free[core], low, high)
        best = min(best, found, key=lambda packing: (packing.miss, -packing.gain))

        too_large = _TOO_LARGE * sizes[marginal] > sizes[core].sum()
        if len(free) > _CORE and (found.miss > 0 or (too_large and range_binds)):
            rest = np.delete(free, marginal)
            branches = [(fixed, rest)]
            if held + sizes[marginal] <= high:
                with_it = fixed.copy()
                with_it[free[marginal]] = True
                branches.append((with_it, rest))
            # The last is tried first, and should be the nearer to the split packing.
            is_mostly_in = 2 * part > sizes[marginal]
            pending += branches if is_mostly_in else branches[::-1]
    return best.taken


def _core(net_gain: Floats, size: Floats, marginal: int) -> Ints:
    """The neighbours of the marginal item, which span the gap, and the cheapest to change, which fit it closely."""
    if len(size) <= _CORE:
        return np.arange(len(size))
    regret = np.abs(net_gain) * size
    regret[max(0, marginal - _NEIGHBOURS) : marginal + _NEIGHBOURS + 1] = -1
    return np.argpartition(regret, _CORE)[:_CORE]


def _best_subset(gain: Floats, size: Floats, taken: Flags, core: Ints, low: float, high: float) -> _Packing:
    taken[core] = False
    loads = subset_sums(size[core], float(size[taken].sum()))
    gains = subset_sums(gain[core] * size[core], float((gain[taken] * size[taken]).sum()))
    fits = (loads >= low) & (loads <= high)
    if fits.any():
        chosen = int(np.where(fits, gains, -np.inf).argmax())
    else:
        misses = np.maximum(low - loads, loads - high)
        chosen = int(misses.argmin())
    taken[core] = (chosen >> np.arange(len(core))) & 1
    return _Packing(taken, outside(loads[chosen], low, high), float(gains[chosen]))


def subset_sums(values: Floats, base: float) -> Floats:
    """Entry k is `base` plus the values at the set bits of k."""
    half = len(values) // 2
    lower = _bits(half) @ values[:half]
    upper = _bits(len(values) - half) @ values[half:]
    return np.add.outer(upper + base, lower).ravel()


@cache
def _bits(count: int) -> Floats:
    """Row k holds the bits of k, the lowest first."""
    return ((np.arange(2**count)[:, None] >> np.arange(count)) & 1).astype(float)
