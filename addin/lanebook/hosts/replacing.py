"""Puts a new file in the place of an old one, which hands on its owner, permissions and marks.

A plain rename keeps none of them: a restricted file would open up, and a mailed one would leave Protected View.
"""

import ctypes
import errno
import os
import stat
import sys
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

_OWNER_ONLY = 0o600
_ANYONE = 0o666
_COPYFILE_ACL = 1
_COPYFILE_XATTR = 4
_LINUX_ACL = "system.posix_acl_access"
_MARK_OF_THE_WEB = ":Zone.Identifier"


class AccessNotKeptError(OSError):
    def __init__(self) -> None:
        super().__init__(errno.ENOTSUP, "its permissions could not be given to a new file")


def open_draft(draft: Path, target: Path, as_private_as: Path | None) -> BinaryIO:
    """Nobody else may open the draft of an existing file before `hand_on_access` has said who can."""
    mode = _ANYONE
    if target.exists():
        mode = _OWNER_ONLY
    elif as_private_as and _LINUX_ACL in _attributes(as_private_as):
        mode = _OWNER_ONLY  # Under an ACL, the mode overstates what the group may do.
    elif as_private_as and as_private_as.exists():
        mode = as_private_as.stat().st_mode & _ANYONE | _OWNER_ONLY
    return open(draft, "xb", opener=lambda path, flags: os.open(path, flags, mode))


def hand_on_access(target: Path, draft: Path) -> None:
    """On Windows, `swap_in` does this."""
    if _system() == "win32" or not target.exists():
        return
    old = target.stat()
    _hand_on_owner(old, draft)
    try:
        if _system() == "darwin":
            _copyfile(target, draft, _COPYFILE_ACL | _COPYFILE_XATTR)
        else:
            _copy_attributes(target, draft, ("user.", "system.", "security.selinux"))
            _drop_inherited_acl(target, draft)
    except OSError as error:
        raise AccessNotKeptError from error
    # Some network drives have no modes, and refuse to set one.
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(old.st_mode))


def hand_on_origin(source: Path, draft: Path) -> None:
    """A copy of a workbook from the internet holds its macros, and must be trusted no more than it is."""
    with suppress(OSError):  # The file has no mark, or the drive keeps none.
        if _system() == "win32":
            mark = Path(f"{source}{_MARK_OF_THE_WEB}").read_bytes()
            Path(f"{draft}{_MARK_OF_THE_WEB}").write_bytes(mark)
        elif _system() == "darwin":
            _copyfile(source, draft, _COPYFILE_XATTR)
        else:
            _copy_attributes(source, draft, ("user.",))


def swap_in(draft: Path, target: Path) -> None:
    if _system() != "win32" or not target.exists():
        draft.replace(target)
        return
    # ReplaceFile takes several steps. Without a name for the old file, a failure between them would lose it.
    backup = draft.with_suffix(".old")
    try:
        _windows_replace_file(target, draft, backup)
    except OSError:
        if backup.exists() and not target.exists():
            backup.rename(target)
        raise
    with suppress(OSError):
        backup.unlink()


def _system() -> str:
    return sys.platform


def _hand_on_owner(old: os.stat_result, draft: Path) -> None:
    """Only root may give a file away, but any member may give it to its group."""
    if sys.platform == "win32":
        return
    for owner in (old.st_uid, -1):
        with suppress(OSError):
            os.chown(draft, owner, old.st_gid)
            break
    group_has_own_rights = (old.st_mode & stat.S_IRWXG) >> 3 != old.st_mode & stat.S_IRWXO
    if draft.stat().st_gid != old.st_gid and group_has_own_rights:
        raise AccessNotKeptError


def _attributes(path: Path) -> list[str]:
    """Linux keeps the ACL among them."""
    if sys.platform == "linux":
        with suppress(OSError):  # The drive keeps none.
            return os.listxattr(path)
    return []


def _copy_attributes(source: Path, draft: Path, kinds: tuple[str, ...]) -> None:
    if sys.platform != "linux":
        return
    present = _attributes(draft)
    for name in _attributes(source):
        if name.startswith(kinds):
            value = os.getxattr(source, name)
            if name not in present or os.getxattr(draft, name) != value:
                os.setxattr(draft, name, value)


def _drop_inherited_acl(target: Path, draft: Path) -> None:
    """A folder gives its default ACL to each new file, also where the old one had been taken out of it."""
    if sys.platform == "linux" and _LINUX_ACL in _attributes(draft) and _LINUX_ACL not in _attributes(target):
        os.removexattr(draft, _LINUX_ACL)


def _copyfile(source: Path, draft: Path, what: int) -> None:
    """macOS's copyfile(3). Python has no calls for its ACLs or extended attributes."""
    library = ctypes.CDLL("/usr/lib/libSystem.B.dylib", use_errno=True)
    if library.copyfile(os.fsencode(source), os.fsencode(draft), None, what) < 0:
        code = ctypes.get_errno()
        if code != errno.ENOTSUP:
            raise OSError(code, os.strerror(code))


def _windows_replace_file(target: Path, draft: Path, backup: Path) -> None:
    """It keeps the ACL, the time of creation and the named streams, among them the Mark of the Web."""
    if sys.platform == "win32":
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        if not kernel.ReplaceFileW(str(target), str(draft), str(backup), 0, None, None):
            raise ctypes.WinError(ctypes.get_last_error())
