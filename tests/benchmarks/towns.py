"""Finding 10,000 towns by name in a new Python, from importing the gazetteer to the last answer."""

import json
import random
import statistics
import subprocess
import sys

from lanebook.gazetteer.countries import countries_called
from lanebook.gazetteer.look_up import Match, look_up
from lanebook.gazetteer.namesakes import directory_of
from tests.benchmarks.measuring import Row

_TOWNS = 10_000
_SECONDS_ALLOWED = 3
_REPEATS = 3
_CASES = {
    "Germany": "Deutschland",
    "the United States": "USA",
    "ten countries of Europe": "DE FR IT ES PL NL BE AT CZ DK",
}
_SCRIPT = """
import json, sys, time
queries = json.load(sys.stdin)
started, cpu_started = time.perf_counter(), time.process_time()
from lanebook.gazetteer.look_up import Match, look_up
assert all(isinstance(look_up(*query), Match) for query in queries)
print(time.perf_counter() - started, time.process_time() - cpu_started)
"""


def queries_in(countries):
    """Different towns, each with its region only where its name is not enough."""
    towns = [(country, town) for country in countries for town in directory_of(*countries_called(country)).towns]
    random.Random(0).shuffle(towns)
    queries = []
    for country, town in towns:
        region = directory_of(*countries_called(country)).regions.of(town)
        options = [(town.name, country, ""), (town.name, country, region.name if region else "")]
        queries += [query for query in options if isinstance(look_up(*query), Match)][:1]
        if len(queries) == _TOWNS:
            return queries
    raise AssertionError(f"Only {len(queries)} towns can be told apart.")


def seconds_for(queries):
    """Elapsed, and of CPU time."""
    text = json.dumps(queries).encode()
    done = subprocess.run([sys.executable, "-c", _SCRIPT], input=text, stdout=subprocess.PIPE, check=True)
    return map(float, done.stdout.split())


def measure():
    for name, countries in _CASES.items():
        queries = queries_in(countries.split())
        runs = [seconds_for(queries) for _ in range(_REPEATS)]
        for clock, seconds in zip(("elapsed", "CPU"), zip(*runs, strict=True), strict=True):
            yield Row(f"10,000 towns in {name}, {clock}; 3 s", statistics.median(seconds), _SECONDS_ALLOWED, 1)
