"""The ribbon's menu Use selection as, through xlwings' engines for Windows and macOS."""

import pytest

from tests.support.books import TINY, TINY_COST, settings, shifted, summary_of, tiny

TOWNS = ["Tartu", "Pärnu", "Viru"]
TABLEAU = [[None, *TOWNS, "Supply"], ["Narva", 2, 3, 5, 40], ["Kunda", 4, 8, 4, 60], ["Demand", 20, 30, 25]]
TWO_MATRICES = [*TABLEAU, [], [None, *TOWNS], ["Narva", 1, 1, 1], ["Kunda", 2, 2, 2]]
RULE = [["Constraint", "From", "Relation", "Limit"], ["Stop", "Narva", "<=", 30]]


def use(desk, book, sheet, address, choice):
    book[sheet].Activate()
    book[sheet].selected = address
    return desk.press(book, "use", choice)


def cost_of(desk, book):
    desk.press(book, "solve")
    return summary_of({"Plan Summary": book["Plan Summary"].rows()}).get("Cost")


@pytest.mark.parametrize("sheet", ["Model", "My model", "Mari's; 2027", "=1+1", "2027"])
def test_one_click_settles_which_matrix_is_the_costs(desk, opened, sheet):
    book = opened({sheet: TWO_MATRICES})
    assert "could each be the costs" in desk.press(book, "check")
    assert "Costs range is now" in use(desk, book, sheet, "$A$6:$D$8", "Costs")
    assert book.ActiveSheet.Name == sheet
    assert cost_of(desk, book) == 40 + 35 * 2
    use(desk, book, sheet, "$1:$3", "Costs")
    assert cost_of(desk, book) == TINY_COST
    assert len(book["Settings"].rows()) == 2


@pytest.mark.parametrize("title", ["Settings", "Parameters"])
def test_it_joins_the_settings_that_are_there(desk, opened, title):
    book = opened({"Model": TWO_MATRICES, title: shifted(settings(Gap=0), 2, 1)})
    use(desk, book, "Model", "$A$1:$D$3", "Costs")
    assert book[title].rows()[3:] == [["", "Gap", 0], ["", "Costs range", "Model!A1:D3"]]
    assert book.sheet_names == ["Model", title]


def test_a_table_may_be_selected_in_several_parts(desk, opened):
    users = TINY["Users"]
    book = opened(tiny(Users=None, Data=[*users[:3], [], users[0], users[3], [], users[0], ["Viru", 99]]))
    use(desk, book, "Data", "$A$1:$B$3,$A$5:$B$6", "Users")
    assert cost_of(desk, book) == TINY_COST


def test_what_is_not_input_adds_up(desk, opened):
    book = opened(tiny(**{"My rules": RULE, "More rules": RULE}))
    for sheet, address in [("My rules", "$A$1:$D$2"), ("More rules", "$1:$1048576"), ("My rules", "$A$1:$D$2")]:
        use(desk, book, sheet, address, "Ignore")
    assert book["Settings"].rows()[1] == ["Ignore", "'My rules'!A1:D2; 'More rules'"]
    assert cost_of(desk, book) == TINY_COST


@pytest.mark.parametrize("address", ["$B$2", "$A$1:$B$3,$D$9", None])
def test_one_cell_or_a_chart_is_no_table(desk, opened, address):
    book = opened(tiny())
    assert "Select the whole table" in use(desk, book, "Users", address, "Users")
    assert book.sheet_names == list(TINY)


def test_a_result_is_never_named_as_input(desk, opened):
    book = opened(tiny())
    desk.press(book, "solve")
    assert "is a result" in use(desk, book, "Plan Flows", "$A$1:$E$4", "Arcs")
    assert "Settings" not in book.sheet_names


def test_a_selection_in_another_workbook_is_not_taken(desk, opened):
    book = opened(tiny())
    other = desk.excel.Workbooks("another.xlsx")
    other.ActiveSheet.selected = "$A$1:$B$3"
    other.Activate()
    assert "Select the whole table" in desk.press(book, "use", "Sources")


def test_protected_settings_are_left_as_they_are(desk, opened):
    book = opened(tiny(Settings=settings(Gap=0)))
    book["Settings"].ProtectContents = True
    assert "protected" in use(desk, book, "Users", "$A$1:$B$4", "Users")
