"""Puts the add-in where Excel loads it from, takes it out, and checks each link from there to Lanebook."""

import os
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from lanebook.ribbon.building import build_addin, recorded_interpreter, xlwings_folder

_INSTALL = "Run: lanebook addin install"
_HIDDEN = "This Python is from the Microsoft Store, so Windows puts the add-in where Excel cannot see it."
_OTHER_PYTHON = "Install Python from python.org, delete the folder .venv if there is one, and install the add-in again."
_PROBE = "import lanebook.live.buttons, lanebook_solvers.engines.highs, lanebook_solvers.engines.lemon, scipy.sparse"


class NoExcelError(Exception):
    pass


@dataclass(frozen=True)
class Link:
    """`remedy` is None where the link holds."""

    fact: str
    remedy: str | None = None


def _system() -> str:
    return sys.platform


def addin_path() -> Path:
    if chosen := os.environ.get("LANEBOOK_XLSTART"):
        return Path(chosen, "lanebook.xlam")
    if _system() == "win32":
        return Path(
            os.environ.get("APPDATA") or Path.home() / "AppData/Roaming", "Microsoft/Excel/XLSTART/lanebook.xlam"
        )
    if _system() == "darwin":
        office = Path.home() / "Library/Group Containers/UBF8T346G9.Office"
        return office / "User Content.localized/Startup.localized/Excel/lanebook.xlam"
    raise NoExcelError("Excel runs on Windows and macOS only. Here, solve files with: lanebook solve BOOK")


def _scripts() -> list[tuple[Path, Path]]:
    """On macOS, the AppleScript through which Excel may start Python, and where it must stand."""
    folder = Path.home() / "Library/Application Scripts/com.microsoft.Excel"
    return [
        (script, folder / script.name)
        for script in xlwings_folder().glob("xlwings-*.applescript")
        if _system() == "darwin"
    ]


def install() -> Path:
    """The interpreter is recorded as it was started: resolving its links would lead out of a virtual environment."""
    target = addin_path()
    contents = {installed: script.read_bytes() for script, installed in _scripts()}
    contents[target] = build_addin(sys.executable)
    for path, content in contents.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        # Excel would load a draft from its startup folder, so the draft is made one folder up.
        draft = path.parent.parent / f".{path.name}.tmp"
        try:
            draft.write_bytes(content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    if _is_hidden_from_excel(target):
        target.unlink()
        raise NoExcelError(f"{_HIDDEN} {_OTHER_PYTHON}")
    return target


def _is_hidden_from_excel(path: Path) -> bool:
    """Windows sends what a Store app writes under AppData to a private copy, which only the real path gives away."""
    folders = [part.casefold() for part in Path(os.path.realpath(path)).parts]
    return _system() == "win32" and "packages" in folders and "localcache" in folders


def remove() -> Path | None:
    target = addin_path()
    if not target.exists():
        return None
    target.unlink()
    # Other add-ins made with xlwings share the script.
    if not any(target.parent.glob("*.xlam")):
        for _, installed in _scripts():
            installed.unlink(missing_ok=True)
    return target


def examine() -> Iterator[Link]:
    target = addin_path()
    if not target.exists():
        yield Link(f"The add-in is not at {target}.", _INSTALL)
        return
    if (interpreter := recorded_interpreter(target)) is None:
        yield Link(f"{target} is damaged, or is not Lanebook's.", f"Close Excel. {_INSTALL}")
        return
    if _is_hidden_from_excel(target):
        yield Link(_HIDDEN, _OTHER_PYTHON)
        return
    yield Link(f"The add-in is at {target}.")
    yield from _examine_python(interpreter)
    if target.read_bytes() == build_addin(interpreter):
        yield Link("The add-in matches this version of Lanebook.")
    else:
        yield Link("The add-in is from another version of Lanebook.", f"Close Excel. {_INSTALL}")
    for script, installed in _scripts():
        sound = installed.exists() and installed.read_bytes() == script.read_bytes()
        yield Link(
            f"The script {installed} is {'in place' if sound else 'missing or changed'}.", None if sound else _INSTALL
        )
    if _system() == "win32":
        yield from _examine_windows()


def _examine_python(interpreter: str) -> Iterator[Link]:
    if not Path(interpreter).is_file():
        yield Link(f"Its Python, {interpreter}, is gone.", _INSTALL)
        return
    same = interpreter == sys.executable
    yield Link(f"It runs {interpreter}{'' if same else ', which is not this Python'}.", None if same else _INSTALL)
    try:
        probe = subprocess.run(
            [interpreter, "-P", "-c", _PROBE],
            capture_output=True,
            text=True,
            errors="replace",
            timeout=120,
            check=False,
        )
        failure = (probe.stderr.strip().splitlines() or ["it ended early"])[-1] if probe.returncode else None
    except (OSError, subprocess.TimeoutExpired) as error:
        failure = str(error)
    if failure:
        yield Link(f"That Python cannot load Lanebook: {failure}", f"Install Lanebook into it again. {_INSTALL}")
    else:
        yield Link("That Python loads Lanebook, xlwings and the solvers.")


def _examine_windows() -> Iterator[Link]:
    if sys.platform != "win32":
        return
    import winreg

    def value(root: int, key: str, name: str) -> object:
        try:
            with winreg.OpenKey(root, key) as opened:
                return winreg.QueryValueEx(opened, name)[0]
        except OSError:
            return None

    if value(winreg.HKEY_CLASSES_ROOT, r"Excel.Application\CLSID", ""):
        yield Link("Excel is installed.")
    else:
        yield Link(
            "Excel is not installed.", "Install desktop Excel. Excel for the web cannot run add-ins of this kind."
        )
    for branch in ("Software\\Policies", "Software"):
        security = rf"{branch}\Microsoft\Office\16.0\Excel\Security"
        blocks = [
            value(winreg.HKEY_CURRENT_USER, key, name)
            for key, name in (
                (security, "RequireAddinSig"),
                (security, "DisableAllAddins"),
                (rf"{security}\Trusted Locations", "AllLocationsDisabled"),
            )
        ]
        if any(blocks):
            yield Link(
                "Excel's Trust Center blocks unsigned add-ins or trusted locations.",
                "See File, Options, Trust Center, or ask your administrator.",
            )
