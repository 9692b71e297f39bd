"""Runs the search by regions beside the main one."""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

from lanebook_solvers.algorithms.location.best import BestDesign
from lanebook_solvers.algorithms.location.outlook import Outlook
from lanebook_solvers.algorithms.location.regions import RegionSearch
from lanebook_solvers.engines.worker import Worker
from lanebook_solvers.model.run import Run

_SECONDS_ALONE = 0.7
"""A search that ends sooner is spared starting a process."""


@contextmanager
def regions_on_a_second_core(outlook: Outlook, best: BestDesign, run: Run) -> Iterator[None]:
    """A thread builds the models, and HiGHS solves them in a process that can be ended at any time."""
    ended = threading.Event()

    def work() -> None:
        if not ended.wait(_SECONDS_ALONE - run.seconds):
            with closing(Worker()) as worker:
                RegionSearch(outlook, best, run.until(ended.is_set), worker).work()

    with ThreadPoolExecutor(1) as pool:
        working = pool.submit(work)
        try:
            yield
        finally:
            ended.set()
        working.result()
