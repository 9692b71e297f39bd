"""The terms of formula (22), for a change of plan that is given in the planner's names."""

from typing import Any

import numpy as np

from lanebook.cells.names import name_key
from lanebook.results.facts import Facts
from lanebook.results.limits import KINDS, subject_columns
from lanebook.results.tables import Column, ResultTable, Shown, stacked
from lanebook_solvers.arrays import NONE
from lanebook_solvers.products.rates import increment
from lanebook_solvers.products.tables import Step

_STEPS = {Step.JOURNEY: "Arc", Step.SUPPLY: "Supply", Step.HOLD: "Stock", Step.PASS: "Passing"}


def increment_table(facts: Facts | None, change: list[dict[str, Any]]) -> ResultTable | None:
    if facts is None or facts.plan.routed is None or facts.plan.routed.found.support is None:
        raise ValueError('Only an optimal plan of the algorithm "pilipchuk" has the support that (22) needs.')
    program, found = facts.plan.routed.program, facts.plan.routed.found
    by_edge = np.zeros(len(program.edges))
    for row in change:
        by_edge[_journey(facts, row)] += float(row["Change"])
    terms = increment(found, by_edge, facts.model.arc_set.listed)
    limits, edges, network = program.limits.take(terms.limit), program.edges.take(terms.edge), facts.network
    place = np.full(len(edges), NONE)
    for step, places in (
        (Step.SUPPLY, network.sources.place),
        (Step.HOLD, network.stores.place),
        (Step.PASS, np.arange(len(network.places))),
    ):
        place[edges.step == step] = places[edges.row[edges.step == step]]

    def table(kinds: list[str], subject: list[Column], change: Any, rate: Any) -> ResultTable:
        figures = {"Change": change, "Rate": rate, "Cost": change * rate}
        numbers = [Column(title, Shown.MONEY, values.round(9)) for title, values in figures.items()]
        return ResultTable("Increment", [Column("Kind", Shown.NAME, kinds), *subject, *numbers])

    moved = [
        Column("Name", Shown.NAME, facts.names(place)),
        *facts.arc_columns(np.where(edges.step == Step.JOURNEY, edges.row, NONE)),
        *facts.product_column(edges.product),
        *facts.period_column("Period", edges.period),
    ]
    return stacked(
        [
            table(
                [KINDS.get(rule, "Demand") for rule in limits.rule.tolist()],
                subject_columns(facts, limits, "Name"),
                terms.load,
                terms.price,
            ),
            table([_STEPS.get(step, "Other") for step in edges.step.tolist()], moved, terms.flow, terms.reduced_cost),
        ]
    )


def _journey(facts: Facts, row: dict[str, Any]) -> int:
    assert facts.plan.routed is not None
    model, edges = facts.model, facts.plan.routed.program.edges
    if (
        unknown := row.keys() - {"From", "To", "Arc", "Product", "Period", "Change"}
        or {"From", "To", "Change"} - row.keys()
    ):
        raise ValueError(
            f"A change has From, To and Change, and may have Arc, Product and Period. See {sorted(unknown)} in {row}."
        )
    tail, head = (int(model.parts.places.find([name_key(row[end])], user=end == "To")[0]) for end in ("From", "To"))
    arcs = [] if NONE in (tail, head) else model.arc_set.matching(tail, head, name_key(row.get("Arc", "")))
    fits = (edges.step == Step.JOURNEY) & np.isin(edges.row, arcs)
    periods = model.horizon.periods if model.horizon else []
    for title, names, column in (
        ("Product", [each.name for each in facts.traffic.products], edges.product),
        ("Period", periods, edges.period),
    ):
        if title in row:
            fits &= np.isin(
                column, [number for number, name in enumerate(names) if name_key(name) == name_key(row[title])]
            )
    if (count := np.count_nonzero(fits)) != 1:
        advice = "Give its Arc, Product and Period too." if count else "Name an arc that is open to the product."
        raise ValueError(f"{count or 'No'} flows match {row}. {advice}")
    return int(fits.argmax())
