"""Other people's layouts: tables in parts, in copies, beside old answers, and in other languages."""

import json
from pathlib import Path

import pytest

import lanebook
from lanebook.schema import languages
from lanebook.schema.sheets import SHEET_NAMES, SHEETS
from tests.support import solver_books
from tests.support.books import (
    TINY,
    TINY_ARCS,
    TINY_COST,
    assert_costs,
    assert_fault,
    beside,
    said,
    saved,
    settings,
    solved,
    transposed,
    with_column,
)

_ = None
PLANTS = ["Narva", "Kunda"]
TOWNS = ["Tartu", "Pärnu", "Viru"]
COSTS = [[2, 3, 5], [4, 8, 4]]
BEST = [[10, 30, 0], [10, 0, 25]]
STALE = [[5, 11, 0], [0, 7, 9]]
PLACES = {"Plants": TINY["Sources"], "Customers": TINY["Users"]}
LANES = TINY_ARCS[1:]
LOADS = [load for row in BEST for load in row]
SUPPLY = dict(TINY["Sources"][1:])
DEMAND = dict(TINY["Users"][1:])


def matrix(corner, rows, down=PLANTS, across=TOWNS):
    return [[corner, *across], *([name, *row] for name, row in zip(down, rows, strict=True))]


def tableau(corner="Unit cost", supply="Supply", demand="Demand", rows=COSTS):
    return [*with_column(matrix(corner, rows), supply, 40, 60), [demand, 20, 30, 25]]


def stacked(*blocks):
    return [row for block in blocks for row in [*block, []]]


def one_sheet(*blocks):
    return {"Model": stacked(*blocks)}


NET = [["Narva", "Tapa", 1], ["Kunda", "Tapa", 2], ["Tapa", "Tartu", 1], ["Tapa", "Viru", 2], ["Narva", "Viru", 9]]
NET_COST = 40 * 1 + 5 * 2 + 20 * 1 + 25 * 2
KINDS = [
    ["Narva", "Plant", 40],
    ["Kunda", "Plant", 60],
    ["Tapa", "DC", _],
    ["Tartu", "Store", 20],
    ["Viru", "Store", 25],
]
SIGNED = [["Node", "Supply"], ["Narva", 40], ["Kunda", 60], ["Tartu", -20], ["Viru", -25]]
SALT_AND_SAND = {
    "Supply": [["Plant", "Salt", "Sand"], ["Narva", 40, _], ["Kunda", 60, 9]],
    "Demand": [["Customer", "Salt", "Sand"], ["Tartu", 20, 4], ["Pärnu", 30, _], ["Viru", 25, 5]],
}
SAND = [[1, 1, 1], [2, 2, 3]]
SAND_LANES = [
    ["From", "To", "Salt", "Sand"],
    *([*lane, sand] for lane, sand in zip(LANES, [1, 1, 1, 2, 2, 3], strict=True)),
]

SOUND = {
    # Old answers
    "the cost of each load": (
        one_sheet(tableau("Origin"), matrix("Origin", BEST), [["Cost"]], matrix("Origin", [[20, 90, 0], [40, 0, 100]])),
        TINY_COST,
    ),
    "a stale answer with its sums": (
        one_sheet(with_column(matrix(_, STALE), "Sent", 16, 16), tableau(_)),
        TINY_COST,
    ),
    "reduced costs": (one_sheet(tableau(), matrix("Reduced costs", [[0, 0, 3], [0, 3, 0]])), TINY_COST),
    "an answer as a list": (
        PLACES
        | {
            "out": [
                ["from", "to", "flow", "cost_per_unit", "cost"],
                *([*lane[:2], load, lane[2], load * lane[2]] for lane, load in zip(LANES, LOADS, strict=True) if load),
            ],
            "in": TINY_ARCS,
        },
        TINY_COST,
    ),
    "an answer as a list beside a matrix": (
        {"Out": [["From", "To", "Ship", "Unit cost"], ["Kunda", "Pärnu", 30, 8]], "Model": tableau()},
        TINY_COST,
    ),
    "flows and their costs among the arcs": (
        PLACES
        | {
            "Lanes": [
                ["From", "To", "Ship", "Unit cost", "Cost"],
                *([*lane[:2], load, lane[2], load * lane[2]] for lane, load in zip(LANES, LOADS, strict=True)),
            ]
        },
        TINY_COST,
    ),
    "a report of Solver's": (
        {"Informe 1": [["Microsoft Excel 16.0 Informe de respuestas"], *tableau(rows=STALE)], "Model": tableau()},
        TINY_COST,
    ),
    "an answer straight under the sheet's title": (
        one_sheet([["Transport cost model"]], matrix(_, BEST), tableau(_)),
        TINY_COST,
    ),
    "untitled answers in two stages": (
        one_sheet(
            [[_, "Tapa", "Türi", "Capacity"], ["Narva", 1, 3, 40], ["Kunda", 2, 2, 60]],
            [[_, "Tartu", "Viru"], ["Tapa", 1, 2], ["Türi", 4, 4], ["Demand", 20, 25]],
            [[_, "Tapa", "Türi"], ["Narva", 40, 0], ["Kunda", 5, 0]],
            [[_, "Tartu", "Viru"], ["Tapa", 20, 25], ["Türi", 0, 0]],
        ),
        NET_COST,
    ),
    # Hubs
    "a hub on both edges of the tableau": (
        one_sheet(
            [
                [_, "Tapa", "Tartu", "Viru", "Supply"],
                ["Narva", 1, "-", 9, 40],
                ["Kunda", 2, "-", "-", 60],
                ["Tapa", "-", 1, 2, _],
                ["Demand", _, 20, 25],
            ]
        ),
        NET_COST,
    ),
    "a handling cost beside the second stage": (
        one_sheet(
            [["Cost", "Tapa", "Türi", "Supply"], ["Narva", 1, 3, 100]],
            [["Cost", "Tartu", "Viru", "Handling cost"], ["Tapa", 1, 1, 5], ["Türi", 1, 1, 0], ["Demand", 5, 5]],
        ),
        40,
    ),
    "exports of a database": (
        {
            "factories": [["factory_id", "capacity"], *TINY["Sources"][1:]],
            "dcs": [["dc_code", "throughput"], ["Tapa", 99]],
            "stores": [["store_name", "demand"], ["Tartu", 20], ["Viru", 25]],
            "inbound": [["factory_id", "dc_code", "cost"], *NET[:2]],
            "outbound": [["dc_code", "store_name", "cost_per_unit"], *NET[2:4]],
        },
        NET_COST,
    ),
    # Copies and parts
    "lists under bare titles": (
        one_sheet(TINY_ARCS, [["Supply"], *TINY["Sources"][1:]], [["Demand"], *TINY["Users"][1:]]),
        TINY_COST,
    ),
    "De and A": (PLACES | {"Rutas": [["De", "A", "Costo"], *LANES]}, TINY_COST),
    "freight, and freight with the cost of making": (
        one_sheet(
            [*with_column(tableau("Freight")[:3], "Production cost", 1, 2), tableau()[3]],
            matrix("Total cost per unit", [[3, 4, 6], [6, 10, 6]]),
        ),
        TINY_COST + 40 + 70,
    ),
    "costs worked out from distances": (
        one_sheet([["Rate", 0.5]], tableau("Distance (km)", rows=[[4, 6, 10], [8, 16, 8]]), matrix("Cost", COSTS)),
        TINY_COST,
    ),
    "capacities that lean on the header above": (
        one_sheet(tableau(), [["Maximum per lane"], ["Narva", 30, 20, 30], ["Kunda", 30, 30, 30]]),
        TINY_COST + 30,
    ),
    "the same model twice": (
        {"One": tableau(), "Two": transposed(tableau()), "Three": matrix("Cost", COSTS)},
        TINY_COST,
    ),
    "costs and their sum": (
        one_sheet(
            tableau("Freight", rows=[[1, 2, 4], [2, 6, 2]]),
            matrix("Handling cost", [[1, 1, 1], [2, 2, 2]]),
            matrix("Total cost per unit", COSTS),
        ),
        TINY_COST,
    ),
    "a matrix for each region": (
        PLACES
        | {
            "South": matrix("Cost", [[2, 3], [4, 8]], across=TOWNS[:2]),
            "North": matrix("Cost", [[5], [4]], across=["Viru"]),
        },
        TINY_COST,
    ),
    "a matrix for each mode": (
        one_sheet(tableau("Cost by road"), matrix("Cost by rail", [[9, 9, 9], [3, _, 9]])),
        TINY_COST - 10,
    ),
    "a list for each mode": (
        PLACES | {"Road": TINY_ARCS, "Rail": [TINY_ARCS[0], ["Kunda", "Tartu", 3]]},
        TINY_COST - 10,
    ),
    "a list for each stage": (
        {"Nodes": SIGNED, "Inbound": [TINY_ARCS[0], *NET[:2]], "Outbound": [TINY_ARCS[0], *NET[2:]]},
        NET_COST,
    ),
    "customers in two lists": (
        {"A": TINY["Sources"], "B": TINY["Users"][:3], "C": [TINY["Users"][0], TINY["Users"][3]], "D": TINY_ARCS},
        TINY_COST,
    ),
    "capacities in a matrix": (one_sheet(tableau(), matrix("Capacity", [[30, 20, 30], [30, 30, 30]])), TINY_COST + 30),
    "capacities in a turned matrix": (
        one_sheet(tableau(), [["Maximum shipments"]], transposed(matrix(_, [[30, 20, 30], [30, 30, 30]]))),
        TINY_COST + 30,
    ),
    "minimums in a matrix": (one_sheet(tableau(), matrix("Minimum loads", [[_, _, 5], [_, _, _]])), TINY_COST + 15),
    "fixed charges in a matrix": (one_sheet(tableau(), matrix("Fixed cost", [[1, 1, 1], [1, 1, 1]])), TINY_COST + 4),
    "capacities in a list": (
        {"Model": tableau(), "Limits": [["From", "To", "Max"], ["Narva", "Pärnu", 20]]},
        TINY_COST + 30,
    ),
    "capacities in a list beside a list": (
        PLACES | {"Lanes": TINY_ARCS, "Limits": [["From", "To", "Max"], ["Narva", "Pärnu", 20]]},
        TINY_COST + 30,
    ),
    "fixed costs in a list": (
        PLACES | {"Lanes": TINY_ARCS, "Rents": [["Plant", "Fixed cost"], ["Kunda", 5], ["Narva", 2]]},
        TINY_COST + 7,
    ),
    # Several tables in one list
    "one flat list": (
        {"Data": [[*TINY_ARCS[0], "Supply", "Demand"], *([*lane, SUPPLY[lane[0]], DEMAND[lane[1]]] for lane in LANES)]},
        TINY_COST,
    ),
    "a flat list that gives each amount once": (
        {
            "Lanes": with_column(
                with_column([["Plant", "Customer", "Cost"], *LANES], "Capacity", 40, _, _, 60, _, _),
                *["Customer demand", 20, 30, 25, _, _, _],
            )
        },
        TINY_COST,
    ),
    "nodes with a type": ({"nodes": [["id", "type", "amount"], *KINDS], "edges": [TINY_ARCS[0], *NET]}, NET_COST),
    "sites with a type": ({"a": [["Name", "Kind", "Quantity"], *KINDS], "b": [TINY_ARCS[0], *NET]}, NET_COST),
    **{
        f"ends joined as {form}": (
            {"Data": beside([["Route", "Cost"], *([form.format(*arc), arc[2]] for arc in NET)], SIGNED)},
            NET_COST,
        )
        for form in ("{} - {}", "{}->{}", "({}, {})", "{} to {}", "{}-{}")
    },
    "products across the top": (SALT_AND_SAND | {"Lanes": SAND_LANES}, TINY_COST + 23),
    "products across the top, with one cost": (SALT_AND_SAND | {"Lanes": TINY_ARCS}, TINY_COST + 36),
    "products across the top, on a shared lane": (
        SALT_AND_SAND | {"Lanes": with_column(SAND_LANES, "Capacity", _, 20, _, _, _, _)},
        TINY_COST + 23 + 30,
    ),
    "products in the headers": (
        {
            "Plants": [["Plant", "Salt supply (t)", "Sand supply (t)"], *SALT_AND_SAND["Supply"][1:]],
            "Customers": [["Customer", "Demand for Salt", "Demand for Sand"], *SALT_AND_SAND["Demand"][1:]],
            "Lanes": [["From", "To", "Salt cost", "Sand cost"], *SAND_LANES[1:]],
        },
        TINY_COST + 23,
    ),
    "a matrix for each product": (
        one_sheet(
            [["Supply"], *SALT_AND_SAND["Supply"]],
            [["Demand"], *transposed(SALT_AND_SAND["Demand"])],
            matrix("Salt costs", COSTS),
            matrix("Sand costs", SAND),
        ),
        TINY_COST + 23,
    ),
    "numbered places in rows": (
        one_sheet(
            [["Supply"], ["Node", 1, 2], [_, 40, 60]],
            [["Demands"], ["Node", 1, 2, 3], [_, 20, 30, 25]],
            [["Costs"], *matrix("Node", COSTS, [1, 2], [1, 2, 3])],
        ),
        TINY_COST,
    ),
    "a tab in a sheet's name": ({"Model": tableau(), "_x0009_Notes": [["Checked in March"]]}, TINY_COST),
}


@pytest.mark.parametrize("layout", SOUND)
def test_a_sound_workbook_is_solved_as_it_stands(layout, tmp_path):
    sheets, cost = SOUND[layout]
    assert_costs(lanebook.solve(saved(sheets, tmp_path / "book.xlsx")), cost)


IN_DOUBT = {
    "a misspelt name among the capacities": (
        one_sheet(tableau(), matrix("Capacity", [[30, 20, 30], [30, 30, 30]], down=["Narwa", "Kunda"])),
        "Check its names",
    ),
    "a slip under a product": (
        SALT_AND_SAND | {"Lanes": [*SAND_LANES[:-1], ["Kunda", "Viru", 4, "ask"]]},
        'Lanes!D7: "ask" is not a number',
    ),
    "two exercises": (
        one_sheet(tableau(), [[_, "X", "Y", "Supply"], ["A", 1, 2, 5], ["B", 2, 1, 5], ["Demand", 5, 5]]),
        "could each be the Sources",
    ),
    "distances and a rate": (one_sheet([["Freight per mile", 0.5]], tableau("Miles")), "is not applied"),
    "one limit for all routes": (one_sheet(tableau(), [["Max per route", 20]]), "seems to hold for every arc"),
    "closed lanes": ({"Model": tableau(), "Closed": [["From", "To"], ["Narva", "Pärnu"]]}, "type x as their cost"),
    "proposed lanes": (PLACES | {"Now": TINY_ARCS[:-1], "Proposed": [TINY_ARCS[0], LANES[-1]]}, "could each be"),
    "two years of rates": (
        PLACES | {"2026": TINY_ARCS, "2027": [*TINY_ARCS[:-1], ["Kunda", "Viru", 5]]},
        "could each be",
    ),
    "a list and its older version": (PLACES | {"v1": TINY_ARCS, "v2": TINY_ARCS[:-1]}, "could each be"),
    "parts in two currencies": (
        PLACES | {"A": [["From", "To", "Cost (EUR)"], *LANES[:3]], "B": [["From", "To", "Cost (USD)"], *LANES[3:]]},
        "could each be",
    ),
    "two costs with no sum": (one_sheet(tableau("Freight"), matrix("Handling cost", SAND)), "add them up"),
    "a matrix of something else": (one_sheet(tableau(), matrix("Owed", [[0, 0, 5], [0, 0, 0]])), '"Owed"'),
    "agreed loads": (one_sheet(tableau(), matrix("Agreed loads", [[0, 0, 5], [0, 0, 0]])), "title it"),
    "a minimum where there is no arc": (
        one_sheet(tableau(rows=[[2, 3, _], COSTS[1]]), matrix("Minimum", [[0, 0, 5], [0, 0, 0]])),
        "do not fit the arcs",
    ),
    "scores": (one_sheet(tableau("Score")), "least cost"),
    "profits in German": (one_sheet(tableau("Gewinn", "Angebot", "Bedarf")), "least cost"),
    "costs under other names": (
        one_sheet(matrix("Cost", COSTS, across=["TRT", "PRN", "VRU"]), tableau("Loads", rows=BEST)),
        '"TRT" is not a source',
    ),
    "two supplies for one plant": (
        {"Data": [[*TINY_ARCS[0], "Supply", "Demand"], *([*lane, lane[2], DEMAND[lane[1]]] for lane in LANES)]},
        'Data!D3: "Narva" has another Capacity in Data!D2',
    ),
    "a fixed cost in a flat list": (
        {
            "Data": [
                [*TINY_ARCS[0], "Supply", "Demand", "Fixed cost"],
                *([*lane, SUPPLY[lane[0]], DEMAND[lane[1]], SUPPLY[lane[0]]] for lane in LANES),
            ]
        },
        "the source's or each arc's",
    ),
    "an amount at a depot": (
        {"nodes": [["id", "type", "amount"], *KINDS[:2], ["Tapa", "DC", 7], *KINDS[3:]], "edges": [TINY_ARCS[0], *NET]},
        "nodes!C4",
    ),
    "two capacities": (
        PLACES
        | {
            "Plants": [["Plant", "Low capacity", "High capacity"], ["Narva", 1, 2], ["Kunda", 1, 2]],
            "Lanes": TINY_ARCS,
        },
        "could each be the Capacity",
    ),
}


@pytest.mark.parametrize("layout", IN_DOUBT)
def test_what_allows_two_readings_is_a_fault_with_its_reason(layout):
    sheets, reason = IN_DOUBT[layout]
    assert_fault(solved(sheets), reason)


def test_a_fault_in_a_joined_table_names_its_own_sheet():
    assert_fault(
        solved(PLACES | {"A": TINY_ARCS[:4], "B": [TINY_ARCS[0], *LANES[3:5], ["Kunda", "Viru", "ask"]]}), "B!C4"
    )


def test_a_misspelt_name_in_a_flat_list_is_pointed_out():
    header, *rows = SOUND["one flat list"][0]["Data"]
    assert not said(solved({"Data": [header, *rows]}), "warning")
    plan = solved({"Data": [header, ["Narwa", *rows[0][1:]], *rows[1:]]})
    assert 'Data!A2: "Narwa" stands in no other row' in said(plan, "warning")


def test_limits_join_a_sheet_named_costs_but_not_a_range_that_settings_names():
    sheets = TINY | {"Limits": matrix("Capacity", [[30, 20, 30], [30, 30, 30]])}
    assert_costs(solved(sheets), TINY_COST + 30)
    plan = solved(sheets, settings={"Costs range": "Costs!A1:C4"})
    assert_costs(plan, TINY_COST)
    assert "make it a column of a sheet Arcs" in said(plan, "warning")


def test_a_title_that_is_not_about_costs_is_pointed_out():
    plan = solved(one_sheet(tableau("Suitability")))
    assert_costs(plan, TINY_COST)
    assert '"Suitability"' in said(plan, "warning")


def test_when_it_cannot_tell_the_message_lists_the_blocks_and_its_advice_works():
    sheets = one_sheet(matrix("Freight", COSTS), [["Works", "Tonnes"], *SUPPLY.items()], TINY["Users"])
    sheets["Model"] = list(map(list, sheets["Model"]))
    assert_fault(solved(sheets), 'Model!A1:D3 ("Freight")', "Model!A5:B7", "(read as Users)", "Use selection as")
    assert_costs(solved(sheets | {"Settings": settings(Sources_range="Model!A5:B7")}), TINY_COST)


WORDS = {
    "Spanish": (
        "Costo unitario",
        "Oferta",
        "Demanda",
        "Plantas",
        "Clientes",
        "Rutas",
        "Origen",
        "Destino",
        "Costo fijo",
    ),
    "Portuguese": (
        "Custo de transporte",
        "Capacidade",
        "Procura",
        "Fábricas",
        "Lojas",
        "Rotas",
        "De",
        "Para",
        "Custo fixo",
    ),
    "French": ("Coût unitaire", "Disponibilités", "Besoins", "Usines", "Magasins", "Arcs", "De", "Vers", "Coûts fixes"),
    "German": ("Transportkosten", "Kapazität", "Bedarf", "Werke", "Kunden", "Strecken", "von", "nach", "Fixkosten"),
    "Russian": (
        "Тариф",
        "Запасы",
        "Потребности",
        "Поставщики",
        "Потребители",
        "Маршруты",
        "Откуда",
        "Куда",
        "Постоянные затраты",
    ),
    "Indonesian": (
        "Biaya kirim",
        "Kapasitas",
        "Permintaan",
        "Pabrik",
        "Pelanggan",
        "Rute",
        "Dari",
        "Ke",
        "Biaya tetap",
    ),
}


@pytest.mark.parametrize("language", WORDS)
def test_the_basic_words_of_other_languages(language):
    cost, supply, demand, plants, customers, lanes, start, end, fixed = WORDS[language]
    lists = {
        plants: [[plants, supply, fixed], ["Narva", 40, 1], ["Kunda", 60, 2]],
        customers: [[customers, demand], *TINY["Users"][1:]],
        lanes: [[start, end, cost], *LANES],
    }
    for sheets, expected in ((one_sheet(tableau(cost, supply, demand)), TINY_COST), (lists, TINY_COST + 3)):
        plan = solved(sheets)
        assert_costs(plan, expected)
        assert not said(plan, "warning")


@pytest.mark.parametrize(("last", "users"), [(["Somme", 5], 4), (["Somme", 75], 3), (["Итого", 70], 3)])
def test_a_place_may_be_called_a_sum_in_some_language(last, users):
    arcs = [*TINY_ARCS, ["Kunda", "Somme", 1]] if users == 4 else TINY_ARCS
    assert len(solved(PLACES | {"Customers": [*TINY["Users"], last], "Lanes": arcs}).users) == users


def test_no_foreign_word_has_two_meanings_or_hides_an_english_one():
    listed = json.loads(Path(languages.__file__).with_suffix(".json").read_text(encoding="utf-8"))
    assert listed.keys() == WORDS.keys()
    for english, words in (entry for language in listed.values() for entry in language.items()):
        for word in words.split() if english != "dropped" else ():
            assert languages.in_english(word.removesuffix("*")) == english
    spellings = [word for spec in SHEETS.values() for each in spec.columns for word in (each.name, *each.spellings)]
    assert [word for word in spellings if languages.in_english(word) != word.casefold()] == []
    assert SHEET_NAMES.find("Costos de transporte") == "Costs"


def with_saved_model(rows, names, tmp_path):
    return lanebook.solve(solver_books.solver_file({"Model": rows}, names, tmp_path / "book.xlsx"))


def test_decision_cells_are_never_the_costs_whatever_their_title(tmp_path):
    rows = solver_books.with_cells(solver_books.TRANSPORT, A6="Cost", B7=9, C7=1, D7=2, B8=3, C8=1, D8=7, E6="Supply")
    plan = with_saved_model(rows, solver_books.transport(), tmp_path)
    assert_costs(plan, TINY_COST)
    assert "looks like an old answer" in said(plan, "note")
    assert len(plan.flows) == 4


def test_a_column_that_is_computed_from_decisions_is_never_read(tmp_path):
    arcs = [[*lane[:2], 1, lane[2], f"=C{row}*D{row}"] for row, lane in enumerate(LANES, 2)]
    rows = beside([["From", "To", "Max", "Rate", "Cost"], *arcs, [], ["Total", "=SUM(E2:E7)"]], *PLACES.values())
    plan = with_saved_model(rows, {"Model": {"solver_adj": "Model!$C$2:$C$7"}}, tmp_path)
    assert_costs(plan, TINY_COST)
    assert "Max" not in said(plan, "warning")
