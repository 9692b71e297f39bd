"""The summary as a manager reads it, the buying tables, the kilometres, the charts, and how all of it prints."""

import itertools
import math
import subprocess

import numpy as np
import openpyxl
import pytest

import lanebook
from lanebook.hosts.templates import template_path
from lanebook.results.charts import summary_plots
from lanebook.results.drawings import ChartKind
from lanebook.results.formats import Shown, number_format
from lanebook.results.map_labels import LabelPlacer
from lanebook.results.maps import plan_map
from lanebook.results.records import log_table
from lanebook_solvers.model.result import Iteration
from tests.support.books import TINY, read_back, saved, settings, solved, summary_of, tiny, with_column
from tests.support.calc import properties
from tests.support.tools import program

# Today: Tartu 20 × 2, Pärnu 30 × 8 and Viru 25 × 5, for 405. The plan moves Pärnu, Viru and half of Tartu, for 250.
TODAY = tiny(
    Costs=None,
    Settings=settings(Currency="EUR", Unit="t"),
    Users=with_column(TINY["Users"], "Current source", "Narva", "Kunda", "Narva"),
    Arcs=[
        ["From", "To", "Cost", "Distance"],
        *(["Narva", "Tartu", 2, 100], ["Narva", "Pärnu", 3, 200], ["Narva", "Viru", 5, 60]),
        *(["Kunda", "Tartu", 4, 140], ["Kunda", "Pärnu", 8, 250], ["Kunda", "Viru", 4, 30]),
    ],
)
PERIODS_AND_PRODUCTS = {
    "Sources": [
        ["Source", "Product", "Unit cost", "Capacity"],
        *(["Near", "coal", 1, 5], ["Far", "coal", 2, None], ["Far", "peat", 1, None]),
    ],
    "Arcs": [["From", "To", "Cost"], ["Near", "Town", 0], ["Far", "Town", 0]],
    "Demands": [["User", "Product", 1, 2], ["Town", "coal", 4, 9], ["Town", "peat", 3, 0]],
}


def pages_of(plan):
    return {page.name: page for page in plan._report.pages([], False)}


def plots_of(plan, log=()):
    report = plan._report
    plots = summary_plots(report.facts, report.table("sources"), report.headlines, log_table(log))
    return {plot.title.partition(" (")[0]: plot for plot in plots}


def test_the_summary_leads_with_the_decision_and_ends_with_the_run(tmp_path):
    sheets = read_back(lanebook.solve_workbook(saved(TODAY, tmp_path / "book.xlsx")).output)
    rows = [row for row in sheets["Plan Summary"] if row[0]]
    assert dict(row[:2] for row in rows[3:10]) == pytest.approx(
        {
            "Cost (EUR)": 250,
            "Today's cost (EUR)": 405,
            "Saving (EUR)": 155,
            "Saving as a share": 155 / 405,
            "Cost per unit": 250 / 75,
            "Average distance (km)": (10 * 100 + 30 * 200 + 10 * 140 + 25 * 30) / 75,
            "Today's average distance (km)": (20 * 100 + 30 * 250 + 25 * 60) / 75,
        }
    )
    # Viru saves 25, and Tartu, which moves the same way to leave room for Pärnu, loses 20.
    moves = [row[1:3] for row in rows if row[0].startswith("Move ")]
    assert moves == [["Pärnu: Kunda → Narva", 150], ["2 users: Narva → Kunda", 5]]
    assert next(row[1:3] for row in rows if row[0] == "No. 1 of 1") == ["Source capacity: Narva", 2]
    labels = list(summary_of(sheets))
    assert labels.index("Bottlenecks") < labels.index("This run") < labels.index("Gap") < labels.index("Fingerprint")


def test_a_comparison_of_only_some_users_shows_the_plans_cost_for_the_same():
    users = with_column(TINY["Users"], "Current source", None, "Kunda", None)
    figures = {each.label: each.value for each in solved(TODAY | {"Users": users})._report.headlines[0].figures}
    assert (figures["Today's cost (EUR)"], figures["Plan's cost, like for like (EUR)"]) == (240, 90)
    assert "Today's average distance (km)" not in figures


def test_kilometres_add_up_through_hubs_and_are_left_out_where_unknown():
    arcs = [["From", "To", "Cost", "Distance"], ["S", "H", 1, 100], ["H", "A", 1, 10], ["H", "B", 1, 30]]
    sheets = {
        "Sources": [["Source"], ["S"]],
        "Hubs": [["Hub"], ["H"]],
        "Users": [["User", "Demand", "Current source"], ["A", 3, "H"], ["B", 1, "H"]],
    }
    plan = solved(sheets | {"Arcs": arcs})
    assert plan.flows.Distance.tolist() == [100, 10, 30]
    assert plan.paths.Distance.tolist() == plan.users.Distance.tolist() == [110, 130]
    assert [each.value for each in plan._report.headlines[0].figures if each.unit == "km"] == [115, 115]

    arcs[3][3] = None
    plan = solved(sheets | {"Arcs": arcs})
    assert plan.users.Distance.isna().tolist() == [False, True]
    assert all(each.unit != "km" for each in plan._report.headlines[0].figures)
    assert "Distance" not in solved(tiny()).flows


def test_source_by_period_and_source_by_product():
    plan = solved(PERIODS_AND_PRODUCTS)
    assert list(plan.buying) == ["Period", "Product", "Total to buy", "Near", "Far"]
    assert plan.buying.to_numpy().tolist() == [
        [1, "coal", 4, 4, 0],
        [2, "coal", 9, 5, 4],
        [1, "peat", 3, 0, 3],
        [2, "peat", 0, 0, 0],
    ]
    assert list(plan.products) == ["Source", "Total to buy", "coal", "peat"]
    assert plan.products.to_numpy().tolist() == [["Near", 9, 9, 0], ["Far", 7, 4, 3]]
    plain = solved(tiny())
    assert (plain.buying.empty, plain.products.empty) == (True, True)


@pytest.mark.parametrize("example", ["network", "products", "road-budget"])
def test_the_list_the_chart_and_the_sheet_have_the_bottlenecks_in_one_order(example):
    plan = lanebook.solve(template_path(example))
    (listed,) = (each.figures for each in plan._report.headlines if each.title == "Bottlenecks")
    (bars,) = (plot for title, plot in plots_of(plan).items() if title.startswith("Bottlenecks"))
    gains = [each.value for each in listed]
    assert gains == sorted(gains, reverse=True) == bars.columns[1].cells()
    assert all(each.subject.endswith(name[3:]) for each, name in zip(listed, bars.columns[0].values, strict=True))
    first = plan.limits.head(len(listed))
    step = 1 if example == "network" else first.Limit / 100
    assert gains == pytest.approx((first["Value of one more unit"] * step).abs().tolist())


def formats_on(page):
    titles = {strip.column: strip.values[0] for strip in page.strips if not strip.row}
    return {titles[strip.column]: strip.style.number_format for strip in page.strips if strip.row}


def test_each_column_shows_its_own_unit_and_none_that_is_not_known():
    blend = pages_of(lanebook.solve(template_path("blend")))
    units = {title: form.partition('"')[2] for title, form in formats_on(blend["Plan Users"]).items()}
    assert [units[title] for title in ("Demand", "Delivered", "Cost to serve")] == [' GJ"', ' t"', ' EUR"']
    assert formats_on(blend["Plan Flows"])["Unit cost"].endswith('" EUR/t"')
    # A lorry is not counted in cars, nor a Budget.
    roads = pages_of(lanebook.solve(template_path("road-budget")))
    assert '"' not in formats_on(roads["Plan Flows"])["Quantity"] + formats_on(roads["Plan Limits"])["Used"]
    assert '"' not in "".join(formats_on(pages_of(solved(tiny()))["Plan Flows"]).values())


@pytest.mark.parametrize(("heading", "shown"), [("Unit cost (EUR/t)", "EUR/t"), ("Unit cost ($ per kg)", "$/kg")])
def test_units_that_only_a_header_names_are_shown(heading, shown):
    plan = solved(tiny(Sources=with_column(TINY["Sources"], heading, 1, 2)))
    assert formats_on(pages_of(plan)["Plan Flows"])["Unit cost"].endswith(f'" {shown}"')


@pytest.mark.parametrize(
    ("declared", "money", "goods"),
    [({}, "", ""), ({"Currency": "EUR"}, " (EUR)", ""), ({"Unit": "t"}, "", " (t)")],
)
def test_only_settings_put_a_unit_in_a_released_label(declared, money, goods):
    sources = with_column(TINY["Sources"], "Unit cost (EUR/t)", 1, 2)
    page = pages_of(solved(tiny(Sources=sources, Settings=settings(**declared))))["Plan Summary"]
    labels = {strip.values[0] for strip in page.strips if strip.column == 0}
    assert {f"Cost{money}", f"Proven bound{money}", f"By kind{money}", f"Delivered{goods}"} <= labels


def test_a_unit_stays_text_in_a_format():
    assert number_format(Shown.QUANTITY, [1], '6" pipe;\n0') == '#,##0" 6 pipe;0"'
    assert number_format(Shown.QUANTITY, [1], "x" * 300) == "#,##0"


def test_a_chart_that_says_nothing_is_left_out():
    def log(*costs):
        return [Iteration("Search", "", cost, 99.99, 0.0) for cost in costs]

    plan = solved(tiny())
    assert list(plots_of(plan, log(100, 100, 100))) == ["Share of capacity used"]
    assert "How the cost closed in on the bound" in plots_of(plan, log(140, 110, 100))
    assert plots_of(solved(tiny(Sources=[["Source", "Capacity"], ["Narva", 37.5], ["Kunda", 37.5]]))) == {}


def located(longitudes, capacity):
    north, south, east = longitudes
    return {
        "Settings": settings(Rate_per_km=1, Shortage_cost=1e4),
        "Sources": [["Source", "Capacity", "Latitude", "Longitude"], ["Port", capacity, 60, north]],
        "Users": [["User", "Demand", "Latitude", "Longitude"], ["Near", 1, 59.5, south], ["Far", 1, 60, east]],
    }


@pytest.mark.parametrize("longitudes", [(20, 20, 24), (179, 179, -177)], ids=["plain", "over the date line"])
def test_the_map_is_true_to_scale_and_labels_what_it_draws(longitudes):
    plot = plan_map(solved(located(longitudes, 1))._report.facts)
    east, *series = plot.columns
    drawn = {
        each.title: (east.values[np.isfinite(each.values)], each.values[np.isfinite(each.values)]) for each in series
    }
    assert drawn["Not served"][0] - drawn["Port"][0] == 4
    assert sorted(drawn["Large lanes"][1]) == [59.5, 60]
    for each, pen in zip(series, plot.pens, strict=True):
        assert not pen.label or np.isfinite(each.values[pen.label[0]])
    assert {each.title for each, pen in zip(series, plot.pens, strict=True) if pen.label} > {"Port", "Near", "Far"}

    km_per_degree = 111.2 * math.cos(math.radians(59.75))
    (scale,) = (title for title in drawn if title.endswith(" km"))
    assert np.ptp(drawn[scale][0]) * km_per_degree == pytest.approx(float(scale[:-3]), rel=0.01)
    (chart,) = (each for each in pages_of(solved(located(longitudes, 1)))["Plan Summary"].charts if each.x_limits)
    assert chart.kind is ChartKind.MAP
    shape = np.ptp(chart.x_limits) * km_per_degree / (np.ptp(chart.y_limits) * 111.2)
    assert shape == pytest.approx(chart.width / chart.height, rel=0.2)


def test_labels_give_way_to_each_other_and_to_the_edge():
    placer = LabelPlacer(200, 200)
    assert placer.side_for("Harbour", 195, 100, is_needed=False) == "left"
    sides = [placer.side_for("Pit", 60, 100, is_needed=False) for _ in range(5)]
    assert sides[:2] == ["right", "left"]
    assert sides[-1] is None
    assert placer.side_for("Pit", 60, 100, is_needed=True)


@pytest.mark.xdist_group("calc")
def test_in_print_the_summary_takes_one_page_and_no_number_touches_its_neighbour(desktop, tmp_path):
    users = [["User", "Demand", "Current source"], *([f"Town{k}", 1_000, "Dear"] for k in range(450))]
    costs = [["User", "Cheap", "Dear"], *([row[0], 1.5, 2.5] for row in users[1:])]
    sheets = TODAY | {"Sources": [["Source"], ["Cheap"], ["Dear"]], "Users": users, "Costs": costs}
    del sheets["Arcs"]
    path = lanebook.solve_workbook(saved(sheets, tmp_path / "book.xlsx")).output
    assert openpyxl.load_workbook(path)["Plan Users"].print_title_rows == "$1:$1"
    document = desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, properties(Hidden=True))
    document.storeToURL((tmp_path / "book.pdf").as_uri(), properties(FilterName="calc_pdf_Export"))
    document.close(True)

    command = [program("pdftotext", "poppler-utils"), "-tsv", tmp_path / "book.pdf", "-"]
    lines = [line.split("\t") for line in subprocess.check_output(command, text=True).splitlines()]
    words = [line for line in lines if line[0] == "5"]
    pages = [" ".join(word[11] for word in page) for _, page in itertools.groupby(words, lambda word: word[1])]
    (summary,) = (page for page in pages if "Plan Summary" in page)
    assert "Lanebook plan" in summary
    assert "What was read" in summary
    assert 0 < sum("Plan Users" in page and "first 80 rows" in page for page in pages) <= 3
    assert "###" not in "".join(pages)
    for unit, name in itertools.pairwise(words):
        if (unit[11], name[11], unit[7]) == ("EUR", "Dear", name[7]):
            gap = float(name[6]) - float(unit[6]) - float(unit[8])
            assert gap > float(name[9]) / 2
