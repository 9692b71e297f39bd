"""Minimums, stock and constraints that no plan can keep, even if every user may go short."""

import numpy as np

from lanebook_solvers.analysis.infeasibility.elastic import stretched
from lanebook_solvers.analysis.infeasibility.relaxations import giving_way
from lanebook_solvers.analysis.infeasibility.wording import (
    MOST_FINDINGS,
    all_with_numbers,
    conflict_rows,
    least_change,
    rounded,
)
from lanebook_solvers.model.findings import Finding
from lanebook_solvers.model.run import Run
from lanebook_solvers.program.labels import label_of
from lanebook_solvers.program.program import Program


def floors_in_conflict(program: Program, run: Run) -> list[Finding]:
    limits = program.relaxed.limits
    is_floor = ((limits.lower > 0) | (limits.upper < 0)) & ~program.is_demand
    if not is_floor.any():
        return []
    is_written = limits.is_extra | program.where_kind(lambda kind: kind.counts_charges)
    found = stretched(giving_way(program, is_floor | is_written), run)
    if found is None or not (missed := np.where(program.is_demand, 0.0, found.missed)).any():
        return []
    conflict = found.priced
    if not is_written[conflict].any():
        return [
            _out_of_reach(program, limit, -missed[limit]) for limit in np.flatnonzero(missed)[:MOST_FINDINGS].tolist()
        ]
    opening = "These limits cannot all hold" if len(conflict) > 1 else "No flow on these arcs can meet"
    headline = f"{opening}: {all_with_numbers(program, conflict)}."
    return conflict_rows(program, conflict, headline) + least_change(program, missed)


def _out_of_reach(program: Program, limit: int, excess: float) -> Finding:
    label = label_of(program, limit)
    wanted = program.limits.lower[limit]
    kind = program.kind_of(limit)
    if kind.is_a_fact:
        outcome = "has anywhere to go. Add Storage or demand"
    elif kind.about == "store":
        outcome = "can be there. Add capacity or an Initial stock"
    else:
        outcome = "has anywhere to go. Add demand or capacity downstream"
    return label.finding(
        f"The {label.column} of {label.subject} is {rounded(wanted)}, but with the other limits only "
        f"{rounded(wanted - excess)} {outcome}, or lower it by {rounded(excess)}."
    )
