"""Works out the factor that brings each number to the model's units."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from lanebook.cells.unit_words import TERMS, Dimension, Term
from lanebook.problems import Problems
from lanebook.reading.horizon import Horizon
from lanebook.reading.units.attributes import check_bare_amounts, given_as_shares
from lanebook.reading.units.slots import MisfitError, Slot, slots_of
from lanebook.reading.units.standards import Agreement, Standard
from lanebook.reading.units.stated import Figures, Stated, statements
from lanebook.reading.units.times import Times
from lanebook.reading.values import Values
from lanebook.schema.chosen import Labels
from lanebook.schema.fields import Kind
from lanebook.schema.measures import Of

SETTING_FOR = {Of.GOODS: "Unit", Of.MONEY: "Currency"}
ABSOLUTE = (Of.SECONDS, Of.SHARE, Of.NORTH, Of.EAST, Of.NUMBER)
"""These are in the same unit in every workbook."""

_KM = Standard(TERMS["km"], "Lanebook", "every workbook")
_DIGITS_KEPT = 15
"""As in Excel, so that 0.06 kt are 60 t and not a hair less."""


class Conversion:
    """`declared` has the units that Settings names. With `has_factors`, products are counted in units of their own."""

    def __init__(
        self,
        columns: Iterable[Figures],
        values: Values,
        declared: Mapping[Of, Standard] | None = None,
        horizon: Callable[[], Horizon | None] = lambda: None,
        *,
        has_factors: bool = False,
    ) -> None:
        self._values = values
        self._problems: Problems = values.problems
        self._factors: dict[Stated, float] = defaultdict(lambda: 1.0)
        self.standards: dict[Of, Term] = {}
        self._of_attributes: dict[str, str] = {}
        self._shares: frozenset[str] = frozenset()
        stated = [
            each for column in columns if column.field.measure.top is not Of.ANYTHING for each in statements(column)
        ]
        if not any(each.unit for each in stated):
            return
        slots, timed = self._slots(stated)
        self._shares = given_as_shares(slots)
        check_bare_amounts(slots, self._problems)
        self._agree([slot for slot in slots if slot.of not in (*ABSOLUTE, Of.PERIODS)], declared or {}, has_factors)
        for slot in slots:
            if slot.term and slot.of in ABSOLUTE:
                self._factors[slot.stated] *= slot.term.size
            elif slot.term and slot.of is Of.PERIODS:
                timed.append((slot.stated, slot.term))
        for each, factor in Times(timed, horizon(), self._problems).factors() if timed else ():
            self._factors[each] *= factor

    def changed(self) -> dict[Figures, list[Any]]:
        """The new values of the columns that have any."""
        changed: dict[Figures, list[Any]] = {}
        for stated, factor in self._factors.items():
            if not math.isclose(factor, 1):
                self._convert(stated, factor, changed.setdefault(stated.column, list(stated.column.cells.values)))
        return changed

    @property
    def labels(self) -> Labels:
        texts = {of: term.text for of, term in self.standards.items()}
        of_shares = dict.fromkeys(self._shares, texts[Of.GOODS]) if Of.GOODS in texts else {}
        money, goods, demand = (texts.get(of) for of in (Of.MONEY, Of.GOODS, Of.DEMAND))
        return Labels(money, goods, demand, self._of_attributes | of_shares, self._shares)

    def _slots(self, stated: list[Stated]) -> tuple[list[Slot], list[tuple[Stated, Term]]]:
        slots = []
        timed = []
        for each in stated:
            try:
                own, time = slots_of(each)
            except MisfitError as misfit:
                self._problems.error(each.where, str(misfit), (each.column.where, "unit"))
                continue
            slots += own
            if time:
                timed.append((each, time))
        return slots, timed

    def _agree(self, slots: list[Slot], declared: Mapping[Of, Standard], has_factors: bool) -> None:
        measures = {slot.stated.measure for slot in slots}
        demand_differs = any(measure.top is Of.DEMAND and Of.GOODS in measure.per for measure in measures)
        has_lumps = any(measure.top is Of.MONEY and Of.GOODS not in measure.per for measure in measures)
        groups: dict[tuple[Of, str | None], list[Slot]] = defaultdict(list)
        for slot in slots:
            of = Of.GOODS if slot.of is Of.DEMAND and not demand_differs else slot.of
            if of is Of.ATTRIBUTE and slot.stated.measure.attribute in self._shares:
                of = Of.GOODS
            groups[of, slot.stated.measure.attribute if of is Of.ATTRIBUTE else None].append(slot)
        for (of, attribute), group in groups.items():
            standard = _KM if of is Of.DISTANCE else declared.get(of)
            agreement = Agreement(
                group, standard, SETTING_FOR.get(of), self._problems, may_differ=has_factors and of is Of.GOODS
            )
            for slot, factor in agreement.factors(has_lumps=has_lumps):
                self._factors[slot.stated] *= factor
            if agreement.standard and attribute:
                self._of_attributes[attribute] = agreement.standard.term.text
            elif agreement.standard:
                self.standards[of] = agreement.standard.term

    def _convert(self, stated: Stated, factor: float, values: list[Any]) -> None:
        field = stated.column.field
        cells = stated.column.cells.take(stated.indices)
        any_number = replace(field, kind=Kind.NUMBER, least=-math.inf, most=math.inf)
        numbers = self._values.numbers(cells, any_number).tolist()
        if field.measure.top in (Of.NORTH, Of.EAST):
            numbers = list(map(abs, numbers))  # "-2.6 W" says west twice.
        converted = [float(f"{number * factor:.{_DIGITS_KEPT}g}") for number in numbers]
        if field.kind is Kind.WHOLE and (broken := [number for number in converted if number % 1 > 0]):
            message = (
                f"{field.name} is in {stated.unit}s, and comes to {broken[0]:.3g} periods. "
                "Give it in whole periods, and change the unit."
            )
            self._problems.error(stated.where, message, (stated.column.where, "time"))
            return
        for index, number in zip(stated.indices, converted, strict=True):
            if not math.isnan(number):
                values[index] = number
        self._tell(stated, factor, numbers)

    def _tell(self, stated: Stated, factor: float, numbers: list[float]) -> None:
        top = stated.measure.top
        is_a_content = top is Of.ATTRIBUTE and stated.unit.top and stated.unit.top.dimension is Dimension.SHARE
        if is_a_content or (top in ABSOLUTE and stated.own):
            return
        if top is Of.SHARE and all(number <= 1 for number in numbers):
            message = (
                f"The header says {stated.unit}, so {numbers[0]:g} was read as {numbers[0] * factor * 100:g}%. "
                "Type the % sign in the cells, to confirm that or to mean more."
            )
            self._problems.warn(stated.where, message, "small percentage")
            return
        change = f"multiplied by {factor:,.10g}" if abs(factor) >= 1 else f"divided by {1 / factor:,.10g}"
        message = f'{stated.name} is given as "{stated.unit}". It was {change}, to count {self._counted(stated)}.'
        self._problems.note(stated.where, message, (stated.column.where, "converted"))

    def _counted(self, stated: Stated) -> str:
        measure = stated.measure
        units = {Of.DEMAND: self.standards.get(Of.GOODS)} | self.standards
        texts = {of: term.text for of, term in units.items() if term}
        if text := self.labels.attributes.get(measure.attribute or ""):
            texts[Of.ATTRIBUTE] = text
        named = [texts.get(of, of.value) for of in (measure.top, *measure.per)]
        return f"{' per '.join(named)} {measure.span.value}".strip()
