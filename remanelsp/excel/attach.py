"""Chooses the system's Excel."""

import sys
from importlib import import_module

from remanelsp.excel.mac import MacExcel
from remanelsp.excel.system import Excel
from remanelsp.excel.windows import WindowsExcel
from remanelsp.model.errors import RemanelspError

SYSTEM = sys.platform


def running_excel(window: int = 0) -> Excel:
    """On Windows, the Excel that has this window, or else the frontmost."""
    if SYSTEM not in ("win32", "darwin"):
        raise RemanelspError("This needs Excel, on Windows or macOS. Use remanelsp solve instead.")
    # On import xlwings acts on --wb and --from_xl in the command line, and cuts a name at `=`.
    arguments, sys.argv = sys.argv, sys.argv[:1]
    try:
        import_module("xlwings")
    finally:
        sys.argv = arguments
    return WindowsExcel(window) if SYSTEM == "win32" else MacExcel()
