"""Timing, and the rows of the benchmark's table."""

import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """`times` is how many times less than the peer Lanebook must take."""

    what: str
    ours: float
    peer: float
    times: float
    unit: str = "s"
    peer_was_stopped: bool = False

    def show(self):
        met = self.peer >= self.times * self.ours
        ratio = f"over {int(self.peer / self.ours)}" if self.peer_was_stopped else f"{self.peer / self.ours:.4g}"
        figures = f"{self.ours:>7.3g} {self.unit:<2}{self.peer:>7.3g} {self.unit:<2}{ratio:>8}×"
        print(f"{self.what:58}{figures}  {self.times:.3g}× {'met' if met else 'MISSED'}", flush=True)
        return met


def timed(work, repeats=1):
    """The median seconds, and the last result."""
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - started)
    return statistics.median(seconds), result


def python(*arguments):
    """Run a new Python to its end, and return the most memory that it or a child held, in GB. POSIX only."""
    # A small go-between starts it, because a child's peak counts from the size of the process that forked it.
    report = "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    script = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL); "
        f"{report}"
    )
    done = subprocess.run(
        [sys.executable, "-S", "-c", script, sys.executable, *map(os.fspath, arguments)],
        stdout=subprocess.PIPE,
        check=True,
    )
    return int(done.stdout) / (1e9 if sys.platform == "darwin" else 1e6)
