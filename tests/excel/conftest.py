"""Puts xlwings' real Windows engine over the stand-in Excel, with pywin32 stubbed out."""

import atexit
import ctypes
import sys
from datetime import datetime
from unittest.mock import MagicMock

import pytest

from remanelsp.excel import attach
from tests.excel.stand_in import Application, ExcelError

_PYWIN32 = "pywintypes pythoncom win32api win32con win32gui win32process win32timezone win32com"


@pytest.fixture
def excel(monkeypatch):
    """The stand-in's Application. `messages` collects what the user is told."""
    if sys.platform != "linux":
        pytest.skip("xlwings has a real engine here")
    import xlwings

    for name in (*_PYWIN32.split(), "win32com.client", "xlwings._win32patch"):
        monkeypatch.setitem(
            sys.modules,
            name,
            MagicMock(com_error=ExcelError, error=ExcelError, TimeType=datetime, __file__=name),
        )
    for name in ("windll", "oledll", "PyDLL"):
        monkeypatch.setattr(ctypes, name, MagicMock(), raising=False)
    from xlwings import _xlwindows

    atexit.unregister(_xlwindows.cleanup)
    app = Application(window=77)
    app.messages = []
    monkeypatch.setattr(_xlwindows, "get_xl_app_from_hwnd", {77: app}.get)
    monkeypatch.setattr(xlwings.engines, "active", xlwings.Engine(impl=_xlwindows.engine))
    monkeypatch.setattr(attach, "application", attach.windows_application)
    monkeypatch.setattr(attach, "tell", lambda window, text: app.messages.append(text))
    return app
