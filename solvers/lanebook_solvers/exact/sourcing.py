"""The rows that hold a user to one supplier, or to its pinned source."""

import numpy as np

from lanebook_solvers.arrays import NONE, Floats, Ints, ranges, spread, totals
from lanebook_solvers.engines.linear_model import LinearModel
from lanebook_solvers.network import Network


class Sourcing:
    """An *offer* is one supplier's arcs into one single-source user, in all periods. One offer may be chosen."""

    def __init__(self, network: Network, ceiling: Floats) -> None:
        self.network, self._ceiling = network, ceiling
        users, arcs, count = network.users, network.arcs, len(network.places)
        held = spread(users.place, network.single & (users.pinned == NONE), count, False)
        self._arcs = np.flatnonzero(held[arcs.head] & (ceiling > 0) & ~arcs.inner)
        self._head = arcs.head[self._arcs]
        origins = int(network.origin.max(initial=0)) + 1
        keys = network.supplier[arcs.tail[self._arcs]] * origins + network.origin[self._head]
        offers, self._offer = np.unique(keys, return_inverse=True)
        self._buyer = offers % origins

        # Where an offer is one arc that must carry the whole demand, the flow itself can be the switch.
        firm = np.isinf(users.shortage_cost) & (users.demand > 0) & ~network.can_pass[users.place]
        alone = np.bincount(self._offer, minlength=len(offers))[self._offer] == 1
        self._whole = alone & firm[network.user_at[self._head]] & (network.copies is None)
        self.all_or_nothing = spread(self._arcs, self._whole, len(arcs), False)
        self._switch = np.full(len(offers), NONE)

    def add_rules(self, model: LinearModel, flow: Ints, shortage: Ints) -> None:
        self._choose_one(model, flow)
        self._close_the_others(model, flow)
        self._consume_from_the_chosen(model, flow, shortage)
        self._consume_from_the_pin(model, flow, shortage)

    def choose(self, values: Floats, flow: Floats) -> None:
        """Set the switches in `values` to each user's main supplier in `flow`."""
        order = np.lexsort((-totals(self._offer, flow[self._arcs], len(self._buyer)), self._buyer))
        main = order[np.unique(self._buyer[order], return_index=True)[1]]
        values[self._switch] = 0
        values[self._switch[main]] = 1

    def _choose_one(self, model: LinearModel, flow: Ints) -> None:
        switched = np.unique(self._offer[~self._whole])
        self._switch[switched] = model.add_switches(np.zeros(len(switched)))
        buyers = np.unique(self._buyer[switched])
        row = spread(buyers, model.add_rows(len(buyers), 1, 1), self._buyer.max(initial=0) + 1, NONE)[self._buyer]
        model.add_terms(row, self._switch)
        demand = self.network.users.demand[self.network.user_at[self._head[self._whole]]]
        model.add_terms(row[self._offer[self._whole]], flow[self._arcs[self._whole]], 1 / demand)

    def _close_the_others(self, model: LinearModel, flow: Ints) -> None:
        network, count = self.network, len(self.network.places)
        closed = np.flatnonzero(~self._whole & network.keeps_all[self._head])
        keys, row = np.unique(self._offer[closed] * count + self._head[closed], return_inverse=True)
        offer, place = np.divmod(keys, count)
        most = totals(row, self._ceiling[self._arcs[closed]], len(keys))
        most = np.where(network.can_pass[place], most, np.minimum(most, network.users.demand[network.user_at[place]]))
        rows = model.add_rows(len(keys), -np.inf, 0, unit=most)
        model.add_terms(rows[row], flow[self._arcs[closed]])
        model.add_terms(rows, self._switch[offer], -most)

    def _consume_from_the_chosen(self, model: LinearModel, flow: Ints, shortage: Ints) -> None:
        """Where goods pass on, any supplier may bring those. The chosen one must bring all that is consumed."""
        network, users = self.network, self.network.users
        passing = np.flatnonzero(~network.keeps_all[users.place] & network.single & (users.demand > 0))
        by_buyer = np.argsort(self._buyer, kind="stable")
        buyers, wanted = self._buyer[by_buyer], network.origin[users.place[passing]]
        start, end = buyers.searchsorted(wanted), buyers.searchsorted(wanted, "right")
        user, offer = np.repeat(passing, end - start), by_buyer[ranges(start, end)]
        rows = model.add_rows(len(user), 0, np.inf, unit=users.demand[user])
        model.add_terms(rows, shortage[user])
        model.add_terms(rows, self._switch[offer], -users.demand[user])
        keys = users.place[user] * len(self._buyer) + offer
        order = np.argsort(keys)
        arc_keys = self._head * len(self._buyer) + self._offer
        counted = np.isin(arc_keys, keys)
        model.add_terms(rows[order[keys[order].searchsorted(arc_keys[counted])]], flow[self._arcs[counted]])

    def _consume_from_the_pin(self, model: LinearModel, flow: Ints, shortage: Ints) -> None:
        """Only where goods pass on. Elsewhere the other arcs are simply closed."""
        network, users, arcs = self.network, self.network.users, self.network.arcs
        count = len(network.places)
        pinned = np.flatnonzero((users.pinned != NONE) & ~network.keeps_all[users.place] & (users.demand > 0))
        rows = model.add_rows(len(pinned), users.demand[pinned], np.inf, unit=users.demand[pinned])
        from_pin = spread(users.place, users.pinned, count, NONE)[arcs.head] == network.origin[arcs.tail]
        model.add_terms(spread(users.place[pinned], rows, count, NONE)[arcs.head[from_pin]], flow[from_pin])
        model.add_terms(rows, shortage[pinned])
