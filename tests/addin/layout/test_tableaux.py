"""Models on a single sheet, as textbooks and Solver tutorials lay them out."""

import pytest

import lanebook
from tests.support.books import (
    TINY,
    TINY_ARCS,
    TINY_COST,
    assert_costs,
    assert_fault,
    beside,
    flows_of,
    read_back,
    said,
    saved,
    settings,
    shifted,
    solved,
    summary_of,
    transposed,
)

TOWNS = ["Tartu", "Pärnu", "Viru"]
COSTS = [["Narva", 2, 3, 5], ["Kunda", 4, 8, 4]]
TABLEAU = [[None, *TOWNS, "Supply"], [*COSTS[0], 40], [*COSTS[1], 60], ["Demand", 20, 30, 25]]
ANSWER = [["Narva", 20, 20, 0], ["Kunda", 0, 10, 25]]
SOLVER_MODEL = [
    ["Transportation model"],
    [],
    ["Unit shipping costs"],
    [None, None, "To"],
    [None, None, *TOWNS],
    ["From", *COSTS[0]],
    [None, *COSTS[1]],
    [],
    ["Shipping plan, and constraints on supply and demand"],
    [None, None, *TOWNS, "Total shipped", None, "Capacity"],
    ["From", *ANSWER[0], 40, "<=", 40],
    [None, *ANSWER[1], 35, "<=", 60],
    [None, "Total received", 20, 30, 25],
    [None, None, ">=", ">=", ">="],
    [None, "Demand", 20, 30, 25],
    [],
    ["Total cost", 280],
]
LAYOUTS = {
    "tableau": TABLEAU,
    "under a title": shifted([["Example 3.1"], [], *TABLEAU], 1, 2),
    "with a corner and a grand total": [
        ["From \\ To", *TOWNS, "Capacity"],
        *TABLEAU[1:3],
        ["Requirement", 20, 30, 25, 100],
    ],
    "headed Plant": [["Plant", *TOWNS, "Available (t)"], *TABLEAU[1:3], ["Demand (t)", 20, 30, 25]],
    "margins first": [
        [None, "Supply", *TOWNS],
        ["Demand", None, 20, 30, 25],
        ["Narva", 40, 2, 3, 5],
        ["Kunda", 60, 4, 8, 4],
    ],
    "margins set apart": [[None, *TOWNS, None, "Supply"], [*COSTS[0], None, 40], [*COSTS[1], None, 60], [], TABLEAU[3]],
    "two-row header": [["Source", "Destination", None, None, "Supply"], [None, *TOWNS], *TABLEAU[1:]],
    "old answer below": [*TABLEAU, [], [None, *TOWNS], *ANSWER],
    "old answer above": [[None, *TOWNS], *ANSWER, [], *TABLEAU],
    "old answer beside": beside(TABLEAU, [[None, *TOWNS], *ANSWER]),
    "an answer never solved": [*TABLEAU, [], ["Shipments", *TOWNS], ["Narva", 1, 1, 1], ["Kunda", 1, 1, 1]],
    "an empty answer": [
        *TABLEAU,
        [],
        [None, *TOWNS, "Total"],
        ["Narva", None, None, None, 0],
        ["Kunda", None, None, None, 0],
        ["Total", 0, 0, 0],
    ],
    "Solver's model": SOLVER_MODEL,
    "signs for headings": [
        ["Cost", *TOWNS],
        *COSTS,
        [],
        ["Flow", *TOWNS, "LHS", None, "RHS"],
        [*ANSWER[0], 40, "<=", 40],
        [*ANSWER[1], 35, "<=", 60],
        ["LHS", 20, 30, 25],
        [None, ">=", ">=", ">="],
        ["RHS", 20, 30, 25],
    ],
    "lists below": [[None, *TOWNS], *COSTS, [], *TINY["Sources"], [], *TINY["Users"]],
    "lists beside": beside(TINY["Sources"], TINY["Users"], TINY["Costs"]),
    "lists without headers": beside(
        [["Supply"], *TINY["Sources"][1:]], [["Demand"], *TINY["Users"][1:]], TINY["Costs"]
    ),
    "lists under titles": [
        ["Supply"],
        ["Plant", "Tonnes"],
        *TINY["Sources"][1:],
        [],
        ["Demand"],
        ["Town", "Tonnes"],
        *TINY["Users"][1:],
        [],
        ["Freight"],
        *TINY["Costs"],
    ],
    "distances too": [
        ["Cost per t", *TOWNS, "Supply"],
        *TABLEAU[1:],
        [],
        ["Km", *TOWNS],
        ["Narva", 180, 290, 90],
        ["Kunda", 150, 230, 20],
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_one_sheet_is_solved_as_it_is(layout):
    plan = solved({"Sheet1": LAYOUTS[layout]})
    assert_costs(plan, TINY_COST)
    assert flows_of(plan)["Narva", "Pärnu"] == 30


@pytest.mark.parametrize(
    "layout", ["tableau", "with a corner and a grand total", "margins first", "margins set apart", "old answer beside"]
)
@pytest.mark.parametrize("sheet", ["Sheet1", "Costs"])
def test_either_way_round(layout, sheet):
    assert_costs(solved({sheet: transposed(LAYOUTS[layout])}), TINY_COST)


def test_costs_that_lean_on_the_header_of_the_answer_above():
    rows = [
        [None, None, "Number to ship from plant x to warehouse y:"],
        ["Plants:", "Total", *TOWNS],
        ["Narva", 3, 1, 1, 1],
        ["Kunda", 3, 1, 1, 1],
        [None, None, "---", "---", "---"],
        ["Totals:", None, 2, 2, 2],
        [],
        [None, "Demands by Whse -->", 20, 30, 25],
        ["Plants:", "Supply", "Shipping costs from plant x to warehouse y:"],
        ["Narva", 40, 2, 3, 5],
        ["Kunda", 60, 4, 8, 4],
    ]
    assert_costs(solved({"Shipping": rows}), TINY_COST)


@pytest.mark.parametrize("turn", [list, transposed])
def test_rows_and_columns_numbered_alike_are_different_places(turn):
    rows = [[None, 1, 2, 3, "Supply"], [1, 2, 3, 5, 40], [2, 4, 8, 4, 60], ["Demand", 20, 30, 25]]
    assert_costs(solved({"Sheet1": turn(rows)}), TINY_COST)
    square = [[None, "A", "B", "Supply"], ["A", 9, 1, 5], ["B", 2, 9, 7], ["Demand", 7, 5]]
    assert_costs(solved({"Sheet1": turn(square)}), 5 * 1 + 7 * 2)


def test_the_summary_names_the_ranges(tmp_path):
    lanebook.solve_workbook(path := saved({"My model": SOLVER_MODEL}, tmp_path / "book.xlsx"))
    summary = summary_of(read_back(path))
    assert [summary[name] for name in ("Sources", "Users", "Costs")] == [
        "'My model'!H11:H12",
        "'My model'!C15:E15",
        "'My model'!B5:E7",
    ]


def test_two_matrices_that_could_be_the_costs():
    sheets = {"Sheet1": [*TABLEAU, [], [None, *TOWNS], ["Narva", 1, 1, 1], ["Kunda", 2, 2, 2]]}
    assert_fault(solved(sheets), "Sheet1!A1:D3", "Sheet1!A6:D8", '"Costs range"')
    assert_costs(solved(sheets | {"Settings": settings(Costs_range="Sheet1!A6:D8")}), 40 + 35 * 2)


def test_an_old_answer_alone_is_not_the_costs():
    rows = [TABLEAU[0], [*ANSWER[0], 40], [*ANSWER[1], 60], TABLEAU[3]]
    assert_fault(solved({"Sheet1": rows}), "old answer")


@pytest.mark.parametrize(
    ("rows", "fragment"),
    [
        ([["Unit profit"], *TABLEAU], "least cost"),
        ([*TABLEAU, [], ["Route limits"], [None, *TOWNS], ["Narva", 9, 9, 9], ["Kunda", 30, 30, 30]], "title it"),
        ([row[:4] for row in TABLEAU], "No sources"),
    ],
)
def test_what_would_give_a_wrong_cost_is_refused(rows, fragment):
    assert_fault(solved({"Sheet1": rows}), fragment)


def test_further_margins_are_read_as_columns():
    rows = [[*TABLEAU[0], "Production cost"], [*TABLEAU[1], 1], [*TABLEAU[2], 0], TABLEAU[3]]
    assert_costs(solved({"Sheet1": rows}), TINY_COST + 40)


def test_two_stages_with_a_capacity_between():
    rows = [
        ["Cost", "Tapa", "Türi", "Supply"],
        ["Narva", 1, 3, 100],
        [],
        ["Cost", "Tartu", "Viru", "Capacity"],
        ["Tapa", 1, 1, 4],
        ["Türi", 1, 1, 100],
        ["Demand", 5, 5],
    ]
    assert_costs(solved({"Sheet1": rows}), 4 * 2 + 6 * 4)


@pytest.mark.parametrize(
    ("header", "sign"), [("Supply", 1), ("Net supply", 1), ("Demand", -1), ("Supply/Demand", 1), ("Supply/Demand", -1)]
)
def test_arcs_beside_signed_nodes(header, sign):
    amounts = {"Narva": 40, "Kunda": 60, "Tapa": 0, "Tartu": -20, "Pärnu": -30, "Viru": -25}
    nodes = [["Nodes", "Net flow", None, header], *([name, 0, "=", sign * amount] for name, amount in amounts.items())]
    arcs = [["From", "To", "Ship", "Unit cost"], *([tail, head, 5, cost] for tail, head, cost in TINY_ARCS[1:])]
    arcs += [["Kunda", "Tapa", 0, 1], ["Tapa", "Pärnu", 0, 1]]
    plan = solved({"Sheet1": [["Minimum cost flow"], [], *beside(arcs, nodes)]})
    assert_costs(plan, 20 * 2 + 30 * 2 + 25 * 4)
    assert '"Ship" was not read' in said(plan, "warning")


def test_nodes_with_a_column_each_on_their_own_sheet():
    nodes = [
        ["Name", "Supply", "Demand"],
        *([*row, None] for row in TINY["Sources"][1:]),
        *([user, None, need] for user, need in TINY["Users"][1:]),
    ]
    assert_costs(solved({"Nodes": nodes, "Edges": TINY_ARCS}), TINY_COST)


@pytest.mark.parametrize("name", ["Total Wine", "Price Chopper", "Cost Plus", "Office Supply Co", "Open Market"])
def test_a_customer_whose_name_reads_like_a_heading(name):
    rows = [[name if cell == "Pärnu" else cell for cell in row] for row in TABLEAU]
    assert flows_of(solved({"Sheet1": rows}))["Narva", name] == 30


@pytest.mark.parametrize(("supply", "demand"), [("Output", "Allocation"), ("Stock at hand", "Demand"), ("ai", "bj")])
def test_a_margin_is_known_by_its_empty_corner(supply, demand):
    rows = [[None, *TOWNS, supply], [*COSTS[0], 40], [*COSTS[1], 35], [demand, 20, 30, 25]]
    assert_costs(solved({"Sheet1": rows}), TINY_COST)


def test_what_stands_beyond_the_supply_is_not_a_customer():
    plan = solved({"Sheet1": [[*TABLEAU[0], "Rent"], [*TABLEAU[1], 5], [*TABLEAU[2], 5], TABLEAU[3]]})
    assert (len(plan.users), said(plan, "warning")) == (3, 'Sheet1!F1: "Rent" was not read.')


def test_regions_that_are_both_plants_and_markets_with_fixed_costs():
    rows = [
        [None, "Europe", "America", "Fixed cost", "Capacity"],
        ["Europe", 1, 9, 100, 20],
        ["America", 3, 2, 500, 20],
        ["Demand", 4, 5],
    ]
    assert_costs(solved({"Sheet1": rows}), 100 + 4 + 45)


def test_captions_over_a_numbered_tableau_and_a_heading_in_two_rows():
    rows = [
        [None, None, None, "Mill", None, None, "Fixed"],
        [None, None, 1, 2, 3, "Supply", "cost"],
        [None, 1, 2, 3, 5, 40, 7],
        ["Silo", 2, 4, 8, 4, 60, 0],
        [None, "Demand", 20, 30, 25, 75],
    ]
    assert_costs(solved({"Sheet1": rows}), TINY_COST + 7)


def test_the_ranges_that_a_message_offers_can_be_chosen():
    sheets = {
        "Sheet1": [
            [None, *TOWNS, "Low capacity", "High capacity"],
            [*COSTS[0], 40, 99],
            [*COSTS[1], 60, 99],
            TABLEAU[3],
        ]
    }
    assert_fault(solved(sheets), "Sheet1!E2:E3 and Sheet1!F2:F3")
    assert_costs(solved(sheets, settings={"Sources range": "Sheet1!E2:E3"}), TINY_COST)
    assert_costs(solved(sheets, settings={"Sources range": "Sheet1!F2:F3"}), 40 + 90 + 100)


@pytest.mark.parametrize(
    "ranges",
    [
        {"Costs range": "B2:D3"},
        {"Sources range": "A6:B7", "Users range": "D6:F7"},
    ],
)
def test_a_range_needs_no_headers(ranges):
    rows = [*TABLEAU, [], ["Narva", 40, None, *TOWNS], ["Kunda", 60, None, 20, 30, 25]]
    assert_costs(solved({"Sheet1": rows}, settings=ranges), TINY_COST)


@pytest.mark.parametrize("cells", ["Sheet1!A2:A3", "Sheet1!X1:Y9"])
def test_a_costs_range_without_names_is_a_fault(cells):
    assert_fault(
        solved({"Sheet1": TABLEAU}, settings={"Costs range": cells}), "No table of Costs was found in the range"
    )


def test_distances_taken_for_costs_are_pointed_out():
    assert "no rate applied" in said(solved({"Sheet1": [["Distances"], *TABLEAU]}), "warning")
