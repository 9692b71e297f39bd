"""Calculates formulas that were saved without a value. The only module that touches formualizer, which is optional."""

from importlib import import_module
from importlib.util import find_spec


def is_installed() -> bool:
    return find_spec("formualizer") is not None


def recalculated(content: bytes) -> bytes | None:
    """A calculated copy of an .xlsx, or None if the engine is missing or refuses the file."""
    if not is_installed():
        return None
    try:
        return bytes(import_module("formualizer").recalculate_xlsx_bytes(content)["bytes"])
    except Exception:  # It refuses with errors of many kinds, and each leaves the same remedy.
        return None
