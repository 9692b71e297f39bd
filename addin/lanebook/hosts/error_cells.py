"""The error cells of .xls, .xlsb and .ods files, which calamine gives as blanks."""

import io
import struct
from collections import defaultdict
from collections.abc import Callable, Iterator

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from lanebook.cells.grids import Unreadable, error_value
from lanebook.xlsx.package import Package, entities_refused

ErrorCells = dict[str, dict[tuple[int, int], Unreadable]]
"""By sheet, then by row and column."""

_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_ROW = 0
_ERROR_CELL = 3
_ERROR_FORMULA = 11
_SHEET = 156
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


def _in_xls(content: bytes) -> ErrorCells:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, logfile=io.StringIO(), ragged_rows=True, ignore_workbook_corruption=True
    )
    return {
        sheet.name: {
            (row, column): error_value(_CODES.get(int(sheet.cell_value(row, column)), "#N/A"))
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }
        for sheet in book.sheets()
    }


def _in_xlsb(content: bytes) -> ErrorCells:
    package = Package(content)
    errors = defaultdict[str, dict[tuple[int, int], Unreadable]](dict)
    parts = {link.id: link.part for link in package.links("xl/workbook.bin") if link.kind == "worksheet"}
    for entry in (record for kind, record in _records(package.read("xl/workbook.bin")) if kind == _SHEET):
        link_id, end = _wide_string(entry, 8)
        name = _wide_string(entry, end)[0]
        row = 0
        for kind, record in _records(package.read(parts[link_id])) if link_id in parts else ():
            if kind == _ROW:
                row = struct.unpack_from("<I", record)[0]
            elif kind in (_ERROR_CELL, _ERROR_FORMULA):
                errors[name][row, struct.unpack_from("<I", record)[0]] = error_value(_CODES.get(record[8], "#N/A"))
    return errors


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """[MS-XLSB] 2.1.4: a type and a size, each in groups of seven bits, and then the content."""
    position = 0
    while position < len(data):
        kind, position = _packed_number(data, position)
        size, position = _packed_number(data, position)
        yield kind, data[position : position + size]
        position += size


def _packed_number(data: bytes, position: int) -> tuple[int, int]:
    """With the position after it. The top bit of a byte says that another follows."""
    value = shift = 0
    while data[position] & 0x80:
        value |= (data[position] & 0x7F) << shift
        shift += 7
        position += 1
    return value | data[position] << shift, position + 1


def _wide_string(record: bytes, start: int) -> tuple[str, int]:
    end = start + 4 + 2 * max(struct.unpack_from("<i", record, start)[0], 0)
    return record[start + 4 : end].decode("utf-16-le"), end


def _in_ods(content: bytes) -> ErrorCells:
    errors: ErrorCells = {}
    found: dict[tuple[int, int], Unreadable] = {}
    row = 0
    try:
        for _, element in iterparse(io.BytesIO(Package(content).read("content.xml")), forbid_dtd=True):
            if element.tag == f"{_TABLE}table":
                errors[element.get(f"{_TABLE}name", "")] = found
                found = {}
                row = 0
            elif element.tag == f"{_TABLE}table-row":
                rows = range(row, row + int(element.get(f"{_TABLE}number-rows-repeated", 1)))
                row = rows.stop
                column = 0
                for cell in element:
                    columns = range(column, column + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
                    column = columns.stop
                    if cell.get(f"{_CALC}value-type") == "error":
                        fault = error_value("".join(cell.itertext()).strip())
                    elif cell.get(f"{_TABLE}formula") and not cell.get(f"{_OFFICE}value-type") and not len(cell):
                        fault = Unreadable(
                            "The formula in this cell has no saved value. Open the file in a spreadsheet program and "
                            "save it."
                        )
                    else:
                        continue
                    found |= {(down, across): fault for down in rows[:10_000] for across in columns[:100]}
                element.clear()
    except DefusedXmlException as error:
        raise entities_refused("content.xml") from error
    return errors


ERROR_FINDERS: dict[str, Callable[[bytes], ErrorCells]] = {".xls": _in_xls, ".xlsb": _in_xlsb, ".ods": _in_ods}
