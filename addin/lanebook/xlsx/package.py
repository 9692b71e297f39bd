"""A workbook as a zip of parts, and the relationships between them."""

import io
import posixpath
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from copy import copy
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple
from urllib.parse import unquote
from xml.dom.minidom import Document, Element
from xml.parsers.expat import ExpatError

from defusedxml import DefusedXmlException, expatbuilder

from lanebook.cells import size_limits

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"
DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
CONTENT_TYPES = "[Content_Types].xml"

_HAS_TRAILING_SIZES = 0x08
_FIXED_TIME = (1980, 1, 1, 0, 0, 0)
_RAW = -zlib.MAX_WBITS
_READ_WRITE = 0o600 << 16
_PACKING_THREADS = 2


class PackageError(Exception):
    """The file is not a sound workbook. The text says why, and what to do."""


def damaged(detail: object) -> PackageError:
    return PackageError(f"The file is damaged or cut short ({detail}). Restore it from a copy, or let Excel repair it.")


@dataclass(frozen=True)
class Relationship:
    id: str
    kind: str
    """The last word of the relationship's type, such as `worksheet`."""
    part: str


class _NewPart(NamedTuple):
    name: str
    content: bytes
    packing: Future[tuple[zipfile.ZipInfo, bytes]]
    """Begun at once, so that another core packs this part while the next is written."""


class Package:
    """Parts that are not `put` or `remove`d are saved as the very bytes that were read."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
            raise damaged(error) from error
        # Part names ignore case, and some writers use backslashes.
        self._stored = {_key(info.filename): info for info in self._zip.infolist()}
        self._new: dict[str, _NewPart] = {}
        self._packers = ThreadPoolExecutor(_PACKING_THREADS)
        if (size := sum(info.file_size for info in self._zip.infolist())) > size_limits.UNPACKED_BYTES:
            most = size_limits.UNPACKED_BYTES / 1e9
            raise PackageError(
                f"The file unpacks to {size / 1e9:.1f} GB, and the limit is {most:g} GB. "
                "Move the model to a workbook of its own."
            )

    def __contains__(self, part: str) -> bool:
        return _key(part) in self._new or _key(part) in self._stored

    def __iter__(self) -> Iterator[str]:
        return iter([info.filename for info in self._stored.values()] + [new.name for new in self._new.values()])

    def read(self, part: str, most: int | None = None) -> bytes:
        """All of it, or at `most` so many bytes."""
        if _key(part) in self._new:
            return self._new[_key(part)].content[:most]
        try:
            info = self._stored[_key(part)]
            with self._zip.open(info) as stream:
                return stream.read(most or info.file_size + 1)
        except KeyError:
            raise damaged(f"{part} is missing") from None
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError) as error:
            raise damaged(error) from error

    def checksum(self, part: str) -> tuple[int, int] | None:
        """The CRC and size that the zip states for a stored part."""
        return (info.CRC, info.file_size) if (info := self._stored.get(_key(part))) else None

    def document(self, part: str) -> Document:
        """A DOM, because it keeps the prefixes and namespace declarations that Excel insists on."""
        try:
            return expatbuilder.parse(io.BytesIO(self.read(part)), forbid_dtd=True)
        except DefusedXmlException as error:
            raise entities_refused(part) from error
        except (ExpatError, LookupError, ValueError) as error:
            raise damaged(f"{part}: {error}") from error

    def links(self, part: str) -> list[Relationship]:
        """To other parts of the package. The package's own links are those of the part ``."""
        if links_part(part) not in self:
            return []
        found = []
        for each in elements(self.document(links_part(part)), "Relationship"):
            if each.getAttribute("TargetMode") != "External":
                from_root = posixpath.join("/", posixpath.dirname(part), each.getAttribute("Target"))
                target = posixpath.normpath(from_root)[1:]
                kind = each.getAttribute("Type").rpartition("/")[2]
                found.append(Relationship(each.getAttribute("Id"), kind, target if target in self else unquote(target)))
        return found

    def reachable(self) -> set[str]:
        seen = set[str]()
        pending = [""]
        while pending:
            fresh = {link.part for link in self.links(pending.pop())} - seen
            seen |= fresh
            pending += fresh
        return seen

    def put(self, part: str, content: bytes | str | Document) -> None:
        if isinstance(content, Document):
            assert content.documentElement is not None
            content = DECLARATION + content.documentElement.toxml()
        self._stored.pop(_key(part), None)
        content = content.encode() if isinstance(content, str) else content
        self._new[_key(part)] = _NewPart(part, content, self._packers.submit(_packed, part, content))

    def remove(self, part: str) -> None:
        self._stored.pop(_key(part), None)
        self._new.pop(_key(part), None)

    def free_name(self, pattern: str) -> str:
        """`pattern` with the first number that no part has."""
        number = 1
        while pattern.format(number) in self:
            number += 1
        return pattern.format(number)

    def saved(self) -> bytes:
        """`zipfile` would pack on one core, and could copy a part only by unpacking it, which outlasts the solve."""
        # Programs that sniff a file's type expect the content types first.
        new = sorted(self._new.values(), key=lambda part: part.name != CONTENT_TYPES)
        buffer = io.BytesIO()
        fresh = (part.packing.result() for part in new)
        with zipfile.ZipFile(buffer, "w") as target:
            for entry, packed in chain(fresh, map(self._as_packed, self._stored.values())):
                entry.header_offset = buffer.tell()
                buffer.write(entry.FileHeader())
                buffer.write(packed)
                target.filelist.append(entry)
            target.start_dir = buffer.tell()
        return buffer.getvalue()

    def _as_packed(self, info: zipfile.ZipInfo) -> tuple[zipfile.ZipInfo, bytes]:
        start = info.header_offset + 30 + sum(struct.unpack_from("<HH", self._content, info.header_offset + 26))
        entry = copy(info)
        entry.extra = b""
        entry.flag_bits = info.flag_bits & ~_HAS_TRAILING_SIZES
        return entry, self._content[start : start + info.compress_size]


def _packed(name: str, content: bytes) -> tuple[zipfile.ZipInfo, bytes]:
    entry = zipfile.ZipInfo(name, _FIXED_TIME)
    packed = zlib.compress(content, 1 if len(content) > 1e6 else 6, _RAW)
    entry.compress_type = zipfile.ZIP_DEFLATED
    entry.CRC = zlib.crc32(content)
    entry.external_attr = _READ_WRITE
    entry.file_size = len(content)
    entry.compress_size = len(packed)
    return entry, packed


def entities_refused(part: str) -> PackageError:
    return PackageError(
        f"{part} in the file declares a DTD, which no spreadsheet program writes and Lanebook does not read. "
        "Save the workbook again in Excel."
    )


def escape(text: str) -> str:
    """As `xml.sax.saxutils` does, whose import drags in all of `urllib`."""
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def quoteattr(text: str) -> str:
    return '"' + re.sub(r'["\t\n\r]', lambda found: f"&#{ord(found[0])};", escape(text)) + '"'


def links_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def elements(parent: Document | Element, name: str) -> list[Element]:
    """At any depth, under any prefix."""
    return list(parent.getElementsByTagNameNS("*", name))


def children(parent: Element, name: str | None = None) -> list[Element]:
    return [node for node in parent.childNodes if isinstance(node, Element) and name in (None, node.localName)]


def add_child(parent: Element, name: str, attributes: dict[str, str], before: Element | None = None) -> Element:
    """In the parent's own namespace and prefix."""
    assert parent.ownerDocument is not None
    child = parent.ownerDocument.createElementNS(
        parent.namespaceURI, f"{parent.prefix}:{name}" if parent.prefix else name
    )
    for key, value in attributes.items():
        child.setAttribute(key, value)
    parent.insertBefore(child, before)
    return child


def remove_element(element: Element) -> None:
    assert element.parentNode is not None
    element.parentNode.removeChild(element)


def section(parent: Element, name: str, order: list[str]) -> Element:
    """The child of this name, made at its place in the schema's `order` if it is missing."""
    if found := children(parent, name):
        return found[0]
    later = order[order.index(name) + 1 :]
    return add_child(parent, name, {}, next((child for child in children(parent) if child.localName in later), None))


def text_of(element: Element) -> str:
    return "".join(getattr(node, "data", "") for node in element.childNodes)


def _key(part: str) -> str:
    return part.replace("\\", "/").lstrip("/").lower()
