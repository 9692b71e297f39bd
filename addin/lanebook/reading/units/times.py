"""Numbers that are for a day, a month or a year, against the length of the model's periods."""

import math

from lanebook.cells.unit_words import TERMS, Term
from lanebook.problems import Problems
from lanebook.reading.horizon import Horizon
from lanebook.reading.units.stated import Stated
from lanebook.schema.measures import Of, Span


class Times:
    """`timed` has the numbers that name a time. If the periods do not show their length, the demands' time is it."""

    def __init__(self, timed: list[tuple[Stated, Term]], horizon: Horizon | None, problems: Problems) -> None:
        self._timed = [(stated, time) for stated, time in timed if horizon or stated.measure.top is not Of.PERIODS]
        self._problems = problems
        self._count = len(horizon.periods) if horizon else 1
        self._period: Term | None = TERMS[horizon.length] if horizon and horizon.length else None
        self._because = ""
        lengths = [(stated, time) for stated, time in self._timed if time.family in ("clock", "calendar")]
        telling = [each for each in lengths if each[0].measure.top is Of.DEMAND]
        if self._count == 1:
            telling += sorted(lengths, key=lambda each: each[0].measure.span is not Span.PERIOD)
        if self._period is None and telling:
            first, self._period = telling[0]
            self._because = f", like the {first.name} in {first.where}"

    def factors(self) -> list[tuple[Stated, float]]:
        return [(stated, self._factor(stated, time)) for stated, time in self._timed]

    def _factor(self, stated: Stated, time: Term) -> float:
        span = stated.measure.span
        periods = self._periods_in(time)
        if periods is None and self._period is None:
            remedy = "Set Period length in Settings."
            return self._fault(
                stated, f"{_says(stated, time)}, but the periods do not show how long they are. {remedy}"
            )
        if stated.measure.top is Of.PERIODS:
            length = self._period.text if self._period else "period"
            return periods or self._mismatch(stated, time, f"Give it in {length}s, and change the unit.")
        if span in (Span.PERIOD, Span.ACCRUING):
            if time.family == "horizon" and self._count > 1:
                return self._fault(stated, _in_total(stated))
            if periods and (periods == 1 or span is Span.ACCRUING):
                return 1 / periods
            return self._mismatch(stated, time, "Give the amount for one period, and change the unit.")
        times = self._count / periods if periods else math.nan
        if math.isclose(times, 1) or (span is Span.ONCE and times.is_integer()):
            return times
        if span is Span.ONCE and self._count == 1 and periods:
            return times
        return self._mismatch(
            stated, time, f"It counts once for all {self._count:,} periods: give that amount, and change the unit."
        )

    def _periods_in(self, time: Term) -> float | None:
        """None if that is not exact, as for the days of a month."""
        if time.family == "period":
            return 1.0
        if time.family == "horizon":
            return float(self._count)
        if self._period is None or self._period.family != time.family:
            return None
        return time.size / self._period.size

    def _mismatch(self, stated: Stated, time: Term, remedy: str) -> float:
        period = f", but a period is a {self._period.text} here{self._because}" if self._period else ""
        return self._fault(stated, f"{_says(stated, time)}{period}. {remedy}")

    def _fault(self, stated: Stated, message: str) -> float:
        self._problems.error(stated.where, message, (stated.column.where, "time"))
        return 1.0


def _says(stated: Stated, time: Term) -> str:
    if stated.measure.top is Of.PERIODS:
        return f"{stated.name} is in {time.text}s"
    return f"{stated.name} is per {time.text}"


def _in_total(stated: Stated) -> str:
    fact = f"{stated.name} is given in total, but it counts in each period."
    if stated.measure.top is Of.GOODS:
        return f"{fact} Give the amount for one period, or make the total a row of Constraints with no Period."
    return f"{fact} Give the amount for one period, and change the unit."
