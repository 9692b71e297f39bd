"""The rows that hold a user to one supplier, or to its pinned source."""

import numpy as np

from lanebook_solvers.arrays import NONE, Floats, Ints, spread, totals
from lanebook_solvers.engines.linear_model import LinearModel
from lanebook_solvers.network import Network


class Sourcing:
    """An *offer* is one supplier's arcs into one single-source user."""

    def __init__(self, network: Network, ceiling: Floats) -> None:
        self.network = network
        users, arcs, count = network.users, network.arcs, len(network.places)
        held = network.single & (users.demand > 0) & (users.pinned == NONE)
        offered = np.flatnonzero(spread(users.place, held, count, False)[arcs.head] & (ceiling > 0))
        keys, offer = np.unique(network.supplier[arcs.tail[offered]] * count + arcs.head[offered], return_inverse=True)
        user = network.user_at[keys % count]

        # Where every offer is one arc that must carry the whole demand, the flow itself can be the switch.
        partial = np.isfinite(users.shortage_cost) | network.can_pass[users.place]
        self._needs_switches = partial[user] | (np.bincount(offer, minlength=len(keys)) > 1)
        self.all_or_nothing = spread(offered, ~self._needs_switches[offer], len(arcs), False)
        self._arcs, self._offer, self._user = offered, offer, user
        self._switch = np.full(len(keys), NONE)

    def add_rules(self, model: LinearModel, flow: Ints, shortage: Ints) -> None:
        self._one_supplier(model, flow, shortage)
        self._pins_where_goods_pass(model, flow, shortage)

    def choose(self, values: Floats, flow: Floats) -> None:
        """Set the switches in `values` to each user's main supplier in `flow`."""
        delivered = totals(self._offer, flow[self._arcs], len(self._user))
        order = np.lexsort((-delivered, self._user))
        main = order[np.unique(self._user[order], return_index=True)[1]]
        values[self._switch] = 0
        values[self._switch[main]] = 1

    def _one_supplier(self, model: LinearModel, flow: Ints, shortage: Ints) -> None:
        users, switched = self.network.users, np.flatnonzero(self._needs_switches)
        user, demand = self._user[switched], users.demand[self._user[switched]]
        switch = self._switch[switched] = model.add_switches(np.zeros(len(switched)))

        # The chosen supplier delivers all that is consumed.
        row = np.full(len(self._user), NONE)
        row[switched] = model.add_rows(len(switched), 0, np.inf, unit=demand)
        model.add_terms(row[self._offer], flow[self._arcs])
        model.add_terms(row[switched], shortage[user])
        model.add_terms(row[switched], switch, -demand)

        # Where nothing passes, the others deliver nothing. This is implied, but makes the bound much tighter.
        ends = ~self.network.can_pass[users.place[user]]
        row = np.full(len(self._user), NONE)
        row[switched[ends]] = model.add_rows(int(ends.sum()), -np.inf, 0, unit=demand[ends])
        model.add_terms(row[self._offer], flow[self._arcs])
        model.add_terms(row[switched], switch, -demand)

        choosers = np.unique(user)
        row = spread(choosers, model.add_rows(len(choosers), 1, 1), len(users), NONE)
        model.add_terms(row[user], switch)
        whole = self.all_or_nothing[self._arcs]
        whole_user = self._user[self._offer[whole]]
        model.add_terms(row[whole_user], flow[self._arcs[whole]], 1 / users.demand[whole_user])

    def _pins_where_goods_pass(self, model: LinearModel, flow: Ints, shortage: Ints) -> None:
        """Elsewhere the ceilings have already closed the other arcs."""
        users, arcs, count = self.network.users, self.network.arcs, len(self.network.places)
        pinned = np.flatnonzero((users.pinned != NONE) & self.network.can_pass[users.place] & (users.demand > 0))
        rows = model.add_rows(len(pinned), users.demand[pinned], np.inf, unit=users.demand[pinned])
        from_pin = spread(users.place, users.pinned, count, NONE)[arcs.head] == arcs.tail
        model.add_terms(spread(users.place[pinned], rows, count, NONE)[arcs.head[from_pin]], flow[from_pin])
        model.add_terms(rows, shortage[pinned])
