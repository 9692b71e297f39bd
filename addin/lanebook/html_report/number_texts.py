"""Numbers as text, with the digits that the sheets' number formats give them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from lanebook.results.formats import TEXT, Shown, number_format
from lanebook.results.tables import Column

_THOUSANDS = 1_000


def decimals_of(shown: Shown, values: Any) -> int:
    return len(number_format(shown, values).partition(".")[2].removesuffix("%"))


def texts_of(shown: Shown, values: Sequence[Any]) -> list[str]:
    """None becomes an empty text."""
    if shown in TEXT:
        return ["" if value is None else str(value) for value in values]
    is_share = number_format(shown, values).endswith("%")
    # The z keeps a tiny loss from showing as −0.
    form = f"z,.{decimals_of(shown, values)}{'%' if is_share else 'f'}"
    return ["" if value is None else format(value, form).replace("-", "−") for value in values]


def texts_in(column: Column) -> list[str]:
    return texts_of(column.shown, column.cells())


def in_round_numbers(quantities: Column) -> Column:
    """Where thousands are compared at a glance, decimals only get in the way."""
    values = np.asarray(quantities.values, float)
    sizes = values[np.isfinite(values) & (values > 0)]
    return replace(quantities, values=values.round()) if len(sizes) and np.median(sizes) >= _THOUSANDS else quantities


def with_unit_after(text: str, unit: str | None) -> str:
    return f"{text} {unit}" if text and unit else text


def signed(text: str) -> str:
    is_rise = not text.startswith("−") and any(digit in text for digit in "123456789")
    return f"+{text}" if is_rise else text
