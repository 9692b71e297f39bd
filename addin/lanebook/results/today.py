"""The plan against what each user's Current source costs."""

from dataclasses import dataclass

import numpy as np

from lanebook.results.facts import Facts
from lanebook_solvers.analysis.today import TodaysPlan, sales_forgone, todays_plan
from lanebook_solvers.model.arrays import NONE, Floats
from lanebook_solvers.model.tolerances import SUM_ROUNDING
from lanebook_solvers.model.wording import counted, quoted

_MOST_SITES_NAMED = 4


@dataclass(frozen=True, eq=False)
class Comparison:
    saving_by_user: Floats
    """By product and user. NaN where it cannot be told."""
    before: float | None
    saving: float | None
    caveat: str
    todays_plan: TodaysPlan

    @property
    def after(self) -> float | None:
        """The plan's cost for what `before` covers."""
        return None if self.before is None or self.saving is None else self.before - self.saving

    @property
    def saving_share(self) -> float | None:
        return self.saving / self.before if self.saving is not None and self.before and self.before > 0 else None


def compare_with_today(facts: Facts) -> Comparison | None:
    """Fixed costs count only if every demand has a Current source, since they cannot be shared out."""
    if (facts.model.current == NONE).all() or facts.result.partial or not facts.network.objective.cost:
        return None
    today = todays_plan(facts.model.network, facts.model.current)
    forgone = sales_forgone(facts.study)
    planned = facts.cost_to_serve + facts.shortage_paid + facts.switching_paid + forgone
    saving_by_user = today.cost_by_user - planned
    is_known = ~np.isnan(saving_by_user)
    if not (is_known & (facts.demand > 0)).any():
        return Comparison(
            saving_by_user, None, None, "No user has a priced arc straight from its Current source.", today
        )

    caveats = []
    if len(today.overloaded):
        names = quoted(facts.names(today.overloaded).tolist(), most=_MOST_SITES_NAMED)
        caveats.append(f"Today's sources exceed the Capacity of {names}.")
    if today.over_their_caps:
        caveats.append(f"Today's sources exceed the Limit of {quoted(today.over_their_caps)}.")
    if facts.network.objective.revenue:
        caveats.append("Today every Demand is met, so sales that the plan gives up count as its cost.")
    if is_known.all() and not len(facts.network.pairs):
        before = today.total
        after = facts.ledger.total + float(forgone.sum())
    else:
        before = float(today.cost_by_user[is_known].sum())
        after = float(planned[is_known].sum())
        unpriced = int((~is_known).any(axis=0).sum())
        users = f", and {counted(unpriced, 'user')} without a priced arc from a Current source" if unpriced else ""
        caveats.append(f"Leaves out fixed costs{users}.")
    saving = before - after if abs(before - after) > SUM_ROUNDING * abs(before) else 0.0
    return Comparison(saving_by_user, before, saving, " ".join(caveats), today)
