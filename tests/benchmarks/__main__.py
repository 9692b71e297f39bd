"""`python run.py benchmark [GROUP]...`: ratios to a peer in one run."""

import compileall
import importlib
import os
import platform
import sys
from pathlib import Path

GROUPS = (
    "allocation",
    "assignment",
    "design",
    "sweep",
    "command",
    "periods",
    "concave",
    "products",
    "batches",
    "live",
    "saved",
    "report",
    "towns",
)

if unknown := set(sys.argv[1:]) - set(GROUPS):
    sys.exit(f"No such benchmark: {', '.join(unknown)}. Choose from {', '.join(GROUPS)}.")
# As installing does. Where Python may not write byte code, every start would otherwise compile the sources again.
for package in ("addin", "solvers"):
    compileall.compile_dir(Path(__file__).parents[2] / package, quiet=1)
print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
print(f"{'':58}{'Lanebook':>10}{'peer':>10}{'ratio':>9}  target")
missed = [
    row
    for group in sys.argv[1:] or GROUPS
    for row in importlib.import_module(f"tests.benchmarks.{group}").measure()
    if not row.show()
]
print(f"{len(missed)} targets missed")
sys.exit(bool(missed))
