"""Adds the result sheets' cell styles to the workbook's, reusing any that are there, so that reruns add nothing."""

from typing import Any
from xml.dom.minidom import Document, Element

from lanebook.results.pages import Style
from lanebook.xlsx.package import add_child, children, section

_ORDER = [
    "numFmts",
    "fonts",
    "fills",
    "borders",
    "cellStyleXfs",
    "cellXfs",
    "cellStyles",
    "dxfs",
    "tableStyles",
    "colors",
    "extLst",
]
_BUILT_IN = {"General": 0, "0": 1, "0.00": 2, "#,##0": 3, "#,##0.00": 4, "0%": 9, "0.00%": 10, "@": 49}
_FIRST_CUSTOM_FORMAT = 164

_Node = tuple[str, dict[str, str], list[Any]]


def _node(name: str, *inside: _Node, **attributes: object) -> _Node:
    return name, {key: str(value) for key, value in attributes.items()}, list(inside)


class Styles:
    def __init__(self, document: Document) -> None:
        assert document.documentElement is not None
        self.document = document
        self._root = document.documentElement
        self._numbers: dict[Style, int] = {}
        self._entries: dict[str, list[_Node]] = {}
        # Excel takes the first entries for the defaults, whatever they say.
        self._ensure("fonts", [_font(Style())])
        self._ensure("fills", [_node("fill", _node("patternFill", patternType=kind)) for kind in ("none", "gray125")])
        self._ensure("borders", [_node("border")])
        for name in ("cellStyleXfs", "cellXfs"):
            self._ensure(name, [_node("xf", numFmtId=0, fontId=0, fillId=0, borderId=0)])

    def number(self, style: Style) -> int:
        if style not in self._numbers:
            fill = _node("fill", _node("patternFill", _node("fgColor", rgb=f"FF{style.fill}"), patternType="solid"))
            extras = {key: int(value) for key, value in (("wrapText", style.wrap), ("indent", style.indent)) if value}
            alignment = _node("alignment", horizontal=style.align, vertical="top", **extras)
            cell_format = _node(
                "xf",
                alignment,
                numFmtId=self._format_number(style.number_format),
                fontId=self._position("fonts", _font(style)),
                fillId=self._position("fills", fill) if style.fill else 0,
                borderId=0,
                xfId=0,
                **dict.fromkeys(["applyNumberFormat", "applyFont", "applyFill", "applyAlignment"], 1),
            )
            self._numbers[style] = self._position("cellXfs", cell_format)
        return self._numbers[style]

    def _format_number(self, code: str) -> int:
        if code in _BUILT_IN:
            return _BUILT_IN[code]
        known = {
            each.getAttribute("formatCode"): int(each.getAttribute("numFmtId"))
            for each in children(section(self._root, "numFmts", _ORDER))
        }
        if code not in known:
            # Conditional formats number their formats from the same range.
            used = [int(each.getAttribute("numFmtId")) for each in self._root.getElementsByTagNameNS("*", "numFmt")]
            known[code] = max([_FIRST_CUSTOM_FORMAT - 1, *used]) + 1
            self._position("numFmts", _node("numFmt", numFmtId=known[code], formatCode=code))
        return known[code]

    def _ensure(self, name: str, defaults: list[_Node]) -> None:
        for node in defaults[len(children(section(self._root, name, _ORDER))) :]:
            self._append(section(self._root, name, _ORDER), node)

    def _position(self, name: str, node: _Node) -> int:
        parent = section(self._root, name, _ORDER)
        if name not in self._entries:
            self._entries[name] = list(map(_as_node, children(parent)))
        entries = self._entries[name]
        if node not in entries:
            self._append(parent, node)
            entries.append(node)
        last_alike = entries[::-1].index(node)
        return len(entries) - 1 - last_alike

    def _append(self, parent: Element, node: _Node) -> None:
        _build(parent, node)
        parent.setAttribute("count", str(len(children(parent))))


def _font(style: Style) -> _Node:
    marks = [_node(tag) for tag, is_on in (("b", style.bold), ("u", style.underline)) if is_on]
    return _node(
        "font",
        *marks,
        _node("sz", val=style.size),
        _node("color", rgb=f"FF{style.colour}"),
        _node("name", val="Calibri"),
        _node("family", val=2),
    )


def _as_node(element: Element) -> _Node:
    return element.localName or "", dict(element.attributes.items()), [_as_node(child) for child in children(element)]


def _build(parent: Element, node: _Node) -> None:
    element = add_child(parent, node[0], node[1])
    for child in node[2]:
        _build(element, child)
