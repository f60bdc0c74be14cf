"""Opens the add-in and a workbook in LibreOffice, and runs the Solve button's callback.

usage, with a Python that has uno: press_in_libreoffice.py ADDIN WORKBOOK SIGN SOFFICE...
It ends when the file SIGN exists.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException


def eventually(attempt):
    for _ in range(600):
        if result := attempt():
            return result
        time.sleep(0.1)
    raise TimeoutError


def connect():
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    try:
        return resolver.resolve(f"uno:{pipe};urp;StarOffice.ComponentContext")
    except NoConnectException:
        return None


addin, workbook, sign = map(Path, sys.argv[1:4])
pipe = f"pipe,name=remanelsp{os.getpid()}"
office = subprocess.Popen([*sys.argv[4:], f"--accept={pipe};urp;"])
context = eventually(connect)
desktop = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
try:
    options = {"MacroExecutionMode": 4, "FilterName": "Calc MS Excel 2007 VBA XML"}
    properties = tuple(PropertyValue(Name=name, Value=value) for name, value in options.items())
    macros = desktop.loadComponentFromURL(addin.as_uri(), "_blank", 0, properties)
    book = desktop.loadComponentFromURL(workbook.as_uri(), "_blank", 0, ())
    book.CurrentController.Frame.activate()
    callback = "RemanelspAddin.RemanelspButtons.OnSolve?language=Basic&location=document"
    macros.getScriptProvider().getScript(f"vnd.sun.star.script:{callback}").invoke((book,), (), ())
    eventually(sign.exists)
finally:
    desktop.terminate()
    office.wait(60)
