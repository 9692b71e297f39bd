"""A knapsack for each source, all solved at once: the whole users of most profit that fit its capacity.

Weights are rounded to a grid, unless they are small whole numbers. So a packing may pass the capacity slightly.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lanebook_solvers.model.arrays import Flags, Floats, Ints
from lanebook_solvers.model.tolerances import ON_BOUNDARY, TINY

_CORE = 40
"""Of each source's users, so many of the most marginal are packed exactly."""
_GRID = 1000


@dataclass(frozen=True, eq=False)
class Packings:
    taken: Flags
    most_profit: float
    """No packings have more in all. It is only an estimate unless asked for `as_proof`."""


def pack_all(profit: Floats, weight: Floats, room: Floats, lot: float, as_proof: bool) -> Packings:
    """`profit` is minus infinity where there is no arc. Every weight is a multiple of `lot`, unless that is zero."""
    sources = np.arange(len(room))[:, None]
    price = marginal_rate(profit, weight, room)[:, None]
    net = profit - price * weight
    split_profit = price[:, 0] * room + net.clip(0).sum(axis=1)

    regret = np.where(profit > 0, np.abs(net), np.inf)
    size = min(_CORE, int(np.count_nonzero(profit > 0, axis=1).max()))
    order = np.argpartition(regret, min(size, regret.shape[1] - 1), axis=1)
    core = order[:, :size]
    least_regret_outside = regret[sources, order[:, size : size + 1]].min(axis=1, initial=np.inf)

    taken = profit / np.maximum(weight, TINY) > price
    taken[sources, core] = False
    room_left = (room - (weight * taken).sum(axis=1)).clip(0)
    cell = np.maximum(room_left / _GRID, max(lot, TINY))
    cells_left = (room_left / cell + size * ON_BOUNDARY * 2).astype(np.intp)
    too_heavy = (cells_left + 1) * cell
    # Rounding down keeps the profit a bound. Rounding to the nearest lets about half of the full packings fit.
    rounding = ON_BOUNDARY if as_proof else 0.5
    cells = (np.minimum(weight[sources, core], too_heavy[:, None]) / cell[:, None] + rounding).astype(np.intp)
    core_profit = profit[sources, core].astype(float if as_proof else np.float32)
    taken[sources, core] = _best_subsets(core_profit, cells, cells_left)
    packed_profit = np.where(taken, profit, 0.0).sum(axis=1)
    # A better packing would have to differ outside the core, and so lose that user's regret.
    return Packings(taken, float(np.maximum(packed_profit, split_profit - least_regret_outside).sum()))


def marginal_rate(profit: Floats, weight: Floats, room: Floats) -> Floats:
    """The profit for each unit of the first user that no longer fits, when the best come first."""
    sources = np.arange(len(room))
    rate = profit / np.maximum(weight, TINY)
    order = np.argsort(-rate, axis=1)
    overflows = np.cumsum(weight[sources[:, None], order], axis=1) > room[:, None]
    marginal = order[sources, overflows.argmax(axis=1)]
    return np.where(overflows[:, -1], rate[sources, marginal].clip(0), 0.0)


def _best_subsets(profit: Floats, cells: Ints, room: Ints) -> Flags:
    """By dynamic programming, with a row for each source."""
    source_count, item_count = profit.shape
    sources = np.arange(source_count)
    width = int(room.max()) + 1
    margin = int(cells.max(initial=0))
    # The most profit within each load. The margin stands for loads below zero.
    padded = np.zeros((source_count, margin + width), profit.dtype)
    padded[:, :margin] = -np.inf
    best = padded[:, margin:]
    shifted = sliding_window_view(padded, width, axis=1)
    offset = margin - cells.T
    gain = profit.T[:, :, None]
    pays = np.empty((item_count, source_count, width), bool)
    for item in range(item_count):
        with_item = shifted[sources, offset[item]]
        with_item += gain[item]
        np.greater(with_item, best, out=pays[item])
        np.maximum(best, with_item, out=best)

    chosen = np.empty((item_count, source_count), bool)
    spot = sources * width + room
    for item in reversed(range(item_count)):
        chosen[item] = pays[item].take(spot)
        spot -= chosen[item] * cells[:, item]
    return chosen.T
