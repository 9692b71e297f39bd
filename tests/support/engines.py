"""Engines that misbehave. They stand in a module of their own, so that a worker process can import them."""

import os
import time


def deaf(_job, report, _stopped):
    report(os.getpid())
    time.sleep(600)


def dying(_job, _report, _stopped):
    os._exit(1)


def raising(_job, _report, _stopped):
    return {}["the missing key"]


def die_unless_in(shared, item, _stop):
    """A task that ends any process but one. That one waits until another has died."""
    process, sign = shared
    if os.getpid() != process:
        sign.touch()
        os._exit(1)
    while not sign.exists():
        time.sleep(0.01)
    return item
