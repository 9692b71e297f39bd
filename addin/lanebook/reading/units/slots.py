"""Matches the terms of a unit to the parts of what a column measures."""

from dataclasses import dataclass

from lanebook.cells.unit_words import Dimension, Term
from lanebook.reading.units.stated import Stated
from lanebook.schema.measures import Of, Span

_GOODS = (Of.GOODS, Of.DEMAND, Of.ATTRIBUTE)
_DIMENSIONS = {
    **dict.fromkeys(_GOODS, (Dimension.GOODS, None)),
    Of.WEIGHED: (Dimension.GOODS, Dimension.MONEY, Dimension.DISTANCE, Dimension.TIME),
    Of.VEHICLE: (Dimension.GOODS,),
    Of.MONEY: (Dimension.MONEY, None),
    Of.DISTANCE: (Dimension.DISTANCE,),
    Of.PERIODS: (Dimension.TIME,),
    Of.SECONDS: (Dimension.TIME,),
    Of.SHARE: (Dimension.SHARE,),
    Of.NORTH: (Dimension.ANGLE,),
    Of.EAST: (Dimension.ANGLE,),
    Of.NUMBER: (),
}
_AN_HOUR = 3600


class MisfitError(Exception):
    """The unit cannot be that of the column. The text says so, with the remedy."""


@dataclass(frozen=True, eq=False)
class Slot:
    """One part of a measure, such as the `per quantity` of a price, with the `term` that is stated for it, if any."""

    stated: Stated
    of: Of
    term: Term | None
    divides: bool = False


def slots_of(stated: Stated) -> tuple[list[Slot], Term | None]:
    """And the time that the numbers are said to be for."""
    measure = stated.measure
    top = stated.unit.top
    per = list(stated.unit.per)
    _check_against_heading(stated)
    if top and _is_a_span(top) and measure.span is not Span.NONE:
        per.append(top)
        top = None
    if top and top.dimension is Dimension.GOODS and measure.top is Of.MONEY and measure.per:
        per.insert(0, top)  # A "Price (t)" is a price per t.
        top = None
    if top and top.dimension is Dimension.DISTANCE and measure.top is Of.MONEY and not stated.own:
        top = None  # Distances may stand in for costs, and the layout has said so.
    if top and top.dimension is Dimension.SHARE and measure.top is Of.ATTRIBUTE and measure.per:
        return [Slot(stated, Of.SHARE, top)], None
    if top and top.multiple != 1 and measure.top is Of.WEIGHED:
        raise MisfitError(f"{stated.name} is in {top.text}. Give it in the unit of Weight × flow, with no multiple.")
    if top and not _suits(top, measure.top):
        raise MisfitError(_misfit(stated, top))

    slots = [Slot(stated, measure.top, top)]
    for of in measure.per:
        fitting = [term for term in per if term.dimension in _DIMENSIONS[of]]
        slots.append(Slot(stated, of, next(iter(fitting), None), divides=True))
        per = [term for term in per if term not in fitting[:1]]
    # "Total cost" does not say over which time.
    times = [term for term in per if term.dimension is Dimension.TIME]
    times = [term for term in times if term.family != "horizon"] or times
    for term in per:
        is_idle = term.family in ("horizon", "period")
        if term.dimension is not Dimension.TIME or (measure.span is Span.NONE and not is_idle):
            raise MisfitError(_misfit(stated, term))
    time = times[0] if times and measure.span is not Span.NONE else None
    return [slot for slot in slots if slot.of not in (Of.VEHICLE, Of.WEIGHED)], time


def _is_a_span(term: Term) -> bool:
    """Goods may be counted in hours of work, but not in months."""
    return term.dimension is Dimension.TIME and not (term.family == "clock" and term.base <= _AN_HOUR)


def _suits(term: Term, of: Of) -> bool:
    if of in (Of.GOODS, Of.DEMAND) and not _is_a_span(term) and term.dimension in (Dimension.MONEY, Dimension.TIME):
        return True
    if of in (Of.NORTH, Of.EAST):
        return term.dimension is Dimension.ANGLE and term.family in ("", "north" if of is Of.NORTH else "east")
    if of is Of.SECONDS:
        return term.family == "clock"
    return term.dimension in _DIMENSIONS[of]


def _check_against_heading(stated: Stated) -> None:
    """A cell may well be typed in kg under a header in t. A format that differs from the header is left over."""
    own = stated.own.top
    heading = stated.column.heading.top
    if own is None or heading is None or heading.is_guess or own.dimension is not heading.dimension:
        return
    if not stated.is_only_a_format or own.dimension in (Dimension.SHARE, Dimension.ANGLE):
        return
    if own.dimension is Dimension.MONEY and own.multiple == 1 and own.fits(heading):
        return
    if not own.is_same(heading):
        raise MisfitError(
            f"The number format shows {own.text}, but the header says {heading.text}. Change the one that is wrong."
        )


def _misfit(stated: Stated, term: Term) -> str:
    name = stated.name
    measure = stated.measure
    if term.dimension is Dimension.SHARE:
        remedy = "Type the amount itself, or a formula that works it out, and format the cell as a number."
        return f"{name} is given in {term.text}. A percentage is a share, and this does not say of what. {remedy}"
    if term.family in ("north", "east"):
        return f"A {name} cannot be {term.text}. Check whether Latitude and Longitude are swapped."
    if term.dimension is Dimension.GOODS and term in stated.unit.per:
        fact = f"{name} is given per {term.text}, but it counts {measure}."
    else:
        fact = f'{name} counts {measure}, so its unit cannot be "{stated.unit}".'
    return f"{fact} Give it that way, or move the numbers to the column that is meant."
