"""What the summary's map shows: the main lanes, the users in their supplier's colour, and the sites by name."""

import math
from dataclasses import replace

import numpy as np

from lanebook.results.chart_data import Plot
from lanebook.results.drawings import COLOURS, Pen
from lanebook.results.facts import Facts
from lanebook.results.map_canvas import Canvas
from lanebook.results.movements import Lanes, Movements, movements_of_plan
from lanebook.results.pages import BLACK, GREY, RED
from lanebook_solvers.model.arrays import NONE, Flags, Ints
from lanebook_solvers.model.ledger import Payment

_MOST_DOTS = 2_000
_FEW_DOTS = 200
_FEW_SUPPLIERS = 8
_FEW_UNUSED = 3
_MOST_LANES = 60
_MOST_TO_BUILD = 1_000
_MOST_LABELS = 40
"""Each is a series of its own."""
_LONGEST_LABEL = 30
_OTHERS = "808080"
_UNUSED = "DADADA"
_DOT = Pen(_OTHERS, marker="circle", marker_size=6)
_LANE_COLOUR = "A3AEB9"
_LANE_WIDTHS = {"Small lanes": 1.0, "Middling lanes": 1.75, "Large lanes": 3.5}
"""For the thirds of the largest lane's quantity."""
_UNSERVED = Pen(BLACK, marker="triangle", marker_size=7)


def plan_map(facts: Facts) -> Plot | None:
    """None unless two places in use have coordinates."""
    network = facts.network.shared
    moved = movements_of_plan(facts)
    is_located = moved.is_located
    lanes = moved.lanes.take(is_located[moved.lanes.tail] & is_located[moved.lanes.head])
    users = np.flatnonzero(is_located & (moved.supplier != NONE))
    if not len(lanes) and len(users) < 2:
        return None
    sites = np.union1d(network.sources.place, network.hubs.place)
    sites = sites[is_located[sites]]
    unserved = network.users.place[facts.demand.any(axis=0)]
    unserved = np.setdiff1d(unserved[is_located[unserved]], np.append(users, lanes.head))
    shown = np.concatenate([users, unserved, sites, lanes.tail, lanes.head])
    canvas = Canvas(moved.longitude, moved.latitude, shown)
    canvas.scale_bar()
    main_lanes, is_built = _main_lanes(facts, lanes)
    _draw_lanes(canvas, main_lanes, is_built)

    colours = _colours(moved.supplier[users])
    every = max(math.ceil((len(users) + len(unserved)) / _MOST_DOTS), 1)
    _draw_users(canvas, facts, moved, users[::every], colours)
    canvas.dots("Not served", unserved[::every], _UNSERVED)
    labels_left = _draw_sites(canvas, facts, moved, sites, colours)
    if len(users) + len(unserved) <= labels_left:
        for user in np.setdiff1d(np.append(unserved, users), sites).tolist():
            dot = replace(_DOT, colour=colours.get(moved.supplier[user], _OTHERS))
            canvas.labelled(_label(facts, user), user, _UNSERVED if user in unserved else dot, is_needed=False)

    title = ("Users by source" if colours else "Users") + (f" (1 in {every})" if every > 1 else "")
    if len(lanes):
        title += ", and lanes by volume" if len(main_lanes) == len(lanes) else ", and the largest lanes"
    title += ". Red lanes are to build" if is_built.any() else ""
    return canvas.plot(title + (". Triangles get nothing" if len(unserved) else ""))


def _draw_lanes(canvas: Canvas, lanes: Lanes, is_built: Flags) -> None:
    third = np.ceil(len(_LANE_WIDTHS) * (lanes.quantity / lanes.quantity.max(initial=0)))
    for colour, ending, are_built in ((_LANE_COLOUR, "", False), (RED, " to build", True)):
        for number, (name, width) in enumerate(_LANE_WIDTHS.items(), 1):
            own = lanes.take((third == number) & (is_built == are_built))
            canvas.strokes(name + ending, own.tail, own.head, Pen(colour, line_width=width))


def _main_lanes(facts: Facts, lanes: Lanes) -> tuple[Lanes, Flags]:
    """The largest, and those whose Fixed cost the plan pays; and which of them are the latter."""
    arcs = facts.network.shared.arcs
    paid = facts.ledger.lines(Payment.ARC_OPENING).row
    count = len(facts.network.places)
    is_built = np.isin(lanes.tail * count + lanes.head, arcs.tail[paid] * count + arcs.head[paid])
    is_drawn = np.arange(len(lanes)) < np.where(is_built, _MOST_TO_BUILD, _MOST_LANES)
    return lanes.take(is_drawn), is_built[is_drawn]


def _colours(suppliers: Ints) -> dict[int, str]:
    """By place, for the suppliers that have the most users. None if many have hardly any, as along a pipeline."""
    places, user_counts = np.unique(suppliers[suppliers != NONE], return_counts=True)
    if len(places) > max(_FEW_SUPPLIERS, len(suppliers) / 2):
        return {}
    return dict(zip(places[np.argsort(-user_counts, kind="stable")].tolist(), COLOURS, strict=False))


def _draw_users(canvas: Canvas, facts: Facts, moved: Movements, users: Ints, colours: dict[int, str]) -> None:
    dot = _DOT if len(users) <= _FEW_DOTS else replace(_DOT, marker_size=3)
    supplier = moved.supplier[users]
    canvas.dots("Other users", users[~np.isin(supplier, list(colours))], dot)
    for place, colour in colours.items():
        canvas.dots(f"Users of {facts.network.places[place]}", users[supplier == place], replace(dot, colour=colour))
    if len(users) <= _FEW_DOTS:
        canvas.keep_clear(users)


def _draw_sites(canvas: Canvas, facts: Facts, moved: Movements, sites: Ints, colours: dict[int, str]) -> int:
    """Sources are squares, hubs diamonds, and those not in use are pale. Returns how many more labels may follow."""
    is_source = facts.network.shared.source_at != NONE
    is_used = np.isin(np.arange(len(is_source)), moved.lanes.tail) | (moved.load > 0)
    sites = sites[np.lexsort((-moved.load[sites], ~is_source[sites], ~is_used[sites]))]
    has_few = is_used[sites].sum() <= _MOST_LABELS / 2
    # Many candidates that were passed over would crowd out the sites that matter.
    names_all_unused = (~is_used[sites]).sum() <= _FEW_UNUSED
    used_today = set(np.unique(facts.model.current).tolist())
    canvas.keep_clear(sites[:_MOST_LABELS])
    labelled = []
    candidates = sites[:_MOST_LABELS]
    if has_few and len(candidates):
        # All get a label, so those by the edges choose first: they have the fewest sides to choose from.
        east = moved.longitude[candidates]
        candidates = candidates[np.argsort(-np.abs(east - east.mean()), kind="stable")]
    for site in candidates.tolist():
        if not (is_used[site] or names_all_unused or site in used_today):
            continue
        name = _label(facts, site) + ("" if is_used[site] else " (not used)")
        pen = _site_pen(colours.get(site, GREY) if is_used[site] else _UNUSED, is_source=is_source[site])
        if canvas.labelled(name, site, pen, is_needed=has_few or is_source[site]):
            labelled.append(site)
    rest = np.setdiff1d(sites[:_MOST_DOTS], labelled)
    for colour, state, are_used in ((_UNUSED, "not used", False), (GREY, "in use", True)):
        for kind, are_sources in (("Sources", True), ("Hubs", False)):
            own = rest[(is_used[rest] == are_used) & (is_source[rest] == are_sources)]
            canvas.dots(f"{kind} {state}", own, replace(_site_pen(colour, is_source=are_sources), marker_size=5))
    return _MOST_LABELS - len(labelled)


def _site_pen(colour: str, *, is_source: bool) -> Pen:
    return Pen(colour, marker="square" if is_source else "diamond", marker_size=9, outline=BLACK)


def _label(facts: Facts, place: int) -> str:
    name = facts.network.places[place]
    return name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…"
