"""The command line and `run.py`, where Windows differs."""

import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest

import run

AS_ON_WINDOWS = """
import errno, io, sys
from lanebook.cli import main

class Pipe(io.FileIO):
    def write(self, data):
        try:
            return super().write(data)
        except BrokenPipeError:
            raise OSError(errno.EINVAL, "Invalid argument") from None

main._ON_WINDOWS = True
sys.stdout = io.TextIOWrapper(io.BufferedWriter(Pipe(1, "w", closefd=False)), line_buffering={at_once})
sys.exit(main.command())
"""


@pytest.mark.parametrize("at_once", [False, True])
@pytest.mark.parametrize("call", [["new", "network"], ["solve", "missing.xlsx", "--json"], ["solve", "--x", "--json"]])
@pytest.mark.parametrize("script", [AS_ON_WINDOWS, "import lanebook.__main__"], ids=["windows", "posix"])
def test_a_closed_pipe_is_no_defect(tmp_path, script, call, at_once):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [sys.executable, "-c", script.format(at_once=at_once), *call],
        cwd=tmp_path,
        env=os.environ | {"LANEBOOK_HOME": str(tmp_path), "PYTHONUNBUFFERED": "1" if at_once else ""},
        stdout=writer,
        stderr=subprocess.PIPE,
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")
    assert not (tmp_path / "lanebook.log").exists()


def test_a_printed_task_names_its_workbook_in_any_code_page(tmp_path):
    (book := tmp_path / "Kütus Нарва.xlsx").touch()
    call = ["schedule", "add", book, "--daily", "06:00", "--print", "--scheduler", "windows"]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([sys.executable, "-m", "lanebook", *call], env=environment, capture_output=True, check=True)
    assert str(book) in ElementTree.fromstring(done.stdout.decode("cp1252")).findtext(".//{*}Arguments")


def test_the_checkout_is_found_whatever_code_page_python_reads_its_path_in(tmp_path):
    checkout = tmp_path / "Jüri Öö"
    packages = checkout / ".venv" / "Lib" / "site-packages"
    packages.mkdir(parents=True)
    note = packages / "_lanebook.pth"
    note.write_text(f"{checkout / 'addin'}\n{checkout / 'solvers'}", encoding="utf-8")
    for _ in range(2):
        run.make_paths_relative(checkout / ".venv")
        folders = [(packages / line).resolve() for line in note.read_text(encoding="cp1252").splitlines()]
        assert folders == [checkout / "addin", checkout / "solvers"]
