"""The one unit of quantity, of money or of distance that a model is solved in, and how each column stands to it."""

from dataclasses import dataclass, replace

from lanebook.cells.grids import Address
from lanebook.cells.unit_words import VEHICLES, Dimension, Term
from lanebook.problems import Problems
from lanebook.reading.units.slots import Slot
from lanebook.schema.measures import Of


@dataclass(frozen=True)
class Standard:
    term: Term
    name: str
    """The column or setting that states it."""
    where: Address | str
    is_declared: bool = False
    """Whether it holds for all numbers that name no unit."""


class Agreement:
    """All the `slots` that count one thing. `setting` is the one that can declare their unit.

    With `may_differ`, products are counted in units of their own, so that another family is no fault.
    """

    def __init__(
        self, slots: list[Slot], declared: Standard | None, setting: str | None, problems: Problems, *, may_differ: bool
    ) -> None:
        self._slots = slots
        self._setting = setting
        self._problems = problems
        self._may_differ = may_differ
        self._named = [slot for slot in slots if slot.term and not slot.term.is_guess]
        self.standard = declared if declared and declared.term.family else self._chosen(declared)

    def factors(self, *, has_lumps: bool) -> list[tuple[Slot, float]]:
        """What the numbers of each slot are multiplied by. Reports what cannot be settled.

        `has_lumps` says whether some money is not paid per unit.
        """
        self._warn_of_guesses()
        if self.standard is None:
            return []
        errors = self._problems.error_count
        factors = [(slot, self._factor(slot, self.standard)) for slot in self._named]
        if self._problems.error_count == errors:
            self._check_bare(self.standard, has_lumps)
        return factors

    def _chosen(self, declared: Standard | None) -> Standard | None:
        """The plainest unit of the first family that is named, preferring that of the amounts themselves."""
        ranked = sorted(self._named, key=lambda slot: (not _term(slot).family, slot.divides))
        if not ranked:
            return declared
        first = _term(ranked[0])
        alike = [slot for slot in ranked if _term(slot).fits(first) and bool(_term(slot).family) == bool(first.family)]
        best = min(alike, key=lambda slot: (_term(slot).multiple != 1, slot.divides, _term(slot).base != 1))
        if declared and declared.term.multiple != 1:
            term = replace(_term(best), text=declared.term.text, multiple=declared.term.multiple)
            return replace(declared, term=term)
        is_declared = declared is not None and _term(best).multiple == 1
        return Standard(_term(best), best.stated.name, best.stated.where, is_declared)

    def _factor(self, slot: Slot, standard: Standard) -> float:
        term = _term(slot)
        if not term.fits(standard.term):
            self._report_other_family(slot, standard)
            return 1.0
        ratio = _ratio(term, standard)
        is_left_over = slot.stated.is_only_a_format and not slot.stated.column.heading.top and term.multiple == 1
        if is_left_over and slot.of is Of.MONEY and standard.is_declared and ratio != 1:
            message = (
                f"The number format shows {term.text}, but {standard.name} in {standard.where} is "
                f"{standard.term.text}. Name the right one in the header."
            )
            self._problems.error(slot.stated.where, message, (slot.stated.column.where, "unit"))
        return 1 / ratio if slot.divides else ratio

    def _report_other_family(self, slot: Slot, standard: Standard) -> None:
        term = _term(slot)
        fact = f"{_says(slot)}, but {standard.name} in {standard.where} has {standard.term.text}."
        kind = (slot.stated.column.where, "unit")
        if self._may_differ or (slot.stated.column.varies and slot.stated.own and slot.of is not Of.MONEY):
            message = f"{fact} Nothing was converted. That is right only if each product keeps to one unit."
            self._problems.note(slot.stated.where, message, kind)
            return
        unknown = f"how many {standard.term.text} make one {term.text}"
        remedy = f"Give it {'per' if slot.divides else 'in'} {standard.term.text}, so that all are in one unit."
        self._problems.error(slot.stated.where, f"{fact} Lanebook does not know {unknown}. {remedy}", kind)

    def _check_bare(self, standard: Standard, has_lumps: bool) -> None:
        """Numbers that name no unit are in the standard one, unless the others give reason to doubt it."""
        if standard.is_declared and standard.name == self._setting:
            return
        fitting = [slot for slot in self._named if _term(slot).fits(standard.term)]
        odd = [slot for slot in fitting if _ratio(_term(slot), standard) != 1 or _term(slot).multiple != 1]
        bare = [slot for slot in self._slots if slot.term is None]
        doubtful = [slot for slot in bare if self._doubts(slot, odd, fitting)]
        for slot in bare:
            others = [other for other in fitting if other.stated.column is slot.stated.column]
            if lone := [other for other in others if _term(other).size != 1]:
                self._report_bare(slot, lone[0])
                return
        # If no price says per what, another reading would change every cost by one factor, and leave the plan alone.
        is_only_a_scale = all(slot.divides for slot in doubtful) and not any(slot.divides for slot in fitting)
        if doubtful and is_only_a_scale and not has_lumps:
            message = (
                f"{doubtful[0].stated.name} was taken to be per {standard.term.text}, like {standard.name} in "
                f"{standard.where}. If it is not, the plan holds but its cost is wrong. Name the unit in the header."
            )
            self._problems.warn(doubtful[0].stated.where, message)
        elif doubtful:
            self._report_bare(min(doubtful, key=lambda slot: slot.divides), odd[0])
        elif bare:
            self._warn_of_odd_goods(fitting)

    @staticmethod
    def _doubts(bare: Slot, odd: list[Slot], named: list[Slot]) -> bool:
        """A freight that names no currency is in that of the prices, whatever the fixed costs are in."""
        alike = [slot for slot in named if _kind(slot) == _kind(bare)]
        return bool(odd) and not (alike and all(slot not in odd for slot in alike))

    def _report_bare(self, bare: Slot, other: Slot) -> None:
        remedy = "Name its unit in its header"
        if self._setting:
            remedy += f", or set {self._setting} in Settings to the unit of all numbers that name none"
        lack = "does not say per what" if bare.divides else "names no unit here"
        message = f"{bare.stated.name} {lack}, while in {other.stated.where} {_says(other)}. {remedy}."
        self._problems.error(bare.stated.where, message)

    def _warn_of_odd_goods(self, named: list[Slot]) -> None:
        """A freight per truck, or a demand in euros, suits only amounts that are counted that way too."""
        if not named or named[0].of not in (Of.GOODS, Of.DEMAND):
            return
        term = _term(named[0])
        only_priced = term.family in VEHICLES and all(slot.divides for slot in named)
        if only_priced or term.dimension is Dimension.MONEY:
            message = (
                f"{_says(named[0])}, so all capacities and demands were taken to count in {term.text} too. "
                f"If they do, set {self._setting or 'Unit'} to {term.text} in Settings. If not, give it in their unit."
            )
            self._problems.warn(named[0].stated.where, message)

    def _warn_of_guesses(self) -> None:
        guesses = [slot for slot in self._slots if slot.term and slot.term.is_guess]
        known = self.standard or next((Standard(_term(s), s.stated.name, s.stated.where) for s in guesses), None)
        for slot in guesses:
            if known and not _term(slot).fits(known.term):
                message = (
                    f'"{_term(slot).text}" may be a unit, but {known.name} in {known.where} has {known.term.text}. '
                    "Nothing was converted: check that they are the same, and give them one name."
                )
                self._problems.warn(slot.stated.where, message)


def _term(slot: Slot) -> Term:
    assert slot.term is not None
    return slot.term


def _ratio(term: Term, standard: Standard) -> float:
    """A bare multiple, such as '000, is of the standard's own unit."""
    size = term.size if term.family else term.multiple * standard.term.base
    return size / standard.term.size


def _kind(slot: Slot) -> tuple[bool, bool]:
    return slot.divides, bool(slot.stated.measure.per)


def _says(slot: Slot) -> str:
    return f"{slot.stated.name} is {'per' if slot.divides else 'in'} {_term(slot).text}"
