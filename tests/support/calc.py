"""A running LibreOffice Calc, reached through UNO on a named pipe."""

import importlib
import os
import shutil
import signal
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager, suppress

from tests.support.tools import unavailable

_SYSTEM_PACKAGES = "/usr/lib/python3/dist-packages"


def load_uno():
    """Debian's python3-uno serves any Python of the system's minor version."""
    if not shutil.which("soffice"):
        unavailable("LibreOffice is not installed (Debian: libreoffice-calc, python3-uno)")
    sys.path.append(_SYSTEM_PACKAGES)
    builtin_import = __import__
    try:
        return importlib.import_module("uno")
    except ImportError as error:
        unavailable(f"this Python cannot load LibreOffice's UNO bridge: {error}")
    finally:
        sys.path.remove(_SYSTEM_PACKAGES)
        # uno replaces the import function, which slows and confuses everything else.
        importlib.import_module("builtins").__import__ = builtin_import


def properties(**values):
    uno = sys.modules["uno"]
    made = [uno.createUnoStruct("com.sun.star.beans.PropertyValue") for _ in values]
    for each, (name, value) in zip(made, values.items(), strict=True):
        each.Name, each.Value = name, value
    return tuple(made)


@contextmanager
def running_calc(profile):
    """Yields the desktop."""
    uno, pipe = load_uno(), f"pipe,name=lanebook{uuid.uuid4().hex}"
    command = [
        "soffice",
        "--headless",
        "--norestore",
        f"-env:UserInstallation={profile.as_uri()}",
        f"--accept={pipe};urp;",
    ]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, start_new_session=True)
    try:
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
        for _ in range(600):
            with suppress(uno.getClass("com.sun.star.connection.NoConnectException")):
                remote = resolver.resolve(f"uno:{pipe};urp;StarOffice.ComponentContext")
                break
            time.sleep(0.1)
        else:
            unavailable("LibreOffice did not start")
        yield remote.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", remote)
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
