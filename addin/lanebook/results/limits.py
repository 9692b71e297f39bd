"""Plan Limits: the use of each capacity and constraint, with the bottlenecks first."""

from dataclasses import dataclass

import numpy as np

from lanebook.results.design import count_limits
from lanebook.results.facts import DECIMALS, Facts, without_dust
from lanebook.results.tables import Column, ResultTable, Shown, stacked
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, picked
from lanebook_solvers.model.tolerances import NO_PRICE
from lanebook_solvers.program.labels import places_of, rows_about
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.rules.service import SERVICE

_MOST_IDLE = 5_000
_ON_GOODS = ("source", "hub", "arc", "store")


@dataclass(frozen=True, eq=False)
class Ranking:
    """The limits that are listed, as `rows` of the program's: the bottlenecks first, and among them the dearest."""

    rows: Ints
    used: Floats
    limit: Floats
    share: Floats
    binds: Flags
    worth: Floats
    """What a limit that is one higher gains."""
    gain: Floats
    """What easing gains: by one unit if `is_per_unit`, and else by 1%."""
    is_per_unit: bool
    """False if a bottleneck is not in the goods' unit. One more euro of Budget is no match for one more tonne."""


def ranked_limits(facts: Facts) -> Ranking:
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
    is_on_goods = program.where_kind(lambda kind: kind.about in _ON_GOODS)
    is_per_unit = bool(is_on_goods[rows[binds[rows]]].all())
    gain = np.abs(worth if is_per_unit else worth * limit / 100)
    rows = rows[np.lexsort((-np.nan_to_num(share[rows]).round(DECIMALS), -gain[rows], ~binds[rows]))]
    return Ranking(rows, used[rows], limit[rows], share[rows], binds[rows], worth[rows], gain[rows], is_per_unit)


def limits_table(facts: Facts) -> ResultTable | None:
    program = facts.study.program
    ranking = ranked_limits(facts)
    rows = ranking.rows
    are_on_goods = program.where_kind(lambda kind: kind.about in _ON_GOODS)[rows].all()
    shown = Shown.QUANTITY if are_on_goods else Shown.NUMBER
    columns = [
        Column("Kind", Shown.NAME, titles_of(program, rows)),
        *subject_columns(facts, program, rows, "Name"),
        Column("Used", shown, without_dust(ranking.used)),
        Column("Limit", shown, ranking.limit),
        Column("Share used", Shown.SHARE, ranking.share),
        Column("Bottleneck", Shown.NAME, np.where(ranking.binds, "yes", "no").tolist()),
    ]
    if facts.prices is not None:
        is_money = are_on_goods and not facts.network.objective.delivered
        unit = facts.units.of(Shown.PRICE) if is_money else None
        columns.append(Column("Value of one more unit", Shown.RATE, ranking.worth, unit))
    return stacked([count_limits(facts), ResultTable("Plan Limits", columns) if len(rows) else None])


def _use(facts: Facts) -> tuple[Floats, Floats]:
    """By limit: its sum, and its number. A limit on flows and choices is shown as the choices leave it."""
    program = facts.study.program
    flow = facts.study.flow
    by_choices = program.choice_terms.sums(program.needed_choices(flow), len(program.limits))
    shift = np.where(program.has_positive | program.has_negative, -by_choices, 0.0)
    shift[program.where_kind(lambda kind: kind.counts_charges)] = facts.network.committed_cost
    used = program.load(flow) + shift
    if (is_service := program.where_kind(lambda kind: kind.title == SERVICE.title)).any():
        used[is_service] = facts.near_demand
    return used, program.limits.stated + shift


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


def limit_names(facts: Facts, limits: Ints) -> list[str]:
    """A few words for each: its kind, and what it is about."""
    program = facts.study.program
    cells = {column.title: column.cells() for column in subject_columns(facts, program, limits, "Name")}
    details = [cells[title] for title in ("Arc", "Product", "Period") if title in cells]
    names = []
    for row, kind in enumerate(titles_of(program, limits)):
        start = cells["From"][row]
        subject = cells["Name"][row] or (start and f"{start} – {cells['To'][row]}")
        parts = [subject, *(detail[row] for detail in details)]
        about = ", ".join(str(part) for part in parts if part is not None)
        names.append(f"{kind}: {about}" if about else kind)
    return names
