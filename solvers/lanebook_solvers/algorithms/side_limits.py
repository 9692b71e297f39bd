"""Keeps the fast paths when a network has extra limits, such as the planner's constraints.

1. Solve without them, and stop if they hold.
2. Price the few that bind, and solve by the fast path at those prices.
3. Only then solve with them, starting from the best plan and bound so far.
"""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import replace

from lanebook_solvers.algorithms.catalogue import ASSIGNMENT, GENERAL, way_for
from lanebook_solvers.algorithms.extras import Extras
from lanebook_solvers.algorithms.rays import ray_of
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.solution import Solution
from lanebook_solvers.program.instance import Instance

_SHARE_OF_TIME_ASTRAY = 0.2
"""After this, a search without the limits ends as soon as its best plan breaks one."""
_PLANS_REMEMBERED = 30


def solve(instance: Instance, run: Run) -> Found:
    easy = instance.without_extras()
    way = way_for(easy)
    # The general way leaves limits out of a linear program by itself.
    if (way is GENERAL and instance.is_linear) or ray_of(easy, run):
        return way_for(instance).solve(instance, run)

    extras = Extras(instance)
    watch = _Watch(extras, run)
    first = way.solve(easy, run.watched_by(watch.note).until(watch.has_gone_astray))
    if first.bound == math.inf or (first.solution is not None and extras.hold(first.solution)):
        return replace(first, prices=extras.with_no_price(first.prices))

    run.forget_best()
    run.record("Limits", "The best plan without the extra limits breaks one of them", bound=first.bound)
    known = Found(watch.best_valid_plan(), first.bound)
    # A linear program and an assignment price their limits by themselves, and exactly.
    prices_them = instance.is_linear or (way is ASSIGNMENT and way_for(instance) is ASSIGNMENT)
    if way is not GENERAL and not prices_them and first.solution is not None:
        from lanebook_solvers.algorithms.priced_plans import price_the_limits

        known = price_the_limits(extras, way, first.solution, known, run)
    if run.over or known.bound >= run.good_enough(extras.value(known.solution)):
        return known
    found = way_for(instance).solve(instance.knowing(known), run)
    if extras.value(found.solution) > extras.value(known.solution):
        found = Found(known.solution, found.bound)
    return replace(found, bound=max(found.bound, known.bound))


class _Watch:
    """Follows the plans of a search that does not know of the extra limits."""

    def __init__(self, extras: Extras, run: Run) -> None:
        self._extras = extras
        self._run = run
        self._due = run.seconds + _SHARE_OF_TIME_ASTRAY * run.seconds_left
        self._plans: deque[Callable[[], Solution]] = deque(maxlen=_PLANS_REMEMBERED)
        self._cost = math.inf
        self._checked: Callable[[], Solution] | None = None
        self._is_astray = False

    def note(self, cost: float, solution: Callable[[], Solution]) -> None:
        if cost < self._cost:
            self._cost = cost
            self._plans.append(solution)

    def has_gone_astray(self) -> bool:
        is_due = self._plans and not self._is_astray and self._run.seconds > self._due
        if is_due and (latest := self._plans[-1]) is not self._checked:
            self._checked = latest
            self._is_astray = not self._extras.hold(latest())
        return self._is_astray

    def best_valid_plan(self) -> Solution | None:
        return next(filter(self._extras.hold, (plan() for plan in reversed(self._plans))), None)
