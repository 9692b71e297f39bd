"""What the results say of heat values, losses, attributes, stock, vehicles and profit."""

import pytest

import lanebook
from lanebook.cli.main import main
from lanebook.hosts.templates import template_path
from tests.support.books import read_back, run_json, saved, settings, solved, summary_of, with_column, workbook
from tests.support.fuel_books import ARCS, CARBON, FOR_PROFIT, SOURCES, TWO_PERIODS, attribute, blended, fuels, town

LOSSY = with_column(ARCS, "Loss", 0.2, None)
CAPPED = fuels(Sources=CARBON, Attributes=attribute("CO2", None, 50))
MARKET = fuels(
    Sources=with_column(SOURCES, "Capacity", 50, 0),
    Users=[["User", "Demand (GJ)", "Selling price"], ["Town", 1100, 3], ["Mill", 500, 2.5], ["Farm", 500, 2]],
    Arcs=[*ARCS, ["Coal", "Mill", 5], ["Coal", "Farm", 5]],
    Settings=FOR_PROFIT,
)
"""Town takes 44 t of coal and Mill the other 6. Farm pays less than coal costs."""


def rows(table, *titles):
    return [pytest.approx(row) for row in table[list(titles)].to_numpy().tolist()]


@pytest.fixture
def written(tmp_path):
    def sheets_of(book):
        path = saved(book, tmp_path / "book.xlsx")
        lanebook.solve_workbook(path)
        return read_back(path)

    return sheets_of


def test_quantities_are_shown_in_tonnes_and_in_energy(written):
    plan = solved(fuels(Arcs=LOSSY))
    assert rows(plan.flows, "Quantity", "Received", "Energy", "Cost") == [[55, 44, 1100, 275]]
    assert rows(plan.sources, "Supplied", "Energy") == [[55, 1375], [0, 0]]
    assert rows(plan.users, "Demand", "Delivered", "Energy", "Cost to serve") == [[1100, 44, 1100, 3025]]
    assert plan.delivered == pytest.approx(44)
    summary = summary_of(written(fuels(Arcs=LOSSY)))
    labels = ("Delivered (t)", "Energy delivered (GJ)", "Lost on the way (t)")
    assert [summary[label] for label in labels] == pytest.approx([44, 1100, 11])


def test_a_model_without_these_columns_gains_none():
    plan = solved(fuels(Sources=[row[:2] for row in SOURCES]))
    assert list(plan.flows) == ["From", "To", "Quantity", "Unit cost", "Cost"]
    assert (plan.revenue, plan.profit, plan.attributes) == (None, None, {})


def test_the_next_best_source_meets_the_same_demand():
    assert rows(solved(fuels()).users, "Next best source", "Extra cost") == [["Wood", 660]]
    dear_coal = fuels(Sources=CARBON, Arcs=LOSSY, Attributes=attribute("CO2", 4))
    assert rows(solved(dear_coal).users, "Next best source", "Extra cost") == [["Coal", 55 * 65 - 3080]]


def test_the_saving_prices_todays_source_by_its_heat_value_losses_and_attributes(written):
    book = fuels(Sources=CARBON, Arcs=LOSSY, Users=town(Current_source="Coal"), Attributes=attribute("CO2", 4))
    assert rows(solved(book).users, "Source", "Saving") == [["Wood", 55 * 65 - 3080]]
    assert summary_of(written(book))["Saving"] == pytest.approx(55 * 65 - 3080)


def test_a_note_says_that_todays_sources_break_a_cap(written):
    summary = summary_of(written(CAPPED | {"Users": town(Current_source="Coal")}))
    assert summary["Saving"] == pytest.approx(2420 - 2780)
    assert summary["Note"] == 'Today\'s sources exceed the Limit of "CO2".'


def test_today_keeps_the_same_stock_as_the_plan(written):
    book = fuels(Users=town(Current_source="Coal", Storage=9, Closing_stock=5))
    assert summary_of(written(book))["Saving"] == pytest.approx(5 * (55 - 28))


@pytest.mark.parametrize("farm_buys_at", ["Coal", "Yard"])
def test_under_max_profit_the_saving_is_the_gain_in_profit(farm_buys_at, written):
    """Today Farm's 20 t cost 1,100 and bring in 1,000."""
    book = MARKET | {
        "Sources": SOURCES,
        "Users": with_column(MARKET["Users"], "Current source", "Coal", "Coal", farm_buys_at),
        "Hubs": [["Hub"], ["Yard"]],
        "Arcs": [*MARKET["Arcs"], ["Coal", "Yard", 2], ["Yard", "Farm", 3]],
    }
    assert rows(solved(book).users, "Saving") == [[0], [0], [100]]
    assert summary_of(written(book))["Saving"] == pytest.approx(100)


def test_a_user_with_no_ceiling_is_left_out_of_the_saving():
    users = [
        ["User", "Demand (GJ)", "Selling price", "Current source"],
        ["Town", 1100, 2, "Coal"],
        ["Mill", None, 3, "Coal"],
    ]
    savings = solved(MARKET | {"Users": users, "Arcs": MARKET["Arcs"][:-1]}).users["Saving"]
    assert savings[0] == pytest.approx(220)
    assert savings.isna()[1]


def test_a_cap_has_its_cost_per_unit_avoided_with_periods_and_single_sourcing(written):
    book = CAPPED | {
        "Hubs": [["Hub"], ["Yard"]],
        "Users": town(Sourcing="single"),
        "Arcs": [ARCS[0], ["Coal", "Yard", 5], ["Wood", "Yard", 4], ["Yard", "Town", 0], ["Coal", "Town", 6]],
        "Settings": TWO_PERIODS,
    }
    assert summary_of(written(book))["Cost per t avoided"] == pytest.approx(6)


def test_a_shortage_is_in_energy(written):
    book = fuels(Sources=with_column(SOURCES, "Capacity", 40, 0), Users=town(Shortage_cost=9))
    assert rows(solved(book).users, "Delivered", "Energy", "Shortage") == [[40, 1000, 100]]
    assert summary_of(written(book))["Demand unmet (GJ)"] == pytest.approx(100)


def test_a_pair_and_its_user_each_have_their_energy_shortage_and_revenue():
    demands = [["User", "From", "Demand (GJ)", "Selling price"], ["Town", "Port", 200, 7]]
    arcs = [[*ARCS[0], "Capacity"], *ARCS[1:], ["Port", "Town", 1, 6]]
    book = fuels(Products=[["Product", "Heat value"], ["fuel", 20]], Demands=demands, Arcs=arcs)
    short = solved(book | {"Users": town(Shortage_cost=9)})
    assert rows(short.users, "Delivered", "Energy", "Shortage") == [[44, 1100, 0], [6, 120, 80]]
    sold = solved(book | {"Users": town(Selling_price=3), "Settings": FOR_PROFIT})
    assert rows(sold.users, "Revenue", "Margin", "Worth serving") == [[3300, 880, "yes"], [840, 834, "in part"]]
    assert sold.revenue == pytest.approx(4140)


def test_a_path_tells_what_sets_out_and_what_arrives():
    arcs = [["From", "To", "Cost", "Efficiency"], ["Coal", "Yard", 5, 0.8], ["Yard", "Town", 2, 0.5]]
    plan = solved(fuels(Sources=SOURCES[:2], Arcs=arcs))
    assert rows(plan.paths, "Quantity", "Received", "Cost") == [[110, 44, 110 * 55 + 88 * 2]]


def test_vehicles_have_their_number_fill_and_cost():
    arcs = with_column(ARCS, "Vehicle capacity", 20, None)
    assert rows(solved(fuels(Arcs=arcs)).flows, "Vehicles", "Fill", "Cost") == [[3, 44 / 60, 220]]
    plan = solved(fuels(Arcs=with_column(arcs, "Vehicle cost", 10, None)))
    assert rows(plan.flows, "Vehicles", "Fill", "Cost") == [[3, 44 / 60, 250]]
    assert rows(plan.costs, "Kind", "Cost") == [["Purchase", 2200], ["Transport", 220], ["Vehicles", 30]]


def test_products_share_their_vehicles_by_factor():
    book = {
        "Products": [["Product", "Factor"], ["lump", 1], ["dust", 2]],
        "Sources": [["Source"], ["Coal"]],
        "Users": [["User", "Product", "Demand"], ["Town", "lump", 10], ["Town", "dust", 15]],
        "Arcs": [["From", "To", "Cost", "Vehicle capacity", "Vehicle cost"], ["Coal", "Town", 0, 25, 100]],
    }
    assert rows(solved(book).flows, "Vehicles", "Fill", "Cost") == [[0.5, 0.8, 50], [1.5, 0.8, 150]]


def test_a_priced_attribute_is_a_kind_of_cost():
    plan = solved(fuels(Sources=CARBON, Attributes=attribute("CO2", 4)))
    assert rows(plan.costs, "Kind", "Source", "Cost")[-1] == ["CO2", "Coal", 440]
    assert rows(plan.users, "Cost to serve") == [[2860]]


def test_a_cap_has_its_cost_per_unit_avoided(written):
    """A tonne of CO2 less moves 10 GJ from coal to wood, at 0.6 each."""
    plan = solved(CAPPED)
    assert rows(plan.limits, "Name", "Used", "Limit", "Value of one more unit") == [["CO2", 50, 50, 6]]
    assert rows(plan.sensitivity.query("Kind == 'Worth of limit'"), "Attribute", "Value") == [["CO2", 6]]
    summary = summary_of(written(CAPPED))
    labels = ("Total CO2 (t)", "Limit on CO2 (t)", "Cost per t avoided")
    assert [summary[label] for label in labels] == pytest.approx([50, 50, 6])


def test_a_user_has_the_average_of_its_blend(written):
    plan = solved(blended())
    assert rows(plan.users, "Source", "Average Sulphur", "Max Sulphur") == [["Wood + Coal", 0.005, 0.005]]
    assert summary_of(written(blended()))["Total Sulphur (t)"] == pytest.approx(0.4)


def test_stock_has_its_floor_its_loss_and_its_energy(written):
    """Of the 10 t kept in period 1, 1 t is lost. Period 2 then needs 44 + 20 - 9 t."""
    users = town(Storage=50, Holding_cost=1, Minimum_stock=10, Closing_stock=20, Storage_loss=0.1)
    book = fuels(Sources=SOURCES[:2], Arcs=ARCS[:2], Users=users, Settings=TWO_PERIODS)
    plan = solved(book)
    assert rows(plan.stock, "Stock", "Energy", "Minimum stock", "Lost") == [[10, 250, 10, 1], [20, 500, 20, 0]]
    assert plan.cost == pytest.approx((54 + 55) * 55 + 30)
    assert "One unit less of Closing stock saves" in " ".join(plan.sensitivity["Meaning"])
    sheets = written(book)
    assert summary_of(sheets)["Lost in store (t)"] == pytest.approx(1)
    titles, first, second = sheets["Plan Chart Data"][:3]
    by_period = slice(titles.index("Supply"), titles.index("Stock") + 1)
    assert [*first[by_period], *second[by_period]] == pytest.approx([1350, 1100, 250, 1375, 1100, 500])


def test_profit_is_shown_for_the_plan_and_each_user(written):
    plan = solved(MARKET)
    assert (plan.revenue, plan.cost, plan.profit, plan.objective, plan.bound) == pytest.approx(
        (3675, 2750, 925, 925, 925)
    )
    assert plan.message == "Optimal. No plan can earn more."
    assert plan.log["Profit"].iloc[-1] == pytest.approx(925)
    by_user = rows(plan.users, "Revenue", "Margin", "Worth serving")
    assert by_user == [[3300, 880, "yes"], [375, 45, "in part"], [0, 0, "no"]]
    capacity = plan.sensitivity.query("Kind == 'Worth of capacity' and Place == 'Coal'")
    assert rows(capacity, "Value") == [[7.5]]
    assert "to the profit" in capacity["Meaning"].iloc[0]
    summary = summary_of(written(MARKET))
    assert [summary[label] for label in ("Profit", "Revenue", "Not worth serving")] == pytest.approx(
        [925, 3675, "Farm"]
    )


def test_the_command_prints_profit_and_compares_scenarios_by_it(tmp_path, capsys):
    scenarios = [["Scenario", "Sheet", "Row", "Column", "Set to"], ["Dearer", "Users", "Town", "Selling price", 4]]
    path = saved(MARKET | {"Scenarios": scenarios}, tmp_path / "book.xlsx")
    record = run_json(capsys, "scenarios", path, "--jobs", 1)[1]
    assert [record[key] for key in ("revenue", "profit", "objective", "cost")] == pytest.approx([3675, 925, 925, 2750])
    assert [each["profit"] for each in record["scenarios"]] == pytest.approx([925, 2025])
    titles, _, dearer = read_back(path)["Plan Scenarios"][:3]
    assert dearer[titles.index("Change in profit")] == pytest.approx(1100)
    assert main(["scenarios", str(path), "--no-write", "--jobs", "1"]) == 0
    printed = capsys.readouterr().out
    assert "Profit    925.00" in printed
    assert "+1,100.00" in printed


def test_scenarios_compare_the_totals_of_attributes():
    scenarios = [["Scenario", "Sheet", "Row", "Column", "Set to"], ["Cap", "Attributes", "CO2", "Limit", 50]]
    book = fuels(Sources=CARBON, Attributes=attribute("CO2"), Scenarios=scenarios, Settings=settings(Gap=0))
    table = lanebook.solve_scenarios(workbook(book), jobs=1).scenarios
    assert rows(table, "Cost", "Total CO2") == [[2420, 110], [2780, 50]]


def test_the_blend_example_keeps_to_limits_that_bind():
    plan = lanebook.solve(template_path("blend"))
    assert (plan.status, plan.problems) == ("optimal", [])
    for name in ("Sulphur", "Ash"):
        assert (plan.users[f"Average {name}"] / plan.users[f"Max {name}"]).max() == pytest.approx(1)
