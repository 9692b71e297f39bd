"""Tables on their own sheets, however they are dressed."""

import pytest
from openpyxl.worksheet.table import Table

import lanebook
from tests.support.books import (
    TINY,
    TINY_ARCS,
    TINY_COST,
    assert_costs,
    assert_fault,
    beside,
    said,
    settings,
    shifted,
    solved,
    tiny,
    transposed,
    with_column,
    workbook,
)


def totalled(rows, label="Total"):
    return [
        *rows,
        [label, *(sum(column) if isinstance(column[0], int) else None for column in transposed(rows[1:])[1:])],
    ]


DRESSES = {
    "at C5": lambda rows: shifted(rows, 4, 2),
    "under titles": lambda rows: [["Fuel plan 2027"], ["Prepared by the planning office", None, 2027], [], *rows],
    "straight under a title": lambda rows: [["Sources and demand, in tonnes"], *rows],
    "notes beside": lambda rows: beside(rows, [["Notes"], ["Check with Kunda"], [], [42]]),
    "notes to the left": lambda rows: beside([["Read me"], ["Draft"]], rows),
    "notes below": lambda rows: [*rows, [], ["Figures as of March"], ["* without the new boiler"]],
    "empty rows": lambda rows: [rows[0], [], rows[1], [], [], [], [], [], *rows[2:]],
    "a total": totalled,
    "a total set apart": lambda rows: [*rows, [], totalled(rows, "Grand total:")[-1]],
    "a total without a name": lambda rows: totalled(rows, None),
    "upper case": lambda rows: [[cell.upper() for cell in rows[0]], *rows[1:]],
    "spaces": lambda rows: [[f" {cell} " for cell in rows[0]], *rows[1:], [" ", " "]],
}


@pytest.mark.parametrize("dress", DRESSES)
@pytest.mark.parametrize("as_list", [False, True])
def test_a_dressed_table_reads_as_the_clean_one(dress, as_list):
    plan = solved({name: DRESSES[dress](rows) for name, rows in tiny(as_list=as_list).items()})
    assert_costs(plan, TINY_COST)
    assert len(plan.users) == 3


def test_a_total_row_and_column_of_a_matrix_are_not_places():
    costs = totalled(transposed(totalled(transposed(TINY["Costs"]))))
    assert_costs(solved(tiny(Costs=costs)), TINY_COST)


def test_subtotals_are_not_places_but_a_firm_called_total_is():
    users = [*TINY["Users"][:3], ["South total", 50], TINY["Users"][3], ["Total", 75]]
    assert_costs(solved(tiny(Users=users)), TINY_COST)
    oil = {
        name: [["Total" if cell == "Narva" else cell for cell in row] for row in rows] for name, rows in TINY.items()
    }
    assert_costs(solved(oil), TINY_COST)


@pytest.mark.parametrize(
    "header",
    [
        [["source", "capacity", "unit_cost"]],
        [["Plant:", "Capacity (t)", "Unit cost [€/t]"]],
        [["Supplier", "Available", "Price per t"]],
        [["Factory", "Output", "UnitCost"]],
        [["Name", "Max\nload", "Unit cost, EUR"]],
        [["Source", "Capacity", "Unit"], [None, None, "cost"]],
        [["Source", "Capacity", "Unit cost"], [None, "(t)", "€/t"]],
        [["Source", "Capacity", "Unit cost"], [None, "-", "€"]],
        [["Source", "Terms", None], [None, "Supply", "Unit cost"]],
        [["Kraftwerk", "Production", "Cost"]],
    ],
)
def test_headers_as_planners_write_them(header):
    plan = solved(tiny(Sources=[*header, ["Narva", 40, 1], ["Kunda", 60, 0]]))
    assert_costs(plan, TINY_COST + 40)
    assert not said(plan, "warning")


@pytest.mark.parametrize(
    "names",
    [
        ("Plants", "Customers", "Lanes"),
        ("Factories", "Consumers", "Routes"),
        ("Suppliers", "Stores", "Links"),
        ("facilities", "Warehouses", "ARCS"),
        ("Warehouses", "Stores", "Arcs"),
        ("Depots", "Demand", "Transport costs"),
        ("Sheet1", "Sheet2", "Sheet3"),
    ],
)
def test_other_names_for_the_sheets(names):
    assert_costs(solved(dict(zip(names, tiny(as_list=True).values(), strict=True))), TINY_COST)


@pytest.mark.parametrize("name", ["Warehouses", "Depots"])
def test_warehouses_are_hubs_when_the_other_roles_are_taken(name):
    arcs = [["Origin", "Destination", "Cost"], *TINY_ARCS[1:], ["Kunda", "Tapa", 1], ["Tapa", "Pärnu", 1]]
    plan = solved(tiny(as_list=True, Arcs=arcs, **{name: [["Name", "Capacity"], ["Tapa", 10]]}))
    assert_costs(plan, 20 * 2 + 20 * 3 + 10 * 2 + 25 * 4)


@pytest.mark.parametrize(
    ("title", "advice"),
    [("Max lod", 'Did you mean "Capacity"?'), ("Fixed", "disagree"), ("Weight", "disagree"), ("Toll (per km)", "")],
)
def test_an_unknown_column_is_not_read_and_says_so(title, advice):
    plan = solved(tiny(as_list=True, Arcs=with_column(TINY_ARCS, title, *[1] * 6)))
    assert_costs(plan, TINY_COST)
    assert said(plan, "warning").startswith(f'Arcs!D1: The column "{title}" was not read.')
    assert advice in said(plan, "warning")


def test_two_columns_for_one_meaning():
    sources = [["Source", "Supply", "Output"], ["Narva", 40, 1], ["Kunda", 60, 1]]
    assert_fault(solved(tiny(Sources=sources)), "Sources!C1", "could both be the Capacity")


def test_of_an_id_and_a_name_the_one_in_the_costs_counts():
    sources = [["Name", "ID", "Capacity"], ["Narva works", "Narva", 40], ["Kunda port", "Kunda", 60]]
    assert_costs(solved(tiny(Sources=sources)), TINY_COST)


def test_hidden_filtered_and_merged_cells():
    book = workbook(tiny(as_list=True, Arcs=[["Freight"], *TINY_ARCS]))
    arcs = book["Arcs"]
    arcs.row_dimensions[4].hidden, arcs.auto_filter.ref = True, "A2:C8"
    for cells in ("A1:C1", "A3:A5", "A6:A8"):
        arcs.merge_cells(cells)
    assert_costs(lanebook.solve(book), TINY_COST)
    book["Sources"].merge_cells("B2:B3")
    assert_fault(lanebook.solve(book), "Sources!B3", "merged")


def test_excel_tables_that_touch():
    book = workbook({"Data": beside(TINY["Sources"], TINY["Users"], TINY_ARCS, gap=0)})
    for name, cells in (("Plants", "A1:B3"), ("Towns", "C1:D4"), ("Freight", "E1:G7")):
        book["Data"].add_table(Table(displayName=name, ref=cells))
    assert_costs(lanebook.solve(book), TINY_COST)
    assert_costs(lanebook.solve(book, settings={"Users range": "Towns"}), TINY_COST)


def test_two_candidates_are_both_listed_and_settings_can_choose():
    last_year = [["User", "Demand"], ["Tartu", 1], ["Pärnu", 1], ["Viru", 1]]
    sheets = tiny(Users=[*TINY["Users"], [], ["Last year"], *last_year])
    assert_fault(solved(sheets), "Users!A1:B4", "Users!A7:B10", '"Users range"')
    assert_costs(solved(sheets | {"Settings": settings(Users_range="Users!A7:B10")}), 2 + 3 + 4)
    two_sheets = tiny(Sources=None, Plants=TINY["Sources"], Suppliers=[*TINY["Sources"][:2], ["Kunda", 70]])
    assert_fault(solved(two_sheets), "Plants!A1:B3", "Suppliers!A1:B3")
    assert_costs(solved(two_sheets | {"Settings": settings(Sources="Plants")}), TINY_COST)
    assert_fault(solved(tiny(Settings=settings(Costs_range="Nowhere!A1:B2"))), "Settings!B2")


def test_sources_and_users_with_their_names_across_the_top():
    assert_costs(solved(tiny(Sources=transposed(TINY["Sources"]), Users=transposed(TINY["Users"]))), TINY_COST)


def test_a_row_without_a_name_is_a_fault():
    assert_fault(solved(tiny(Users=[*TINY["Users"][:2], [None, 7], *TINY["Users"][2:]])), "Users!A3", "no User")
    assert_fault(solved(tiny(Costs=[*TINY["Costs"][:2], [None, 7, 7], *TINY["Costs"][2:]])), "Costs!A3", "no name")


@pytest.mark.parametrize("cell", [(1, 1), (1, 2), (2, 1), (3, 2)])
def test_a_typo_anywhere_in_the_matrix_is_a_fault_at_its_cell(cell):
    sheets = tiny()
    sheets["Costs"][cell[0]][cell[1]] = "ask"
    assert_fault(solved(sheets), f'Costs!{"ABC"[cell[1]]}{cell[0] + 1}: "ask" is not a number')


@pytest.mark.parametrize(
    ("sheet", "fragment"), [("Sources", "No sources"), ("Users", "No users"), ("Costs", "No costs")]
)
def test_a_missing_table_says_how_to_add_it(sheet, fragment):
    assert_fault(solved(tiny(**{sheet: None})), fragment)


@pytest.mark.parametrize(
    "title", ["Cost to deliver", "$/unit", "Road freight EUR/t", "Unit transport cost", "Distance"]
)
def test_a_needed_column_is_found_by_a_word_and_says_so(title):
    users = [["Order", "Customer", "Forecast 2027"], *([100 + k, *row] for k, row in enumerate(TINY["Users"][1:]))]
    plan = solved(tiny(as_list=True, Arcs=[["Origin ID", "Destination ID", title], *TINY_ARCS[1:]], Users=users))
    assert_costs(plan, TINY_COST)
    assert f'"{title}" was read as the Cost' in said(plan, "warning")


def test_values_by_period_on_the_wrong_sheet_are_not_dropped():
    assert_fault(
        solved(tiny(Sources=[["Source", "Jan 2027", "Feb 2027"], ["Narva", 1, 1], ["Kunda", 1, 1]])), "Timetable"
    )


@pytest.mark.parametrize("sheet", ["Fixed costs", "Lane limits", "Capacities"])
def test_a_sheet_that_sounds_like_input_is_not_passed_over_in_silence(sheet):
    assert "was not read" in said(solved(tiny(**{sheet: [["Source", "Amount"], ["Narva", 5]]})), "warning")


def test_plants_and_customers_numbered_alike_are_different_places():
    lanes = [["Plant", "Customer", "Cost"], [1, 1, 0], [1, 2, 1], [1, 3, 50], [2, 2, 0], [2, 3, 1]]
    sheets = {
        "Plants": [["Plant", "Capacity"], [1, 9], [2, 0]],
        "Customers": [["Customer", "Demand"], [1, 1], [2, 1], [3, 1]],
    }
    assert_costs(solved(sheets | {"Lanes": lanes}), 51)
