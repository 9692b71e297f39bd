"""A planner's desk: one system, with Excel running and xlwings' engine for that system loaded over it."""

import atexit
import builtins
import ctypes
import functools
import importlib.util
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest
import xlwings

from tests.support.excel import applescript, com
from tests.support.excel.books import Excel

SYSTEMS = {"windows": ("win32", "_xlwindows", com), "macos": ("darwin", "_xlmac", applescript)}


class Desk:
    def __init__(self, system, excel):
        self.system = system
        self.excel = excel

    def press(self, book, button, choice=""):
        """As the VBA does. Returns what the message boxes said."""
        from lanebook.live.buttons import press

        said_before = len(self.excel.alerts)
        press(button, choice, book.Name.encode("utf-16-be").hex())
        return "\n".join(self.excel.alerts[said_before:])

    def in_xlwings(self, book):
        """The Book that a program would find by looping, and so on macOS a position."""
        return next(each for each in xlwings.apps.active.books if each.name == book.Name)

    def once(self, member, action):
        """The planner does this just before Excel is next asked for that member, in either system's spelling."""

        def watch(asked):
            if str(asked).replace("_", "").lower() == member.lower():
                self.excel.between_calls = lambda _: None
                action()

        self.excel.between_calls = watch


@contextmanager
def desk_with(system, language="en"):
    with pytest.MonkeyPatch.context() as patch:
        desk, engine = start(system, language, patch)
        atexit.unregister(engine.cleanup)
        yield desk


def start(system, language, patch):
    """Returns the desk and the engine's module, which has registered its exit hook."""
    from lanebook.live import native

    platform, name, bridge = SYSTEMS[system]
    excel = Excel(language)
    engine = _loaded(name, bridge.modules(excel))
    patch.setattr(xlwings, name, engine, raising=False)
    patch.setattr(xlwings.engines, "active", xlwings.main.Engine(engine.engine))
    patch.setattr(native, "sys", SimpleNamespace(platform=platform, argv=["-c", f"--hwnd={excel.Hwnd}"]))
    patch.setattr(native, "ctypes", _ctypes_with_a_moved_documents_folder(), raising=False)
    return Desk(system, excel), engine


def _ctypes_with_a_moved_documents_folder():
    def folder_path(_window, folder, _token, _flags, answer):
        answer.value = str(Path.home() / "OneDrive" / "Dokumente")
        return 0 if folder == 5 else 1

    shell32 = SimpleNamespace(SHGetFolderPathW=folder_path)
    return SimpleNamespace(create_unicode_buffer=ctypes.create_unicode_buffer, windll=SimpleNamespace(shell32=shell32))


def _loaded(name, stand_ins):
    """A copy of xlwings' own module, for which alone the stand-ins take the place of the system's."""

    def import_or_stand_in(wanted, scope=None, local=None, names=(), level=0):
        if wanted == "_win32patch":
            return SimpleNamespace(CoClassBaseClass=com.Dispatch)
        if wanted in stand_ins:
            return stand_ins[wanted if names else wanted.partition(".")[0]]
        return builtins.__import__(wanted, scope, local, names, level)

    spec = importlib.util.spec_from_file_location(f"xlwings.{name}", Path(xlwings.__file__).with_name(f"{name}.py"))
    module = importlib.util.module_from_spec(spec)
    module.__builtins__ = vars(builtins) | {"__import__": import_or_stand_in}
    exec(_code(spec.origin), vars(module))
    return module


@functools.cache
def _code(path):
    return compile(Path(path).read_text(encoding="utf-8"), path, "exec")
