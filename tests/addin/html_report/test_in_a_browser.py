"""Reports as their readers meet them: in Chromium, with the network blocked. One browser serves the whole file."""

import datetime
import subprocess
from itertools import takewhile

import pytest

import lanebook
from lanebook.cli.main import main
from lanebook.hosts.templates import TEMPLATES, template_path
from tests.addin.regenerate.test_regenerate import INFEASIBLE
from tests.addin.saved.test_saved_models import STRIKE
from tests.addin.scenarios.test_changes import TITLES
from tests.support.books import TINY, read_back, saved, settings, summary_of, tiny, with_column, workbook
from tests.support.browser import PHONE, Tab, running_chromium
from tests.support.solver_books import TRANSPORT, solver_file, transport
from tests.support.tools import program

pytestmark = pytest.mark.xdist_group("browser")

SEA = bytes.fromhex("dbe9f4")
POINTS = {
    "Narva": (59.38, 28.19),
    "Kunda": (59.5, 26.53),
    "Tartu": (58.38, 26.72),
    "Pärnu": (58.39, 24.5),
    "Viru": (59.1, 25.6),
}
WHAT_IFS = [
    TITLES,
    ["Dear Narva", "Costs", "Narva", "Cost", None, None, 10],
    ["Both close", "Sources", None, "Status", "exclude"],
]
ODD_NAMES = {
    "Narva": "</script><script>alert(1)</script>",
    "Kunda": '"><img src=x onerror=alert(2)>',
    "Tartu": "<b>O'Neil & Sons</b> <!--",
    "Pärnu": "{{ 7 * 7 }} ${alert(3)} \\u0041",
    "Viru": "__proto__",
    "Dear Narva": "<i>Dear</i>",
    "EUR": "<u>€",
}


def located(rows):
    latitudes, longitudes = zip(*(POINTS[row[0]] for row in rows[1:]), strict=True)
    return with_column(with_column(rows, "Latitude", *latitudes), "Longitude", *longitudes)


def with_history(*, on_a_map):
    """Today Kunda serves Pärnu and Narva the others. The plan is the other way round, and so is Dear Narva's Pärnu."""
    place = located if on_a_map else list
    return tiny(
        Sources=place([["Source", "Capacity"], ["Narva", 45], ["Kunda", 80]]),
        Users=place(with_column(TINY["Users"], "Current source", "Narva", "Kunda", "Narva")),
        Settings=settings(Sourcing="single", Currency="EUR"),
        Scenarios=WHAT_IFS,
    )


OTHER_KINDS = {
    "infeasible": INFEASIBLE,
    "faulty": tiny(Users=[["User", "Demand"], ["Tartu", "lots"]]),
    "max-flow": tiny(Settings=settings(Objective="max flow"), Scenarios=WHAT_IFS),
    "max-profit": tiny(
        Settings=settings(Objective="max profit"),
        Sources=located(TINY["Sources"]),
        Users=located(with_column(TINY["Users"], "Selling price", 9, 1, 6)),
        Scenarios=WHAT_IFS,
    ),
    "nothing-moves": tiny(Users=[["User", "Demand"], ["Tartu", 0], ["Pärnu", 0], ["Viru", 0]]),
}


@pytest.fixture(scope="module")
def tab():
    with running_chromium() as browser:
        yield Tab(browser)


@pytest.fixture(autouse=True)
def _no_complaints(tab):
    tab.complaints.clear()
    yield
    assert tab.complaints == []


@pytest.fixture(scope="module")
def solved_books(tab, tmp_path_factory):
    """A folder in which each workbook and its report come from one run."""
    folder = tmp_path_factory.mktemp("reports")
    books = [saved(sheets, folder / f"{name}.xlsx") for name, sheets in OTHER_KINDS.items()]
    books.append(solver_file({"Model": TRANSPORT}, transport(STRIKE), folder / "saved-model.xlsx"))
    books += map(template_path, TEMPLATES)
    flags = ["--report", "--jobs", "1", "--set", "Gap=0.05", "--log", folder / "run.log", "--out-dir", folder / "out"]
    main(["regenerate", *map(str, books + flags)])
    return folder / "out"


@pytest.fixture(scope="module")
def show(tab, tmp_path_factory):
    """Opens the report of these sheets, which is made only once."""
    made = {}

    def show(sheets):
        if (key := repr(sheets)) not in made:
            made[key] = tmp_path_factory.mktemp("report") / "plan.html"
            lanebook.solve_scenarios(workbook(sheets), jobs=1).to_html(made[key])
        return tab.open(made[key])

    return show


def agrees(text, cell):
    """Whether the text is the cell's value, to the digits that it shows."""
    if not text or isinstance(cell, str | datetime.date):
        return text == str(cell)
    digits = text.replace(",", "").replace("−", "-").removesuffix("%")
    scale = 100 if text.endswith("%") else 1
    return abs(float(digits) - cell * scale) <= 0.501 * 10 ** -len(digits.partition(".")[2])


def tables_on(page):
    return page.eval_on_selector_all(
        "table[data-sheet]",
        """tables => tables.map(table => ({
            sheet: table.dataset.sheet,
            titles: [...table.querySelectorAll("th span")].map(title => title.textContent),
            rows: [...table.tBodies[0].rows].map(row => [...row.cells].map(cell => cell.textContent)),
        }))""",
    )


def records_of(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def check_summary(page, sheets):
    """Both ways: each figure is the sheet's, and none of the sheet's above the run's details is missing."""
    shown = dict(page.eval_on_selector_all("[data-label]", "all => all.map(x => [x.dataset.label, x.textContent])"))
    figures = takewhile(lambda row: row[0] != "What was read", sheets["Plan Summary"])
    rows = {row[0]: row[1:3] for row in figures if row[0]}
    for label, text in shown.items():
        assert agrees(text, next(cell for cell in reversed(rows[label]) if cell != "")), label
    leading = list(rows)[: list(rows).index("This run")]
    assert {label for label in leading if any(isinstance(cell, float) for cell in rows[label])} <= set(shown)
    assert page.inner_text("#status") == summary_of(sheets)["Status"]


def check_tables(page, sheets):
    for table in tables_on(page):
        records = records_of(sheets[table["sheet"]])
        if table["sheet"] == "Plan Scenarios" and table["titles"][0] == "Source":
            sources = [title for title in records[0] if title.startswith("From ")]
            records = [{"Source": title[5:]} | {row["Scenario"]: row[title] for row in records} for title in sources]
        for row in table["rows"]:
            shown = dict(zip(table["titles"], row, strict=True))
            assert any(all(agrees(text, each[title]) for title, text in shown.items()) for each in records), row


def check_capacities(page, sheets):
    names = page.locator("#capacities dt span").all_inner_texts()
    shown = dict(zip(names, page.locator("#capacities .value").all_inner_texts(), strict=True))
    for row in records_of(sheets.get("Plan Sources", [[]])):
        if (share := row.get("Share used in all", row["Share used"])) != "" and row.get("Open") != "no":
            assert agrees(shown[row["Source"]], share)


def facts_in(page, selector):
    pairs = page.eval_on_selector_all(
        f"{selector} .facts div", "all => all.map(x => [...x.children].map(y => y.textContent))"
    )
    return dict(pairs)


def search_for(page, text):
    page.fill("#search", text)
    page.press("#search", "Enter")


def check_search(page, sheets):
    users = records_of(sheets["Plan Users"])
    search_for(page, (name := users[-1]["User"]).upper())
    assert page.inner_text("#found h3").startswith(name)
    numbers = [word for word in page.inner_text("#found").split() if word[0].isdigit() and word[-1].isdigit()]
    assert any(agrees(number, users[-1]["Cost to serve"]) for number in numbers)


@pytest.mark.parametrize("name", [*TEMPLATES, *OTHER_KINDS, "saved-model"])
def test_a_report_shows_the_figures_of_its_sheets_and_fits_a_phone(tab, solved_books, name):
    sheets = read_back(solved_books / f"{name}.xlsx")
    page = tab.open(solved_books / f"{name}.html", PHONE)
    check_summary(page, sheets)
    check_tables(page, sheets)
    check_capacities(page, sheets)
    wanted = {"Plan Scenarios", "Plan Buying", "Plan Products", "Plan Cells"} & set(sheets)
    assert wanted <= {table["sheet"] for table in tables_on(page)}
    for problem in records_of(sheets["Plan Problems"]):
        assert problem["Message"] in page.inner_text("body")
    if "Plan Users" in sheets:
        check_search(page, sheets)
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


def test_the_fuel_map_has_every_user_with_coasts_borders_and_towns(tab, solved_books):
    path = solved_books / "fuel.html"
    page = tab.open(path)
    assert path.stat().st_size < 10e6
    assert tab.users_painted() == 10_000
    assert min(len(page.get_attribute(outline, "d")) for outline in (".shore", ".border")) > 1_000
    assert "Berlin" in page.locator(".town-label").all_inner_texts()
    for maker in ("Leaflet", "GSHHG", "GeoNames"):
        assert maker in page.inner_text("#credits")


def test_a_partial_plan_says_why_and_who_goes_short(tab, solved_books):
    page = tab.open(solved_books / "infeasible.html")
    assert "a shortfall of 73" in page.inner_text("#errors")
    assert page.locator("#shortages td:last-child").all_inner_texts() == ["30", "24", "19"]


def point_at(page, name):
    """Moves the mouse to a place on the map or in the diagram."""
    if not page.locator("#map").count():
        page.locator(".view:visible .post").filter(has_text=name[:20]).locator("rect").hover()
        return
    x, y = page.evaluate(
        """name => {
            const spot = picture.map.latLngToContainerPoint(pointOf(plan.names.indexOf(name), picture.view));
            byId("map").scrollIntoView({ block: "nearest" });
            const frame = byId("map").getBoundingClientRect();
            return [frame.x + spot.x, frame.y + spot.y];
        }""",
        name,
    )
    # Leaflet passes over a move that follows closely on another, so the mouse goes on until it is noticed.
    for step in range(100):
        page.mouse.move(x + step % 2, y)
        if page.is_visible("#tooltip") and page.inner_text("#tooltip b") == name:
            return
    pytest.fail(f"Pointing at {name} shows nothing of it.")


def switch_to(page, name):
    page.get_by_role("button", name=name, exact=True).click()


@pytest.mark.parametrize("on_a_map", [True, False])
def test_the_switch_changes_the_picture_and_what_hovering_tells(show, on_a_map):
    page = show(with_history(on_a_map=on_a_map))
    assert page.locator("#switch button").all_inner_texts() == ["Today", "Plan", "Dear Narva", "Both close"]
    for view, supplier, cost, total in [
        ("Plan", "Narva", 90, 270),
        ("Today", "Kunda", 240, 405),
        ("Dear Narva", "Kunda", 240, 420),
    ]:
        switch_to(page, view)
        assert f"Cost: {total}.00 EUR" in page.inner_text(".view:visible .caption")
        point_at(page, "Pärnu")
        facts = facts_in(page, "#tooltip")
        assert (facts["Source"], facts["Cost to serve"]) == (supplier, f"{cost}.00 EUR")
    switch_to(page, "Both close")
    assert "no plan: infeasible" in page.inner_text(".view:visible .caption")
    assert page.locator(".site-marker, .view:visible .post").count() == 0


def test_colours_and_sizes_follow_the_plan_and_the_legend_narrows_it(show, tab):
    page = show(with_history(on_a_map=True))
    swatches = page.eval_on_selector_all(
        "#legend button", "all => all.map(x => [x.children[1].textContent, x.children[0].style.background])"
    )
    colours = dict(swatches)
    assert colours["Narva"] != colours["Kunda"]
    for user, supplier in [("Pärnu", "Narva"), ("Tartu", "Kunda"), ("Viru", "Kunda")]:
        assert tab.colour_at(user) == pytest.approx(list(map(int, colours[supplier][4:-1].split(","))), abs=25)
    kunda, narva = (marker.bounding_box()["width"] for marker in page.locator(".site-marker").all())
    assert kunda > narva
    page.click("#legend button:has-text('Narva')")
    assert tab.users_painted() == 1
    switch_to(page, "Dear Narva")
    assert tab.users_painted() == 3
    page.check("#changes input")
    assert (tab.users_painted(), page.locator(".user-label").all_inner_texts()) == (1, ["Pärnu"])


def test_the_map_pans_and_zooms_and_is_whole_again_on_paper(show):
    page = show(with_history(on_a_map=True))
    zoom = page.evaluate("picture.map.getZoom()")
    page.evaluate("() => { window.zoomed = new Promise(done => picture.map.once('zoomend', () => done())); }")
    page.click(".leaflet-control-zoom-in")
    page.evaluate("zoomed")
    middle = page.evaluate("picture.map.getCenter().lng")
    page.drag_and_drop("#map", "#map", source_position={"x": 400, "y": 500}, target_position={"x": 100, "y": 500})
    assert page.evaluate("picture.map.getZoom()") > zoom
    assert page.evaluate("picture.map.getCenter().lng") > middle
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.evaluate("planView.points.every(point => picture.map.getBounds().contains(point))")


def test_the_printed_map_keeps_its_sea(show, tmp_path):
    show(with_history(on_a_map=True)).pdf(path=tmp_path / "plan.pdf")
    command = [program("pdftoppm", "poppler-utils"), "-r", "20", "-l", "1", tmp_path / "plan.pdf"]
    assert subprocess.run(command, capture_output=True, check=True).stdout.count(SEA) > 500


def test_the_search_ignores_case_and_accents_and_says_if_nothing_matches(show):
    page = show(with_history(on_a_map=True))
    page.fill("#search", "AR")
    assert sorted(page.locator("#matches .name").all_inner_texts()) == ["Narva", "Pärnu", "Tartu"]
    page.fill("#search", "Oslo")
    assert page.inner_text("#matches") == "No place has such a name."
    search_for(page, "parn")
    assert facts_in(page, "#found")["Saving"] == "150.00 EUR"
    assert page.locator("#found tbody td:nth-child(2)").all_inner_texts() == ["Kunda", "Narva", "Kunda"]
    assert page.locator(".ring").count() == 1


@pytest.mark.parametrize("on_a_map", [True, False])
def test_names_stay_text_whatever_they_hold(show, on_a_map):
    sheets = with_history(on_a_map=on_a_map)
    page = show({name: [[ODD_NAMES.get(cell, cell) for cell in row] for row in rows] for name, rows in sheets.items()})
    for name in map(ODD_NAMES.get, POINTS):
        point_at(page, name)
        assert page.inner_text("#tooltip b") == name
    for name in map(ODD_NAMES.get, POINTS):
        search_for(page, name)
        assert page.inner_text("#found h3").startswith(name)
    switch_to(page, ODD_NAMES["Dear Narva"])
    assert ODD_NAMES["Narva"] in page.inner_text("#capacities")
    assert page.locator("img, i, u, b b, h3 b").count() == 0


def test_the_page_lets_no_other_script_run_and_nothing_load(show, tab):
    page = show(with_history(on_a_map=False))
    refused = page.evaluate(
        """() => new Promise(done => {
            const rules = [];
            addEventListener("securitypolicyviolation", event => {
                if (rules.push(event.effectiveDirective) === 3) done(rules);
            });
            setTimeout(() => done(rules), 20000);
            document.body.append(element("script", "", "window.hasRun = true"));
            new Image().src = "other.png";
            fetch("plan.html").catch(() => null);
        })"""
    )
    assert sorted(refused) == ["connect-src", "img-src", "script-src-elem"]
    assert page.evaluate("window.hasRun") is None
    tab.complaints.clear()
