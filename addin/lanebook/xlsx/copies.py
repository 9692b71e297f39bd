"""Gives the planner a copy of a result sheet that is about to be rewritten."""

import posixpath
import re
from xml.dom.minidom import Document

from lanebook.layout.outputs import MARK
from lanebook.results.notes import name_for_copy
from lanebook.results.ownership import mark_for, own_sheet
from lanebook.xlsx.additions import remove_own_charts
from lanebook.xlsx.graft import Graft, new_table, own_table
from lanebook.xlsx.index import SheetEntry
from lanebook.xlsx.package import elements, links_part

_SELECTED = re.compile(rb' tabSelected="\w+"')


def keep_copy(graft: Graft, name: str) -> str:
    """Returns the copy's name. It shares the sheet's comments and drawings, which so outlive the rewriting."""
    index = graft.index
    package = graft.package
    sheet = own_sheet(index, name)
    # In the same folder, the sheet's relative links hold for the copy too.
    folder = posixpath.relpath(posixpath.dirname(sheet.part) or ".", graft.folder or ".")
    copy = graft.add_sheet(name_for_copy(name, [each.name for each in index.sheets]), hidden=False, folder=folder)
    # The mark of a copy names the original, as it does when Excel copies a sheet.
    index.define(copy, MARK, mark_for(name))
    copy.is_result = False

    xml = _SELECTED.sub(b"", package.read(sheet.part))
    if links_part(sheet.part) in package:
        links = package.document(links_part(sheet.part))
        xml = _with_another_table(graft, sheet, links, xml)
        package.put(links_part(copy.part), links)
    package.put(copy.part, xml)

    before = graft.reachable()
    remove_own_charts(package, copy.part)
    for unused in before - graft.reachable():
        graft.remove_part(unused)
    return copy.name


def _with_another_table(graft: Graft, sheet: SheetEntry, links: Document, xml: bytes) -> bytes:
    """The result keeps its table's name, which formulas elsewhere use. The copy's `links` and cells get a new one."""
    index = graft.index
    package = graft.package
    tables = index.tables(sheet)
    if (old := own_table(sheet, tables)) is None:
        return xml
    link = [link for link in package.links(sheet.part) if link.kind == "table"][tables.index(old)]
    new = new_table("Plan Notes", [table for each in index.sheets for table in index.tables(each)], index)

    def renamed(formulas: bytes) -> bytes:
        return re.sub(rb"\b%b(?=\[)" % re.escape(old.name.encode()), new.name.encode(), formulas)

    part = graft.add_part("table", "")
    package.put(part, renamed(package.read(link.part)))
    table = package.document(part)
    assert table.documentElement is not None
    for key, value in (("id", str(new.id)), ("name", new.name), ("displayName", new.name)):
        table.documentElement.setAttribute(key, value)
    package.put(part, table)
    for each in elements(links, "Relationship"):
        if each.getAttribute("Id") == link.id:
            each.setAttribute("Target", f"/{part}")
    return renamed(xml)
