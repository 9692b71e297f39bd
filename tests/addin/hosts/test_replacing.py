"""A saved file keeps who may open it, and where it came from."""

import ctypes
import errno
import os
import struct
import sys
from types import SimpleNamespace

import pytest

import lanebook
from lanebook.hosts import replacing
from tests.support.books import read_back, said, saved, tiny

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it uses Linux's extended attributes")

ACL = "system.posix_acl_access"
NO_ID = 0xFFFFFFFF
# The owner, one other user, the group, the mask and the rest: tag, rights and number, as Linux stores them.
ENTRIES = [(0x01, 6, NO_ID), (0x02, 4, 4711), (0x04, 0, NO_ID), (0x10, 4, NO_ID), (0x20, 0, NO_ID)]
ONE_MORE_READER = struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in ENTRIES)


@pytest.fixture
def book(tmp_path):
    return saved(tiny(), tmp_path / "book.xlsx")


def give(path, name, value):
    try:
        os.setxattr(path, name, value)
    except OSError as error:
        pytest.skip(f"this file system keeps no {name}: {error}")


def access_to(path):
    status = path.stat()
    attributes = {name: os.getxattr(path, name) for name in os.listxattr(path)}
    return status.st_mode, status.st_uid, status.st_gid, attributes


@pytest.mark.parametrize(
    ("name", "value"), [("user.xdg.origin.url", b"mailto:mart"), (ACL, ONE_MORE_READER)], ids=["attribute", "acl"]
)
def test_attributes_acl_and_owner_survive(book, name, value):
    give(book, name, value)
    if os.geteuid() == 0:
        os.chown(book, 4711, 4712)
    before = access_to(book)
    assert lanebook.solve_workbook(book).output == book
    assert access_to(book) == before


def test_a_file_does_not_gain_the_acl_of_its_folder(book):
    book.chmod(0o640)
    give(book.parent, "system.posix_acl_default", ONE_MORE_READER)
    before = access_to(book)
    assert lanebook.solve_workbook(book).output == book
    assert access_to(book) == before


def test_a_copy_carries_the_mark_of_where_its_source_came_from(book):
    give(book, "user.xdg.origin.url", b"mailto:mart")
    copy = lanebook.solve_workbook(book, book.with_name("copy.xlsx")).output
    assert os.getxattr(copy, "user.xdg.origin.url") == b"mailto:mart"


@pytest.mark.parametrize(("name", "value"), [("user.secret", b"yes"), (ACL, ONE_MORE_READER)], ids=["mode", "acl"])
def test_a_file_whose_acl_cannot_be_kept_is_left_alone_and_its_results_stay_private(book, monkeypatch, name, value):
    def refuse(*_):
        raise PermissionError(errno.EPERM, "Operation not permitted")

    book.chmod(0o600)
    give(book, name, value)
    before = book.read_bytes()
    monkeypatch.setattr(os, "setxattr", refuse)
    plan = lanebook.solve_workbook(book)
    assert "its permissions could not be given" in said(plan, "warning")
    assert book.read_bytes() == before
    assert plan.output.stat().st_mode & 0o777 == 0o600


def test_macos_is_asked_for_the_acl_and_the_attributes(book, monkeypatch):
    asked = []

    def copyfile(source, _draft, _state, flags):
        asked.append((os.fsdecode(source), flags))
        return 0

    monkeypatch.setattr(replacing, "_system", lambda: "darwin")
    system = SimpleNamespace(CDLL=lambda *_, **__: SimpleNamespace(copyfile=copyfile), get_errno=ctypes.get_errno)
    monkeypatch.setattr(replacing, "ctypes", system)
    assert lanebook.solve_workbook(book).output == book
    assert asked == [(str(book), 1 << 0 | 1 << 2)]


@pytest.mark.parametrize("steps", [0, 1, 2])
def test_windows_replaces_the_file_or_leaves_it_wherever_replacefile_stops(book, monkeypatch, steps):
    """After one step is Microsoft's ERROR_UNABLE_TO_MOVE_REPLACEMENT_2: the old file is under the backup's name."""

    def replace_file(target, draft, backup):
        for old, new in [(target, backup), (draft, target)][:steps]:
            old.rename(new)
        if steps < 2:
            raise PermissionError(errno.EACCES, "Access is denied")

    before = book.read_bytes()
    monkeypatch.setattr(replacing, "_system", lambda: "win32")
    monkeypatch.setattr(replacing, "_windows_replace_file", replace_file)
    plan = lanebook.solve_workbook(book)
    assert "Plan Flows" in read_back(plan.output)
    assert (plan.output == book) == (book.read_bytes() != before) == (steps == 2)
    assert set(book.parent.iterdir()) == {book, plan.output}


def test_a_copy_on_windows_gets_the_mark_of_the_web(book, tmp_path, monkeypatch):
    """Here the stream is a file with a colon in its name."""
    monkeypatch.setattr(replacing, "_system", lambda: "win32")
    (tmp_path / "book.xlsx:Zone.Identifier").write_text("[ZoneTransfer]\nZoneId=3")
    replacing.hand_on_origin(book, tmp_path / "draft")
    assert (tmp_path / "draft:Zone.Identifier").read_text().endswith("ZoneId=3")
