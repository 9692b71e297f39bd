"""A folder of CSV files, or one such file, as a book. Each file is a sheet of its name."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from lanebook.cells import size_limits
from lanebook.cells.formula_cells import NoFormulas
from lanebook.cells.grids import CSV_ENDINGS, Sheet
from lanebook.problems import InputError

_MARKED = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_DECIMAL_MARKS = {",": ".", ";": ",", "\t": None, "|": None}
_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,8}")
"""Text that is the same number under any convention, and the same text again as a name."""


class CsvBook:
    formulas = NoFormulas()

    def __init__(self, path: Path) -> None:
        files = sorted(path.iterdir()) if path.is_dir() else [path]
        self._files = {
            file.stem: file for file in files if file.suffix.lower() in CSV_ENDINGS and file.stem[:1] not in ".~"
        }
        if not self._files:
            raise InputError(
                str(path), "The folder has no CSV files. Name them after the sheets: Sources.csv, Users.csv, Costs.csv."
            )
        for file in self._files.values():
            if file.stat().st_size > size_limits.UNPACKED_BYTES:
                raise InputError(
                    str(file), f"The file is larger than the limit of {size_limits.UNPACKED_BYTES / 1e9:g} GB."
                )
        self._code_page: str | None = None

    @property
    def sheet_names(self) -> Sequence[str]:
        return list(self._files)

    def sheet(self, name: str) -> Sheet:
        file = self._files[name]
        try:
            text, delimiter = _split_off_delimiter(self._decoded(file.read_bytes()))
            rows = list(
                csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=delimiter != "\t")
            )
        except OSError as error:
            raise InputError(
                str(file), f"The file cannot be read: {error.strerror}. Close any program that holds it."
            ) from error
        except (csv.Error, UnicodeError) as error:
            raise InputError(str(file), f"The file is not sound CSV text ({error}). Export it again.") from error
        if len(rows) * max(map(len, rows), default=0) > size_limits.CELLS:
            raise InputError(str(file), f"The file has more than the limit of {size_limits.CELLS:,} cells.")
        typed = [[float(cell) if _WHOLE_NUMBER.fullmatch(cell) else cell for cell in row] for row in rows]
        return Sheet.tidied(name, typed, decimal_mark=_DECIMAL_MARKS.get(delimiter))

    def _decoded(self, content: bytes) -> str:
        if (text := _as_unicode(content)) is not None:
            return text
        # One code page for the whole folder, so that a name reads alike in every file.
        if self._code_page is None:
            legacy = b"\n".join(data for file in self._files.values() if _as_unicode(data := file.read_bytes()) is None)
            self._code_page = _likely_code_page(legacy)
        return content.decode(self._code_page, errors="replace")


def _as_unicode(content: bytes) -> str | None:
    for mark, encoding in _MARKED:
        if content.startswith(mark):
            return content.decode(encoding)
    start = content[:400]
    if start.count(0) > len(start) // 8:
        return content.decode("utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be")
    with suppress(UnicodeDecodeError):
        return content.decode("utf-8-sig")
    return None


def _likely_code_page(content: bytes) -> str:
    """A Cyrillic word is all high bytes. A Western one has an accent or two among plain letters."""
    words = re.findall(rb"[A-Za-z\xc0-\xff]+", content[:1_000_000])
    high = [min(word) >= 0xC0 for word in words if max(word) >= 0xC0]
    return "cp1251" if 2 * sum(high) > len(high) else "cp1252"


def _split_off_delimiter(text: str) -> tuple[str, str]:
    """Excel's `sep=;` line decides. Otherwise it is the delimiter that cuts the most lines into equally many cells."""
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text):
        return text[declared.end() :], declared[1]

    def regularity(delimiter: str) -> tuple[int, bool]:
        with suppress(csv.Error):
            rows = islice(csv.reader(io.StringIO(text[:200_000], newline=""), delimiter=delimiter), 200)
            return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0), delimiter != ","
        return 0, False

    best = max(_DECIMAL_MARKS, key=regularity)
    return text, best if regularity(best)[0] else ";"
