"""Install, doctor and remove, in a home folder of the test's own."""

import sys
from pathlib import Path

import pytest

from lanebook.cli.main import main
from lanebook.ribbon import installing
from lanebook.ribbon.building import build_addin, recorded_interpreter


@pytest.fixture
def on(tmp_path, monkeypatch):
    monkeypatch.delenv("LANEBOOK_XLSTART")
    monkeypatch.setenv("APPDATA", str(tmp_path / "Roaming"))
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    return lambda system: monkeypatch.setattr(installing, "_system", lambda: system)


def files_under(folder):
    return sorted(str(path.relative_to(folder).as_posix()) for path in folder.rglob("*") if path.is_file())


@pytest.mark.parametrize(
    ("system", "expected"),
    [
        ("win32", ["Roaming/Microsoft/Excel/XLSTART/lanebook.xlam"]),
        (
            "darwin",
            [
                "Library/Application Scripts/com.microsoft.Excel/xlwings-0.37.8.applescript",
                "Library/Group Containers/UBF8T346G9.Office/User "
                "Content.localized/Startup.localized/Excel/lanebook.xlam",
            ],
        ),
    ],
)
def test_install_doctor_remove(on, tmp_path, capsys, system, expected):
    on(system)
    assert main(["addin", "doctor"]) == 2
    assert main(["addin", "install"]) == main(["addin", "install"]) == 0
    assert files_under(tmp_path) == expected
    assert recorded_interpreter(tmp_path / expected[-1]) == sys.executable
    assert main(["addin", "doctor"]) == 0, capsys.readouterr().out
    assert main(["addin", "remove"]) == main(["addin", "remove"]) == 0
    assert files_under(tmp_path) == []


@pytest.mark.parametrize("damage", ["damaged", "gone", "missing or changed"])
def test_the_doctor_names_the_broken_link_and_its_remedy(on, tmp_path, capsys, damage):
    on("darwin")
    addin = installing.install()
    if damage == "missing or changed":
        next(tmp_path.rglob("*.applescript")).unlink()
    else:
        addin.write_bytes(build_addin("/no/such/python") if damage == "gone" else b"junk")
    assert main(["addin", "doctor"]) == 2
    broken = capsys.readouterr().out.partition("BROKEN")[2]
    assert damage in broken
    assert "lanebook addin install" in broken


def test_an_addin_in_the_stores_private_copy_of_appdata_is_not_passed(on, tmp_path, capsys):
    """A link stands in for the redirection, which Python's manual says `realpath` reveals."""
    on("win32")
    installing.install()
    private = tmp_path / "Local/Packages/PythonSoftwareFoundation.Python.3.11_qbz5n2kfra8p0/LocalCache"
    private.mkdir(parents=True)
    (tmp_path / "Roaming").symlink_to((tmp_path / "Roaming").rename(private / "Roaming"))
    assert main(["addin", "doctor"]) == 2
    assert "python.org" in capsys.readouterr().out.partition("BROKEN")[2]
    assert main(["addin", "install"]) == 2
    assert "Microsoft Store" in capsys.readouterr().err
    assert files_under(private) == []


def test_elsewhere_only_build_works(on, tmp_path, capsys):
    on("linux")
    assert main(["addin", "install"]) == 2
    assert "Windows and macOS only" in capsys.readouterr().err
    assert main(["addin", "build", "-o", str(tmp_path / "mine.xlam")]) == 0
    assert main(["addin", "build", "-o", str(tmp_path / "book.xlsx")]) == 2
    assert files_under(tmp_path) == ["mine.xlam"]
