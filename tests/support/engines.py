"""Engines that misbehave. They stand in a module of their own, so that a worker process can import them."""

import os
import time


def deaf(_job, report, _stopped):
    report(os.getpid())
    time.sleep(600)


def dying(_job, _report, _stopped):
    os._exit(1)
