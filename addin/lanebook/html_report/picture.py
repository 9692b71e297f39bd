"""Chooses how a plan is drawn: on a map, as a flow diagram, or else as a schematic."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lanebook.html_report.colours import colours_of_suppliers, with_other_senders
from lanebook.html_report.diagrams.ribbons import Diagram, diagram_of
from lanebook.html_report.diagrams.schematic import with_made_up_points
from lanebook.html_report.maps.backdrop import backdrop_of, blank_backdrop, extent_of_all, suits_a_map
from lanebook.html_report.script_data import data_of, points_by_view
from lanebook.html_report.views import View, telling_suppliers, views_of
from lanebook.results.facts import Facts
from lanebook.results.movements import Movements
from lanebook.results.report import Report
from lanebook_solvers.model.arrays import NONE, Ints


@dataclass(frozen=True)
class Picture:
    """`kind` is `map`, `diagram` or `schematic`. `diagrams` are by view, for those that have lanes."""

    kind: str
    views: list[View]
    colours: dict[int, str]
    data: dict[str, Any]
    diagrams: dict[int, Diagram]
    undrawn_count: int = 0
    """Of the places that the plan uses."""


def picture_of(report: Report, facts: Facts) -> Picture:
    views = views_of(report, facts)
    drawn = {number: view.movements for number, view in enumerate(views) if view.movements}
    plan = next(number for number, view in enumerate(views) if view.is_plan)
    suppliers = {number: telling_suppliers(facts, drawn[plan], each) for number, each in drawn.items()}
    colours = colours_of_suppliers(list(suppliers.values()), drawn[plan])
    data = data_of(report, facts, views, suppliers) | {"colours": colours}
    picture = Picture("map", views, colours, data, {})

    if not suits_a_map(drawn[plan]):
        names = facts.network.places
        attempts = {number: diagram_of(each.lanes, names) for number, each in drawn.items() if len(each.lanes)}
        diagrams = {number: diagram for number, diagram in attempts.items() if diagram}
        if len(diagrams) == len(attempts):
            colours = with_other_senders(colours, _senders_to_users(facts, drawn.values()))
            return replace(picture, kind="diagram", diagrams=diagrams, colours=colours)
        drawn = dict(zip(drawn, with_made_up_points(list(drawn.values())), strict=True))
        picture = replace(picture, kind="schematic")

    extent = extent_of_all(list(drawn.values()))
    data["backdrop"] = backdrop_of(extent) if picture.kind == "map" else blank_backdrop(extent)
    data["points"] = points_by_view(drawn, plan, extent)
    return replace(picture, undrawn_count=int((drawn[plan].is_in_use & ~drawn[plan].is_located).sum()))


def _senders_to_users(facts: Facts, drawn: Iterable[Movements]) -> Ints:
    is_user = facts.network.shared.user_at != NONE
    return np.concatenate([each.lanes.tail[is_user[each.lanes.head]] for each in drawn])
