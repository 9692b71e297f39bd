"""Costs such as 99999999 on arcs and turns, typed to mean "forbidden".

They are first treated as bans, which keeps them out of the arithmetic and out of the Gap. Only if no plan exists
without them are they allowed, at their face value. A plan without them is checked afterwards against the
model that has them.
"""

from dataclasses import dataclass, replace

import numpy as np

from lanebook_solvers.model.arrays import NONE, Flags, Floats
from lanebook_solvers.model.findings import Finding
from lanebook_solvers.model.layer import Layer
from lanebook_solvers.model.ledger import Ledger, Payment
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.tables import SITE_TABLES
from lanebook_solvers.model.wording import amount

_LEAST = 999_999
_TIMES_ANY_OTHER_COST = 1e4
_CEILING_TIMES_ANY_OTHER = 1e6
_REMEDY = "Type x to confirm that. If they are real prices, give all costs in a larger unit."
_MOST_WARNINGS = 20
_SHARE_WORTH_A_WARNING = 1e-3
"""Of the usual quantity: what the Budget must be able to send at a prohibitive cost, for the ban to matter."""


@dataclass(frozen=True, eq=False)
class Prohibitive:
    """The costs from `level` up, but for those of arcs that have a Minimum."""

    network: Network
    level: float
    ceiling: float = np.inf
    """A price that is still far above all others, and yet safe to compute with."""

    def banned(self) -> Network:
        return self._within(np.inf, np.inf)

    def capped(self) -> Network:
        """No plan costs more here than it really does, so a bound for this network is one for the real one."""
        return self._within(0, self.ceiling)

    def left_out(self, cheaper: Ledger | None, saving: float) -> Finding:
        """Why a plan without them is not proven best for the whole model. `cheaper` is a plan that beats it."""
        used = self.uses(cheaper) if cheaper else ()
        if not used:
            return self._at_the_first(f"{self._fact} Whether paying one would be cheaper is not known. {_REMEDY}")
        way = f'through "{self.network.places[used[0].row]}"' if used[0].about == "place" else self._ends(used[0].row)
        return replace(used[0], message=f"{self._fact} Paying that {way} would save {amount(saving)}. {_REMEDY}")

    @property
    def _fact(self) -> str:
        return f'Costs of {amount(self.level)} and more were taken for "forbidden", so nothing is sent that way.'

    def _ends(self, arc: int) -> str:
        arcs = self.network.shared.arcs
        return f'from "{self.network.places[arcs.tail[arc]]}" to "{self.network.places[arcs.head[arc]]}"'

    def _within(self, least: float, most: float) -> Network:
        network = self.network
        if np.isinf(self.level):
            return network

        def repriced(cost: Floats, is_dear: Flags) -> Floats:
            return np.where(is_dear & np.isfinite(cost), cost.clip(least, most), cost)

        layers = [
            own.with_columns("arcs", cost=repriced(own.by_period("arcs", "cost"), self._arcs(own)))
            for own in network.own_layers
        ]
        turns = network.turns.changed(cost=repriced(network.turns.cost, network.turns.cost >= self.level))
        return replace(network.with_own_layers(layers), turns=turns)

    def uses(self, ledger: Ledger) -> tuple[Finding, ...]:
        """A warning for each arc and turn that the plan uses at such a cost."""
        if np.isinf(self.level):
            return ()
        network = self.network
        findings = []
        for product, own in enumerate(network.own_layers):
            moved = ledger.lines(Payment.TRANSPORT, product)
            moved = moved.take(self._arcs(own)[moved.period, moved.row])
            for line in range(min(len(moved), _MOST_WARNINGS)):
                arc = int(moved.row[line])
                period = int(moved.period[line])
                message = (
                    f'The plan has to send {amount(moved.quantity[line])} from "{network.places[moved.place[line]]}" '
                    f'to "{network.places[own.arcs.head[arc]]}"{network.when(period)} at a cost of '
                    f'{amount(moved.rate[line])}, which looks like "forbidden". No plan avoids every such arc. '
                    "If it is forbidden, type x instead, and Lanebook will say what is missing."
                )
                findings.append(Finding(message, "arc", arc, "Cost", period, product))
        turned = ledger.take((ledger.kind == Payment.TURNS) & (ledger.rate >= self.level))
        for place, rate in zip(turned.place.tolist(), turned.rate.tolist(), strict=True):
            message = (
                f'The plan has to pass "{network.places[place]}" at a cost of {amount(rate)}, which looks like '
                '"forbidden". No plan avoids them all. If it is forbidden, type x instead.'
            )
            findings.append(Finding(message, "place", place))
        return tuple(findings[:_MOST_WARNINGS])

    def taken_for_bans(self, usual_quantity: float) -> tuple[Finding, ...]:
        """Under max flow nothing forces their use, so a ban can deliver less than the Budget would pay for."""
        network = self.network
        if np.isinf(self.level) or self.level * usual_quantity * _SHARE_WORTH_A_WARNING > network.budget:
            return ()
        return (self._at_the_first(f"{self._fact} {_REMEDY}"),)

    def _at_the_first(self, message: str) -> Finding:
        network = self.network
        for product, own in enumerate(network.own_layers):
            period, arc = np.nonzero(own.by_period("arcs", "cost") == self.level)
            if len(arc):
                return Finding(message, "arc", int(arc[0]), "Cost", int(period[0]), product)
        via = network.turns.via[network.turns.cost == self.level]
        return Finding(message, "place", int(via[0]), "Cost", product=NONE)

    def _arcs(self, own: Layer) -> Flags:
        return _could_be_banned(self.network, own) & (own.by_period("arcs", "cost") >= self.level)


def prohibitive_costs(network: Network) -> Prohibitive:
    """The costs above a wide break, where no other price comes near."""
    turns = network.turns.cost[np.isfinite(network.turns.cost)]
    largest = max(own.by_period("arcs", "cost").max(initial=0) for own in network.own_layers)
    if max(largest, turns.max(initial=0)) < _LEAST:
        return Prohibitive(network, np.inf)
    large = [turns[turns >= _LEAST]]
    others = [turns[turns < _LEAST]]
    for own in network.own_layers:
        cost = own.by_period("arcs", "cost")
        is_open = np.isfinite(cost) & ~own.arcs.barred
        is_large = (cost >= _LEAST) & _could_be_banned(network, own)
        large.append(cost[is_large & is_open])
        others += [cost[~is_large & is_open], _prices_at_places(network, own)]
    sizes = _smallest_and_whole_demand(network)
    others += [curve.cost(sizes) / sizes + curve.slope(sizes) for curve in network.curves]
    fixed = sum(
        layer.by_period("arcs", "fixed_cost").sum()
        + layer.by_period("arcs", "vehicle_cost").sum()
        + layer.sources.fixed_cost.sum()
        + layer.hubs.fixed_cost.sum()
        for layer in network.layers
    )
    fixed += network.shared.users.switching_cost.sum()
    for table in SITE_TABLES:
        fixed += network.shared.sizes(table).fixed_cost.sum()
        others.append(network.shared.sizes(table).unit_cost)
    levels = np.unique(np.concatenate(large))
    below = np.maximum(np.append(0, levels[:-1]), np.abs(np.concatenate(others)).max(initial=0))
    # Even for the smallest demand, the arc must cost more than all the fixed costs that it could save.
    is_break = (levels >= _TIMES_ANY_OTHER_COST * below) & (levels * sizes[0] > fixed) & (below > 0)
    ceiling = max(_CEILING_TIMES_ANY_OTHER * float(below[is_break].min(initial=np.inf)), _LEAST)
    return Prohibitive(network, float(levels[is_break].min(initial=np.inf)), ceiling)


def _could_be_banned(network: Network, own: Layer) -> Flags:
    return np.asarray((network.shared.by_period("arcs", "minimum") == 0) & (own.by_period("arcs", "minimum") == 0))


def _prices_at_places(network: Network, own: Layer) -> Floats:
    # Under max flow a break counts even where all other costs are zero.
    shortage = np.ones(1) if network.objective.demand_is_ceiling else own.users.shortage_cost
    if network.objective.revenue:
        shortage = own.by_period("users", "selling_price").ravel()
    shortage = shortage * own.sources.heat_value.max(initial=1)
    sites = [own.by_period(table, "unit_cost").ravel() for table in ("sources", "hubs")]
    return np.concatenate([*sites, own.stores.holding_cost, shortage[np.isfinite(shortage)]])


def _smallest_and_whole_demand(network: Network) -> Floats:
    demand = network.all_demands
    demand = demand[(demand > 0) & np.isfinite(demand)]
    return np.array([demand.min(initial=1.0), demand.sum() + 1])
