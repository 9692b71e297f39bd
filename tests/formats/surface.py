"""All that a program or a workbook can rely on, found by running Lanebook and put as one fact to a line.

At a release, `python -m tests.formats.surface` adds the file of that version to `surfaces/`. It uses whichever
Lanebook Python imports, so it also runs on an older one.
"""

import contextlib
import inspect
import io
import json
import re
import shlex
import shutil
import tempfile
from pathlib import Path

import networkx as nx
import openpyxl
import pandas as pd

import lanebook
from lanebook.cli.main import main
from lanebook.live.buttons import press
from lanebook.schema.settings import SETTING_FIELDS, SETTING_NAMES
from lanebook.schema.sheets import SHEET_NAMES, SHEETS
from tests.support.books import TINY, saved, settings, tiny, with_column

FOLDER = Path(__file__).parent
_SCENARIOS = [["Scenario", "Sheet", "Row", "Column", "Multiply by"], ["Cold", "Users", None, "Demand", 1.2]]
_BOOKS = {
    "tiny": tiny(),
    "today": tiny(
        Users=with_column(TINY["Users"], "Current source", "Kunda", "Kunda", "Narva"),
        Settings=settings(Sourcing="single", Shortage_cost=6),
        Scenarios=_SCENARIOS,
    ),
    "build": tiny(
        Costs=None,
        Arcs=[["From", "To", "Cost", "Fixed cost"], *(["Kunda", user, 1, 5] for user in ("Tartu", "Pärnu", "Viru"))],
        Sources=[["Source", "Fixed cost"], ["Kunda", 9]],
    ),
    "faulty": tiny(Users=[["User", "Demand"], ["Tartu", "lots"]]),
    "short": tiny(Sources=[["Source", "Capacity"], ["Narva", 1], ["Kunda", 1]]),
    "endless": tiny(
        Sources=[["Source"], ["Kunda"]],
        Costs=None,
        Arcs=[["From", "To", "Cost", "Two-way"], *(["Kunda", user, -1, "yes"] for user, _ in TINY["Users"][1:])],
    ),
}
_KEPT = ("network", "season", "products", "road-budget")
_COMMANDS = "solve, check, scenarios, regenerate, new, schedule add, schedule list, schedule remove, addin build"
_CALLS = """
--version
addin install --help
addin remove --help
addin doctor --help
addin build -o built.xlam
new fuel
new network new.xlsx
new season new.xlsx
new season season-2.xlsx
new bulk-freight
new pipeline
new products products-2.xlsx
new road-budget road-budget-2.xlsx
check tiny.xlsx --algorithm exact --set Sourcing=single --allow-folder . --json
check faulty.xlsx --json
solve tiny.xlsx --no-write --algorithm network-simplex --time-limit 9 --gap 0 --allow-folder . --json
solve tiny.xlsx -o single.xlsx --set Sourcing=single --set "Shortage cost=99" --json
solve tiny.xlsx --output split.xlsx
solve tiny.xlsx --no-write --time-limit 0 --algorithm exact --json
solve tiny.xlsx -o tiny.xlsx/plan.xlsx --json
solve tiny.xlsx --fast --json
solve missing.xlsx --json
solve faulty.xlsx --no-write --json
solve short.xlsx --no-write --json
solve endless.xlsx --no-write --json
solve today.xlsx --no-write --scenario Cold --json
scenarios today.xlsx --jobs 1 --gap 0 --time-limit 9 -o compared.xlsx --json
regenerate today.xlsx --out-dir plans --jobs 1 --timeout 99 --time-limit 9 --log run.log --set Gap=0 --force --json
regenerate faulty.xlsx --jobs 1 --log run.log --json
schedule add tiny.xlsx --daily 06:00 --name early --print --scheduler cron
schedule add tiny.xlsx --weekly mon 06:00 --print --scheduler launchd
schedule add tiny.xlsx --every 30 --out-dir plans --print --scheduler windows
"""
_STEADY_KEYS = ("status", "action", "failed", "severity", "where", "name", "cost", "delivered", "change", "users_moved")
"""Their values are promised too. Those of the others vary from run to run, or with the method."""


def facts(earlier=()):
    """Works in the current folder, which must be empty. The headers that `earlier` facts name are tried too."""
    for name, sheets in _BOOKS.items():
        saved(sheets, f"{name}.xlsx")
    for name in _KEPT:
        shutil.copy(FOLDER / "1" / f"{name}.xlsx", ".")
    return {*_signatures(), *_input_names(), *_headers_again(earlier), *_flags(), *_calls(), *_functions(), *_results()}


def _signatures():
    """An add-in that is installed already goes on calling `press`."""
    yield from (f"lanebook.{name} is public" for name in lanebook.__all__)
    functions = [lanebook.solve, lanebook.solve_workbook, lanebook.solve_scenarios, lanebook.check, press]
    for function in [*functions, lanebook.Plan.increment, lanebook.Plan.to_networkx, lanebook.Problem]:
        parameters = [each for each in inspect.signature(function).parameters.values() if each.name[0] != "_"]
        yield f"{function.__name__} requires {[each.name for each in parameters if each.default is each.empty]}"
        for position, parameter in enumerate(parameters):
            default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
            yield f"{function.__name__} takes {parameter.name}{default}"
            if parameter.kind is not parameter.KEYWORD_ONLY:
                yield f"{function.__name__} takes {parameter.name} at position {position}"


def _input_names():
    for sheet in SHEETS.values():
        for name in (sheet.name, *sheet.spellings):
            yield f"The sheet {name} is {SHEET_NAMES.find(name)}"
        yield f"{sheet.name} requires {sheet.required}"
        yield from _fields(sheet.name, sheet.columns, sheet.vocabulary)
    yield from _fields("Setting", SETTING_FIELDS.values(), SETTING_NAMES)


def _headers_again(earlier):
    """A spelling may still be read, though it is no longer listed."""
    for found in filter(None, (re.fullmatch(r"(\w+): (.+) is .+", fact) for fact in earlier)):
        sheet, name = found.groups()
        if sheet in SHEETS:
            yield f"{sheet}: {name} is {SHEETS[sheet].vocabulary.find(name)}"


def _fields(sheet, fields, vocabulary):
    for field in fields:
        for name in (field.name, *field.spellings):
            yield f"{sheet}: {name} is {vocabulary.find(name)}"
        if field.default is not None:
            yield f"{sheet}: a blank {field.name} is {field.default}"
        for choice, spellings in field.choices.items():
            yield from (f"{sheet}: {field.name} takes {name} for {choice}" for name in (choice, *spellings))


def _run(call):
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()):
        try:
            code = main(shlex.split(call))
        except SystemExit as stop:
            code = stop.code
    return code, printed.getvalue()


def _flags():
    for command in _COMMANDS.split(", "):
        _, text = _run(f"{command} --help")
        yield from (f"lanebook {command} has {flag}" for flag in re.findall(r"(?<![\w-])--?[a-z][a-z-]*", text))


def _calls():
    for call in _CALLS.strip().splitlines():
        before = set(Path().rglob("*.xl*"))
        code, text = _run(call)
        yield f"lanebook {call}: exits with {code}"
        yield f"lanebook {call}: writes {sorted(path.as_posix() for path in set(Path().rglob('*.xl*')) - before)}"
        if "--json" in call:
            yield from _json(f"lanebook {call}: JSON", json.loads(text))


def _json(path, value):
    if isinstance(value, dict):
        for key, each in value.items():
            yield from _json(f"{path}.{key}", each)
    elif isinstance(value, list):
        yield f"{path} is a list"
        for each in value:
            yield from _json(f"{path}[]", each)
    elif path.rpartition(".")[2] in _STEADY_KEYS:
        yield f"{path} = {_shown(value)}"
    else:
        yield f"{path} is {'a number' if type(value) in (int, float) else type(value).__name__}"


def _shown(value):
    return f"{value:.6g}" if type(value) in (int, float) else repr(value)


def _functions():
    graph = nx.DiGraph([("mill", "town", {"weight": 2.5, "capacity": 5})])
    nx.set_node_attributes(graph, {"mill": -9, "town": 4}, "demand")
    frames = {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in TINY.items()}
    options = {"algorithm": "exact", "time_limit": 9, "gap": 0, "settings": {"Sourcing": "single"}}
    plans = {
        "A path": lanebook.solve(Path("today.xlsx"), scenario="Cold", allow_folders=["."], **options),
        "An openpyxl workbook": lanebook.solve(openpyxl.load_workbook("tiny.xlsx")),
        "Frames": lanebook.solve(frames),
        "A graph": lanebook.solve(graph),
        "A check": lanebook.check("tiny.xlsx", settings={"Gap": 0}, allow_folders=["."]),
        "Scenarios": lanebook.solve_scenarios("today.xlsx", jobs=1),
    }
    for what, plan in plans.items():
        yield f"{what} gives {plan.status} at {_shown(plan.cost)}"
    yield from _frame("Plan.scenarios", plans["Scenarios"].scenarios)
    yield from (f"An edge has {key}" for key in plans["A graph"].to_networkx()["mill"]["town"])
    lane = {"From": "Larkwick refinery", "To": "Saltton depot", "Product": "diesel"}
    change = [lane | {"Arc": "rail", "Change": -10}, lane | {"Arc": "road", "Change": 10}]
    yield from _frame("Plan.increment", lanebook.solve("products.xlsx", algorithm="pilipchuk").increment(change))


def _results():
    for name in [*_BOOKS, *_KEPT]:
        plan = lanebook.solve_workbook(f"{name}.xlsx", f"{name}-plan.xlsx")
        yield f"{name} is {plan.status} at {_shown(plan.cost)}, and partial is {plan.partial}"
        for attribute in (each for each in dir(plan) if each[0] != "_"):
            value = getattr(plan, attribute)
            if isinstance(value, pd.DataFrame):
                yield from _frame(f"{name}: Plan.{attribute}", value)
            kind = "Path" if isinstance(value, Path) else type(value).__name__
            yield f"Plan.{attribute} may be {kind}"
        yield from _sheets(name, plan.output)
    yield from _sheets("compared", "compared.xlsx")


def _frame(what, frame):
    for column in frame:
        is_numbers = pd.api.types.is_numeric_dtype(frame[column]) and frame[column].notna().any()
        yield f"{what} has {column}"
        if is_numbers:
            yield f"{what} has numbers in {column}"


def _sheets(name, path):
    for sheet in openpyxl.load_workbook(path):
        if sheet.title.startswith("Plan ") and sheet.sheet_state == "visible":
            yield f"{name} gets {sheet.title}"
            if sheet.title == "Plan Summary":
                labels = [cell.value for cell in sheet["A"] if cell.offset(0, 1).value is not None]
                yield from (f"{name}: Plan Summary has a value beside {label}" for label in labels if label)
            for table in sheet.tables.values():
                corner = table.ref.partition(":")[0]
                yield f"{name}: {sheet.title} has the table {table.name} at {corner}"
                yield from (f"{name}: {table.name} has {column}" for column in table.column_names)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        lines = sorted(facts())
    (FOLDER / "surfaces" / f"{lanebook.__version__}.txt").write_text("\n".join([*lines, ""]), encoding="utf-8")
