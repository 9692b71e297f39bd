"""What a planner may add to a result sheet besides values: comments, shapes, pictures and charts."""

import zlib
from collections.abc import Iterator
from xml.dom.minidom import Document, Element

from lanebook.results.ownership import CHART_DATA, CHART_NAME
from lanebook.xlsx.index import Index, SheetEntry
from lanebook.xlsx.package import Package, children, elements, links_part, remove_element

_PLANNERS_PARTS = ("comments", "threadedComment", "pivotTable", "oleObject", "ctrlProp")


def checksum_of(xml: str) -> str:
    return f"{zlib.crc32(xml.encode()):x}"


def is_as_written(index: Index, sheet: SheetEntry, seal: str | None) -> bool:
    """In a file, a seal ends with the checksum of the sheet's part."""
    stored = index.package.checksum(sheet.part)
    return bool(seal and stored and seal.partition(" ")[2] == f"{stored[0]:x}")


def has_additions(index: Index, sheet: SheetEntry) -> bool:
    package = index.package
    if any(link.kind in _PLANNERS_PARTS for link in package.links(sheet.part)):
        return True
    return any(
        _link_of_own_chart(package, part, anchor) is None
        for part in _drawings(package, sheet.part)
        for anchor in _anchors(package.document(part))
    )


def remove_own_charts(package: Package, sheet_part: str) -> None:
    """From a kept copy, where they would show the next plan's figures. Their parts are left for the caller."""
    for part in _drawings(package, sheet_part):
        drawing = package.document(part)
        own = {anchor: link for anchor in _anchors(drawing) if (link := _link_of_own_chart(package, part, anchor))}
        if not own:
            continue
        links = package.document(links_part(part))
        unused = [link for link in elements(links, "Relationship") if link.getAttribute("Id") in own.values()]
        for element in (*own, *unused):
            remove_element(element)
        package.put(part, drawing)
        package.put(links_part(part), links)


def _drawings(package: Package, sheet_part: str) -> Iterator[str]:
    return (link.part for link in package.links(sheet_part) if link.kind == "drawing" and link.part in package)


def _anchors(drawing: Document) -> list[Element]:
    return children(drawing.documentElement) if drawing.documentElement else []


def _link_of_own_chart(package: Package, drawing_part: str, anchor: Element) -> str | None:
    """Lanebook's charts are known by their name, or where a program has dropped that, by the sheet that they read."""
    is_named = any(each.getAttribute("name").startswith(CHART_NAME) for each in elements(anchor, "cNvPr"))
    ids = [Index.link_id(chart) for chart in elements(anchor, "chart")]
    for link in package.links(drawing_part):
        if link.id in ids and (is_named or link.part not in package or CHART_DATA.encode() in package.read(link.part)):
            return link.id
    return None
