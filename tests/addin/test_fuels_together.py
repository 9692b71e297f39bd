"""One workbook with every column of fuels, and with a hub, periods, products, single sourcing and mixed units."""

import pandas as pd
import pytest

import lanebook
from tests.support.books import csv_folder, saved, settings, solved

BOOK = {
    "Products": [["Product", "Factor"], ["Fuel", 1], ["Lime", 0.5]],
    "Sources": [
        ["Source", "Product", "Capacity (t)", "Unit cost (EUR/t)", "Heat value (GJ/t)", "CO2 (kg/t)", "Sulphur (%)"],
        ["Coal", "Fuel", 200, 50, 25, 2500, 2],
        ["Wood", "Fuel", 200, 24, 10, 0, 0],
        ["Quarry", "Lime", 50, 10, 1, 0, 0],
    ],
    "Hubs": [
        ["Hub", "Storage (t)", "Storage loss", "Minimum stock (t)", "Closing stock (t)"],
        ["Yard", 99, "50%", 2, 4],
    ],
    "Users": [
        ["User", "Product", "Demand (GJ)", "Max Sulphur (%)", "Sourcing", "Selling price (EUR/GJ)"],
        ["Town", "Fuel", 1100, 0.5, "single", 4],
        ["Town", "Lime", 10, None, "single", 30],
        ["Farm", "Fuel", 250, None, "single", 2],
    ],
    "Arcs": [
        ["From", "To", "Cost (EUR/t)", "Loss", "Vehicle capacity (kg)", "Vehicle cost"],
        ["Coal", "Yard", 5, "20%", None, None],
        ["Wood", "Yard", 4, None, None, None],
        ["Quarry", "Yard", 30, None, None, None],
        ["Yard", "Town", 0, None, 30_000, 10],
        ["Coal", "Farm", 5, None, None, None],
        ["Wood", "Farm", 4, None, None, None],
    ],
    "Attributes": [["Attribute", "Price (EUR/t)", "Limit (t)"], ["CO2", 1, 900], ["Sulphur", None, None]],
    "Settings": settings(First_period=1, Last_period=2),
}
# In each period Town takes 110 t of wood, since a GJ of coal that arrives costs 2.875, and 10 t of lime: 4 vehicles.
TOWN = 2 * (110 * 28 + 10 * 40 + 4 * 10)
FARM = 2 * 10 * 57.5
STOCK = (2 + 3) * 28
COST = TOWN + FARM + STOCK


def frames(sheets):
    return {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in sheets.items()}


@pytest.mark.parametrize("host", ["file", "csv", "frames"])
def test_each_host_gives_the_plan_worked_out_by_hand(host, tmp_path):
    books = {
        "file": lambda: saved(BOOK, tmp_path / "book.xlsx"),
        "csv": lambda: csv_folder(tmp_path / "book", BOOK),
        "frames": lambda: frames(BOOK),
    }
    plan = lanebook.solve(books[host]())
    assert (plan.status, plan.cost) == ("optimal", pytest.approx(COST)), plan.problems
    assert plan.attributes["CO2"] == pytest.approx(50)


def test_so_does_an_open_workbook(desk, opened):
    assert lanebook.solve_workbook(desk.in_xlwings(opened(BOOK))).cost == pytest.approx(COST)


def test_for_profit_neither_farm_nor_lime_is_worth_serving():
    plan = solved(BOOK, settings={"Objective": "max profit"})
    assert plan.profit == pytest.approx(2 * (1100 * 4 - 110 * 28 - 4 * 10) - STOCK)
    assert plan.users["Worth serving"].tolist() == ["yes", "no", "no"]


def test_scenarios_change_it_and_one_without_a_plan_has_its_cause():
    scenarios = [
        ["Scenario", "Sheet", "Row", "Column", "Set to"],
        ["No coal", "Attributes", "CO2", "Limit", 49],
        ["Sealed wagons", "Arcs", "Coal → Yard", "Loss", 0],
        ["Negative", "Attributes", "CO2", "Limit", -1],
    ]
    plan = lanebook.solve_scenarios(frames(BOOK | {"Scenarios": scenarios}), jobs=1)
    # With no loss, Town takes all the coal that its blend allows: 20 t with 60 t of wood, in 3 vehicles.
    sealed = COST - 2 * (110 * 28 - 20 * 57.5 - 60 * 28 + 10)
    assert plan.scenarios["Cost"][:3].tolist() == pytest.approx([COST, COST - FARM + 2 * 25 * 28, sealed])
    assert 'The Limit of "CO2" is -1' in plan.scenarios["Note"][3]
