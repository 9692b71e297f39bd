"""Whatever looks like model data is read, or named. No title of a sheet turns one plan into another."""

import random

import openpyxl
import pytest
import xlsxwriter
from hypothesis import given, settings

import lanebook
from lanebook.cells.grids import Sheet
from lanebook.hosts.templates import TEMPLATES, template_path
from lanebook.hosts.workbook_files import XlsxBook
from lanebook.layout.outputs import is_kept_result
from lanebook.schema.sheets import SHEETS
from tests.support import books
from tests.support.books import (
    TINY,
    TINY_ARCS,
    TINY_COST,
    TINY_SINGLE_COST,
    assert_costs,
    assert_fault,
    beside,
    read_back,
    said,
    solved,
    tiny,
    with_column,
)
from tests.support.networks import seeds

RULE = [["Constraint", "From", "Relation", "Limit"], ["Stop", "Narva", "<=", 30]]
RULED_COST = TINY_COST + 10 * 2
PRICES = [["Source", "Period", "Cost"], ["Narva", 1, 1], ["Kunda", 1, 1]]
PLACED = {
    "Sources": [["Source", "Capacity", "Latitude", "Longitude"], ["Narva", 40, 59.4, 28.2], ["Kunda", 60, 59.5, 26.5]],
    "Users": [["User", "Demand", "Latitude", "Longitude"], ["Tartu", 20, 58.4, 26.7], ["Pärnu", 30, 58.4, 24.5]],
}
RATE = books.settings(Rate_per_km=0.1)


@pytest.mark.parametrize("title", ["Rules", "Sheet7", "Routes", "Hubs", "Timetable", "Costs 2"])
def test_a_sheet_with_the_headers_of_a_table_is_that_table(title):
    plan = solved(tiny(**{title: RULE}))
    assert_costs(plan, RULED_COST)
    assert "has the headers of Constraints" in said(plan, "note")
    assert not said(plan, "warning")


@pytest.mark.parametrize("title", ["Timetable 2027", "Prices", "Suppliers"])
def test_prices_are_not_dropped_with_the_title_of_their_sheet(title):
    assert_costs(solved(tiny(**{title: PRICES})), TINY_COST + 75)


def test_a_table_beside_another_on_its_sheet_is_read_too():
    assert_costs(solved(tiny(Sources=beside(TINY["Sources"], RULE))), RULED_COST)


@pytest.mark.parametrize("title", ["Parameters", "Sheet1"])
def test_settings_are_found_by_their_headers(title):
    assert_costs(solved(tiny(**{title: books.settings(Sourcing="single")})), TINY_SINGLE_COST)


def test_a_setting_that_strays_among_notes_is_named():
    plan = solved(tiny(Notes=[["Assumptions"], ["Shortage cost", 1]]))
    assert_costs(plan, TINY_COST)
    assert said(plan, "warning").startswith("Notes!A2: Shortage cost was not read")


@pytest.mark.parametrize("ignored", ["Rules", "'Rules'", "Rules!A1:D2", "Notes; Rules!A:D"])
def test_what_settings_ignores_is_neither_read_nor_mentioned(ignored):
    plan = solved(tiny(Rules=RULE, Notes=[["Source", "Capacity"]], Settings=books.settings(Ignore=ignored)))
    assert_costs(plan, TINY_COST)
    assert not plan.problems


def test_a_table_that_is_titled_as_old_is_named_and_not_read():
    plan = solved(tiny(**{"Old rules": RULE}))
    assert_costs(plan, TINY_COST)
    assert "'Old rules'!A1:D2 has the headers of Constraints" in said(plan, "warning")


def test_what_may_be_a_record_of_sales_stops_the_run_until_settings_says():
    sheets = tiny(Sales=[["Customer", "Month", "Quantity"], ["Tartu", 1, 0], ["Pärnu", 1, 30], ["Viru", 1, 0]])
    assert_fault(solved(sheets), "Sales!A1:C4", '"Demands range"', '"Ignore"')
    assert_costs(solved(sheets, settings={"Demands range": "Sales"}), 90)
    assert_costs(solved(sheets, settings={"Ignore": "Sales"}), TINY_COST)


@pytest.mark.parametrize(
    ("rows", "area"),
    [
        ([["Source", "Capacity"], ["Narva", 1]], "More!A1:B2"),
        ([["Source", "Fixed cost"], ["Narva", 1]], "More!A1:B2"),
        ([["From", "To", "Cost"], ["Narva", "Tartu", 1]], "More!A1:C2"),
        ([[None, "Tartu", "Viru"], ["Narva", 1, 2], ["Kunda", 3, 4]], "More!A1:C3"),
        ([["Works", "Levy"], ["Narva", 1], ["Kunda", 3]], "More!A1:B3"),
        ([[1, None], ["Narva", 1], ["Kunda", 3]], "More!A2:B3"),
        ([[None, "X", "Supply"], ["A", 1, 5], ["Demand", 5]], "More!A1:C3"),
        (books.settings(Sourcing="single"), "More!A1:B2"),
    ],
)
@pytest.mark.parametrize("as_list", [False, True])
def test_tables_with_their_own_names_govern_and_their_rivals_are_named(rows, area, as_list):
    plan = solved(tiny(as_list=as_list, More=rows, Settings=books.settings(Gap=0)))
    assert_costs(plan, TINY_COST)
    assert area in said(plan, "warning")


def test_a_block_under_a_table_is_named():
    plan = solved(tiny(Users=[*TINY["Users"], [], [], [None, "Narva", "Kunda"], ["Tartu", 7, 7], ["Viru", 7, 7]]))
    assert "Users!A7:C9" in said(plan, "warning")


def test_sheets_about_other_things_are_left_alone():
    staff = [["Name", "Cost"], ["Mari", 3100], ["Jaan", 2900]]
    diary = [["Date", "Cost"], ["2027-01-04", 12], ["2027-01-05", 14]]
    plan = solved(tiny(Staff=staff, Diary=diary, Notes=[["Ask Kunda about the port"]], Empty=[]))
    assert_costs(plan, TINY_COST)
    assert not plan.problems


@pytest.mark.parametrize("further", [None, "Elevation"])
def test_a_column_of_sources_and_users_is_never_a_hub(further):
    sheets = {name: with_column(rows, further, 5, 6) if further else rows for name, rows in PLACED.items()}
    assert_fault(solved(sheets), "No costs were found", "Rate per km")


@pytest.mark.parametrize("name", TEMPLATES)
def test_every_result_sheet_is_known_for_one_and_no_input_sheet_is(name, tmp_path):
    lanebook.solve_workbook(template_path(name), tmp_path / "solved.xlsx", settings={"Time limit": 1})
    for title, rows in read_back(tmp_path / "solved.xlsx").items():
        assert is_kept_result(Sheet(title, rows)) == title.startswith("Plan "), title


@pytest.mark.parametrize(
    ("result", "title"), [("Plan Flows", "Routes"), ("Plan Flows", "Arcs"), ("Plan Users", "Demands")]
)
def test_a_kept_copy_of_a_result_is_never_input(result, title, tmp_path):
    sheets = PLACED | {"Settings": RATE}
    first = lanebook.solve_workbook(path := books.saved(sheets, tmp_path / "book.xlsx"))
    sheets["Settings"] = books.settings(Rate_per_km=0.2)
    sheets["Users"] = [sheets["Users"][0], *([name, 2 * need, *place] for name, need, *place in sheets["Users"][1:])]
    sheets["Sources"] = [sheets["Sources"][0], *([name, 2 * most, *at] for name, most, *at in sheets["Sources"][1:])]
    plan = solved(sheets | {title: read_back(path)[result]})
    assert_costs(plan, 4 * first.cost)
    assert "kept copy" in said(plan, "note")


@pytest.mark.parametrize(
    ("title", "reported"),
    [("Users", ["Source", "Cost to serve"]), ("Sources", ["Supplied", "Share used"]), ("Arcs", ["Carries"])],
)
def test_a_missing_table_whose_sheet_looks_like_a_result_is_told_so_and_the_remedy_works(title, reported):
    sheets = tiny(as_list=True)
    for header in reported:
        sheets[title] = with_column(sheets[title], header, *[None] * (len(sheets[title]) - 1))
    assert_fault(solved(sheets), f"{title}!A1", "headers of a result", f'"{title} range" to {title}')
    assert_costs(solved(sheets | {"Settings": [["Setting", "Value"], [f"{title} range", title]]}), TINY_COST)


def test_a_cost_that_is_not_read_may_be_a_fixed_one():
    sources = with_column(TINY["Sources"], "Annual rent (€)", 40, 30)
    assert "head it Fixed cost" in said(solved(tiny(Sources=sources)), "warning")
    warnings = said(solved(tiny(Sources=with_column(sources, "Fixed cost", 1, 1))), "warning")
    assert "Annual rent" in warnings
    assert "head it Fixed cost" not in warnings


def test_a_kept_result_is_known_by_its_mark_when_its_headers_have_changed(tmp_path):
    first = lanebook.solve_workbook(path := books.saved(PLACED | {"Settings": RATE}, tmp_path / "book.xlsx"))
    book = openpyxl.load_workbook(path)
    kept = book["Plan Flows"]
    kept.title = "Routes"
    kept.tables.clear()
    kept.delete_cols(3, 2)
    book.save(path)
    plan = lanebook.solve(path)
    assert_costs(plan, first.cost)
    assert "began as a result" in said(plan, "warning")


def test_coordinates_in_a_list_of_their_own_are_those_of_its_places():
    apart = {"Plants": [row[:2] for row in PLACED["Sources"]], "Stores": [row[:2] for row in PLACED["Users"]]}
    rows = ([name, *where] for sheet in PLACED.values() for name, _, *where in sheet[1:])
    plan = solved(apart | {"Locations": [["Name", "Lat", "Lon"], *rows], "Settings": RATE})
    assert_costs(plan, solved(PLACED | {"Settings": RATE}).cost)


def test_subtotals_in_a_column_of_their_own_are_not_users():
    users = [["Region", "User", "Demand"], ["S", "Tartu", 20], ["S", "Pärnu", 30], ["S Total", None, 50]]
    users += [["N", "Viru", 25], ["N Total", None, 25], ["Grand Total", None, 75]]
    assert_costs(solved(tiny(as_list=True, Users=users, Arcs=TINY_ARCS)), TINY_COST)


@pytest.mark.parametrize("column", ["Storage capacity", "Initial stock", "Minimum stock"])
def test_a_column_of_the_users_is_no_supply_whatever_it_sounds_like(column):
    users = with_column(with_column(TINY["Users"], column, 0, 0, 0), "Shortage cost", 90, 90, 90)
    sheets = {"Sources 2028": TINY["Sources"], "Users 2028": users, "Arcs": TINY_ARCS}
    assert_costs(solved(sheets), TINY_COST)


ALLOWED = [[None, "Narva", "Kunda"], ["Tartu", 1, 1], ["Pärnu", 0, 1], ["Viru", 1, 1]]


def with_matrix(place, title, matrix=ALLOWED):
    if place == "below":
        return tiny(Costs=None, Data=[["Cost"], *TINY["Costs"], [], [title], *matrix])
    return tiny(as_list=place == "beside a list", **{title or "Sheet2": matrix})


@pytest.mark.parametrize("place", ["below", "beside a matrix", "beside a list"])
@pytest.mark.parametrize("title", [None, "Not allowed", "Mask"])
def test_a_matrix_of_noughts_and_ones_over_the_arcs_stops_the_run(place, title):
    remedy = "type x as its cost" if place == "beside a list" else "title it Allowed"
    assert_fault(solved(with_matrix(place, title)), "a matrix of 0 and 1", remedy)


@pytest.mark.parametrize("place", ["below", "beside a matrix"])
@pytest.mark.parametrize("turn", [list, books.transposed])
def test_a_matrix_titled_allowed_closes_arcs(place, turn):
    closed = tiny()
    closed["Costs"][2][1] = "x"
    assert solved(closed).cost > TINY_COST
    assert_costs(solved(with_matrix(place, "Allowed lanes", turn(ALLOWED))), solved(closed).cost)


def test_an_old_choice_of_one_source_each_does_not_stop_the_run():
    chosen = [ALLOWED[0], ["Tartu", 0, 1], ["Pärnu", 1, 0], ["Viru", 0, 1]]
    assert_costs(solved(with_matrix("below", None, chosen)), TINY_COST)


def ledger(*first_rows, note=""):
    rows = [[f"Invoice {number}{note}", 1.5 * number, "paid"] for number in range(2_100)]
    return [["Voucher", "Sum paid", "State"], *first_rows, *rows]


@pytest.mark.parametrize("note", ["", " and so on" * 100], ids=["loaded", "skimmed"])
def test_a_long_list_of_other_things_is_passed_over_with_a_note(note, tmp_path, monkeypatch):
    loaded = []
    grid = XlsxBook._grid
    monkeypatch.setattr(XlsxBook, "_grid", lambda book, name: loaded.append(grid(book, name)) or loaded[-1])
    path = tmp_path / "book.xlsx"
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        for name, rows in tiny(Ledger=ledger(note=note) + ledger(note=note)).items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    plan = lanebook.solve(path)
    assert_costs(plan, TINY_COST)
    assert "Ledger!A1: This sheet was not read: its first 2,000 rows" in said(plan, "note")
    assert max(len(sheet.rows) for sheet in loaded) == (2_000 if note else 4_202)


@pytest.mark.parametrize(
    ("rows", "cost"),
    [
        ([RULE[0], *([f"Stop {number}", *RULE[1][1:]] for number in range(2_100))], RULED_COST),
        ([*ledger(["Narva", 1, "paid"]), [], *RULE], RULED_COST),
        ([*ledger()[:50], *[[]] * 2_000, *RULE], RULED_COST),
        (beside(ledger(), books.settings(Sourcing="single")), TINY_SINGLE_COST),
    ],
    ids=["a table's headers", "a place", "a gap", "settings"],
)
def test_a_long_sheet_that_may_bear_on_the_model_is_read(rows, cost):
    plan = solved(tiny(Data=rows))
    assert_costs(plan, cost)
    assert "first 2,000 rows" not in said(plan, "note")


def random_sheets(dice):
    """A problem in which every sheet bears on the cost."""
    sources = ["Narva", "Kunda", "Sillamäe"][: dice.randint(2, 3)]
    users = ["Tartu", "Pärnu", "Viru", "Võru"][: dice.randint(2, 4)]

    def price():
        return round(dice.uniform(5, 40), 3)

    def somewhere():
        return [round(dice.uniform(58, 59), 3), round(dice.uniform(24, 27), 3)]

    sheets = {
        "Sources": [["Source", "Capacity", "Unit cost"], *([name, 150, price()] for name in sources)],
        "Users": [["User", "Demand"], *([name, dice.randint(10, 40)] for name in users)],
    }
    direct = [["From", "To", "Cost"], *([source, user, price()] for source in sources for user in users)]
    by_hub = [*([source, "Tapa", 1] for source in sources), *(["Tapa", user, 1] for user in users)]
    matrix = [["Source", *users], *([source, *(price() for _ in users)] for source in sources)]
    chosen = {}
    manner = dice.choice(["list", "hub", "matrix", "matrix and hub", "coordinates"])
    if "hub" in manner:
        sheets["Hubs"] = [["Hub", "Capacity"], ["Tapa", dice.randint(5, 15)]]
    if manner == "coordinates":
        for rows in (sheets["Sources"], sheets["Users"]):
            rows[:] = [[*rows[0], "Latitude", "Longitude"], *([*row, *somewhere()] for row in rows[1:])]
        chosen["Rate per km"] = 0.1
    elif "matrix" in manner:
        sheets["Costs"] = matrix
        sheets |= {"Arcs": [direct[0], *by_hub]} if "hub" in manner else {}
    else:
        sheets["Arcs"] = direct + (by_hub if "hub" in manner else [])
    if dice.random() < 0.5:
        sheets["Demands"] = [["User", "Period", "Demand"], *([user, period, 9] for user in users for period in (1, 2))]
    if dice.random() < 0.4:
        rows = ([source, period, price()] for source in sources for period in (1, 2))
        sheets["Timetable"] = [["Source", "Period", "Cost"], *rows]
    if dice.random() < 0.4:
        rules = ([f"Use {source}", source, ">=", 5] for source in sources)
        sheets["Constraints"] = [["Constraint", "From", "Relation", "Limit"], *rules]
    if dice.random() < 0.3:
        chosen["Shortage cost"] = 25
    return sheets | ({"Settings": [["Setting", "Value"], *map(list, chosen.items())]} if chosen else {})


def restated(sheets, dice):
    """Under other titles, in another order, and with other spellings of the headers."""
    titles = ["Data", "Input", "Sheet1", "Sheet2", "Tabelle3", "From Mari", "Winter", "v2", "Final"]
    dice.shuffle(titles)
    new = {}
    for name, (header, *rows) in dice.sample(list(sheets.items()), len(sheets)):
        spec = SHEETS[name]
        title = dice.choice([name, f"{name} 2028", f"My {name.lower()}", titles.pop(), *spec.spellings[:3]])
        if spec.columns and dice.random() < 0.6:
            header = [dice.choice([cell, *spec[cell].spellings]) for cell in header]
            header = [dice.choice([str, str.upper, lambda text: text.replace(" ", "_")])(cell) for cell in header]
        new[title] = [header, *rows]
    return new


@settings(max_examples=max(200, settings().max_examples))
@given(seeds)
def test_other_titles_and_spellings_give_the_same_plan_or_a_fault(seed):
    dice = random.Random(seed)
    sheets = random_sheets(dice)
    clean = solved(sheets)
    assert clean.status == "optimal", clean.problems
    plan = solved(restated(sheets, dice))
    if plan.status != "invalid":
        assert_costs(plan, clean.cost)


def test_other_titles_and_spellings_are_seldom_a_fault():
    statuses = [solved(restated(random_sheets(dice), dice)).status for dice in map(random.Random, range(60))]
    assert statuses.count("optimal") >= 45
