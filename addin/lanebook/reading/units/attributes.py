"""The units of attributes. Each has its own, unless it is a share of the goods, such as 1% of sulphur."""

from lanebook.problems import Problems
from lanebook.reading.units.slots import Slot
from lanebook.schema.measures import Of


def given_as_shares(slots: list[Slot]) -> frozenset[str]:
    """The keys of those attributes."""
    return frozenset(filter(None, (slot.stated.measure.attribute for slot in slots if slot.of is Of.SHARE)))


def check_bare_amounts(slots: list[Slot], problems: Problems) -> None:
    """Beside 1%, a bare 1 may be 1% or 100%. Beside kg per t, a bare Price may well be per t."""
    odd = {slot.stated.measure.attribute: slot for slot in slots if _is_odd(slot)}
    for slot in slots:
        other = odd.get(slot.stated.measure.attribute)
        if other is None or other.term is None or slot.of is not Of.ATTRIBUTE or slot.term is not None:
            continue
        is_per_unit = Of.GOODS in slot.stated.measure.per
        if is_per_unit or other.of is not Of.SHARE:
            lack = "does not say per what" if slot.divides else "names no unit here"
            message = (
                f"{slot.stated.name} {lack}, while {other.stated.name} in {other.stated.where} is in "
                f"{other.term.text}. Name its unit, in its header or beside each number."
            )
            problems.error(slot.stated.where, message, (slot.stated.column.where, "unit"))


def _is_odd(slot: Slot) -> bool:
    if not (slot.stated.measure.attribute and slot.term):
        return False
    is_small_mass = slot.term.family == "mass" and slot.term.size < 1
    return slot.of is Of.SHARE or (slot.of is Of.ATTRIBUTE and is_small_mass)
