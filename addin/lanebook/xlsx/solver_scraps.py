"""The Solver add-in from Microsoft's store leaves formulas such as `=solver_pre` in the last rows of column XFD.

They are no input, but would make the sheet far too large to read.
"""

import re

from lanebook.xlsx.index import Index

_MARK = b'r="XFD1048'
_SCRAP = rb'<c r="XFD1048\d{3}"[^>]*><f[^>]*>[^<]*solver_[^<]*</f>(?:<v>[^<]*</v>|<v ?/>)?</c>'


def remove_scraps(index: Index) -> bool:
    """From the package in memory. Tells whether there were any."""
    if not any(name.getAttribute("name").startswith("solver_") for name in index.names):
        return False
    found = False
    for sheet in index.sheets:
        xml = index.package.read(sheet.part) if sheet.is_worksheet else b""
        if _MARK in xml:
            index.package.put(sheet.part, re.sub(_SCRAP, b"", xml))
            found = True
    return found
