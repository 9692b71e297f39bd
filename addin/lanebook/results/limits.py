"""Plan Limits: the use of each capacity and constraint, with the bottlenecks first."""

import numpy as np

from lanebook.results.facts import DECIMALS, Facts
from lanebook.results.tables import Column, ResultTable, Shown
from lanebook_solvers.model.arrays import NONE, Floats, Ints, picked
from lanebook_solvers.model.tolerances import NO_PRICE
from lanebook_solvers.program.labels import places_of, rows_about
from lanebook_solvers.program.program import Program

_MOST_IDLE = 5_000


def limits_table(facts: Facts) -> ResultTable | None:
    """A bottleneck is a limit that has a price. Without prices it is one that is full, to the plan's accuracy."""
    program = facts.study.program
    limits = program.limits
    used, limit = _use(facts)
    is_ceiling = np.isfinite(limits.upper) & (limit > 0) & (limits.lower < limits.upper)
    share = np.divide(used, limit, out=np.full(len(used), np.nan), where=is_ceiling)
    if facts.prices is None:
        worth = np.zeros(len(used))
        near = facts.model.settings["Accuracy"] / 2 if facts.result.algorithm == "tran-ho" else NO_PRICE
        binds = (np.abs(used - limit) <= near * np.abs(limit)) & (limit != 0)
    else:
        worth = (0 - facts.prices).round(DECIMALS)
        binds = worth != 0

    rows = np.flatnonzero(program.where_kind(lambda kind: kind.is_listed))
    if len(rows) > _MOST_IDLE:
        is_written = limits.is_extra | program.where_kind(lambda kind: kind.counts_charges)
        rows = rows[((used != 0) | binds | is_written)[rows]]
    rows = rows[np.lexsort((-np.nan_to_num(share[rows]).round(DECIMALS), -np.abs(worth * limit)[rows], ~binds[rows]))]
    columns = [
        Column("Kind", Shown.NAME, titles_of(program, rows)),
        *subject_columns(facts, program, rows, "Name"),
        Column("Used", Shown.QUANTITY, used[rows].round(DECIMALS) + 0.0),
        Column("Limit", Shown.QUANTITY, limit[rows]),
        Column("Share used", Shown.SHARE, share[rows]),
        Column("Bottleneck", Shown.NAME, np.where(binds[rows], "yes", "no").tolist()),
    ]
    if facts.prices is not None:
        columns.append(Column("Value of one more unit", Shown.RATE, worth[rows]))
    return ResultTable("Plan Limits", columns) if len(rows) else None


def _use(facts: Facts) -> tuple[Floats, Floats]:
    """By limit: its sum, and its number. A limit on flows and choices is shown as the choices leave it."""
    program = facts.study.program
    flow = facts.study.flow
    by_choices = program.choice_terms.sums(program.needed_choices(flow), len(program.limits))
    shift = np.where(program.has_positive | program.has_negative, -by_choices, 0.0)
    shift[program.where_kind(lambda kind: kind.counts_charges)] = facts.network.committed_cost
    return program.load(flow) + shift, program.limits.stated + shift


def titles_of(program: Program, limits: Ints) -> list[str]:
    return [program.kinds[kind].title for kind in program.limits.kind[limits].tolist()]


def subject_columns(facts: Facts, program: Program, limits: Ints, title: str) -> list[Column]:
    """What each limit is about. The first column, of this title, names a place, a constraint or an attribute."""
    network = facts.network
    names = facts.names(places_of(program, limits))
    for about, table in (("constraint", network.constraints), ("attribute", network.attributes)):
        rows = rows_about(program, limits, about)
        names[rows != NONE] = [table[row].name for row in rows[rows != NONE].tolist()]
    start, *rest = facts.arc_columns(rows_about(program, limits, "arc"))
    origin = picked(network.pairs.origin, rows_about(program, limits, "pair"))
    return [
        Column(title, Shown.NAME, names),
        Column("From", Shown.NAME, np.where(origin == NONE, start.values, facts.names(origin))),
        *rest,
        *facts.product_column(program.limits.product[limits]),
        *facts.period_column("Period", program.limits.period[limits]),
    ]


def labels(limits: ResultTable) -> list[str]:
    """A few words for each row."""
    cells = {column.title: column.cells() for column in limits.columns}
    details = [cells[title] for title in ("Arc", "Product", "Period") if title in cells]
    words = []
    for row, (name, start) in enumerate(zip(cells["Name"], cells["From"], strict=True)):
        subject = name or (f"{start} – {cells['To'][row]}" if start else cells["Kind"][row])
        parts = [subject, *(detail[row] for detail in details)]
        words.append(", ".join(str(part) for part in parts if part is not None))
    return words


def bottlenecks(limits: ResultTable) -> list[str]:
    binding = limits.take(np.asarray(limits["Bottleneck"].values) == "yes")
    return [
        label if label == kind else f"{kind}: {label}"
        for kind, label in zip(binding["Kind"].values, labels(binding), strict=True)
    ]
