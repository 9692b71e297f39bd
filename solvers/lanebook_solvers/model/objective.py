"""What makes one plan better than another."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Objective:
    """Its value is the sum of the plan's cost, its revenue and the Factor × quantity delivered, each by its weight.

    Algorithms always lower `sense` × value.
    """

    label: str
    figure: str
    """What the value is, in a word."""
    sense: int
    """1 to minimise, and −1 to maximise."""
    cost: float = 0.0
    revenue: float = 0.0
    delivered: float = 0.0
    demand_is_ceiling: bool = False
    """Whether a user may get less than its Demand, which may then be infinite, with no shortage to pay for."""

    def value(self, cost: float, revenue: float, delivered: float) -> float:
        return self.cost * cost + self.revenue * revenue + self.delivered * delivered


LEAST_COST = Objective("min cost", "cost", 1, cost=1.0)
MOST_PROFIT = Objective("max profit", "profit", -1, cost=-1.0, revenue=1.0, demand_is_ceiling=True)
MOST_FLOW = Objective("max flow", "delivered", -1, delivered=1.0, demand_is_ceiling=True)
