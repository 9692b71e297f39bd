"""Puts the result sheets into a copy of the planner's workbook, and touches as little else as the format allows.

Of the planner's parts only the index, its relationships, the styles and the content types change. A result sheet keeps
its name, place, number and table from run to run, so formulas and charts that point at it go on working.
"""

import io
import posixpath
import zipfile

from lanebook.cells.grids import quoted_sheet
from lanebook.results.notes import SEAL, seal_of
from lanebook.results.ownership import SUMMARY, free_table_name, own_sheet, ways_to_refer
from lanebook.results.pages import Page, emptied
from lanebook.results.printing import print_setup
from lanebook.xlsx.additions import checksum_of
from lanebook.xlsx.charts import drawing_xml
from lanebook.xlsx.index import Index, SheetEntry, TableEntry
from lanebook.xlsx.package import (
    CONTENT_TYPES,
    DECLARATION,
    MAIN,
    PACKAGE,
    RELATIONSHIPS,
    Package,
    add_child,
    children,
    elements,
    escape,
    links_part,
    quoteattr,
    remove_element,
    text_of,
)
from lanebook.xlsx.styles import Styles
from lanebook.xlsx.worksheet import draft_rows, number_drafted_styles, table_xml, worksheet_xml

_OFFICE = "application/vnd.openxmlformats-officedocument"
_TYPES = {
    "worksheet": f"{_OFFICE}.spreadsheetml.worksheet+xml",
    "table": f"{_OFFICE}.spreadsheetml.table+xml",
    "styles": f"{_OFFICE}.spreadsheetml.styles+xml",
    "drawing": f"{_OFFICE}.drawing+xml",
    "chart": f"{_OFFICE}.drawingml.chart+xml",
}


def empty_workbook() -> bytes:
    """One without sheets, to graft results into."""
    parts = {
        CONTENT_TYPES: (
            f'<Types xmlns="{PACKAGE}/content-types"><Default Extension="xml" ContentType="application/xml"/>'
            '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            f'<Override PartName="/xl/workbook.xml" ContentType="{_OFFICE}.spreadsheetml.sheet.main+xml"/></Types>'
        ),
        "_rels/.rels": _links_xml([("officeDocument", "xl/workbook.xml")]),
        "xl/workbook.xml": (
            f'<workbook xmlns="{MAIN}" '
            f'xmlns:r="{RELATIONSHIPS}"><bookViews><workbookView/></bookViews><sheets/></workbook>'
        ),
        "xl/_rels/workbook.xml.rels": _links_xml([]),
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, DECLARATION + xml)
    return buffer.getvalue()


class Graft:
    def __init__(self, content: bytes) -> None:
        self.package = Package(content)
        self.index = Index(self.package)
        self.folder = posixpath.dirname(self.index.part)
        self._types = self.package.document(CONTENT_TYPES)
        self._links = self.package.document(links_part(self.index.part))

    @property
    def planners_sheets(self) -> list[str]:
        return [sheet.name for sheet in self.index.sheets if not sheet.is_result]

    def draft(self, pages: list[Page]) -> None:
        """Whatever can be done for these pages before the rest are known."""
        styles = Styles(self.package.document(self._styles_part()))
        for page in pages:
            draft_rows(page, styles, self.index.epoch)
            seal_of(page)

    def reachable(self) -> set[str]:
        """The parts that anything leads to, by way of new sheets too."""
        self.package.put(links_part(self.index.part), self._links)
        return self.package.reachable()

    def with_pages(self, pages: list[Page]) -> bytes:
        """A result sheet that has no page now goes, or is emptied if something of the planner's points at it."""
        index = self.index
        package = self.package
        old = {sheet.name.casefold(): sheet for sheet in index.sheets if sheet.is_result}
        tables = {sheet.name: index.tables(sheet) for sheet in index.sheets}
        referred = self._referred_to(list(old.values()), tables)
        stale = [sheet for key, sheet in old.items() if key not in {page.name.casefold() for page in pages}]
        pages = pages + [emptied(sheet.name, self._titles(sheet)) for sheet in stale if sheet.name in referred]
        self._clear([own_sheet(index, sheet.name) for sheet in old.values()])
        for sheet in (sheet for sheet in stale if sheet.name not in referred):
            self._drop(own_sheet(index, sheet.name))

        styles_part = self._styles_part()
        styles = Styles(package.document(styles_part))
        all_tables = [table for found in tables.values() for table in found]
        number_drafted_styles(pages, styles)
        for page in pages:
            sheet = old.get(page.name.casefold()) or self.add_sheet(page.name, hidden=page.hidden)
            self._write(page, own_sheet(index, sheet.name), styles, tables.get(sheet.name, []), all_tables)
        if referred:
            index.recalculate_on_load()
        for part, document in (
            (styles_part, styles.document),
            (index.part, index.document),
            (links_part(index.part), self._links),
            (CONTENT_TYPES, self._types),
        ):
            package.put(part, document)
        return package.saved()

    def _referred_to(self, results: list[SheetEntry], tables: dict[str, list[TableEntry]]) -> set[str]:
        if not results:
            return set()
        package = self.package
        own = self._parts_under(results)
        marks = {
            sheet.name: [
                form.encode()
                for way in ways_to_refer(sheet.name, [table.name for table in tables[sheet.name]])
                for form in (way, escape(way).replace("'", "&apos;"))
            ]
            for sheet in results
        }
        positions = {str(position) for position, sheet in enumerate(self.index.sheets) if sheet.is_result}
        names = " ".join(
            text_of(name) for name in self.index.names if name.getAttribute("localSheetId") not in positions
        )
        parts = [
            part
            for part in package.reachable() - own - {self.index.part}
            if part.endswith(".xml") and part in package and "sharedStrings" not in part
        ]
        # Every mark holds the word Plan, unless the planner has renamed a table.
        is_renamed = any(not table.name.startswith("Plan") for sheet in results for table in tables[sheet.name])
        referred = set()
        for content in (names.encode(), *map(package.read, parts)):
            if is_renamed or b"Plan" in content:
                referred |= {name for name, ways in marks.items() if any(way in content for way in ways)}
        return referred

    def _parts_under(self, sheets: list[SheetEntry]) -> set[str]:
        seen = set[str]()
        pending = [sheet.part for sheet in sheets]
        while pending:
            seen.add(part := pending.pop())
            pending += [link.part for link in self.package.links(part) if link.part not in seen and link.kind in _TYPES]
        return seen

    def _titles(self, sheet: SheetEntry) -> list[str]:
        parts = [link.part for link in self.package.links(sheet.part) if link.kind == "table"][:1]
        return [
            column.getAttribute("name")
            for part in parts
            for column in elements(self.package.document(part), "tableColumn")
        ]

    def _clear(self, results: list[SheetEntry]) -> None:
        """Remove every part that only the result sheets lead to."""
        if not results:
            return
        before = self.package.reachable()
        for sheet in results:
            self.package.remove(links_part(sheet.part))
        for part in before - self.package.reachable():
            self.remove_part(part)
        numbers = {sheet.element.getAttribute("sheetId") for sheet in results}
        for link in self.package.links(self.index.part):
            # A chain that lists a formula which is gone makes Excel repair the file. Without a chain, it builds one.
            if (
                link.kind == "calcChain"
                and link.part in self.package
                and any(f' i="{number}"'.encode() in self.package.read(link.part) for number in numbers)
            ):
                self.remove_part(link.part)
                self._unlink(link.id)

    def _drop(self, sheet: SheetEntry) -> None:
        self.remove_part(sheet.part)
        self._unlink(self.index.link_id(sheet.element))
        self.index.drop(sheet)

    def remove_part(self, part: str) -> None:
        self.package.remove(part)
        self.package.remove(links_part(part))
        for override in elements(self._types, "Override"):
            if override.getAttribute("PartName").lower() == f"/{part.lower()}":
                remove_element(override)

    def _unlink(self, link_id: str) -> None:
        for link in elements(self._links, "Relationship"):
            if link.getAttribute("Id") == link_id:
                remove_element(link)

    def add_part(self, kind: str, xml: str, pattern: str | None = None) -> str:
        pattern = posixpath.join(self.folder, pattern or f"{kind}s/{kind}{{}}.xml")
        part = self.package.free_name(posixpath.normpath(pattern))
        self.remove_part(part)
        self.package.put(part, self.index.in_dialect(xml))
        assert self._types.documentElement is not None
        add_child(self._types.documentElement, "Override", {"PartName": f"/{part}", "ContentType": _TYPES[kind]})
        return part

    def _link(self, kind: str, part: str) -> str:
        root = self._links.documentElement
        assert root is not None
        taken = {link.getAttribute("Id") for link in children(root)}
        link_id = next(name for number in range(1, len(taken) + 2) if (name := f"rId{number}") not in taken)
        link_type = self.index.in_dialect(f'="{RELATIONSHIPS}/{kind}')[2:]
        add_child(
            root,
            "Relationship",
            {"Id": link_id, "Type": link_type, "Target": posixpath.relpath(part, self.folder or ".")},
        )
        return link_id

    def _styles_part(self) -> str:
        for link in self.package.links(self.index.part):
            if link.kind == "styles" and link.part in self.package:
                return link.part
        normal = '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
        name = "styles{}.xml" if posixpath.join(self.folder, "styles.xml") in self.package else "styles.xml"
        part = self.add_part("styles", f'<styleSheet xmlns="{MAIN}">{normal}</styleSheet>', name)
        self._link("styles", part)
        return part

    def add_sheet(self, name: str, *, hidden: bool, folder: str = "worksheets") -> SheetEntry:
        """An empty result sheet. `folder` is counted from that of the index."""
        part = self.add_part("worksheet", "", posixpath.join(folder, "sheet{}.xml"))
        return self.index.add(name, part, self._link("worksheet", part), hidden=hidden)

    def _write(
        self, page: Page, sheet: SheetEntry, styles: Styles, old_tables: list[TableEntry], all_tables: list[TableEntry]
    ) -> None:
        index = self.index
        active = next((view.getAttribute("activeTab") for view in elements(index.root, "workbookView")), "") or "0"
        xml = worksheet_xml(page, styles, index.epoch, selected=str(index.sheets.index(sheet)) == active)
        self.package.put(sheet.part, xml := index.in_dialect(xml))
        index.define(sheet, SEAL, f'"{seal_of(page)} {checksum_of(xml)}"')
        self._define_print_ranges(page, sheet)
        links = []
        if page.is_table:
            table = own_table(sheet, old_tables) or new_table(page.name, all_tables, index)
            links.append(("table", self.add_part("table", table_xml(page, table.name, table.id))))
        if page.charts:
            drawing, charts = drawing_xml(page)
            links.append(("drawing", part := self.add_part("drawing", drawing)))
            self._set_links(part, [("chart", self.add_part("chart", chart)) for chart in charts])
        if links:
            self._set_links(sheet.part, links)

    def _define_print_ranges(self, page: Page, sheet: SheetEntry) -> None:
        setup = print_setup(page)
        prefix = f"{quoted_sheet(sheet.name)}!"
        titles = [prefix + lines for lines in (setup.repeated_columns, setup.repeated_rows) if lines]
        self.index.define(sheet, "_xlnm.Print_Titles", ",".join(titles) or None)
        self.index.define(sheet, "_xlnm.Print_Area", prefix + setup.excerpt.cells if setup.excerpt else None)

    def _set_links(self, part: str, links: list[tuple[str, str]]) -> None:
        relative = [(kind, posixpath.relpath(target, posixpath.dirname(part) or ".")) for kind, target in links]
        self.package.put(links_part(part), self.index.in_dialect(DECLARATION + _links_xml(relative)))


def new_table(sheet: str, tables: list[TableEntry], index: Index) -> TableEntry:
    """With a name and a number that none of `tables` has. It is added to them."""
    taken = [table.name for table in tables] + [name.getAttribute("name") for name in index.names]
    number = 1 + max((table.id for table in tables), default=0)
    tables.append(TableEntry(free_table_name(sheet, taken), number, None))
    return tables[-1]


def own_table(sheet: SheetEntry, tables: list[TableEntry]) -> TableEntry | None:
    """The oldest. Any other was made by the planner, as was one on the summary."""
    return None if sheet.name.startswith(SUMMARY) else min(tables, key=lambda table: table.id, default=None)


def _links_xml(links: list[tuple[str, str]]) -> str:
    entries = (
        f'<Relationship Id="rId{number}" Type="{RELATIONSHIPS}/{kind}" Target={quoteattr(target)}/>'
        for number, (kind, target) in enumerate(links, 1)
    )
    return f'<Relationships xmlns="{PACKAGE}/relationships">{"".join(entries)}</Relationships>'
