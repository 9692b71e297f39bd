"""The columns of fuels, from the cell to the model, with their faults."""

import numpy as np
import pandas as pd
import pytest

import lanebook
from tests.support.books import assert_costs, assert_fault, said, settings, solved, with_column, workbook
from tests.support.fuel_books import (
    ARCS,
    CARBON,
    FOR_PROFIT,
    SOURCES,
    SULPHUR,
    TWO_PERIODS,
    USERS,
    attribute,
    blended,
    fuels,
    town,
)

PRODUCTS = [["Product", "Heat value"], ["lump", 20], ["dust", 15]]
BY_PRODUCT = [["User", "Product", "Demand"], ["Town", "lump", 100], ["Town", "dust", 100]]


def network_of(sheets):
    plan = lanebook.check(workbook(sheets))
    assert plan._attempt.model, plan.problems
    return plan._attempt.model.network


def on_coal(**columns):
    arcs = ARCS
    for title, value in columns.items():
        arcs = with_column(arcs, title.replace("_", " "), value, None)
    return fuels(Arcs=arcs)


def test_demand_is_in_energy_and_may_be_in_another_unit_than_the_heat_value():
    assert_costs(solved(fuels()), 2420)
    assert not solved(fuels()).problems
    assert_costs(solved(fuels(Users=[["User", "Demand (TJ)"], ["Town", 1.1]])), 2420)
    assert_costs(solved(fuels(Users=[["User", "Demand (MWh)"], ["Town", 100]])), 360 * 2.2)
    assert_fault(solved(fuels(Users=[["User", "Demand (t)"], ["Town", 44]])), "GJ")


def test_a_demand_that_names_no_unit_is_said_to_be_energy():
    assert "Demand counts in GJ" in said(solved(fuels(Users=[["User", "Demand"], ["Town", 1100]])), "note")


@pytest.mark.parametrize(("value", "words"), [(None, '"Wood" has no Heat value'), (0, "above 0"), (-1, "above 0")])
def test_each_source_needs_a_heat_value_above_zero(value, words):
    assert_fault(solved(fuels(Sources=[*SOURCES[:2], ["Wood", 24, value]])), "Sources!C3", words)


def test_a_heat_value_comes_from_the_products_row_then_the_sources_then_the_product():
    sources = [["Source", "Product", "Heat value"], ["Coal", None, 25], ["Coal", "dust", 22], ["Wood"]]
    network = network_of(fuels(Sources=sources, Products=PRODUCTS, Users=BY_PRODUCT))
    assert [own.sources.heat_value.tolist() for own in network.own_layers] == [[25, 20], [22, 15]]
    assert [product.heat_value for product in network.products] == [20, 15]


def test_a_source_of_another_product_needs_no_heat_value_and_makes_no_grade():
    sources = [["Source", "Product", "Heat value"], ["Coal", "lump", 25], ["Wood", "dust", 10]]
    network = network_of(fuels(Sources=sources, Users=BY_PRODUCT))
    assert [own.sources.heat_value.tolist() for own in network.own_layers] == [[25, 25], [10, 10]]


def test_a_demand_with_a_from_has_its_products_heat_value():
    demands = [["User", "From", "Product", "Demand"], ["Town", "Coal", "lump", 100]]
    book = fuels(Users=[["User"], ["Town"]], Demands=demands)
    assert_fault(solved(book), "Demands!B2", "Give it in Products")
    assert_costs(solved(book | {"Products": PRODUCTS}), 100 / 20 * 5)


@pytest.mark.parametrize(
    "columns", [{"Loss": 0.2}, {"Loss": "20%"}, {"Loss (%)": 20}, {"Efficiency": 0.8}, {"Loss": 0.2, "Efficiency": 0.8}]
)
def test_loss_and_efficiency_say_the_same(columns):
    assert_costs(solved(on_coal(**columns)), 55 * 55)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"Loss": 5}, "typed as 5%"),
        ({"Loss": 1}, "under 100%"),
        ({"Loss (%)": 100}, "under 100%"),
        ({"Loss": -0.1}, "cannot be negative"),
        ({"Efficiency": 0}, "above 0"),
        ({"Efficiency": 95}, "at most 100%"),
        ({"Loss": 0.2, "Efficiency": 0.9}, "leaves 80%, but the Efficiency is 90%"),
        ({"Vehicle_cost": 10}, "needs a Vehicle capacity"),
        ({"Vehicle_capacity": 0}, "above 0"),
    ],
)
def test_faults_of_an_arc(columns, words):
    assert_fault(solved(on_coal(**columns)), "Arcs!D2", words)


def test_a_product_inherits_losses_and_amounts_both_ways_but_no_vehicles():
    titles = ["From", "To", "Cost", "Product", "Two-way", "Loss", "Efficiency", "Vehicle capacity", "CO2"]
    arcs = [titles, ["Coal", "Town", 5, None, "yes", 0.5, None, 20, 3], ["Coal", "Town", None, "dust"]]
    arcs[2] += [None, None, 0.75, 8, 4]
    network = network_of(fuels(Arcs=arcs, Users=BY_PRODUCT, Products=PRODUCTS, Attributes=attribute("CO2")))
    assert [own.arcs.efficiency.tolist() for own in network.own_layers] == [[0.5, 0.5], [0.75, 0.75]]
    assert [own.amounts[0].arcs.tolist() for own in network.own_layers] == [[3, 3], [4, 4]]
    assert [layer.arcs.vehicle_capacity[0] for layer in network.layers] == [20, np.inf, 8]


@pytest.mark.parametrize("floor", ["Minimum stock", "Closing stock"])
def test_a_floor_needs_room(floor):
    assert_fault(solved(fuels(Users=town(**{floor: 5}))), "Users!C2", "needs a Storage")
    assert_fault(solved(fuels(Users=town(**{floor: 5}, Storage=4))), "Users!C2", "above the Storage, 4")
    users = [[*BY_PRODUCT[0], "Storage", floor], [*BY_PRODUCT[1], 4], [*BY_PRODUCT[2], 4, 5]]
    assert_fault(solved(fuels(Users=users, Products=PRODUCTS)), "Users!E3", "above the Storage, 4")


def test_floors_are_shared_or_a_products_own_and_storage_loss_is_inherited():
    titles = ["User", "Product", "Demand", "Storage", "Minimum stock", "Storage loss"]
    users = [titles, ["Town", None, None, 9, 5, "10%"], ["Town", "dust", 1, None, 2]]
    network = network_of(fuels(Users=users, Products=PRODUCTS, Settings=TWO_PERIODS))
    assert [layer.stores.minimum_stock[0] for layer in network.layers] == [5, 0, 2]
    assert [own.stores.loss[0] for own in network.own_layers] == [0.1, 0.1]


def test_an_initial_stock_must_say_what_it_is_where_the_sources_differ():
    assert_fault(solved(fuels(Users=town(Initial_stock=10))), "Users!C2", "Stock source")
    assert_costs(solved(fuels(Users=town(Initial_stock=10, Stock_source="Wood"))), 1000 * 2.2)
    assert_costs(solved(fuels(Users=town(Initial_stock=10, Stock_source="Coal"))), 850 * 2.2)
    assert_fault(solved(fuels(Users=town(Initial_stock=10, Stock_source="Woot"))), "Users!D2", '"Wood"?')
    assert_costs(solved(fuels(Sources=with_column(SOURCES, "Initial stock", None, 10))), 40 + 1000 * 2.2)
    alike = [SOURCES[0], SOURCES[1], ["Wood", 99, 25]]
    assert_costs(solved(fuels(Sources=alike, Users=town(Initial_stock=10))), 850 * 2.2)


def test_an_attribute_is_a_column_of_sources_hubs_and_arcs():
    arcs = [["From", "To", "Cost", "co2"], ["Coal", "Yard", 5, 0.25], ["Yard", "Town", 0]]
    book = fuels(Sources=CARBON[:2], Arcs=arcs, Hubs=[["Hub", "CO2"], ["Yard", 0.25]], Attributes=attribute("CO2", 2))
    plan = solved(book)
    assert_costs(plan, 2420 + 44 * 3 * 2)
    assert (plan.attributes, plan.problems) == ({"CO2": 132}, [])


def test_attributes_come_from_data_frames_too():
    book = fuels(Sources=CARBON, Attributes=attribute("CO2", None, 50))
    assert_costs(lanebook.solve({name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in book.items()}), 2780)


def test_an_attribute_has_one_unit():
    in_kg = with_column(SOURCES, "CO2 (kg/t)", 2500, 0)
    assert_costs(solved(fuels(Sources=in_kg, Attributes=[["Attribute", "Limit (t)"], ["CO2", 50]])), 2780)
    assert_costs(solved(fuels(Sources=in_kg, Attributes=attribute("CO2", "4 EUR/t"))), 2860)
    assert_fault(solved(fuels(Sources=in_kg, Attributes=attribute("CO2", 4))), "Attributes!B1", "per what")


@pytest.mark.parametrize(("title", "limit"), [("Max Sulphur", "0.5%"), ("Sulphur max (ppm)", 5000)])
def test_a_blend_limit_may_be_any_share(title, limit):
    assert_costs(solved(blended(title, limit)), 2780)


def test_a_bare_number_beside_percentages_is_a_fault():
    assert_fault(solved(blended("Max Sulphur", 0.5)), "Users!C1", "is in %")


def test_a_minimum_of_a_blend():
    cheap_wood = [SULPHUR[0], SULPHUR[1], ["Wood", 6, 10, 0]]
    assert_costs(solved(blended("Min Sulphur (%)", Sources=cheap_wood)), 20 * 55 + 60 * 10)
    users = with_column(blended()["Users"], "Min Sulphur (%)", 1)
    assert_fault(solved(blended(Users=users)), "Users!D2", "1%, is above the Max Sulphur, 0.5%")


@pytest.mark.parametrize(
    ("unit", "title", "limit", "shown"),
    [(" (%)", "Max Sulphur", 0.05, "(0.05%)"), (" (%)", "Min Sulphur", 3, "(3%)"), ("", "Max Sulphur", 0.05, "(0.05)")],
)
def test_a_blend_that_cannot_be_made_names_its_limit_in_percent_if_it_is_a_share(unit, title, limit, shown):
    plan = solved(blended(title + unit, limit, Sources=with_column(SOURCES, f"Sulphur{unit}", 2, 0.1)))
    assert plan.status == "infeasible"
    assert f'the {title} of "Town" {shown}' in said(plan)


def test_a_blank_amount_is_a_fault_only_where_a_blend_needs_it():
    sources = with_column(SOURCES, "Sulphur (%)", 2, None)
    assert_fault(solved(blended(Sources=sources)), "Sources!D3", '"Wood" has no Sulphur')
    assert "counts as 0" in said(solved(blended(Sources=sources, Users=USERS)), "warning")


@pytest.mark.parametrize("name", ["Capacity", "loss", "Price", "stock"])
def test_an_attribute_may_not_take_a_columns_name(name):
    assert_fault(solved(fuels(Attributes=attribute(name))), "Attributes!A2", "another name")


def test_an_attribute_is_listed_once_and_has_one_column():
    assert_fault(solved(fuels(Sources=CARBON, Attributes=[*attribute("CO2"), ["co2"]])), "Attributes!A3", "also listed")
    twice = with_column(CARBON, "CO2 (kg/t)", 1, 2)
    assert_fault(solved(fuels(Sources=twice, Attributes=attribute("CO2"))), "Sources!E1", "could both be")


def test_a_limit_on_what_nothing_has_is_a_fault():
    assert_fault(solved(fuels(Attributes=attribute("CO2", None, 5))), "Attributes!A2", "Add a column headed CO2")


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"Attributes": attribute("CO2")}, 'Nothing has any "CO2"'),
        ({"Attributes": [["Attribute", "Value"], ["Capacity", "large"]]}, "not read as Attributes"),
        ({"Sources": CARBON}, '"CO2 (t/t)" was not read'),
        ({"Users": town(Selling_price=3)}, "Selling price was not used"),
        ({"Users": town(Storage=5, Storage_loss=0.1)}, "Storage loss was not used"),
        ({"Users": town(Storage_loss=0.1), "Settings": TWO_PERIODS}, "no effect where Storage is blank"),
        ({"Users": town(Stock_source="Coal")}, "Stock source was not used"),
        ({"Users": town(Selling_price=3, Shortage_cost=9), "Settings": FOR_PROFIT}, "Shortage cost was not used"),
        ({"Users": town(Selling_price=3), "Settings": [*FOR_PROFIT, ["Budget", 1]]}, "Budget was not used"),
    ],
)
def test_no_column_is_ignored_in_silence(sheets, words):
    plan = solved(fuels(**sheets))
    assert plan.status == "optimal"
    assert words in said(plan, "warning")


def test_profit_needs_a_price():
    assert_fault(solved(fuels(Settings=FOR_PROFIT)), "Settings!B2", "Selling price")


def test_a_selling_price_by_period_and_for_a_pair():
    titles = ["User", "From", "Period", "Demand", "Selling price"]
    rows = [["Town", None, 2, 5, 7], ["Town", None, 2, 5, 7], ["Town", "Coal", 1, 5, 9], ["Town", "Wood", None, 5]]
    sources = [row[:2] for row in SOURCES]
    book = fuels(Sources=sources, Users=town(Selling_price=3), Demands=[titles, *rows], Settings=FOR_PROFIT)
    network = network_of(book)
    assert network.own_layers[0].by_period("users", "selling_price").tolist() == [[3], [7]]
    assert network.pair_price.tolist() == [[9, 3], [7, 7]]
    assert_fault(solved(book | {"Demands": [titles, rows[0], ["Town", None, 2, 5, 8]]}), "Demands!E3", "Demands!E2")


def test_an_infeasible_plan_points_at_the_cell_of_the_limit():
    dirty = with_column(SOURCES, "CO2 (t/t)", 2.5, 1)
    plan = solved(fuels(Sources=dirty, Attributes=attribute("CO2", None, 50)))
    assert (plan.status, "Attributes!C2" in said(plan)) == ("infeasible", True)
    by_period = [["User", "Period", "Demand (GJ)"], ["Town", 1, 1100]]
    plan = solved(blended(Sources=with_column(SOURCES, "Sulphur (%)", 2, 1), Demands=by_period))
    assert (plan.status, "Users!C2" in said(plan)) == ("infeasible", True)


@pytest.mark.parametrize(
    ("changes", "cost"),
    [
        ([["Attributes", "CO2", "Limit", 50]], 2780),
        ([["Attributes", "CO2", "Price", 4]], 2860),
        ([["Attributes", "CO2", "Price", 4], ["Sources", "Coal", "CO2", None, 0.5]], 2640),
        ([["Attributes", None, "Price", 4], ["Arcs", "Coal → Town", "CO2", 0.5]], 2948),
        ([["Users", "Town", "Max CO2", 0.625]], 2780),
        ([["Sources", "Coal", "Heat value", 22]], 2750),
        ([["Arcs", "Coal → Town", "Loss", "20%"]], 3025),
        ([["Arcs", None, "Vehicle capacity", 20], ["Arcs", None, "Vehicle cost", 10]], 2450),
        ([["Users", None, "Storage", 9], ["Users", None, "Closing stock", 5]], 2420 + 5 * 28),
        ([["Users", None, "Selling price", 2], ["Settings", "Objective", "Value", "max profit"]], 0),
    ],
)
def test_a_scenario_changes_each_column(changes, cost):
    scenarios = [["Scenario", "Sheet", "Row", "Column", "Set to", "Multiply by"], *(["If", *row] for row in changes)]
    book = fuels(Sources=CARBON, Attributes=attribute("CO2"), Scenarios=scenarios, Settings=settings(Gap=0))
    assert_costs(solved(book, scenario="If"), cost)
