"""What the standalone passes on to a program that it starts."""

import ctypes
import os
import sys
from pathlib import Path
from unittest.mock import MagicMock

from remanelsp.desktop import open_file


def test_the_excel_that_the_standalone_opens_gets_none_of_its_libraries(monkeypatch):
    directories, seen, windll = ["/bundle"], [], MagicMock()
    windll.kernel32.SetDllDirectoryW = directories.append
    path = os.pathsep.join(["/bundle/pywin32_system32", "/windows"])

    def start(file):
        seen.extend([directories[-1], os.environ["PATH"], os.environ.get("_PYI_ARCHIVE_FILE")])

    monkeypatch.setenv("PATH", path)
    monkeypatch.setenv("_PYI_ARCHIVE_FILE", "remanelsp.exe")
    monkeypatch.setattr(ctypes, "windll", windll, raising=False)
    monkeypatch.setattr(os, "startfile", start, raising=False)
    monkeypatch.setattr(sys, "_MEIPASS", "/bundle", raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    open_file(Path("plan.xlsx"))
    assert seen == [None, "/windows", None]
    assert (directories[-1], os.environ["PATH"]) == ("/bundle", path)
