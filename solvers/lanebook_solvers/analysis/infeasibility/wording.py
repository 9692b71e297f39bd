"""Limits and demands as they stand in the causes of infeasibility."""

from collections.abc import Callable

import numpy as np

from lanebook_solvers.model.arrays import Floats, Ints
from lanebook_solvers.model.findings import Finding
from lanebook_solvers.model.wording import amount, content, counted, listed
from lanebook_solvers.program.labels import label_of
from lanebook_solvers.program.program import Program

MOST_FINDINGS = 50
"""Of one kind."""
_MOST_NAMED = 8
_SHOWN_DECIMALS = 9


def rounded(value: float) -> str:
    return amount(round(float(value), _SHOWN_DECIMALS))


def some_of(limits: Ints, name: Callable[[int], str], most: int = _MOST_NAMED) -> str:
    """There may be thousands, so those that are only counted are not named."""
    return listed([name(each) if number < most else "" for number, each in enumerate(limits.tolist())], most=most)


def with_its_number(program: Program, limit: int) -> str:
    label = label_of(program, limit)
    kind = program.kind_of(limit)
    lower = program.limits.lower[limit]
    upper = program.limits.upper[limit]
    stated = upper if np.isfinite(upper) else lower
    if kind.is_an_average:
        average = program.limits.average[limit]
        return f"{label} ({content(average, kind.is_share)})"
    if kind.counts_charges:
        return f"the {kind.column} ({amount(stated + program.network.committed_cost)})"
    if kind.about != "constraint":
        return f"{label} ({amount(stated)})"
    relation = "<=" if np.isfinite(upper) else ">="
    return f"{label.subject} ({'=' if lower == upper else relation} {amount(stated)})"


def all_with_numbers(program: Program, limits: Ints) -> str:
    return some_of(limits, lambda limit: with_its_number(program, limit))


def conflict_rows(program: Program, conflict: Ints, headline: str | None = None) -> list[Finding]:
    """Each limit gets a row, for the link to its cell. Periods in which it is alike share that row."""
    limits = program.limits.take(conflict)
    alike = np.column_stack([limits.kind, limits.row, limits.product, limits.lower, limits.upper])
    _, first, periods = np.unique(alike, axis=0, return_index=True, return_counts=True)
    findings: list[Finding] = []
    for kind in first.argsort()[:MOST_FINDINGS].tolist():
        limit = int(conflict[first[kind]])
        others = int(periods[kind]) - 1
        also = f", and in {counted(others, 'other period')}" if others else ""
        message = f"Part of the conflict: {with_its_number(program, limit)}{also}."
        findings.append(label_of(program, limit).finding(headline if headline and not findings else message))
    return findings


def least_change(program: Program, missed: Floats, closing: str = "") -> list[Finding]:
    """`missed` is by limit: how far a plan has to pass it."""

    def step(limit: int) -> str:
        label = label_of(program, limit)
        change = missed[limit]
        if change < 0:
            return f"lower {label} by {rounded(-change)}"
        shift = program.network.committed_cost if program.kind_of(limit).counts_charges else 0.0
        return f"raise {label} by {rounded(change)}, to {rounded(program.limits.upper[limit] + shift + change)}"

    changed = np.append(np.flatnonzero(missed > 0), np.flatnonzero(missed < 0))
    if not len(changed):
        return []
    steps = "; ".join(map(step, changed.tolist())) if len(changed) < 3 else some_of(changed, step, _MOST_NAMED + 1)
    return [label_of(program, int(changed[0])).finding(f"The least change that makes room is to {steps}.{closing}")]
