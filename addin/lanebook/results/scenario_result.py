"""What is kept of a scenario's plan: only what a comparison needs, since it may come from another machine."""

from dataclasses import dataclass, field, replace

import numpy as np

from lanebook.problems import Problem
from lanebook.reading.model import Model
from lanebook.results.attributes import amounts_caused
from lanebook.results.design import Shape, shape_of
from lanebook.results.facts import Facts
from lanebook.results.movements import Movements, movements_of_plan
from lanebook.results.today import compare_with_today
from lanebook_solvers.model.arrays import Floats, Ints
from lanebook_solvers.model.result import Result, Status


@dataclass(frozen=True, eq=False)
class ScenarioResult:
    name: str
    status: Status
    problems: list[Problem] = field(default_factory=list)
    objective: float | None = None
    cost: float | None = None
    bound: float | None = None
    gap: float | None = None
    delivered: float | None = None
    supplied: Floats | None = None
    """By source, in Factor × quantity."""
    deliveries: Ints | None = None
    """For each user, product and supplier in the plan: one number, whose upper 32 bits are the user."""
    revenue: float | None = None
    attributes: dict[str, float] = field(default_factory=dict)
    """The total of each, by name."""
    movements: Movements | None = None
    shape: Shape | None = None
    saving: float | None = None
    """Against the Current sources, at this scenario's prices."""
    change: float | None = None
    users_moved: int | None = None

    @property
    def profit(self) -> float | None:
        return None if self.revenue is None else self.objective

    def against(self, base: "ScenarioResult") -> "ScenarioResult":
        if self.cost is None or base.cost is None or self.deliveries is None or base.deliveries is None:
            return self
        differing = np.setxor1d(self.deliveries, base.deliveries, assume_unique=True) >> 32
        return replace(self, change=self.cost - base.cost, users_moved=len(set(differing.tolist())))


def result_of_plan(name: str, model: Model, plan: Result, problems: list[Problem]) -> ScenarioResult:
    facts = Facts(model, plan)
    each = facts.deliveries
    today = compare_with_today(facts)
    return ScenarioResult(
        name,
        plan.status,
        problems,
        objective=plan.objective,
        cost=plan.cost,
        bound=plan.bound,
        gap=plan.gap,
        delivered=facts.delivered,
        revenue=facts.revenue,
        attributes=amounts_caused(facts),
        # Each user's cost takes as long as a solve, unless the comparison with today has worked it out already.
        movements=movements_of_plan(facts, with_costs=today is not None),
        shape=shape_of(facts),
        saving=today.saving if today else None,
        supplied=facts.weighed_by_row(facts.solution.supply, len(model.network.shared.sources)),
        deliveries=(each.user << 32) + each.product * len(model.network.places) + each.supplier,
    )
