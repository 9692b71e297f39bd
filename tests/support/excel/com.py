"""Stands in for pywin32 and the parts of Windows that `_xlwindows.py` calls. A reference is to the object itself."""

import ctypes
import datetime
import types
from types import SimpleNamespace

from tests.support.excel.cells import Currency, Grid
from tests.support.excel.objects import Error, ExcelError, NotImitated, Thing

WINDOWLESS_PID = 815
"""Of another Excel, which is starting up or runs a job."""
_EXCEPTION_OCCURRED = -2147352567
_APPLICATION_ERROR = -2146827284
_FIRST_CELL_ERROR = -2146828288
_PROPERTY_GET = 2
_TASKS = "\nImage Name  PID Session Name  Session#  Mem Usage\n=====\n" + "EXCEL.EXE {} Console 1 99,000 K\n" * 2


class ComError(Exception):
    hresult = _EXCEPTION_OCCURRED

    def __init__(self, text):
        super().__init__(self.hresult, "Exception occurred.", (0, "Excel", text, None, 0, _APPLICATION_ERROR), None)


class Dispatch:
    def __init__(self, excel, thing):
        vars(self).update(excel=excel, thing=thing)

    def __getattr__(self, name):
        if name == "_oleobj_":
            # xlwings reaches a chart's HasAxis this way. Both axes are always there.
            return SimpleNamespace(
                GetIDsOfNames=lambda *_: 0, Invoke=lambda _id, _locale, kind, *_: kind == _PROPERTY_GET or None
            )
        if not name[0].isupper() or not hasattr(type(self.thing), name):
            raise NotImitated(f"{type(self.thing).__name__}.{name}")
        if isinstance(getattr(type(self.thing), name), types.FunctionType):
            return types.MethodType(lambda _, *given, **named: self._invoke(name, *given, **named), self)
        return self._send(name, lambda: getattr(self.thing, name))

    def __setattr__(self, name, value):
        self._send(name, lambda: setattr(self.thing, name, _received(value)))

    def __call__(self, *given):
        return self._send("Item", lambda: self.thing(*given))

    def __iter__(self):
        return (self._send("Item", lambda item=item: item) for item in self.thing)

    def _invoke(self, name, *given, **named):
        named = {key: _received(value) for key, value in named.items()}
        return self._send(name, lambda: getattr(self.thing, name)(*map(_received, given), **named))

    def _send(self, name, action):
        self.excel.called(name)
        if self.thing.is_deleted:
            raise ComError("The object has disconnected from its clients")
        try:
            answer = action()
        except ExcelError as error:
            raise ComError(str(error)) from None
        if isinstance(answer, Grid):
            rows = tuple(tuple(map(_variant, row)) for row in answer)
            return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows
        return Dispatch(self.excel, answer) if isinstance(answer, Thing) else answer


def _variant(value):
    if isinstance(value, Error):
        return _FIRST_CELL_ERROR + value.number
    if isinstance(value, datetime.datetime):
        return value.replace(tzinfo=datetime.UTC)
    return value.rounded() if isinstance(value, Currency) else value


def _received(value):
    if isinstance(value, list):
        for cell in (cell for row in value for cell in row):
            # pywin32 would take it for local time, and could shift its day.
            if isinstance(cell, datetime.datetime) and cell.tzinfo is None:
                raise NotImitated("a time without a zone")
    value = vars(value).get("_inner", value) if type(value).__name__ == "COMRetryObjectWrapper" else value
    return value.thing if isinstance(value, Dispatch) else value


def modules(excel):
    """By name, as `_xlwindows.py` imports them."""

    def message_box(_window, text, *_):
        excel.alerts.append(text)
        return 1

    def nothing(*_):
        return 0

    def run(command, **_):
        excel.commands.append(" ".join(command))
        return SimpleNamespace(stdout=_TASKS.format(excel.pid, WINDOWLESS_PID))

    user32 = SimpleNamespace(
        GetTopWindow=lambda _: excel.Hwnd, GetWindow=nothing, GetForegroundWindow=nothing, SetForegroundWindow=nothing
    )
    libraries = {
        "oledll": SimpleNamespace(
            ole32=SimpleNamespace(CLSIDFromString=nothing), oleacc=SimpleNamespace(AccessibleObjectFromWindow=nothing)
        ),
        "windll": SimpleNamespace(user32=user32),
        "PyDLL": lambda _: SimpleNamespace(PyCom_PyObjectFromIUnknown=lambda *_: excel),
    }
    client = SimpleNamespace(
        CDispatch=Dispatch,
        DispatchBaseClass=Dispatch,
        Dispatch=lambda thing: Dispatch(excel, thing),
        DispatchEx=None,
    )
    return {
        "ctypes": SimpleNamespace(**vars(ctypes) | libraries),
        "subprocess": SimpleNamespace(run=run, PIPE=-1, STDOUT=-2, CREATE_NO_WINDOW=0),
        "pythoncom": SimpleNamespace(
            __file__="", CoInitialize=nothing, DISPATCH_PROPERTYGET=_PROPERTY_GET, DISPATCH_PROPERTYPUT=4
        ),
        "pywintypes": SimpleNamespace(TimeType=datetime.datetime, com_error=ComError, error=OSError),
        "win32api": SimpleNamespace(MessageBox=message_box),
        "win32con": SimpleNamespace(
            MB_OK=0, MB_OKCANCEL=1, MB_YESNOCANCEL=3, MB_YESNO=4, MB_ICONWARNING=48, MB_ICONINFORMATION=64
        ),
        "win32com": SimpleNamespace(client=client),
        "win32com.client": client,
        "win32gui": SimpleNamespace(FindWindowEx=lambda *_: 1),
        "win32process": SimpleNamespace(GetWindowThreadProcessId=lambda _: (1, excel.pid)),
        "win32timezone": SimpleNamespace(TimeZoneInfo=SimpleNamespace(utc=lambda: datetime.UTC)),
    }
