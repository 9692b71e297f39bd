"""What goods carry or cause, such as CO2 and sulphur: its price, its cap, and limits on the blend that a user takes."""

from collections.abc import Iterator

import numpy as np

from lanebook_solvers.model.arrays import Floats, distinct
from lanebook_solvers.model.network import Network
from lanebook_solvers.program.builder import Builder, Rule, Some
from lanebook_solvers.program.rules.hubs import handling
from lanebook_solvers.program.tables import LimitKind, Limits, Step, Weights

ATTRIBUTE_CAP = LimitKind("Attribute limit", "attribute", "Limit")


def _causes(builder: Builder, attribute: int) -> Iterator[tuple[Some, Floats]]:
    """Edges, and the amount for each unit on them."""
    for product, own in enumerate(builder.network.own_layers):
        amounts = own.amounts[attribute]
        for some, by_row in (
            (builder.edges_of(product, Step.SUPPLY), amounts.sources),
            (builder.edges_of(product, Step.JOURNEY), amounts.arcs),
            (handling(builder, product), amounts.hubs),
        ):
            if by_row.any():
                amount = by_row[some.edges.row]
                yield some.take(amount != 0), amount[amount != 0]


def define_prices(builder: Builder) -> None:
    for number, attribute in enumerate(builder.network.attributes):
        for some, amount in _causes(builder, number) if attribute.price else ():
            builder.charge(some, attribute.price * amount)


def has_caps(network: Network) -> bool:
    return any(np.isfinite(attribute.limit) for attribute in network.attributes)


def define_caps(builder: Builder) -> None:
    for number, attribute in enumerate(builder.network.attributes):
        if np.isfinite(attribute.limit):
            limit = builder.add_limits(ATTRIBUTE_CAP, Limits.of([number], upper=attribute.limit))
            for some, amount in _causes(builder, number):
                builder.weigh(Weights.of(limit, some.numbers, amount))


def has_blends(network: Network) -> bool:
    return any(amounts.is_blended.any() for own in network.own_layers for amounts in own.amounts)


def define_blends(builder: Builder) -> None:
    """An average of at most m is the sum of (amount − m) × quantity being at most 0."""
    for sides in builder.sides:
        served = builder.edges_of(sides.product, Step.SERVE)
        served = served.take(served.edges.commodity < sides.first_commodity + len(sides.grades))
        for attribute, amounts in zip(builder.network.attributes, sides.own.amounts, strict=True):
            for word, average, bounds in (("Min", amounts.least, (0.0, np.inf)), ("Max", amounts.most, (-np.inf, 0.0))):
                exits = served.take(np.isfinite(average[served.edges.row]))
                if not len(exits.numbers) or not len(amounts.sources):
                    continue
                demands, demand = distinct(exits.edges.period * len(average) + exits.edges.row)
                period, user = np.divmod(demands, len(average))
                title = f"{word} {attribute.name}"
                limits = Limits.of(user, sides.product, period, *bounds, average=average[user])
                kind = LimitKind(title, "user", title, is_an_average=True, is_share=attribute.is_share)
                limit = builder.add_limits(kind, limits)
                grade = sides.grades[exits.edges.commodity - sides.first_commodity]
                excess = amounts.sources[grade] - average[exits.edges.row]
                builder.weigh(Weights(limit[demand], exits.numbers, excess).take(excess != 0))


ATTRIBUTE_PRICES = Rule(
    "a Price on an attribute", lambda network: any(each.price for each in network.attributes), define_prices
)
ATTRIBUTE_CAPS = Rule("a Limit on an attribute", has_caps, define_caps, is_extra=True)
BLENDS = Rule("a Max or Min of an attribute at users", has_blends, define_blends)
