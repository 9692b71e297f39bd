"""Units in headers, cells, number formats and Settings: converted where that is exact, and otherwise a fault."""

import datetime

import pytest

import lanebook
from lanebook.cells.format_text import unit_of_format
from lanebook.cells.unit_text import unit_in_heading
from tests.support.books import assert_costs, assert_fault, said, settings, solved, with_column, workbook

MONTHS = [datetime.datetime(2028, month, 1) for month in (1, 2, 3)]
BY_MONTH = [["User", "Period", "Demand"], *(["Town", month, 30] for month in MONTHS)]


def book(capacity=("Capacity", 20, 50), price=("Unit cost", 1, 2), demand=("Demand", 30), cost=("Cost", 3, 4), **more):
    """Unchanged, it costs 20 × 4 + 10 × 6 = 140."""
    return {
        "Sources": with_column(with_column([["Source"], ["Mine"], ["Port"]], *capacity), *price),
        "Users": with_column([["User"], ["Town"]], *demand),
        "Arcs": with_column([["From", "To"], ["Mine", "Town"], ["Port", "Town"]], *cost),
    } | more


def with_more(sheet, *column, **changes):
    sheets = book(**changes)
    return sheets | {sheet: with_column(sheets[sheet], *column)}


def placed(user=(52.2, 13.1), headers=("Latitude", "Longitude"), **more):
    return {
        "Sources": [["Source", "Latitude", "Longitude"], ["Mine", 52, 1]],
        "Users": [["User", "Demand", *headers], ["Town", 1, *user]],
        "Settings": settings(Rate_per_km=1),
    } | more


IN_T = settings(Unit="t", Currency="EUR")


@pytest.mark.parametrize(
    ("text", "top", "per"),
    [
        ("Demand (kt)", 1e3, []),
        ("Demand ('000 tonnes)", 1e3, []),
        ("Demand in 1,000 t", 1e3, []),
        ("Demand (Mt)", 1e6, []),
        ("Demand (MT)", 1, []),
        ("Demand (short tons)", 0.90718474, []),
        ("Annual demand, kg", 1e-3, ["year"]),
        ("Capacity (ktpa)", 1e3, ["year"]),
        ("Capacity (m³ a day)", 1, ["day"]),
        ("Fixed cost (€m p.a.)", 1e6, ["year"]),
        ("Fixed cost ($000s)", 1e3, []),
        ("fixed_cost_kEUR", 1e3, []),
        ("Cost (ct/kWh)", 0.01, ["kWh"]),
        ("Cost (EUR/100kg)", 1, ["100 kg"]),
        ("Rate (EUR/tkm)", 1, ["t", "km"]),
        ("Cost per ton-mile ($)", 1, ["t", "mile"]),
        ("Cost in EUR per skip", 1, ["skip"]),
        ("Cost (EUR/unit)", 1, []),
    ],
)
def test_a_unit_in_a_header(text, top, per):
    unit = unit_in_heading(text)
    assert unit.top.size == pytest.approx(top)
    assert [term.text for term in unit.per] == per


@pytest.mark.parametrize("text", ["Demand (2027)", "Capacity (max)", "Cost (incl. VAT)", "Demand (units)"])
def test_a_remark_is_no_unit(text):
    assert not unit_in_heading(text)


@pytest.mark.parametrize(
    ("code", "family", "size"),
    [
        ("0.0%", "share", 1),
        ('#,##0 "kt"', "mass", 1e3),
        ('#,##0.0, "kt"', "mass", 1),
        ("#,##0.00\\ [$€-407];[Red]-#,##0.00", "EUR", 1),
        ('_("$"* #,##0.00_)', "$", 1),
        ("0\\ \\k\\g", "mass", 1e-3),
        *[(code, None, None) for code in ("General", "#,##0", '0,"k"', "0.00E+00", "[$-409]d/m/yy", "# ?/?", "@")],
    ],
)
def test_a_unit_in_a_number_format(code, family, size):
    unit = unit_of_format(code)
    assert ((unit.top.family, unit.top.size) if unit else (None, None)) == (family, size)


@pytest.mark.parametrize(
    ("sheets", "cost"),
    [
        (book(demand=("Demand (kt)", 0.03), Settings=IN_T), 140),
        (book(demand=("Demand kg", 30_000), Settings=IN_T), 140),
        (book(demand=("Demand ('000)", 0.03), Settings=IN_T), 140),
        (book(capacity=("Capacity (t)", "20000 kg", 50), Settings=IN_T), 140),
        (book(price=("Unit cost (EUR/kg)", 0.001, 0.002), Settings=IN_T), 140),
        (book(cost=("Cost", "300 ct/t", "4 €/t"), Settings=IN_T), 140),
        (book(demand=("Demand (GJ)", 108), Settings=settings(Unit="MWh")), 140),
        (book(Settings=settings(Currency="million EUR"), cost=("Cost (kEUR)", 3000, 4000)), 140),
        (with_more("Sources", "Fixed cost (k€)", 0, 1, price=("Unit cost (EUR)", 1, 2)), 1140),
        (with_more("Users", "Unit", "kt", demand=("Demand", 0.03), Settings=IN_T), 140),
        (book(Settings=[*IN_T, ["Shortage cost (EUR/kg)", 0.005]]), 130),
        (book(Settings=[*IN_T, ["Shortage cost", 0.005, "EUR/kg"]]), 130),
        (
            book(
                Settings=IN_T, Constraints=[["Constraint", "From", "Relation", "Limit"], ["A", "Mine", "<=", "0.01 kt"]]
            ),
            160,
        ),
        (book(Settings=IN_T, Demands=[["Demand in kt"], ["User", *MONTHS], ["Town", 0.03, 0.03, 0.03]]), 420),
        (book(Settings=IN_T, Timetable=[["Source", "What", 1], ["Mine", "Capacity (kt)", 0.03]]), 120),
        (with_more("Sources", "Fixed cost (kEUR/quarter)", 0, 7, Demands=BY_MONTH, Settings=IN_T), 7420),
        (with_more("Sources", "Fixed cost per month", 0, 7, Demands=BY_MONTH), 441),
        (book(capacity=("Capacity (total)", 20, 100), Demands=BY_MONTH), 500),
        (with_more("Sources", "Minimum (t in total)", None, 50, Demands=BY_MONTH), 460),
    ],
)
def test_an_exact_conversion_is_made_and_noted(sheets, cost):
    plan = solved(sheets)
    assert_costs(plan, cost)
    assert said(plan, "note")
    assert not said(plan, "warning")


@pytest.mark.parametrize(
    ("sheets", "fragments"),
    [
        (book(capacity=("Capacity", "0.02 kt", 50)), ["Sources!B1", "kt", "set Unit"]),
        (book(capacity=("Capacity", "20000 kg", 50)), ["kg", "set Unit"]),
        (book(demand=("Demand (thousands)", 0.03)), ["Sources!B1", "thousands"]),
        (with_more("Sources", "Fixed cost (kEUR)", 0, 1), ["kEUR", "set Currency"]),
        (book(price=("Price (USD)", 1, 2), cost=("Cost (£)", 3, 4)), ["Arcs!C1", "USD", "GBP"]),
        (book(price=("Unit cost", "$1", "€2")), ["Sources!C3", "EUR"]),
        (with_more("Arcs", "Currency", "EUR", "SEK"), ["Arcs!C3", "SEK"]),
        (book(demand=("Demand (MWh)", 30), Settings=IN_T), ["Users!B1", "MWh"]),
        (book(demand=("Demand (t)", 30), cost=("Cost per pallet", 3, 4)), ["Arcs!C1", "pallet"]),
        (book(cost=("Cost", "3 €/km", 4)), ["Arcs!C2", "km"]),
        (with_more("Sources", "Fixed cost (EUR/t)", 0, 1), ["Sources!D1", "per t"]),
        (with_more("Users", "Storage (days)", 5), ["Users!C1", "day"]),
        (book(capacity=("Capacity (%)", 20, 50)), ["Sources!B1", "percentage"]),
        (book(cost=("Cost", "5%", 4)), ["Arcs!C2", "percentage"]),
        (book(capacity=("Capacity (t/day)", 20, 50), demand=("Demand (t/year)", 30)), ["Sources!B1", "year"]),
        (book(capacity=("Annual capacity", 20, 50), Demands=BY_MONTH), ["Sources!B1", "a month"]),
        (
            book(capacity=("Capacity (t/year)", 20, 50), Settings=settings(First_period=1, Last_period=3)),
            ["Period length"],
        ),
        (with_more("Sources", "Fixed cost (EUR/year)", 0, 7, Demands=BY_MONTH), ["Sources!D1", "all 3 periods"]),
        (with_more("Arcs", "Minimum (total)", 0, 7, Demands=BY_MONTH), ["Arcs!D1", "Constraints"]),
        (placed(("2.6 W", "52.2 N")), ["Users!C2", "swapped"]),
        (book(Settings=settings(Time_limit="5 t")), ["Settings!B2", "seconds"]),
    ],
)
def test_two_readings_are_a_fault_that_names_the_cell(sheets, fragments):
    assert_fault(solved(sheets), *fragments)


@pytest.mark.parametrize(
    "sheets",
    [
        book(capacity=("Max load (tonnes)", 20, 50), demand=("Demand [t]", 30), cost=("Cost (€/t)", 3, 4)),
        book(capacity=("Capacity (t/year)", 20, 50), price=("Price (USD)", 1, 2), cost=("Cost", "$3", 4)),
        book(demand=("Demand (units)", 30), Settings=settings(Unit="tonelada", Currency="Kronen")),
        with_more("Sources", "Fixed cost (kEUR)", 0, 0),
        book(demand=("Demand (Winter)", 30), Settings=IN_T),
        book(
            capacity=("Capacity (t/week)", 20, 50),
            Demands=[["User", "Week", "Demand"], ["Town", 1, 30], ["Town", 2, 0]],
        ),
    ],
)
def test_units_that_agree_need_no_word(sheets):
    plan = solved(sheets)
    assert_costs(plan, 140)
    assert not plan.problems


def test_a_matrix_takes_its_unit_from_its_title():
    sheets = book(
        Settings=IN_T, Costs=[["Freight in cents per tonne"], [], [None, "Town"], ["Mine", 300], ["Port", 400]]
    )
    del sheets["Arcs"]
    assert_costs(solved(sheets), 140)


def test_a_matrix_that_names_no_unit_is_in_doubt_beside_one_that_does():
    sheets = book(price=("Unit cost (kEUR)", 1, 2), Costs=[[None, "Town"], ["Mine", 0], ["Port", 4]])
    del sheets["Arcs"]
    assert_fault(solved(sheets), "Costs!A1", "kEUR")


def test_times_are_converted_to_periods():
    weeks = [["User", "Period", "Demand"], ["Town", "Week 1", 0], ["Town", "Week 4", 30]]
    sheets = with_more("Arcs", "Lead time (days)", 14, 28, capacity=("Capacity", 99, 99), Demands=weeks)
    sheets["Users"] = [["User"], ["Town"]]
    assert solved(sheets).flows.Period.tolist() == [2]
    sheets["Arcs"][1][-1] = 10
    assert_fault(solved(sheets), "Arcs!D1", "1.43 periods")


def test_a_yearly_holding_cost_is_shared_among_the_months():
    sheets = book(Demands=[BY_MONTH[0], ["Town", MONTHS[0], 0], ["Town", MONTHS[1], 30]])
    sheets["Users"] = [["User", "Storage", "Holding cost (EUR/t/year)"], ["Town", 99, 12]]
    assert_costs(solved(sheets), 30 * 4 + 10)


@pytest.mark.parametrize(
    ("longitude", "header"),
    [
        *[
            (text, "Longitude")
            for text in ("2.6 W", "2,6°w", "W 2.6", "W2.6", "2°36'W", "2° 36′ 0″ W", "-2.6 W", "2.6 west")
        ],
        (2.6, "Longitude (°W)"),
        (-2.6, "Longitude (E/W)"),
    ],
)
def test_west_is_negative(longitude, header):
    assert_costs(solved(placed(("52.2 N", longitude), ("Latitude", header))), solved(placed((52.2, -2.6))).cost)


@pytest.mark.parametrize("row", [["Rate per mile", 1.609344], ["Rate (EUR/t/km)", 1], ["Rate per km", "100 ct"]])
def test_a_rate_in_another_unit(row):
    assert_costs(solved(placed(Settings=[*IN_T, row])), solved(placed()).cost)


@pytest.mark.parametrize(("label", "value", "seconds"), [("Time limit (min)", 2, 120), ("Time limit", "1 h", 3600)])
def test_a_time_limit_in_another_unit(label, value, seconds):
    assert (
        solved(book(Settings=[["Setting", "Value"], [label, value]]))._attempt.model.settings["Time limit"] == seconds
    )


@pytest.mark.parametrize(("header", "value", "code"), [("(%)", 50, "0"), ("(%)", 0.5, "0%"), ("", "50 %", "@")])
def test_a_percentage_is_a_share_once(header, value, code):
    sheets = with_more("Arcs", "Capacity", 20, None)
    sheets["Arcs"] = with_column(sheets["Arcs"], f"Service ratio {header}", value, None)
    made = workbook(sheets)
    made["Arcs"]["E2"].number_format = code
    assert_costs(lanebook.solve(made), 160)


@pytest.mark.parametrize("as_file", [False, True])
def test_number_formats_are_checked_too(as_file, tmp_path):
    def formatted(sheets, sheet, cell, code):
        made = workbook(sheets)
        made[sheet][cell].number_format = code
        made.save(tmp_path / "book.xlsx")
        return lanebook.solve(tmp_path / "book.xlsx" if as_file else made)

    assert_fault(formatted(book(capacity=("Capacity", 0.8, 50)), "Sources", "B2", "0%"), "Sources!B2", "percentage")
    assert_fault(formatted(book(Settings=IN_T), "Arcs", "C3", '"£"0.00'), "Arcs!C3", "GBP")
    assert_fault(formatted(book(demand=("Demand (t)", 30)), "Users", "B2", '0 "kt"'), "Users!B2", "number format")
    assert_fault(formatted(book(Settings=settings(Currency="kEUR")), "Arcs", "C3", "0 €"), "Arcs!C3", "kEUR")
    assert_costs(formatted(book(demand=("Demand", 0.03), Settings=IN_T), "Users", "B2", '0.00 "kt"'), 140)
    assert_costs(formatted(book(Settings=IN_T), "Users", "B2", '0.00, "kt"'), 140)


@pytest.mark.parametrize("capacity", [("Capacity (kt)", 0.02, 0.05), ("Capacity", "0.02 kt", "50 t")])
@pytest.mark.parametrize(
    ("change", "cost"),
    [
        *[([0.01, None, None], 160), (["10 t", None, None], 160), ([None, "50%", None], 160)],
        *[([None, None, -0.01], 160), ([None, None, "-0.01 kt"], 160)],
        *[([None, None, "-10 t"], None), ([None, None, "10%"], None), (["50%", None, None], None)],
    ],
)
def test_a_scenario_keeps_the_unit_of_what_it_changes(capacity, change, cost):
    header = ["Scenario", "Sheet", "Row", "Column", "Set to", "Multiply by", "Add"]
    scenarios = [header, ["Less", "Sources", "Mine", "Capacity", *change]]
    plan = solved(book(capacity=capacity, Settings=IN_T, Scenarios=scenarios), scenario="Less")
    if cost:
        assert_costs(plan, cost)
    else:
        assert_fault(plan, "Scenarios!")
