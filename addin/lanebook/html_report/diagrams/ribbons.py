"""Lays out a flow diagram, for a plan without coordinates.

Places stand in columns, as bars whose height is what passes them, and lanes are ribbons between the bars. Across, a
position is a percentage, so that the diagram fits any width. Down, it is in pixels.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lanebook.html_report.diagrams.columns import DrawnLane, columns_of
from lanebook.html_report.number_texts import texts_of
from lanebook.results.formats import Shown
from lanebook.results.movements import Lanes, largest_senders, summed_lanes
from lanebook_solvers.model.arrays import NONE, totals

_MOST_ENDS = 30
_MOST_LANES = 150
_MOST_COLUMNS = 6
_LONGEST_NAME = 28
_HEIGHT_OF_THE_FLOW = 300.0
"""Of the column through which the most passes, without its gaps."""
_LEAST_SLOT = 14.0
"""A name needs this much, however little its place gets."""
_GAP = 8.0
_THINNEST = 1.0
_MARGIN = 0.8


@dataclass(frozen=True)
class Post:
    """The bar of a place. One that stands for several small users has no `place`."""

    name: str
    volume: str
    place: int
    across: float
    top: float
    height: float

    @property
    def short_name(self) -> str:
        return self.name if len(self.name) <= _LONGEST_NAME else f"{self.name[: _LONGEST_NAME - 1]}…"


@dataclass(frozen=True)
class Ribbon:
    tail: Post
    head: Post
    quantity: float
    outline: str


@dataclass(frozen=True)
class Diagram:
    posts: list[Post]
    ribbons: list[Ribbon]
    height: float
    column_count: int
    lanes_left_out: int

    @property
    def last_posts(self) -> list[Post]:
        return [post for post in self.posts if post.across == self.posts[-1].across]


def diagram_of(lanes: Lanes, names: Sequence[str]) -> Diagram | None:
    """Of at least one lane. None if they form a ring, or need too many columns."""
    lanes, groups = _with_small_ends_grouped(lanes, len(names))
    drawn = list(map(DrawnLane, lanes.tail.tolist(), lanes.head.tolist(), lanes.quantity.tolist()))[:_MOST_LANES]
    columns = columns_of(drawn)
    if columns is None or len(columns) > _MOST_COLUMNS:
        return None
    passing = _passing(drawn)
    scale = _HEIGHT_OF_THE_FLOW / max(sum(passing[node] for node in column) for column in columns)
    slots = {node: max(scale * quantity, _LEAST_SLOT) for node, quantity in passing.items()}
    height = max(sum(slots[node] + _GAP for node in column) for column in columns)
    volumes = dict(zip(passing, texts_of(Shown.WEIGHED, list(passing.values())), strict=True))

    posts = {}
    for number, column in enumerate(columns):
        across = _MARGIN + (100 - 2 * _MARGIN) * number / (len(columns) - 1)
        gap = (height - sum(slots[node] for node in column)) / len(column)
        top = gap / 2
        for node in column:
            name, place = (f"{groups[node]:,} other users", NONE) if node in groups else (names[node], node)
            own = max(scale * passing[node], _THINNEST)
            posts[node] = Post(name, volumes[node], place, across, top + (slots[node] - own) / 2, own)
            top += slots[node] + gap
    ribbons = _ribbons(drawn, posts, scale)
    return Diagram(list(posts.values()), ribbons, height, len(columns), len(lanes) - len(drawn))


def _with_small_ends_grouped(lanes: Lanes, place_count: int) -> tuple[Lanes, dict[int, int]]:
    """Of many places that send nothing on, the smaller become one for each supplier. Also returns the groups' sizes."""
    received = totals(lanes.head, lanes.quantity, place_count)
    ends = np.setdiff1d(lanes.head, lanes.tail)
    if len(ends) <= _MOST_ENDS:
        return lanes, {}
    small = ends[np.argsort(-received[ends], kind="stable")[_MOST_ENDS // 2 :]]
    group = place_count + largest_senders(lanes, place_count)[small]
    sizes = {node: size for node, size in Counter(group.tolist()).items() if size > 1}
    has_company = np.isin(group, list(sizes))
    node = np.arange(place_count)
    node[small[has_company]] = group[has_company]
    return summed_lanes(lanes.tail, node[lanes.head], lanes.quantity), sizes


def _passing(drawn: list[DrawnLane]) -> dict[int, float]:
    """By node: the more of what arrives and what leaves."""
    arriving = defaultdict[int, float](float)
    leaving = defaultdict[int, float](float)
    for lane in drawn:
        leaving[lane.tail] += lane.quantity
        arriving[lane.head] += lane.quantity
    return {node: max(arriving[node], leaving[node]) for node in {*arriving, *leaving}}


def _ribbons(drawn: list[DrawnLane], posts: dict[int, Post], scale: float) -> list[Ribbon]:
    """On each side of a post the ribbons lie in the order of their other ends, so that they do not cross there."""
    meeting = defaultdict(list)
    for lane in drawn:
        for own, other in ((lane.tail, lane.head), (lane.head, lane.tail)):
            meeting[own, own == lane.tail].append((posts[other].top, lane))
    tops = {}
    for (node, _), side in meeting.items():
        top = posts[node].top
        for _, lane in sorted(side):
            tops[lane, node] = top
            top += scale * lane.quantity
    ribbons = []
    for lane in drawn:
        start = (posts[lane.tail].across, tops[lane, lane.tail])
        end = (posts[lane.head].across, tops[lane, lane.head])
        outline = _outline(start, end, max(scale * lane.quantity, _THINNEST))
        ribbons.append(Ribbon(posts[lane.tail], posts[lane.head], lane.quantity, outline))
    return ribbons


def _outline(start: tuple[float, float], end: tuple[float, float], thickness: float) -> str:
    """An SVG path: out along the upper edge, and back along the lower."""

    def edge(one: tuple[float, float], other: tuple[float, float], drop: float) -> str:
        middle = (one[0] + other[0]) / 2
        points = [one, (middle, one[1]), (middle, other[1]), other]
        first, *rest = (f"{across:.2f},{down + drop:.1f}" for across, down in points)
        return f"{first} C{' '.join(rest)}"

    return f"M{edge(start, end, 0)} L{edge(end, start, thickness)} Z"
