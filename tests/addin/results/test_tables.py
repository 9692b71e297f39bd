"""The figures on the result sheets."""

from itertools import groupby

import numpy as np
import openpyxl
import pytest

import lanebook
from lanebook.hosts.templates import TEMPLATES, template_path
from lanebook.results.records import MOST_LOG_ROWS, log_table
from lanebook_solvers.model.result import Iteration
from tests.support.books import TINY, TINY_COST, read_back, saved, settings, solved, summary_of, tiny, with_column


def test_sources_and_users_by_hand():
    users = with_column(TINY["Users"], "Current source", "Narva", "Kunda", "Kunda")
    plan = solved(tiny(Users=users, Settings=settings(Sourcing="single")))
    assert plan.sources.to_numpy().tolist() == [
        ["Narva", 30, 40, 0.75, 1, pytest.approx(2)],
        ["Kunda", 45, 60, 0.75, 2, 0],
    ]
    assert plan.users.to_numpy().tolist() == [
        ["Tartu", "Kunda", 20, 80, "Narva", -40, "Narva", "yes", -40],
        ["Pärnu", "Narva", 30, 90, "Kunda", 150, "Kunda", "yes", 150],
        ["Viru", "Kunda", 25, 100, "Narva", 25, "Kunda", "no", 0],
    ]


@pytest.mark.parametrize("algorithm", ["auto", "korchemkin", "network-simplex", "exact"])
def test_the_value_of_one_more_unit_agrees_with_re_solving(algorithm):
    more = tiny(Sources=[TINY["Sources"][0], ["Narva", 41], ["Kunda", 60]])
    values = solved(tiny(), algorithm=algorithm).sources["Value of one more unit"]
    assert values.tolist() == pytest.approx([TINY_COST - solved(more).cost, 0])


@pytest.mark.parametrize(
    ("current", "saving", "note"),
    [
        (["Narva", "Kunda", "Kunda"], 130, None),
        (["Narva", "Narva", "Kunda"], -20, "exceed the Capacity"),
        ([None, "Kunda", "Kunda"], 150, "1 user without"),
    ],
)
def test_the_saving_against_today_says_what_it_compares(tmp_path, current, saving, note):
    lanebook.solve_workbook(
        path := saved(tiny(Users=with_column(TINY["Users"], "Current source", *current)), tmp_path / "book.xlsx")
    )
    summary = summary_of(read_back(path))
    assert summary["Saving"] == saving
    assert note in summary["Note"] if note else "Note" not in summary


@pytest.mark.parametrize("template", TEMPLATES)
def test_the_costs_add_up_in_every_table(template):
    plan = lanebook.solve(template_path(template))
    assert (plan.status, plan.problems) == ("optimal", [])
    assert plan.costs.Cost.sum() == pytest.approx(plan.cost)
    by_kind, built = plan.costs.groupby("Kind").Cost.sum(), sum(plan.build.get("Fixed cost", []))
    assert plan.users["Cost to serve"].sum() + by_kind.get("Fixed", 0) - built == pytest.approx(plan.cost)
    assert by_kind.get("Transport", 0) + built == pytest.approx(plan.flows.Cost.sum())


def test_every_kind_of_cost_has_its_rows():
    plan = solved(
        {
            "Sources": [["Source", "Unit cost", "Fixed cost", "Capacity"], ["S", 1, 2, 4]],
            "Hubs": [["Hub", "Unit cost", "Storage", "Holding cost"], ["H", 3, 9, 0.5]],
            "Users": [["User", "Shortage cost"], ["U", 100]],
            "Arcs": [["From", "To", "Cost"], ["S", "H", 5], ["H", "U", 0]],
            "Demands": [["User", 1, 2], ["U", 0, 10]],
        }
    )
    by_kind = {"Purchase": 8, "Transport": 40, "Fixed": 2, "Handling": 24, "Holding": 2, "Shortage": 200}
    assert plan.costs.groupby("Kind").Cost.sum().to_dict() == by_kind
    assert plan.stock.to_numpy().tolist() == [["H", 1, 4, 9, 4 / 9, 2]]
    assert plan.users[["Cost to serve", "Shortage"]].to_numpy().tolist() == [[74, 2]]


def test_sensitivity_by_hand():
    table = solved(tiny()).sensitivity.fillna("")
    figures = {(row.Kind, row.Place or f"{row.From}-{row.To}"): row.Value for row in table.itertuples()}
    assert figures["Marginal cost", "Pärnu"] == 5
    assert figures["Worth of capacity", "Narva"] == 2
    assert (figures["Reduced cost", "Narva-Viru"], figures["Reduced cost", "Kunda-Pärnu"]) == (3, 3)
    assert solved(tiny(Settings=settings(Sourcing="single"))).sensitivity.empty


def test_a_partial_plan_is_marked_on_every_sheet(tmp_path):
    short = tiny(Sources=[TINY["Sources"][0], ["Narva", 40], ["Kunda", 30]])
    lanebook.solve_workbook(path := saved(short, tmp_path / "book.xlsx"))
    sheets = read_back(path)
    assert "PARTIAL" in summary_of(sheets)["Status"]
    assert "Cost" not in summary_of(sheets)
    assert {
        row[-1] for name in ("Plan Flows", "Plan Users", "Plan Sources", "Plan Costs") for row in sheets[name][1:]
    } == {"Partial plan"}


def test_the_map_draws_each_arc_to_build(tmp_path):
    plan = lanebook.solve_workbook(template_path("pipeline"), path := tmp_path / "plan.xlsx")
    sheets = read_back(path)
    latitude = {row[0]: row[-2] for name in ("Sources", "Hubs", "Users") for row in sheets[name]}
    header, *rows = sheets["Plan Chart Data"]
    drawn = [row[column] for column, title in enumerate(header) if title.endswith("to build") for row in rows]
    strokes = [sorted(group) for is_drawn, group in groupby(drawn, lambda cell: cell != "") if is_drawn]
    assert sorted(strokes) == sorted(sorted([latitude[row.From], latitude[row.To]]) for row in plan.build.itertuples())


def test_the_sheets_are_fit_to_hand_on(tmp_path):
    lanebook.solve_workbook(template_path("season"), path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    for name in ("Flows", "Sources", "Hubs", "Users", "Stock", "Costs", "Sensitivity", "Log"):
        sheet = book[f"Plan {name}"]
        (table,) = sheet.tables.values()
        assert (sheet.freeze_panes, table.ref, table.autoFilter.ref) == ("A2", sheet.dimensions, sheet.dimensions)
        for column in sheet.columns:
            numbers = [cell for cell in column if isinstance(cell.value, int | float)]
            assert all(cell.number_format != "General" for cell in numbers)
            widest = max(
                (len(f"{cell.value:,.0f}{cell.number_format.removeprefix('#,##0')}") for cell in numbers), default=0
            )
            assert sheet.column_dimensions[column[0].column_letter].width > max(widest, len(column[0].value))


def test_a_long_log_is_thinned_and_says_so():
    table = log_table([Iteration("Cycles", f"Step {k}", 9000.0 - k, None, 0.0) for k in range(5000)], MOST_LOG_ROWS)
    steps = table["Iteration"].values
    assert (len(table), steps[0], steps[-1], bool((np.diff(steps) > 0).all())) == (MOST_LOG_ROWS, 1, 5000, True)
    assert "thinned: 2,000 of 5,000" in table["Action"].values[0]
