"""Workbooks with the things that planners add, made by a library that Lanebook does not use."""

import re
import struct
import zipfile
import zlib
from io import BytesIO
from pathlib import Path

import xlsxwriter
import xlwings

from tests.support.books import TINY

INDEX_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"}


def _pixel():
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    header = struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0)
    return BytesIO(
        b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(b"\0\0")) + chunk(b"IEND", b"")
    )


def scripted(path, sheets, decorate=None):
    """A formula is `(text, cached value)`, or text that starts with `=`, for which XlsxWriter caches 0."""
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                for column, value in enumerate(row):
                    sheet.write(number, column, *((value[0], None, value[1]) if isinstance(value, tuple) else (value,)))
        if decorate:
            decorate(book)
    return path


def rich_workbook(path):
    def decorate(book):
        own = book.add_worksheet("Mine")
        own.add_table("A1:B3", {"name": "PlanFlows", "data": [[1, 2], [3, 4]]})
        own.write_formula("D1", "=SUM(Users!B2:B4)", book.add_format({"num_format": "0.000 \\t", "bold": True}), 75)
        own.conditional_format("A2:B3", {"type": "data_bar"})
        own.write_comment("D1", "Checked")
        own.insert_textbox("F2", "Ask Mart")
        own.insert_image("F9", "logo.png", {"image_data": _pixel()})
        own.add_sparkline("D2", {"range": "Users!B2:B4"})
        chart = book.add_chart({"type": "pie"})
        chart.add_series({"values": "=Users!$B$2:$B$4"})
        book.add_chartsheet("Picture").set_chart(chart)
        book.define_name("Mine!Here", "=Mine!$A$1")
        if path.suffix == ".xlsm":
            with zipfile.ZipFile(Path(xlwings.__file__).with_name("quickstart.xlsm")) as macros:
                book.add_vba_project(BytesIO(macros.read("xl/vbaProject.bin")), is_stream=True)
            own.insert_button("J2", {"macro": "SampleCall"})

    sources = [TINY["Sources"][0], ["Narva", ("=B3-20", 40)], ["Kunda", 60]]
    return scripted(path, TINY | {"Sources": sources}, decorate)


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        assert archive.testzip() is None
        return {name: archive.read(name) for name in archive.namelist()}


def rewrite(path, change):
    """`change` takes and returns the parts."""
    parts = change(parts_of(path))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def patch(path, part, pattern, replacement, count=1):
    def change(parts):
        content, found = re.subn(pattern, replacement, parts[part], count=count, flags=re.DOTALL)
        assert found, pattern
        return parts | {part: content}

    return rewrite(path, change)
