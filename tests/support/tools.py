"""Programs that some tests need, and that pip cannot install."""

import os
import shutil

import pytest


def unavailable(reason):
    """Skip, unless the run has said that it must not."""
    if os.environ.get("LANEBOOK_REQUIRE_TOOLS"):
        pytest.fail(reason)
    pytest.skip(reason)


def program(name, package):
    return shutil.which(name) or unavailable(f"{name} is not on the PATH (install {package})")
