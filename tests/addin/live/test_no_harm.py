"""Whatever the planner does, before or during a run, nothing of theirs is changed, closed or run."""

import itertools
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lanebook
from lanebook.live import buttons
from lanebook.running.pools.task_pool import pool_for
from tests.addin.scenarios.test_comparing import WHAT_IFS
from tests.support.books import TINY, TINY_COST, saved, summary_of, tiny
from tests.support.excel.books import AUTOMATIC, HIDDEN, VERY_HIDDEN
from tests.support.excel.desk import desk_with
from tests.support.networks import seeds

MINE = {"Notes": [["Ask Mart"]], "Plan Costs": [["My own"], [1]], "Plan B": [["Move to Tartu"]]}


def cost_in(book, summary="Plan Summary"):
    return summary_of({"Plan Summary": book[summary].rows()})["Cost"]


class Planner:
    """Moves, renames and copies sheets, and keeps a note of how each of their own should be."""

    def __init__(self, book, other):
        self.book = book
        self.other = other
        self.own = {tab: tab.state() for tab in book.tabs + other.tabs}
        self.numbers = itertools.count()

    def result(self, choice):
        marked = [tab for tab in self.book.tabs if tab not in self.own and tab.names]
        return marked[choice % len(marked)] if marked else None

    def shuffle(self, choice):
        tabs = self.book.tabs
        tabs.insert(choice // len(tabs) % len(tabs), tabs.pop(choice % len(tabs)))

    def reverse(self, _choice):
        self.book.tabs.reverse()

    def switch(self, _choice):
        self.other.Activate()

    def keep(self, choice):
        """A renamed result sheet is the planner's."""
        if tab := self.result(choice):
            tab.Name = f"Plan of week {next(self.numbers)}"
            self.own[tab] = tab.state()

    def recase(self, choice):
        tab = self.result(choice)
        if tab and tab.Name.upper() != tab.Name:
            tab.Name = tab.Name.upper()
            self.own[tab] = tab.state()

    def substitute(self, choice):
        """Deletes a result sheet, and gives its name to a new one of their own."""
        if tab := self.result(choice):
            tab.Delete()
            mine = self.book.add_tab(tab.Name, 0)
            mine.type("A1", "mine")
            self.own[mine] = mine.state()

    def check(self):
        assert {tab: tab.state() for tab in self.own} == self.own


CHOICES = seeds
ANY_TIME = ["shuffle", "reverse", "switch"]
PRESSES = st.tuples(
    st.lists(st.tuples(st.sampled_from([*ANY_TIME, "keep", "recase", "substitute"]), CHOICES), max_size=3),
    st.sampled_from(["solve", "solve", "scenarios", "fail", "check", "clear", "clear"]),
    st.sampled_from([None, *ANY_TIME]),
    st.integers(1, 60),
)


@pytest.mark.parametrize("system", ["windows", "macos"])
@given(order=st.permutations([*WHAT_IFS, *MINE]), presses=st.lists(PRESSES, min_size=2, max_size=5))
def test_no_run_of_presses_changes_a_sheet_that_is_not_lanebooks(system, tmp_path_factory, order, presses):
    """The other workbook has results of its own. Moves go on between Python's calls, also on Windows."""
    folder = tmp_path_factory.getbasetemp()
    sheets = WHAT_IFS | MINE
    lanebook.solve_workbook(saved(tiny(), folder / "other.xlsx"))
    with desk_with(system) as desk, pytest.MonkeyPatch.context() as patch:
        patch.setattr(buttons, "pool_for", lambda _: pool_for(1))
        other = desk.excel.open(folder / "other.xlsx")
        book = desk.excel.open(saved({name: sheets[name] for name in order}, folder / "book.xlsx"))
        planner = Planner(book, other)
        for moves, button, meanwhile, spacing in presses:
            for move, choice in moves:
                getattr(planner, move)(choice)
            book["Users"].type("B2", "lots" if button == "fail" else 20)
            planner.own[book["Users"]] = book["Users"].state()
            calls = itertools.count(1)

            def between_calls(_member, move=meanwhile, spacing=spacing, calls=calls):
                number = next(calls)
                if move and number % (spacing * 7) == 0:
                    getattr(planner, move)(number)

            desk.excel.between_calls = between_calls
            message = desk.press(book, "solve" if button == "fail" else button)
            planner.check()
            assert "defect" not in message
            assert (desk.excel.Calculation, desk.excel.EnableEvents) == (AUTOMATIC, True)
            results = [tab for tab in book.tabs if tab not in planner.own]
            if button == "clear":
                assert not any(any(map(any, tab.rows()[1:])) for tab in results)
            if button in ("solve", "scenarios"):
                (summary,) = (tab.Name for tab in results if tab.Name.startswith("Plan Summary"))
                assert cost_in(book, summary) == TINY_COST


@pytest.fixture
def solved(desk, tmp_path):
    """Solved as a file, with a sheet of the planner's after the results."""
    lanebook.solve_workbook(path := saved(tiny(), tmp_path / "book.xlsx"))
    book = desk.excel.open(path)
    book.add_tab("Mine").type("A1", "A week of work")
    return book


def test_clear_deletes_the_results_and_not_what_moves_into_their_places(desk, solved):
    solved["Mine"].Move(Before=solved.tabs[len(TINY) + 2])
    message = desk.press(solved, "clear")
    assert "Mine" in solved.sheet_names
    assert (message, solved.sheet_names) == ("", [*TINY, "Mine"])


def test_a_stale_sheet_goes_and_its_neighbour_is_not_wiped_for_it(desk, solved):
    before = solved["Mine"].state()
    solved["Users"].type("B2", "lots")
    desk.press(solved, "solve")
    assert solved.sheet_names == [*TINY, "Plan Summary", "Plan Problems", "Mine"]
    assert solved["Mine"].state() == before


@pytest.mark.parametrize("button", ["solve", "clear"])
def test_a_sheet_that_becomes_the_planners_at_the_last_moment_is_left_alone(desk, solved, button):
    def take_over():
        solved["Plan Users"].Name = "March"
        solved["Mine"].Name = "Plan Users"
        before.extend(solved[name].state() for name in ("March", "Plan Users"))

    before = []
    desk.once("EnableEvents", take_over)
    message = desk.press(solved, button)
    assert [solved[name].state() for name in ("March", "Plan Users")] == before
    if button == "solve":
        assert (message, len(solved["Plan Users (Lanebook)"].rows())) == ("", 4)
    else:
        assert "Press the button again" in message


@pytest.mark.parametrize("moment", ["StatusBar", "EnableEvents", "SplitRow"])
def test_another_workbook_that_comes_to_the_front_gets_nothing(desk, opened, moment):
    book = opened(tiny())
    other = desk.excel.Workbooks("another.xlsx")
    before = [tab.state() for tab in other.tabs]
    desk.once(moment, other.Activate)
    assert desk.press(book, "solve") == ""
    assert cost_in(book) == TINY_COST
    assert [tab.state() for tab in other.tabs] == before


def test_a_programs_book_stays_the_same_one_when_another_comes_to_the_front(desk, opened):
    book = opened(tiny())
    handle = desk.in_xlwings(book)
    desk.once("StatusBar", desk.excel.Workbooks("another.xlsx").Activate)
    lanebook.solve_workbook(handle)
    assert cost_in(book) == TINY_COST


def test_the_plan_of_a_workbook_that_was_closed_during_the_solve_goes_to_a_new_one(desk, opened, monkeypatch):
    from lanebook.live import live_run

    def solve_and_close(*given, real=live_run.attempt):
        result = real(*given)
        book.close()
        return result

    book = opened(tiny())
    monkeypatch.setattr(live_run, "attempt", solve_and_close)
    assert "closed or renamed during the solve" in desk.press(book, "solve")
    assert cost_in(desk.excel.ActiveWorkbook) == TINY_COST
    assert desk.excel.Workbooks("another.xlsx").sheet_names == list(TINY)


def test_formulas_that_point_at_results_survive_solves_failures_and_clears(desk, solved):
    solved["Mine"].type("B1", 250, "=SUM('Plan Flows'!E2:E99)")
    solved["Mine"].type("B2", 75, "=SUM(PlanUsers[Demand])")
    for demand in (26, "lots", 25):
        solved["Users"].type("B4", demand)
        desk.press(solved, "solve")
        assert ("Plan Sources" in solved.sheet_names) == (demand != "lots")
    assert "emptied but not deleted" in desk.press(solved, "clear")
    assert solved.sheet_names == [*TINY, "Plan Flows", "Plan Users", "Mine"]
    assert solved["Mine"].formulas[1, 2] == "=SUM('Plan Flows'!E2:E99)"
    assert [table.Name for table in solved["Plan Users"].tables] == ["PlanUsers"]


def test_a_chart_on_a_sheet_of_its_own_keeps_its_name_and_its_data(desk, opened):
    book = opened(tiny())
    book.add_tab("Plan Costs", 0).is_chart = True
    assert desk.press(book, "solve") == ""
    names = book.sheet_names
    assert names[:4] == ["Plan Costs", *TINY]
    assert "Plan Costs (Lanebook)" in names
    assert "emptied but not deleted" in desk.press(book, "clear")
    assert book.sheet_names == names


@pytest.mark.parametrize("hidden", [HIDDEN, VERY_HIDDEN])
def test_grouped_and_hidden_sheets_bring_no_stray_ones_and_no_failure(desk, opened, hidden):
    book = opened(tiny())
    book["Costs"].visible = hidden
    book.grouped = 2
    assert desk.press(book, "solve") == ""
    assert [name for name in book.sheet_names if not name.startswith("Plan ")] == list(TINY)
    for name in TINY:
        book[name].visible = hidden
    assert "emptied but not deleted" in desk.press(book, "clear")


AT_EXIT = """
import atexit, sys, pytest
from tests.support.excel.desk import start
atexit.register(lambda: print(desk.excel.commands))
desk, engine = start(sys.argv[1], "en", pytest.MonkeyPatch())
{}
"""


@pytest.mark.parametrize(("system", "harm"), [("windows", "taskkill /PID 815 /F"), ("macos", "macro CleanUp")])
def test_no_other_excel_is_killed_and_no_macro_run_when_python_ends(system, harm):
    """The stand-in only notes the commands. A button and the doctor both begin by importing the buttons."""

    def commands_after(code):
        call = [sys.executable, "-c", AT_EXIT.format(code), system]
        return subprocess.run(call, cwd=Path(__file__).parents[3], capture_output=True, text=True, check=True).stdout

    assert harm in commands_after("")
    assert commands_after("import lanebook.live.buttons") == "[]\n"
