"""Builds the .xlam from the text sources here and xlwings' template. The only module that touches pyopenvba."""

import io
import re
import shlex
import struct
import tempfile
import zipfile
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from string import Template
from xml.sax.saxutils import quoteattr

from pyopenvba import ExcelFile, vba
from pyopenvba.cfb import CFB

from lanebook.hosts.templates import TEMPLATES
from lanebook.ribbon.hardening import UnknownXlwingsError, hardened
from lanebook.schema.settings import RANGE_SETTINGS
from lanebook.schema.sheets import SHEETS
from lanebook_solvers.algorithms.registry import ALGORITHMS

_PROJECT = "Lanebook"
_OLD_PROJECT = "MyAddin"
_CALLBACKS = "LanebookRibbon"
_FIXED_TIME = (2026, 1, 1, 0, 0, 0)


class _VbaTemplate(Template):
    delimiter = "@"


def xlwings_folder() -> Path:
    """Found without importing xlwings, which needs Excel's own libraries on Windows."""
    spec = find_spec("xlwings")
    if spec is None or spec.origin is None:
        raise UnknownXlwingsError("xlwings is not installed in this Python. Install Lanebook again.")
    return Path(spec.origin).parent


def build_addin(interpreter: str) -> bytes:
    """The same bytes for the same interpreter and versions."""
    with tempfile.TemporaryDirectory() as folder, ExcelFile(xlwings_folder() / "quickstart_addin_ribbon.xlam") as addin:
        project = addin.vba_project()
        project.delete_module("RibbonMyAddin")
        project.add_module(_CALLBACKS, f'Attribute VB_Name = "{_CALLBACKS}"\r\n{_callbacks(interpreter)}')
        addin.set_module("xlwings", hardened(addin.get_module("xlwings")))
        addin.set_module("ThisWorkbook", _source("workbook_events.cls").replace("\n", "\r\n"))
        addin.save(draft := Path(folder, "draft.xlam"))
        with zipfile.ZipFile(draft) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
    parts["xl/vbaProject.bin"] = _renamed(parts["xl/vbaProject.bin"])
    parts["customUI/customUI.xml"] = ribbon_xml().encode()
    # The template links its ribbon as one of Office 2010, and ours has the schema of 2006.
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(b"/2007/relationships/ui/", b"/2006/relationships/ui/")
    index = parts["xl/workbook.xml"].replace(b'name="_myaddin.conf"', b'name="_lanebook.conf"')
    # The template's own folder, and a resolution for pictures that the schema does not allow.
    unwanted = rb'<mc:AlternateContent.*?</mc:AlternateContent>| defaultImageDpi="32767"'
    parts["xl/workbook.xml"] = re.sub(unwanted, b"", index)
    parts["docProps/core.xml"] = re.sub(
        rb"(<dc:creator>|<cp:lastModifiedBy>)[^<]*", rb"\1Lanebook", parts["docProps/core.xml"]
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in sorted(parts):
            archive.writestr(zipfile.ZipInfo(name, _FIXED_TIME), parts[name], zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def recorded_interpreter(addin: Path) -> str | None:
    """None if the file is not a Lanebook add-in."""
    try:
        with ExcelFile(addin) as built:
            source = built.get_module(_CALLBACKS).replace(" _\r\n", " ")
    except Exception:  # A damaged file can fail anywhere in the reader.
        return None
    expression = re.search(r'"INTERPRETER_WIN"\s+LanebookConfig = (.*)', source)
    pieces = re.findall(r'"([^"]*)"|ChrW\((\d+)\)', expression[1] if expression else "")
    units = "".join(chr(int(code)) if code else text for text, code in pieces)
    return units.encode("utf-16", "surrogatepass").decode("utf-16") or None


def ribbon_xml() -> str:
    templates = (
        f'<button id="lanebookNew{number}" tag="{name}" label={quoteattr(title)} imageMso="FileNew" '
        'onAction="LanebookNewFrom" '
        f'screentip={quoteattr(title)} supertip="Open a copy of this example."/>'
        for number, (name, title) in enumerate(TEMPLATES.items())
    )
    algorithms = (
        f'<item id="lanebookAlgorithm{number}" label="{name}" screentip={quoteattr(algorithm.summary)}/>'
        for number, (name, algorithm) in enumerate(ALGORITHMS.items())
    )
    tables = (
        f'<button id="lanebookUse{name}" tag="{name}" label="{name}" imageMso="NameDefine" onAction="LanebookUseAs" '
        f'screentip="{name}" supertip={quoteattr(SHEETS[name].help)}/>'
        for name in RANGE_SETTINGS
    )
    parts = {"templates": templates, "algorithms": algorithms, "tables": tables}
    return Template(_source("ribbon.xml")).substitute({name: "".join(items) for name, items in parts.items()})


def _source(name: str) -> str:
    return files("lanebook.ribbon").joinpath(name).read_text(encoding="utf-8")


def _callbacks(interpreter: str) -> str:
    values = {"interpreter": _vba_text(interpreter), "quoted_interpreter": _vba_text(shlex.quote(interpreter))}
    return (
        _VbaTemplate(_source("callbacks.bas")).substitute(values, algorithms=",".join(ALGORITHMS)).replace("\n", "\r\n")
    )


def _vba_text(text: str) -> str:
    """An expression in plain ASCII, since a module has one code page, and a line at most 1,023 characters."""
    data = text.encode("utf-16-le", "surrogatepass")
    units = "".join(map(chr, struct.unpack(f"<{len(data) // 2}H", data)))
    pieces = [
        f'"{plain}"' if plain else f"ChrW({ord(other)})"
        for plain, other in re.findall(r"([ !#-~]{1,40})|(.)", units, re.DOTALL)
    ]
    return " & _\n".join(" & ".join(pieces[start : start + 18]) for start in range(0, len(pieces), 18))


def _name_record(name: str) -> bytes:
    """PROJECTNAME of MS-OVBA: its id, the name's length, and the name."""
    return struct.pack("<HI", 4, len(name)) + name.encode()


def _renamed(project: bytes) -> bytes:
    """The project's name stands in two streams, and pyopenvba changes neither."""
    storage = CFB.from_bytes(project)
    directory = vba.decompress(storage.get_stream_in_storage("VBA", "dir"))
    directory = directory.replace(_name_record(_OLD_PROJECT), _name_record(_PROJECT), 1)
    storage.write_stream_in_storage("VBA", "dir", vba.compress(directory))
    storage.write_stream(
        "PROJECT",
        storage.get_stream("PROJECT").replace(f'Name="{_OLD_PROJECT}"'.encode(), f'Name="{_PROJECT}"'.encode()),
    )
    return bytes(storage.to_bytes())
