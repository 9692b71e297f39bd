"""What tells whether a workbook's results are still those of its inputs. It stands in a cell of the summary.

It has two digests. One is of the values on the sheets that were read, with the units that their formats show, so that
other formatting, notes elsewhere and saving in Excel do not count as changes. The other is of the file's parts as
stored: it can be checked without reading a cell.
"""

import hashlib
import marshal
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lanebook.__about__ import __version__
from lanebook.cells.grids import Sheet
from lanebook.results.ownership import SUMMARY
from lanebook.xlsx.formulas import FileFormulas
from lanebook.xlsx.index import Index
from lanebook.xlsx.package import Package, PackageError

_FORM = re.compile(rb"\bLB-([0-9a-f]{16}|none)-([0-9a-f]{24})-([a-z]+)\b")
_SHARED_TEXT = re.compile(rb't="s"[^>]*><(?:\w+:)?v>(\d+)<')
NO_SHORT_CUT = "none"


@dataclass(frozen=True)
class Fingerprint:
    stored: str
    values: str
    status: str
    """How the run ended, so that a failure is still reported while nothing changes."""

    def __str__(self) -> str:
        return f"LB-{self.stored}-{self.values}-{self.status}"


def run_digest(settings: Mapping[str, Any], scenario: str | None) -> bytes:
    return repr((__version__, sorted((name, str(value)) for name, value in settings.items()), scenario)).encode()


def values_digest(sheets: Iterable[Sheet], run: bytes) -> str:
    digest = hashlib.sha256(run)
    for sheet in sorted(sheets, key=lambda sheet: sheet.name):
        digest.update(
            repr((sheet.name, sorted(sheet.tables.items()), sorted(sheet.merged), sheet.decimal_mark)).encode()
        )
        digest.update(repr(sorted(sheet.formats.items())).encode())
        try:
            # Version 2 writes equal values alike, whichever objects hold them.
            digest.update(marshal.dumps(sheet.rows, 2))
        except ValueError:
            digest.update(ascii(sheet.rows).encode())
    return digest.hexdigest()[:24]


def stored_digest(content: bytes, run: bytes) -> str:
    """Of an .xlsx. Writing results leaves every part that counts here as it is."""
    package = Package(content)
    index = Index(package)
    sheets = [sheet for sheet in index.sheets if sheet.is_worksheet and not sheet.is_result]
    parts = _parts_of_shared_texts(index)
    for sheet in sheets:
        parts += [sheet.part, *(link.part for link in package.links(sheet.part) if link.kind == "table")]
    facts = [sheet.name for sheet in sheets], index.epoch, [package.checksum(part) for part in parts]
    # A saved Solver model lies in the defined names, and so may the ranges of any formula.
    formulas = FileFormulas(index, "")
    names = [sorted(formulas.names(scope).items()) for scope in (None, *(sheet.name for sheet in sheets))]
    return hashlib.sha256(run + ascii((facts, names)).encode()).hexdigest()[:16]


def fingerprint_in(path: Path) -> Fingerprint | None:
    """None for a file that is missing or unsound, or whose results have none."""
    with suppress(OSError, PackageError):
        index = Index(Package(path.read_bytes()))
        summaries = [sheet for sheet in index.sheets if sheet.is_result and sheet.name.startswith(SUMMARY)]
        for summary in summaries:
            xml = index.package.read(summary.part)
            found = _FORM.search(xml) or _among_shared_texts(index, xml)
            if found:
                return Fingerprint(*(part.decode() for part in found.groups()))
    return None


def has_results(path: Path) -> bool:
    with suppress(OSError, PackageError):
        return any(sheet.is_result for sheet in Index(Package(path.read_bytes())).sheets)
    return False


def _parts_of_shared_texts(index: Index) -> list[str]:
    return [link.part for link in index.package.links(index.part) if link.kind == "sharedStrings"]


def _among_shared_texts(index: Index, sheet: bytes) -> re.Match[bytes] | None:
    """Where Excel moves the text when it saves. A renamed older summary may have left its own there too."""
    numbers = set(map(int, _SHARED_TEXT.findall(sheet)))
    if not numbers:
        return None
    for part in _parts_of_shared_texts(index):
        texts = re.split(rb"<(?:\w+:)?si\b", index.package.read(part))[1:]
        for number in numbers:
            if number < len(texts) and (found := _FORM.search(texts[number])):
                return found
    return None
