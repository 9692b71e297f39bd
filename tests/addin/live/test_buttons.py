"""Each button, from the call that the VBA makes, through xlwings' engines for Windows and macOS."""

import re
import unicodedata
import webbrowser
from pathlib import Path
from urllib.request import url2pathname

import pytest

from lanebook.hosts.templates import TEMPLATES, template_path
from lanebook.live import buttons
from tests.addin.scenarios.test_comparing import WHAT_IFS
from tests.support.books import TINY, TINY_COST, settings, shifted, summary_of, tiny
from tests.support.excel.desk import desk_with


def summary_in(book):
    return summary_of({"Plan Summary": book["Plan Summary"].rows()})


def test_solve_then_clear(desk, opened, capfd):
    book = opened(tiny())
    assert desk.press(book, "solve") == ""
    assert summary_in(book)["Cost"] == TINY_COST
    assert book["Plan Flows"].view["frozen"]
    assert desk.excel.Workbooks("another.xlsx").sheet_names == list(TINY)
    assert desk.press(book, "clear") == ""
    assert book.sheet_names == list(TINY)
    assert "no result sheets" in desk.press(book, "clear")
    assert capfd.readouterr().err == ""


def test_scenarios_ends_on_the_comparison_with_its_chart(desk, opened):
    book = opened(WHAT_IFS)
    assert desk.press(book, "scenarios") == ""
    assert [row[2] for row in book["Plan Scenarios"].rows()] == ["Cost", TINY_COST, "", 495, TINY_COST]
    assert book.ActiveSheet.Name == "Plan Scenarios"
    assert len(book.ActiveSheet.charts) == 1


def test_scenarios_without_any_says_how_to_add_them(desk, opened):
    book = opened(tiny())
    assert "Add a sheet Scenarios" in desk.press(book, "scenarios")
    assert book.sheet_names == list(TINY)


def test_a_linked_file_is_read_beside_the_workbook_and_refused_where_that_has_no_folder(desk, opened, tmp_path):
    (tmp_path / "users.csv").write_text("User,Demand\nTartu,1\nPärnu,1\nViru,1\n", encoding="utf-8")
    book = opened(tiny(Settings=settings(Users_file="users.csv")))
    desk.press(book, "solve")
    assert summary_in(book)["Cost"] == 2 + 3 + 4
    book.FullName = book.Name
    desk.press(book, "solve")
    assert "no folder on this machine" in book["Plan Problems"].rows()[1][2]


def test_check_reports_without_solving(desk, opened):
    book = opened(tiny())
    assert "2 sources, 3 users, 6 arcs" in desk.press(book, "check")
    assert book.sheet_names == list(TINY)
    book["Users"].type("B2", "lots")
    assert 'Users!B2: "lots" is not a number' in desk.press(book, "check")
    assert book.ActiveSheet.Name == "Plan Problems"
    book["Users"].type("B2", 20)
    desk.press(book, "check")
    assert not any(map(any, book["Plan Problems"].rows()[1:]))


@pytest.mark.parametrize(
    "before",
    [
        None,
        settings(Gap=0),
        settings(Algorithm="auto", Gap=0),
        shifted([*settings(Gap=0), [], ["Ask Mart before you change any of these"]], 2, 1),
    ],
)
def test_the_algorithm_is_kept_in_settings(desk, opened, before):
    book = opened(tiny(Settings=before))
    for button, choice in [("algorithm", "exact"), ("algorithm", "korchemkin"), ("solve", "")]:
        assert desk.press(book, button, choice) == ""
    assert summary_in(book)["Algorithm"] == "korchemkin"
    cells = list(book["Settings"].values.values())
    assert cells.count("Algorithm") == 1
    assert {cell for row in before or () for cell in row} - {None, "auto"} <= set(cells)


def test_protected_settings_give_a_message(desk, opened):
    book = opened(tiny(Settings=settings(Gap=0)))
    book["Settings"].ProtectContents = True
    assert "protected" in desk.press(book, "algorithm", "exact")


@pytest.fixture
def documents(desk, tmp_path, monkeypatch):
    """On Windows it has been moved to OneDrive, and the old folder is still there."""
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    for folder in ("Documents", "OneDrive/Dokumente"):
        (tmp_path / folder).mkdir(parents=True)
    return tmp_path / ("OneDrive/Dokumente" if desk.system == "windows" else "Documents")


def test_new_opens_a_copy_in_documents_and_overwrites_nothing(desk, opened, documents):
    book = opened(tiny())
    for template in set(TEMPLATES) - {"fuel"}:
        (mine := documents / f"Lanebook {template} 1.xlsx").write_text("mine")
        assert desk.press(book, "new", template) == ""
        copy = documents / f"Lanebook {template} 2.xlsx"
        assert desk.excel.ActiveWorkbook.FullName == str(copy)
        assert copy.read_bytes() == template_path(template).read_bytes()
        assert mine.read_text() == "mine"


def test_new_says_so_if_it_may_not_write_in_documents(desk, opened, documents, monkeypatch):
    def open_outside_documents(path, *given, real=Path.open, **named):
        if path.parent == documents:
            raise PermissionError(1, "Operation not permitted")
        return real(path, *given, **named)

    monkeypatch.setattr(Path, "open", open_outside_documents)
    assert f"cannot be saved in {documents}" in desk.press(opened(tiny()), "new", "network")


def test_help_opens_a_page_about_the_columns(desk, opened, monkeypatch):
    pages = []
    monkeypatch.setattr(webbrowser, "open", lambda address: pages.append(address) or True)
    assert desk.press(opened(tiny()), "help") == ""
    assert "Pinned source" in Path(url2pathname(pages[0].removeprefix("file://"))).read_text(encoding="utf-8")


def test_a_failure_gives_a_plain_message_and_a_log(desk, opened, monkeypatch):
    monkeypatch.setitem(buttons.BUTTONS, "solve", lambda *_: 1 / 0)
    message = desk.press(opened(tiny()), "solve")
    assert "Traceback" not in message
    assert "ZeroDivisionError" in Path(message.rpartition("log file ")[2]).read_text()


def test_a_workbook_is_found_however_its_accents_are_spelt_and_missed_once_it_is_closed(desk, opened):
    book = opened(tiny(), "Kütus.xlsx")
    buttons.press("solve", "", unicodedata.normalize("NFD", book.Name).encode("utf-16-be").hex())
    assert summary_in(book)["Cost"] == TINY_COST
    book.close()
    assert "no longer open" in desk.press(book, "solve")


def test_a_second_press_during_a_solve_is_turned_away(desk, opened):
    book = opened(tiny())
    desk.once("EnableEvents", lambda: desk.press(book, "clear"))
    assert desk.press(book, "solve") == "Lanebook is still at work. Wait for it, or stop it in its window."
    assert summary_in(book)["Cost"] == TINY_COST


def test_every_com_member_that_is_used_is_in_excels_type_library():
    """pyopenvba carries an inventory of it. The stand-in for appscript checks each word as it is used."""
    from pyopenvba.interpreter import _inventory_data

    inventory = set(re.findall(r"\w+", Path(_inventory_data.__file__).read_text(encoding="utf-8").lower()))
    with desk_with("windows") as desk:
        book = desk.excel.open(template_path("season"))
        for button in ("solve", "solve", "clear"):
            assert desk.press(book, button) == ""
    used = {member.lower() for member in desk.excel.calls}
    assert len(used) > 60
    assert used <= inventory
