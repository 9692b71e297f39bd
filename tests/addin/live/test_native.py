"""The calls that go past xlwings, against the vocabulary of each system."""

import re
from pathlib import Path
from unittest.mock import MagicMock

import pytest
import xlwings

from lanebook.live import native, reading


def words_used(monkeypatch, *, on_mac):
    monkeypatch.setattr(native, "on_mac", lambda: on_mac)
    used = set()

    class Native:
        def __getattr__(self, name):
            used.add(name)
            return self

        def __setattr__(self, name, _):
            used.add(name)

        def __call__(self, *_, **__):
            return 0

    thing = MagicMock(api=Native())
    thing.sheet.book = thing.book = thing.app = thing
    reader = native.shown_text if on_mac else native.unrounded_values
    for call in (
        reader,
        native.count_filled,
        native.structure_is_protected,
        native.is_protected,
        native.remove_sheet_filter,
        native.freeze_header,
    ):
        call(thing)
    return used


def test_the_applescript_terms_are_in_excels_dictionary(monkeypatch):
    dictionary = set(
        re.findall(r'"(\w+)"', Path(xlwings.__file__).with_name("mac_dict.py").read_text(encoding="utf-8"))
    )
    used = words_used(monkeypatch, on_mac=True) - {"get", "set"}
    assert len(used) == 9
    assert used <= dictionary


def test_the_com_members_are_in_excels_type_library(monkeypatch):
    """pyopenvba carries an inventory of the object model."""
    from pyopenvba.interpreter import _inventory_data

    inventory = Path(_inventory_data.__file__).read_text(encoding="utf-8").lower()
    used = words_used(monkeypatch, on_mac=False)
    assert len(used) == 10
    assert [word for word in used if not re.search(rf"\b{word.lower()}\b", inventory)] == []


@pytest.mark.parametrize("text", ["#SPILL!", "#CALC!"])
def test_new_error_values_are_not_blanks_on_macos(monkeypatch, text):
    monkeypatch.setattr(native, "on_mac", lambda: True)
    cells = MagicMock()
    cells.options().value, cells.api.string_value.get.return_value = [["", "", 1.0]], [[text, "", "1"]]
    assert reading._values(cells) == [[text, "", 1.0]]
