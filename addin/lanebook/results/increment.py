"""The terms of formula (22), for a change of plan that is given in the planner's names."""

from typing import Any

import numpy as np

from lanebook.cells.names import name_key
from lanebook.results.facts import DECIMALS, Facts
from lanebook.results.limits import subject_columns, titles_of
from lanebook.results.tables import Column, ResultTable, Shown, stacked
from lanebook_solvers.analysis.sensitivity.increment import increment
from lanebook_solvers.model.arrays import NONE, Floats
from lanebook_solvers.program.tables import Edges, Step

_STEPS = {Step.JOURNEY: "Arc", Step.SUPPLY: "Supply", Step.HOLD: "Stock", Step.PASS: "Passing", Step.TURN: "Passing"}
_NEEDED = {"From", "To", "Change"}
_ALLOWED = _NEEDED | {"Arc", "Product", "Period"}


def increment_table(facts: Facts | None, change: list[dict[str, Any]]) -> ResultTable | None:
    if facts is None or facts.result.certificate is None:
        raise ValueError('Only an optimal plan of the algorithm "pilipchuk" has the support that (22) needs.')
    support, plan = facts.result.certificate
    program = support.arcs.program
    by_edge = np.zeros(len(program.edges))
    for row in change:
        by_edge[_journey(facts, program.edges, row)] += float(row["Change"])
    terms = increment(support, plan, by_edge, facts.model.arc_set.listed)
    edges = program.edges.take(terms.edge)
    subject = subject_columns(facts, program, terms.limit, "Name")
    of_limits = _terms(titles_of(program, terms.limit), subject, terms.load, terms.price)
    steps = [_STEPS.get(step, "Other") for step in edges.step.tolist()]
    return stacked([of_limits, _terms(steps, _edge_columns(facts, edges), terms.flow, terms.reduced_cost)])


def _terms(kinds: list[str], subject: list[Column], change: Floats, rate: Floats) -> ResultTable:
    figures = {"Change": change, "Rate": rate, "Cost": change * rate}
    numbers = [Column(title, Shown.MONEY, values.round(DECIMALS)) for title, values in figures.items()]
    return ResultTable("Increment", [Column("Kind", Shown.NAME, kinds), *subject, *numbers])


def _edge_columns(facts: Facts, edges: Edges) -> list[Column]:
    shared = facts.network.shared
    place = np.where(np.isin(edges.step, [Step.PASS, Step.TURN]), edges.row, NONE)
    for step, places in ((Step.SUPPLY, shared.sources.place), (Step.HOLD, shared.stores.place)):
        place[edges.step == step] = places[edges.row[edges.step == step]]
    return [
        Column("Name", Shown.NAME, facts.names(place)),
        *facts.arc_columns(np.where(edges.step == Step.JOURNEY, edges.row, NONE)),
        *facts.product_column(edges.product),
        *facts.period_column("Period", edges.period),
    ]


def _journey(facts: Facts, edges: Edges, row: dict[str, Any]) -> int:
    model = facts.model
    if unknown := row.keys() - _ALLOWED or _NEEDED - row.keys():
        raise ValueError(
            f"A change has From, To and Change, and may have Arc, Product and Period. See {sorted(unknown)} in {row}."
        )
    tail = int(model.parts.places.find([name_key(row["From"])], user=False)[0])
    head = int(model.parts.places.find([name_key(row["To"])], user=True)[0])
    arcs = [] if NONE in (tail, head) else model.arc_set.matching(tail, head, name_key(row.get("Arc", "")))
    fits = (edges.step == Step.JOURNEY) & np.isin(edges.row, arcs)
    for title, names, column in (
        ("Product", [each.name for each in facts.network.products], edges.product),
        ("Period", model.horizon.periods if model.horizon else [], edges.period),
    ):
        if title in row:
            named = [number for number, name in enumerate(names) if name_key(name) == name_key(row[title])]
            fits &= np.isin(column, named)
    if (count := np.count_nonzero(fits)) != 1:
        advice = "Give its Arc, Product and Period too." if count else "Name an arc that is open to the product."
        raise ValueError(f"{count or 'No'} flows match {row}. {advice}")
    return int(fits.argmax())
