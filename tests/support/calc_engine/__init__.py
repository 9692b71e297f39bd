"""An xlwings engine over LibreOffice Calc, so that the real `Book`, `Range` and converters drive a live spreadsheet.

Calc forgives what Excel does not. So the engine adds the behaviour of Excel on Windows that the live host must allow
for: it retypes text, rounds currency, reports errors as integers, and refuses writes to filtered or protected cells.
The members that Lanebook uses are recorded in `calls`.
"""

from tests.support.calc_engine.books import Engine
from tests.support.calc_engine.objects import Charts
from tests.support.calc_engine.recording import calls, struct

__all__ = ["Charts", "Engine", "calls", "struct"]
