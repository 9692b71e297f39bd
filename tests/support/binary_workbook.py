"""The smallest .xlsb that readers accept, after [MS-XLSB]. No free program writes the format."""

import struct
import zipfile

_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def _record(kind, content=b""):
    def groups(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + groups(number >> 7)

    return groups(kind) + groups(len(content)) + content


def _text(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _cell(column, value):
    where = struct.pack("<II", column, 0)
    if value == "#N/A":
        return _record(3, where + b"\x2a")
    return _record(6, where + _text(value)) if isinstance(value, str) else _record(5, where + struct.pack("<d", value))


def _links(kind, targets):
    entries = "".join(
        f'<Relationship Id="r{k}" Type="{_LINKS}/{kind}" Target="{target}"/>' for k, target in enumerate(targets)
    )
    return (
        f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{entries}</Relationships>'
    )


def saved(sheets, path):
    with zipfile.ZipFile(path, "w") as archive:
        entries = b"".join(
            _record(156, struct.pack("<II", 0, k + 1) + _text(f"r{k}") + _text(name)) for k, name in enumerate(sheets)
        )
        archive.writestr("_rels/.rels", _links("officeDocument", ["xl/workbook.bin"]))
        archive.writestr("xl/workbook.bin", _record(131) + _record(143) + entries + _record(144) + _record(132))
        archive.writestr(
            "xl/_rels/workbook.bin.rels", _links("worksheet", [f"worksheets/sheet{k}.bin" for k in range(len(sheets))])
        )
        for k, rows in enumerate(sheets.values()):
            size = _record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
            body = b"".join(
                _record(0, struct.pack("<I", number) + bytes(13)) + b"".join(map(_cell, range(len(row)), row))
                for number, row in enumerate(rows)
            )
            archive.writestr(
                f"xl/worksheets/sheet{k}.bin", _record(129) + size + _record(145) + body + _record(146) + _record(130)
            )
    return path
