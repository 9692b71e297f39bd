"""Opens a path as a book, going by what the file is rather than by what it is called."""

from dataclasses import dataclass
from pathlib import Path

from lanebook.cells import size_limits
from lanebook.cells.grids import CSV_ENDINGS, Book
from lanebook.problems import InputError
from lanebook.xlsx.package import Package, PackageError

_ZIP = b"PK"
_OLE = b"\xd0\xcf\x11\xe0"
GRAFTABLE = (".xlsx", ".xlsm")


@dataclass(frozen=True)
class OpenFile:
    """`content` is the workbook as it was read, if it is of a kind that can take result sheets."""

    book: Book
    content: bytes | None = None


def plan_file_beside(source: Path) -> Path:
    source = source.resolve() if source.name in ("", "..") else source
    return source.with_name(f"{(source.name if source.is_dir() else source.stem).removesuffix('.plan')}.plan.xlsx")


def folder_of(book: Path) -> Path:
    return book if book.is_dir() else book.parent


def owner_files(path: Path) -> dict[Path, str]:
    """Only Windows locks an open workbook. Elsewhere such a file, by the program that makes it, is the only sign."""
    return {path.with_name(f"~${path.name}"): "Excel", path.with_name(f".~lock.{path.name}#"): "LibreOffice"}


def open_path(path: Path) -> OpenFile:
    try:
        if path.is_dir() or path.suffix.lower() in CSV_ENDINGS:
            from lanebook.hosts.csv_files import CsvBook

            return OpenFile(CsvBook(path))
        if path.stat().st_size > size_limits.UNPACKED_BYTES:
            raise PackageError(f"The file is larger than the limit of {size_limits.UNPACKED_BYTES / 1e9:g} GB.")
        return _open_content(path.read_bytes(), path)
    except FileNotFoundError:
        raise InputError(str(path), "There is no such file or folder. Check the name.") from None
    except OSError as error:
        raise InputError(
            str(path),
            f"The file cannot be read: {error.strerror}. Check its permissions, and close any program that holds it.",
        ) from error
    except PackageError as error:
        raise InputError(str(path), str(error)) from error


def _open_content(content: bytes, path: Path) -> OpenFile:
    from lanebook.hosts.workbook_files import OtherBook, XlsxBook

    if content.startswith(_OLE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise _encrypted()
        return OpenFile(OtherBook(content, str(path), ".xls"))
    if not content.startswith(_ZIP):
        raise PackageError(_what_it_is(content))
    package = Package(content)
    if "content.xml" in package or "encrypted-package" in package:
        if "META-INF/manifest.xml" in package and b"encryption-data" in package.read("META-INF/manifest.xml"):
            raise _encrypted()
        return OpenFile(OtherBook(content, str(path), ".ods"))
    if "xl/workbook.bin" in package:
        return OpenFile(OtherBook(content, str(path), ".xlsb"))
    return OpenFile(XlsxBook(content, str(path)), content if path.suffix.lower() in GRAFTABLE else None)


def _encrypted() -> PackageError:
    return PackageError(
        "The file is encrypted. Open it in Excel and press Solve there, or save a copy without the password."
    )


def _what_it_is(content: bytes) -> str:
    start = content[:2000].replace(b"\0", b"").lower()
    if not content.strip():
        return "The file is empty. Restore it from a copy, or start afresh with: lanebook new fuel"
    if any(tag in start for tag in (b"<html", b"<!doctype html", b"<table")) and b"<workbook" not in start:
        return (
            "The file is an HTML page, not a workbook, whatever its name says. Open it in Excel and save it as .xlsx."
        )
    return (
        "The file is not a workbook. If it is text, give it the ending .csv. "
        "Otherwise open it in Excel and save it as .xlsx."
    )
