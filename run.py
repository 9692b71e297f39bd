"""Runs Lanebook from a checkout, in an environment of its own that it sets up on first use.

python run.py example        solve workbooks/fuel.xlsx into fuel-plan.xlsx
python run.py test           run the tests; further arguments go to pytest
python run.py lowest         the same, with the lowest versions that pyproject.toml allows
python run.py lint           run ruff, mypy and import-linter
python run.py benchmark      run the benchmarks, or those named
python run.py ...            anything else goes to the lanebook command
"""

import hashlib
import os
import subprocess
import sys
import venv
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent
# It cannot be run with -m.
IMPORT_LINTER = ["-c", "from importlinter.cli import lint_imports_command; lint_imports_command()", "--no-cache"]


def prepare(environment: Path, extras: str, pins: list[str]) -> Path:
    """Install what is missing, and return the Python. A stamp spares the check while the setup is unchanged."""
    python = environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        print(f"Setting up {environment} (once)", file=sys.stderr)
        venv.create(environment, with_pip=True)
    stamp = environment / f"installed-{extras or 'base'}"
    wanted = hashlib.sha256(
        (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT) + Path(__file__).read_bytes()
    ).hexdigest()
    if not stamp.exists() or stamp.read_text() != wanted:
        install = ["-m", "pip", "install", "--quiet", "--editable", f".[{extras}]" if extras else ".", *pins]
        make_paths_relative(environment)
        subprocess.run([python, *install], cwd=ROOT, check=True, stdout=sys.stderr)
        make_paths_relative(environment)
        stamp.write_text(wanted)
    return python


def make_paths_relative(environment: Path) -> None:
    """pip notes the checkout's folders in UTF-8, but Python 3.11 on Windows reads them in the local code page."""
    for pattern in ("Lib/site-packages/*lanebook*.pth", "lib/*/site-packages/*lanebook*.pth"):
        for note in environment.glob(pattern):
            folders = note.read_text(encoding="utf-8").splitlines()
            relative = [os.path.relpath(note.parent / folder, note.parent) for folder in folders]
            note.write_text("\n".join(relative), encoding="utf-8")


def lowest_versions() -> list[str]:
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = [need for name in ("dask", "recalc", "test") for need in project["optional-dependencies"][name]]
    return [need.replace(">=", "==") for need in project["dependencies"] + extras if ">=" in need]


def main(arguments: list[str]) -> int:
    word, rest = (arguments or ["--help"])[0], arguments[1:]
    tasks = {
        "example": ("", [["lanebook", "solve", "workbooks/fuel.xlsx", "-o", "fuel-plan.xlsx", *rest]]),
        "test": ("test", [["pytest", "-n", "auto", "--dist", "loadgroup", *rest]]),
        "lint": ("test,lint", [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], IMPORT_LINTER]),
        "benchmark": ("test,benchmark", [["tests.benchmarks", *rest]]),
    }
    tasks["lowest"] = tasks["test"]
    environment = ROOT / (".venv-lowest" if word == "lowest" else ".venv")
    extras, commands = tasks.get(word, ("", [["lanebook", word, *rest]]))
    try:
        python = prepare(environment, extras, lowest_versions() if word == "lowest" else [])
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"Setting up failed: {error}\nCheck the network, delete {environment}, and try again.", file=sys.stderr)
        return 1
    for command in commands:
        call = command if command is IMPORT_LINTER else ["-m", *command]
        with subprocess.Popen([python, *call], cwd=ROOT if word in tasks else None) as process:
            while process.returncode is None:
                # Ctrl+C reaches the child too, which then keeps its best plan.
                with suppress(KeyboardInterrupt):
                    process.wait()
        if process.returncode:
            return process.returncode
    return 0


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Lanebook needs Python 3.11 or newer.")
    sys.exit(main(sys.argv[1:]))
