"""Settles which rows and columns of a block are places and which are margins, by its numbers as well as its words."""

import math
from collections.abc import Callable
from typing import Any

from lanebook.cells.grids import Area
from lanebook.cells.names import name_text
from lanebook.layout.blocks import Block, Edge
from lanebook.layout.words import AMOUNTS, TOTAL, UNKNOWN, is_decided, number_in

_OPPOSITE = {"Capacity": "Demand", "Demand": "Capacity"}
_Number = Callable[[int, int], float | None]
"""The number at an index of one edge and an index of the other."""


def settle(block: Block, chosen: dict[str, Area]) -> Block:
    """`chosen` has the ranges that Settings names as the Capacity or the Demand."""

    def number(row: int, column: int) -> float | None:
        return number_in(block.sheet.at(row, column))

    _set_apart_outcomes(block)
    for meaning, area in chosen.items():
        _choose(block, meaning, area)
    views = [(block.across, block.side, lambda column, row: number(row, column)), (block.side, block.across, number)]
    for step in (_reclaim_places, _find_other_margin, _set_apart_strangers):
        for edge, other, at in views:
            step(edge, other, at)
    _find_unnamed_margins(block, number)
    return block


def _amounts(edge: Edge) -> list[int]:
    return [index for index, (meaning, _) in edge.margins.items() if meaning in AMOUNTS]


def _make_margin(edge: Edge, index: int, meaning: str) -> None:
    heading: Any = edge.places.pop(index) if index in edge.places else edge.margins[index][1]
    edge.margins[index] = meaning, name_text(heading)


def _set_apart_outcomes(block: Block) -> None:
    """A margin that Solver's cells add up to is a total, whatever it is headed. So is such a line beside data."""
    at = block.sheet.at
    rows = list(block.side.places)
    columns = list(block.across.places)
    is_answer = block.is_decided
    for column in [*block.across.margins, *([] if is_answer else columns)]:
        if is_decided([at(row, column) for row in rows]):
            _make_margin(block.across, column, TOTAL)
    for row in [*block.side.margins, *([] if is_answer else rows)]:
        if is_decided([at(row, column) for column in columns]):
            _make_margin(block.side, row, TOTAL)


def _choose(block: Block, meaning: str, area: Area) -> None:
    """The range becomes that margin, and no other margin keeps the meaning."""
    for edge in (block.side, block.across):
        for index in [index for index, (old, _) in edge.margins.items() if old == meaning]:
            _make_margin(edge, index, UNKNOWN)
    if area.sheet == block.sheet.name and block.area.holds(area.bottom, area.right):
        is_column = area.left == area.right
        edge = block.across if is_column else block.side
        index = area.right if is_column else area.bottom
        if index in edge.places or index in edge.margins:
            _make_margin(edge, index, meaning)


def _reclaim_places(edge: Edge, other: Edge, at: _Number) -> None:
    """A customer may be called Price Chopper. It is a place if it has a demand that is not just a sum."""
    for amount in _amounts(other)[:1]:
        for index, (meaning, heading) in list(edge.margins.items()):
            sums = [
                sum(at(each, amount) or 0 for each in edge.places),
                sum(at(index, each) or 0 for each in other.places),
            ]
            sums = sums if meaning in (TOTAL, *AMOUNTS) else []
            is_only_amount = _amounts(edge) == [index]
            if (
                heading
                and not is_only_amount
                and (own := at(index, amount))
                and not any(math.isclose(own, total) for total in sums)
            ):
                del edge.margins[index]
                edge.places = dict(sorted((edge.places | {index: heading}).items()))


def _find_other_margin(edge: Edge, other: Edge, at: _Number) -> None:
    """Beside a Supply column, the one last row without a supply is the demand, whatever it is called."""
    if _amounts(edge) or len(_amounts(other)) != 1 or len(edge.places) < 2 or len(other.places) < 2:
        return
    (amount,) = _amounts(other)
    *others, last = edge.places
    if at(last, amount) is None and None not in [
        *(at(each, amount) for each in others),
        *(at(last, each) for each in other.places),
    ]:
        _make_margin(edge, last, _OPPOSITE[other.margins[amount][0]])


def _set_apart_strangers(edge: Edge, other: Edge, at: _Number) -> None:
    """What stands beyond the Supply column and has no demand is not a place."""
    if _amounts(edge) and _amounts(other) and min(edge.places, default=0) < (border := min(_amounts(edge))):
        for index in [index for index in edge.places if index > border and at(index, _amounts(other)[0]) is None]:
            _make_margin(edge, index, UNKNOWN)


def _find_unnamed_margins(block: Block, number: _Number) -> None:
    """A last column and a last row of equal sums, around an empty corner, are supply and demand."""
    side = block.side
    across = block.across
    if side.margins or across.margins or len(side.places) < 3 or len(across.places) < 3:
        return
    *rows, last_row = side.places
    *columns, last_column = across.places
    if number(last_row, last_column) is None:
        supply = [number(row, last_column) for row in rows]
        demand = [number(last_row, column) for column in columns]
        if all(supply) and all(demand) and math.isclose(sum(filter(None, supply)), sum(filter(None, demand))):
            _make_margin(across, last_column, "Capacity")
            _make_margin(side, last_row, "Demand")
