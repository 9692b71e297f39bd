"""Plan Sensitivity: the cost of more demand, the worth of each limit, and the reduced costs of arcs."""

import numpy as np

from lanebook.results.facts import DECIMALS, Facts, without_dust
from lanebook.results.limits import subject_columns
from lanebook.results.tables import Column, ResultTable, Shown, stacked
from lanebook_solvers.analysis.sensitivity.rates import Rate, Rates, Sensitivity
from lanebook_solvers.model.arrays import NONE, Floats
from lanebook_solvers.model.objective import LEAST_COST, MOST_FLOW, MOST_PROFIT, Objective
from lanebook_solvers.program.labels import rows_about
from lanebook_solvers.program.rules.service import SERVICE
from lanebook_solvers.program.tables import LimitKind

_NAME = "Plan Sensitivity"
_GAINS = {LEAST_COST: "saves {}", MOST_FLOW: "adds {} to what is delivered", MOST_PROFIT: "adds {} to the profit"}
_FLOORS = ("Minimum", "Minimum stock", "Closing stock")


def sensitivity_table(facts: Facts) -> tuple[ResultTable | None, str | None]:
    """The table, and a remark for the summary."""
    if (found := facts.sensitivity) is None:
        return None, None
    rates = found.rates
    arcs = rates.take((rates.kind == Rate.REDUCED_COST) & (rates.row < facts.model.arc_set.listed))
    parts = [
        _place_rows(facts, rates.take(rates.kind == Rate.MARGINAL_COST)),
        _limit_rows(facts, rates.take(rates.kind == Rate.LIMIT)),
        _arc_rows(facts, arcs, found),
    ]
    remark = None
    if found.arcs_left_out:
        which = (
            "unused arcs that come nearest to paying"
            if found.lists_unused_arcs
            else "reduced costs that are nearest to zero"
        )
        remark = f"Lists the {len(arcs):,} of {len(arcs) + found.arcs_left_out:,} {which}."
    return stacked(parts), remark


def _table(kinds: list[str], subject: list[Column], values: Floats, meanings: list[str]) -> ResultTable:
    value = Column("Value", Shown.RATE, without_dust(values))
    return ResultTable(
        _NAME, [Column("Kind", Shown.NAME, kinds), *subject, value, Column("Meaning", Shown.PROSE, meanings)]
    )


def _place_rows(facts: Facts, rates: Rates) -> ResultTable:
    subject = [
        Column("Place", Shown.NAME, facts.names(rates.row)),
        *facts.product_column(rates.product),
        *facts.period_column("Period", rates.period),
    ]
    words = {True: "One more unit of demand here adds this to the cost", False: "No further unit can get here"}
    meanings = [words[is_possible] for is_possible in np.isfinite(rates.value).tolist()]
    return _table(["Marginal cost"] * len(rates), subject, rates.value, meanings)


def _limit_rows(facts: Facts, rates: Rates) -> ResultTable:
    program = facts.study.program
    objective = facts.network.objective
    cases = list(zip(program.limits.kind[rates.row].tolist(), rates.is_exact.tolist(), strict=True))
    said = {case: _wording(program.kinds[case[0]], objective, is_exact=case[1]) for case in set(cases)}
    names, *subject = subject_columns(facts, program, rates.row, "Place")
    places = np.array(names.values)
    subject.insert(0, Column("Place", Shown.NAME, places))
    for about in ("attribute", "constraint"):
        is_about = rows_about(program, rates.row, about) != NONE
        places[is_about] = None
        if is_about.any():
            subject.insert(0, Column(about.capitalize(), Shown.NAME, np.where(is_about, names.values, np.array(None))))
    signs = np.array([said[case][2] for case in cases], float)
    return _table([said[case][0] for case in cases], subject, signs * rates.value, [said[case][1] for case in cases])


def _wording(kind: LimitKind, objective: Objective, *, is_exact: bool) -> tuple[str, str, int]:
    """The row's Kind, its Meaning, and the sign with which the limit's price is shown."""
    this = "this" if is_exact else "at most this"
    gain = _GAINS[objective].format(this)
    if kind.is_demand and objective.demand_is_ceiling:
        return "Worth of demand", f"One more unit of Demand {gain}", -1
    if kind.is_demand:
        return "Marginal cost", "One more unit of demand here adds at least this to the cost", 1
    if kind.column in _FLOORS:
        return "Worth of minimum", f"One unit less of {kind.column} {gain}", 1
    if kind.title == SERVICE.title:
        return "Worth of service", f"One unit less of demand within the Service distance {gain}", 1
    if kind.about == "attribute":
        return "Worth of limit", f"A Limit that is one higher {gain}", -1
    if kind.about == "constraint":
        return "Price of constraint", f"A Limit that is one higher {gain}; a negative value is a loss", -1
    if kind.counts_charges:
        return "Worth of budget", f"One more unit of Budget {gain}", -1
    return "Worth of capacity", f"One more unit of {kind.title.lower()} {gain}", -1


def _arc_rows(facts: Facts, rates: Rates, found: Sensitivity) -> ResultTable:
    subject = [
        *facts.arc_columns(rates.row),
        *facts.product_column(rates.product),
        *facts.period_column("Period", rates.period),
    ]
    values = rates.value.round(DECIMALS)
    if found.lists_unused_arcs:
        must_fall = "The Cost of this unused arc must fall by this before it pays"
        words = [must_fall, f"{must_fall}, at least", "No fall in Cost would bring this arc into use"]
        case = np.where(np.isinf(values), NONE, ~rates.is_exact)
    else:
        words = _meanings_of_reduced_costs(facts.network.objective)
        case = np.select([np.isinf(values), values < 0, values > 0], [NONE, 2, 1])
    return _table(["Reduced cost"] * len(rates), subject, values, [words[each] for each in case.tolist()])


def _meanings_of_reduced_costs(objective: Objective) -> list[str]:
    """For one of zero, a positive one, a negative one and an infinite one."""
    if objective == MOST_FLOW:
        positive = "Each unit forced onto this arc takes at least this from what is delivered"
    else:
        positive = "The Cost of this arc must fall by at least this before more on it pays"
    negative = _GAINS[objective].format("this, negated,").removesuffix(",")
    return [
        "In use, or as good as the arcs that are",
        positive,
        f"At its own Capacity: one more unit of that {negative}",
        "No demand can be served by way of this arc",
    ]
