"""The cells whose number formats show a unit, which the fast reader does not tell."""

import re
from collections import defaultdict
from collections.abc import Mapping
from html import unescape

from lanebook.cells.format_text import unit_of_format
from lanebook.cells.grids import column_number

_PERCENT_FORMATS = {"9": "0%", "10": "0.00%"}
"""The built-in formats of money show whatever currency the computer has, so they state none."""
_ATTRIBUTE = re.compile(r"""(\w+)=(["'])(.*?)\2""")


def styles_with_units(xml: bytes) -> dict[bytes, str]:
    """From the styles part: the format of each such cell style, by its number."""
    codes = _PERCENT_FORMATS | {
        each.get("numFmtId", ""): each.get("formatCode", "") for each in _entries(xml, "numFmts", "numFmt")
    }
    styles = {
        str(number).encode(): codes.get(each.get("numFmtId", ""), "")
        for number, each in enumerate(_entries(xml, "cellXfs", "xf"))
    }
    return {number: code for number, code in styles.items() if unit_of_format(code)}


def formats_in(xml: bytes, styles: Mapping[bytes, str]) -> dict[int, dict[int, str]]:
    """From a sheet's part: by column and row."""
    any_style = rb' s="(' + b"|".join(styles) + rb')"'
    if not styles or not re.search(any_style, xml):
        return {}
    found: dict[bytes, dict[int, str]] = defaultdict(dict)
    for letters, row, style in re.findall(rb' r="([A-Z]+)(\d+)"[^>]*?' + any_style + rb"[^>/]*>", xml):
        found[letters][int(row) - 1] = styles[style]
    return {column_number(letters.decode()): rows for letters, rows in found.items()}


def _entries(xml: bytes, section: str, tag: str) -> list[dict[str, str]]:
    found = re.search(rf"<(?:\w+:)?{section}\b.*?{section}>".encode(), xml, re.DOTALL)
    text = found[0].decode(errors="replace") if found else ""
    tags = re.findall(rf"""<(?:\w+:)?{tag}\b((?:"[^"]*"|'[^']*'|[^>"'])*)>""", text)
    return [{name: unescape(value) for name, _, value in _ATTRIBUTE.findall(each)} for each in tags]
