"""The built .xlam: read back by olevba, and run in a VBA interpreter as far as the command line."""

import os
import re
import shlex
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest
import xmlschema
from oletools.olevba import VBA_Parser
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter import _preprocess

from lanebook.hosts.templates import TEMPLATES
from lanebook.live.buttons import BUTTONS
from lanebook.ribbon.building import build_addin, recorded_interpreter, ribbon_xml
from lanebook.ribbon.hardening import UnknownXlwingsError, hardened
from lanebook.schema.settings import RANGE_SETTINGS
from lanebook_solvers.algorithms.registry import ALGORITHMS
from tests.support.books import saved, settings, shifted, tiny

WINDOWS_PYTHON = "C:\\Users\\Jüri Öö & Нарва 🚚\\My env\\Scripts\\python.exe"
MAC_PYTHON = "/Users/jüri öö/it's $mine/bin/python3"
CONTROLS = {node.get("id"): node for node in ElementTree.fromstring(ribbon_xml()).iter() if node.get("id")}
CLICKS = [name for name, node in CONTROLS.items() if node.tag.endswith("button")]

# What stands in for the operating system, and for the two objects that the ribbon hands to a callback.
STAND_INS = {
    "Shell": "Public Function Run(line, style, wait)\nLastCommand = line\nEnd Function",
    "IRibbonControl": "Public Tag As String",
    "IRibbonUI": "Public Sub InvalidateControl(id)\nLastInvalidated = id\nEnd Sub",
}
HARNESS = """
Public LastCommand As String, LastInvalidated As String
Function AppleScriptTask(script, handler, parameters)
    LastCommand = parameters
End Function
Function Environ(name)
    Environ = "C:\\" & name
End Function
Function Click(callback As String, tag As String, index As Integer)
    Dim control As New IRibbonControl, ribbon As New IRibbonUI, answer
    control.Tag = tag
    LanebookLoaded ribbon
    Select Case callback
        Case "LanebookButton": LanebookButton control
        Case "LanebookNewFrom": LanebookNewFrom control
        Case "LanebookUseAs": LanebookUseAs control
        Case "LanebookSetAlgorithm": LanebookSetAlgorithm control, "item", index
        Case "LanebookGetAlgorithm": LanebookGetAlgorithm control, answer: LastCommand = answer
    End Select
    Click = LastCommand & "~" & LastInvalidated
End Function
"""


def modules_of(content):
    parser = VBA_Parser("lanebook.xlam", data=content)
    return {name.rpartition(".")[0]: code for _, _, name, code in parser.extract_macros()}


@pytest.fixture(scope="module")
def modules():
    return {python: modules_of(build_addin(python)) for python in (WINDOWS_PYTHON, MAC_PYTHON)}


@pytest.fixture
def excel(modules, tmp_path, monkeypatch):
    def start(sheets=None, name="Kütus 2027.xlsx", *, mac=False):
        monkeypatch.setitem(_preprocess.DEFAULT_CONSTANTS, "Mac", mac)
        code = modules[MAC_PYTHON if mac else WINDOWS_PYTHON]
        source = code["xlwings"].replace('CreateObject("WScript.Shell")', "New Shell").replace("GetAttr(FileSpec)", "0")
        for member, value in (("Hwnd", "4711"), ("Path", '"/Applications/Microsoft Excel.app"')):
            source = source.replace(f"Application.{member}", value)
        app = ExcelApplication.open(saved(sheets or tiny(), tmp_path / name))
        for kind, body in STAND_INS.items():
            app.add_module(body, name=kind, kind="class")
        for module, body in (
            ("Harness", HARNESS),
            ("xlwings", re.sub(r"\bKill LOG_FILE", "", source)),
            ("LanebookRibbon", code["LanebookRibbon"]),
        ):
            app.add_module(body.replace("ReadFile(LOG_FILE)", '""'), name=module)
        return lambda callback, tag="", index=0: app.run("Click", callback, tag, index).rpartition("~")[::2]

    return start


def pressed(command):
    button, choice, book = re.search(r"import press;press\('(\w+)','([\w-]*)','([0-9A-F]+)'\)", command).groups()
    return button, choice, bytes.fromhex(book).decode("utf-16-be")


def test_every_callback_that_the_ribbon_names_exists(modules):
    named = set(re.findall(r'\b(?:on[A-Z]\w*|get[A-Z]\w*)="(\w+)"', ribbon_xml()))
    assert len(named) == 6
    assert named <= set(re.findall(r"(?m)^Public Sub (\w+)\(", modules[WINDOWS_PYTHON]["LanebookRibbon"]))


def test_every_control_has_an_icon_and_a_tip():
    controls = [node for node in CONTROLS.values() if node.tag.endswith(("button", "menu", "dropDown"))]
    assert len(controls) == 10 + len(TEMPLATES) + len(RANGE_SETTINGS)
    assert all(node.get("imageMso") and node.get("screentip") and node.get("supertip") for node in controls)


def test_use_selection_as_offers_every_table_that_settings_can_name(excel):
    items = [node for node in CONTROLS["lanebookUse"] if node.get("tag")]
    assert [node.get("tag") for node in items] == [*RANGE_SETTINGS, "Ignore"]
    assert pressed(excel()(items[0].get("onAction"), "Costs")[0])[:2] == ("use", "Costs")


def test_the_ribbon_is_valid_against_microsofts_schema():
    if not (folder := os.environ.get("LANEBOOK_RIBBON_SCHEMA")):
        pytest.skip("Microsoft's customUI.xsd is not shipped: name its folder in LANEBOOK_RIBBON_SCHEMA")
    schema = xmlschema.XMLSchema(str(Path(folder, "customUI.xsd")))
    assert list(schema.iter_errors(ribbon_xml())) == []
    assert not schema.is_valid(ribbon_xml().replace("supertip", "tooltip"))


@pytest.mark.parametrize("control", CLICKS)
def test_each_click_reaches_python_on_windows(excel, control):
    node = CONTROLS[control]
    command, refreshed = excel()(node.get("onAction"), node.get("tag"))
    assert command.startswith('"C:\\SystemRoot\\System32\\cmd.exe" /D /C C: & cd "C:\\Users\\Jüri Öö & ')
    assert f'"{WINDOWS_PYTHON}" -B -P -c "' in command.encode("utf-16", "surrogatepass").decode("utf-16")
    assert ' -c "from lanebook.' in command, "xlwings must not be imported before Lanebook can take its exit hook away"
    button, choice, book = pressed(command)
    assert (button in BUTTONS, choice or button, book) == (True, node.get("tag"), "Kütus 2027.xlsx")
    assert refreshed == "lanebookAlgorithm"


@pytest.mark.parametrize("control", CLICKS)
def test_each_click_reaches_python_on_macos(excel, control):
    node = CONTROLS[control]
    path, python, code, *_ = excel(mac=True)(node.get("onAction"), node.get("tag"))[0].split("|")
    assert (path.strip(";"), shlex.split(python)) == ("false", [MAC_PYTHON, "-P"])
    assert node.get("tag") in pressed(code)


@pytest.mark.parametrize(("index", "name"), list(enumerate(ALGORITHMS)))
def test_the_dropdown_sets_and_shows_the_algorithm(excel, index, name):
    click = excel(tiny(Settings=shifted(settings(Gap="#N/A", Algorithm=name.upper()), 2, 1)))
    assert pressed(click("LanebookSetAlgorithm", index=index)[0])[:2] == ("algorithm", name)
    assert click("LanebookGetAlgorithm")[0] == str(index)
    assert excel()("LanebookGetAlgorithm")[0] == "0"


@pytest.mark.parametrize("mac", [False, True])
def test_neither_a_workbook_nor_its_folder_chooses_what_runs(excel, tmp_path, mac):
    wishes = [
        [key, "other"]
        for key in ("INTERPRETER", "INTERPRETER_WIN", "INTERPRETER_MAC", "PYTHONPATH", "CONDA PATH", "CONDA ENV")
    ]
    for name in ("lanebook", "myaddin", "xlwings"):
        (tmp_path / f"{name}.conf").write_text("".join(f'"{key}","{value}"\n' for key, value in wishes))
    sheets = (
        tiny() | {f"{name}.conf": wishes for name in ("lanebook", "myaddin", "xlwings")} | {"other.py": [["other"]]}
    )
    name = "other;;;;;;$(other)`other`&other'=%other%.xlsx"
    command = excel(sheets, name, mac=mac)("LanebookButton", "solve")[0]
    assert "other" not in command
    assert tmp_path.name not in command
    assert pressed(command) == ("solve", "", name)


def test_the_build_is_reproducible_and_records_its_interpreter(tmp_path):
    content = build_addin(WINDOWS_PYTHON * 3)
    assert content == build_addin(WINDOWS_PYTHON * 3)
    (path := tmp_path / "lanebook.xlam").write_bytes(content)
    assert recorded_interpreter(path) == WINDOWS_PYTHON * 3
    assert "RibbonMyAddin" not in modules_of(content)
    with zipfile.ZipFile(path) as archive:
        assert b'Name="Lanebook"' in archive.read("xl/vbaProject.bin")
        assert b"myaddin" not in archive.read("xl/workbook.xml")


def test_another_xlwings_is_refused_rather_than_left_open():
    with pytest.raises(UnknownXlwingsError):
        hardened("Public Function RunPython(PythonCommand As String)\nEnd Function")
