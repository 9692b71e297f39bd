"""What lies under and behind the picture: outlines, colours, and the layout of diagrams."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lanebook.hosts.templates import TEMPLATES, template_path
from lanebook.html_report.colours import PALETTE, colours_of_suppliers
from lanebook.html_report.diagrams.ribbons import diagram_of
from lanebook.html_report.diagrams.schematic import with_made_up_points
from lanebook.html_report.maps.backdrop import backdrop_of
from lanebook.html_report.maps.extent import Extent, extent_of
from lanebook.html_report.maps.outlines import outlines_in
from lanebook.results.movements import Movements, summed_lanes
from tests.support.books import read_back


def on_land(shores, latitude, longitude):
    """By counting the shores that a line due east crosses."""
    crossings = np.zeros(len(latitude), int)
    for ring in map(np.array, shores):
        for (south, west), (north, east) in zip(ring, np.roll(ring, 1, axis=0), strict=True):
            if south != north:
                is_level = (south > latitude) != (north > latitude)
                crossings += is_level & (longitude < west + (latitude - south) * (east - west) / (north - south))
    return crossings % 2 == 1


@pytest.mark.parametrize(
    ("land", "water"),
    [
        pytest.param([(58.38, 26.72), (58.45, 22.6)], [(57.6, 23.6), (58.7, 27.45)], id="an island and a lake"),
        pytest.param([(50.08, 14.42), (50.1, 14.5)], [], id="far from any coast"),
        pytest.param([(-17.8, 178.0), (-13.6, -172.45)], [(-15.0, -179.0)], id="across the date line"),
        pytest.param([(40, -100), (-25, 135), (55, 80), (0, 22)], [(30, -40), (-20, 80)], id="the whole world"),
    ],
)
def test_known_points_lie_on_land_or_in_water(land, water):
    latitude, longitude = np.array(land + water, float).T
    extent = extent_of(latitude, longitude)
    shores = outlines_in(extent.with_surroundings())["shores"]
    assert on_land(shores, latitude, extent.unwrapped(longitude)).tolist() == [True] * len(land) + [False] * len(water)
    assert sum(map(len, shores)) < 150_000


def test_only_what_is_near_the_plan_is_taken():
    backdrop = backdrop_of(Extent(57.5, 24.0, 59.5, 27.0))
    (south, west), (north, east) = backdrop["surroundings"]
    latitude, longitude = np.concatenate(backdrop["shores"] + backdrop["borders"]).T
    assert south - 1 < latitude.min() < latitude.max() < north + 1 < 65
    assert west - 1 < longitude.min() < longitude.max() < east + 1 < 37
    # The border of Estonia and Latvia runs through Valga.
    assert np.abs(np.concatenate(backdrop["borders"]) - [57.78, 26.03]).sum(axis=1).min() < 0.1
    names = [name for name, *_ in backdrop["towns"]]
    assert names.index("Riga") < names.index("Tartu")
    assert "Berlin" not in names


def test_the_places_of_the_examples_lie_on_land():
    points = []
    for name in TEMPLATES:
        for titles, *rows in filter(None, read_back(template_path(name)).values()):
            if "Latitude" in titles:
                points += [(row[titles.index("Latitude")], row[titles.index("Longitude")]) for row in rows]
    latitude, longitude = np.array([point for point in points[::10] if all(point)]).T
    shores = outlines_in(extent_of(latitude, longitude).with_surroundings())["shores"]
    assert len(latitude) > 1_000
    assert on_land(shores, latitude, longitude).mean() > 0.995


def movements(lanes=(), count=0, **given):
    tail, head, quantity = np.array(lanes or np.empty((0, 3))).T
    blank = {name: np.full(count, np.nan) for name in ("load", "supplier", "cost_to_serve", "latitude", "longitude")}
    return Movements(summed_lanes(tail.astype(int), head.astype(int), quantity), **blank | given)


@pytest.mark.parametrize("side", [3, 5])
def test_neighbouring_suppliers_never_share_a_colour(side):
    north, east = np.divmod(np.arange(side**2), side)
    plan = movements(supplier=np.arange(side**2), latitude=north * 0.1, longitude=east * 0.1)
    colours = colours_of_suppliers([plan.supplier], plan)
    assert len(set(colours.values())) == len(PALETTE)
    for one, other in itertools.combinations(colours, 2):
        assert colours[one] != colours[other] or max(abs(north[one] - north[other]), abs(east[one] - east[other])) > 1


@given(st.integers(0, 2**32 - 1), st.sampled_from([4, 60]))
def test_a_flow_diagram_shows_every_unit_and_no_two_bars_overlap(seed, users):
    random = np.random.default_rng(seed)
    lanes = [(source, hub, random.uniform(1, 99)) for source in (0, 1) for hub in (2, 3, 4) if random.random() < 0.7]
    lanes += [(random.integers(5), 5 + user, random.uniform(0.001, 30)) for user in range(users)]
    diagram = diagram_of(movements(lanes).lanes, [f"Place {number}" for number in range(5 + users)])
    assert sum(ribbon.quantity for ribbon in diagram.ribbons) == pytest.approx(sum(lane[2] for lane in lanes))
    assert all(ribbon.tail.across < ribbon.head.across for ribbon in diagram.ribbons)
    groups = [int(post.name.split()[0]) for post in diagram.posts if post.name.endswith("other users")]
    assert sum(groups) + sum(post.place >= 5 for post in diagram.posts) >= users
    assert len(diagram.posts) <= 25
    for upper, lower in itertools.pairwise(sorted(diagram.posts, key=lambda post: (post.across, post.top))):
        assert upper.across < lower.across or upper.top + upper.height < lower.top < diagram.height


def test_a_ring_has_no_flow_diagram_and_its_schematic_is_round():
    ring = movements([(place, (place + 1) % 12, 1) for place in range(12)], count=13)
    assert diagram_of(ring.lanes, list("abcdefghijklm")) is None
    (drawn,) = with_made_up_points([ring])
    assert np.hypot(drawn.latitude[:12], drawn.longitude[:12]) == pytest.approx(1, abs=0.05)
    assert np.isnan(drawn.latitude[12])
