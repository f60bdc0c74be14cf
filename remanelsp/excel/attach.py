"""Reaches the Excel that started us, and talks to its user."""

import atexit
import ctypes
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from remanelsp.model.errors import RemanelspError

_ATTEMPTS = 500  # xlwings' default is to retry a rejected call for ever
_BUSY = {-2147418111, -2147417846, -2146777998}  # call rejected, retry later, in edit mode
_WARNING, _IN_FRONT = 0x30, 0x10000


@contextmanager
def _arguments_hidden() -> Iterator[None]:
    """xlwings acts on --wb and --from_xl in the command line, and cuts a name at `=`."""
    arguments, sys.argv = sys.argv, sys.argv[:1]
    try:
        yield
    finally:
        sys.argv = arguments


def application(window: int) -> Any:
    """By its window, which tells apart several Excels and needs no saved file."""
    if sys.platform not in ("win32", "darwin"):
        raise RemanelspError("This needs Excel, on Windows or macOS. Use remanelsp solve instead.")
    with _arguments_hidden():
        import xlwings
    return xlwings.apps.active if sys.platform == "darwin" else windows_application(window)


def windows_application(window: int) -> Any:
    import xlwings
    from xlwings import _xlwindows

    # At exit this would kill every Excel that has no workbook window.
    atexit.unregister(_xlwindows.cleanup)
    _xlwindows.N_COM_ATTEMPTS = _ATTEMPTS
    return xlwings.App(impl=_xlwindows.App(xl=window))


def is_busy(error: BaseException | None) -> bool:
    """Whether Excel refused a call because a cell is being edited or a dialog is open."""
    while error is not None:
        details = getattr(error, "excepinfo", None) or ()
        codes = {getattr(error, "hresult", None), *details[-1:]}
        if codes & _BUSY or type(error).__name__ == "ExcelBusyError":
            return True
        error = error.__context__
    return False


def tell(window: int, text: str) -> None:
    """On Windows this needs nothing of Excel, so it works while Excel is busy."""
    print(text, file=sys.stderr)
    if sys.platform == "win32":
        user = ctypes.windll.user32
        owner = ctypes.c_void_p(window if user.IsWindow(ctypes.c_void_p(window)) else 0)
        user.MessageBoxW(owner, text, "remanelsp", _WARNING | _IN_FRONT)
    elif sys.platform == "darwin":
        application(window).alert(text, "remanelsp")
