"""Numbers and lists as they stand in messages."""

from collections.abc import Sequence


def amount(value: float) -> str:
    """`1,234.5`: grouped, with no exponent for ordinary sizes and no rounding dust."""
    return f"{value:,.0f}" if abs(value) >= 1e10 else f"{value + 0.0:,.10g}"


def content(value: float, is_share: bool) -> str:
    """How much of an attribute goods have: `2.5`, or `0.05%` for a share."""
    return f"{amount(100 * value)}%" if is_share else amount(value)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str], last: str = "and", most: int = 6) -> str:
    """`a, b and c`, cut short past `most` items."""
    if len(items) > most:
        return f"{', '.join(items[: most - 1])} {last} {len(items) - most + 1:,} more"
    return f" {last} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def quoted(names: Sequence[str], last: str = "and", most: int = 6) -> str:
    return listed([f'"{name}"' for name in names], last, most)
