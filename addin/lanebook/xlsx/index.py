"""The workbook's index of sheets and names."""

import datetime
import re
from dataclasses import dataclass
from xml.dom.minidom import Element

from lanebook.cells.grids import Area
from lanebook.layout.outputs import MARK
from lanebook.results.ownership import is_own, mark_for
from lanebook.xlsx.package import (
    MAIN,
    RELATIONSHIPS,
    Package,
    PackageError,
    add_child,
    children,
    elements,
    remove_element,
    section,
    text_of,
)

_ORDER = [
    *("sheets", "functionGroups", "externalReferences", "definedNames", "calcPr", "oleSize", "customWorkbookViews"),
    *("pivotCaches", "smartTagPr", "smartTagTypes", "webPublishing", "fileRecoveryPr", "webPublishObjects", "extLst"),
]
_STRICT = {
    MAIN: "http://purl.oclc.org/ooxml/spreadsheetml/main",
    RELATIONSHIPS: "http://purl.oclc.org/ooxml/officeDocument/relationships",
    "http://schemas.openxmlformats.org/drawingml/2006": "http://purl.oclc.org/ooxml/drawingml",
}
_SCRIPT_CALC_ID = "124519"
"""What openpyxl and XlsxWriter write, where Excel writes its own version."""


@dataclass
class SheetEntry:
    name: str
    part: str
    element: Element
    is_result: bool = False
    is_worksheet: bool = True


@dataclass(frozen=True)
class TableEntry:
    name: str
    id: int
    area: Area | None


class Index:
    def __init__(self, package: Package) -> None:
        self.package = package
        main = [link.part for link in package.links("") if link.kind == "officeDocument"]
        if (
            not main
            or (document := package.document(main[0])).documentElement is None
            or not elements(document, "sheets")
        ):
            raise PackageError("The file is a zip archive, but not a workbook. Save it from Excel as .xlsx.")
        self.part = main[0]
        self.document = document
        self.root = document.documentElement
        links = {link.id: link for link in package.links(self.part)}
        self.sheets: list[SheetEntry] = []
        for element in children(section(self.root, "sheets", _ORDER)):
            name = unescaped(element.getAttribute("name"))
            link = links.get(self.link_id(element))
            is_worksheet = bool(link and link.kind == "worksheet")
            self.sheets.append(SheetEntry(name, link.part if link else "", element, is_worksheet=is_worksheet))
        for sheet in self.sheets:
            sheet.is_result = self.sheet_named(sheet.name) is sheet and is_own(self, sheet.name)

    def sheet_named(self, name: str) -> SheetEntry | None:
        return next((sheet for sheet in self.sheets if sheet.name == name), None)

    def names_on(self, sheet: SheetEntry) -> list[tuple[str, str]]:
        return [(each.getAttribute("name"), text_of(each)) for each in self._names_of(self.sheets.index(sheet))]

    def in_dialect(self, xml: str) -> str:
        """New XML in the namespaces of this workbook, which differ in Strict Open XML."""
        for usual, strict in _STRICT.items() if self.root.namespaceURI == _STRICT[MAIN] else ():
            xml = xml.replace(f'="{usual}', f'="{strict}')
        return xml

    @staticmethod
    def link_id(sheet: Element) -> str:
        return next((str(value) for key, value in sheet.attributes.items() if key.endswith(":id")), "")

    @property
    def names(self) -> list[Element]:
        return elements(self.root, "definedName")

    @property
    def epoch(self) -> datetime.date:
        """The date whose number is 0."""
        in_1904 = any(each.getAttribute("date1904") in ("1", "true") for each in children(self.root, "workbookPr"))
        return datetime.date(1904, 1, 1) if in_1904 else datetime.date(1899, 12, 30)

    @property
    def written_by_script(self) -> bool:
        """Whether the workbook asks to be recalculated, and not because Lanebook made it ask."""
        asks = [each for each in children(self.root, "calcPr") if each.getAttribute("fullCalcOnLoad") in ("1", "true")]
        return bool(asks) and (
            asks[0].getAttribute("calcId") == _SCRIPT_CALC_ID or not any(sheet.is_result for sheet in self.sheets)
        )

    def tables(self, sheet: SheetEntry) -> list[TableEntry]:
        found = []
        for link in self.package.links(sheet.part) if sheet.part else ():
            if link.kind == "table" and (table := self.package.document(link.part).documentElement):
                area = Area.parse(sheet.name, table.getAttribute("ref"))
                if area and table.getAttribute("totalsRowCount") == "1":
                    area = area._replace(bottom=area.bottom - 1)
                found.append(TableEntry(table.getAttribute("displayName"), int(table.getAttribute("id") or 0), area))
        return found

    def add(self, name: str, part: str, link_id: str, *, hidden: bool) -> SheetEntry:
        """At the end, so that no other sheet's position changes."""
        number = 1 + max((int(sheet.element.getAttribute("sheetId")) for sheet in self.sheets), default=0)
        attributes = {"name": name, "sheetId": str(number)} | ({"state": "hidden"} if hidden else {})
        element = add_child(section(self.root, "sheets", _ORDER), "sheet", attributes)
        namespace = self.in_dialect(f'="{RELATIONSHIPS}')[2:]
        if self.root.getAttribute("xmlns:r") != namespace:
            element.setAttribute("xmlns:r", namespace)
        element.setAttribute("r:id", link_id)
        self.sheets.append(sheet := SheetEntry(name, part, element, is_result=True))
        self.define(sheet, MARK, mark_for(name))
        return sheet

    def define(self, sheet: SheetEntry, name: str, formula: str | None) -> None:
        """Set a name that is scoped to a marked sheet, or with None remove it. Only Excel's own names are shown."""
        position = self.sheets.index(sheet)
        names = section(self.root, "definedNames", _ORDER)
        old = [each for each in self._names_of(position) if each.getAttribute("name").casefold() == name.casefold()]
        if formula is not None:
            attributes = {"name": name, "localSheetId": str(position)}
            attributes |= {} if name.startswith("_xlnm.") else {"hidden": "1"}
            new = add_child(names, "definedName", attributes, before=next(iter(old), None))
            new.appendChild(self.document.createTextNode(formula))
        for each in old:
            names.removeChild(each)

    def drop(self, sheet: SheetEntry) -> None:
        """Names and views refer to sheets by position, so those after it move up."""
        position = self.sheets.index(sheet)
        for element in (sheet.element, *self._names_of(position)):
            remove_element(element)
        self.sheets.remove(sheet)
        for names in (names for names in children(self.root, "definedNames") if not children(names)):
            self.root.removeChild(names)
        views = [(view, key) for view in elements(self.root, "workbookView") for key in ("activeTab", "firstSheet")]
        for element, key in [*((name, "localSheetId") for name in self.names), *views]:
            if element.getAttribute(key).isdigit() and (at := int(element.getAttribute(key))) >= position:
                element.setAttribute(key, str(at - 1 if at > position else self._first_visible()))

    def recalculate_on_load(self) -> None:
        section(self.root, "calcPr", _ORDER).setAttribute("fullCalcOnLoad", "1")

    def _first_visible(self) -> int:
        states = [sheet.element.getAttribute("state") for sheet in self.sheets]
        return next((position for position, state in enumerate(states) if state in ("", "visible")), 0)

    def _names_of(self, position: int) -> list[Element]:
        return [name for name in self.names if name.getAttribute("localSheetId") == str(position)]


def unescaped(text: str) -> str:
    return re.sub(r"_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), text)
