"""Runs Lanebook from a checkout, in an environment of its own that it sets up on first use.

python run.py example        solve workbooks/fuel.xlsx into fuel-plan.xlsx
python run.py test           run the tests; further arguments go to pytest
python run.py lint           run ruff and mypy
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
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def prepare(extras: str) -> None:
    """Install what is missing. A stamp of pyproject.toml spares the check when nothing has changed."""
    if not PYTHON.exists():
        print(f"Setting up {ENVIRONMENT} (once)", file=sys.stderr)
        venv.create(ENVIRONMENT, with_pip=True)
    stamp = ENVIRONMENT / f"installed-{extras or 'base'}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if not stamp.exists() or stamp.read_text() != wanted:
        target = f".[{extras}]" if extras else "."
        subprocess.run(
            [PYTHON, "-m", "pip", "install", "--quiet", "--editable", target], cwd=ROOT, check=True, stdout=sys.stderr
        )
        stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    word, rest = (arguments or ["--help"])[0], arguments[1:]
    tasks = {
        "example": ("", [["lanebook", "solve", "workbooks/fuel.xlsx", "-o", "fuel-plan.xlsx", *rest]]),
        "test": ("test", [["pytest", "-n", "auto", "--dist", "loadgroup", *rest]]),
        "lint": ("test,lint", [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"]]),
        "benchmark": ("test,benchmark", [["tests.benchmarks", *rest]]),
    }
    extras, commands = tasks.get(word, ("", [["lanebook", word, *rest]]))
    try:
        prepare(extras)
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"Setting up failed: {error}\nCheck the network, delete {ENVIRONMENT}, and try again.", file=sys.stderr)
        return 1
    for command in commands:
        with subprocess.Popen([PYTHON, "-m", *command], cwd=ROOT if word in tasks else None) as process:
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
