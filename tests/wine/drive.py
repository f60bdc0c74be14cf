"""Under Wine: installs the standalone and presses its buttons against the stand-in Excel.

usage: python -m tests.wine.drive UNZIPPED_FOLDER TYPE_LIBRARY
"""

import os
import shutil
import subprocess
import sys
import tempfile
import winreg
from pathlib import Path

from tests.excel.stand_in import Application
from tests.wine.server import Server

RESULTS = "Profit", "Schedule", "Timing", "Charts", "Alternatives", "Columns read"
NAME = "Plan a=b & %TEMP% 生產.xlsx"


def passed(what):
    print(f"ok: {what}", flush=True)


def install(folder):
    """As a planner does: a double click. Returns the command that the add-in would start."""
    program = str(folder / "remanelsp.exe")
    subprocess.run([program], stdin=subprocess.DEVNULL, check=True)
    addin = Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART", "remanelsp.xlam")
    assert addin.read_bytes() == (folder / "remanelsp.xlam").read_bytes()
    assert (folder / "_internal" / "vcruntime140_1.dll").exists()
    assert subprocess.check_output([program, "addin", "status"]).startswith(b"Installed as")
    path = r"Software\VB and VBA Program Settings\remanelsp\addin"
    with winreg.OpenKey(winreg.HKEY_CURRENT_USER, path) as key:
        command = winreg.QueryValueEx(key, "command")[0]
    assert os.environ["LOCALAPPDATA"] in command
    passed("a double click installs the add-in and a copy of the program")
    return command


def file_mode(command, source):
    subprocess.run(f'{command} solve "{source}"', check=True, capture_output=True)
    contents = Application().Workbooks.Open(source.with_name(f"{source.stem}-plan.xlsx")).contents()
    return {name: contents[name] for name in RESULTS}


def main(folder, typelib, scratch):
    command, source = install(folder), scratch / NAME
    shutil.copy(folder / "examples" / "parts-plant.xlsx", source)
    other, excel = Server(typelib), Server(typelib)
    bystander, book = other.app.Workbooks.Open(source), excel.app.Workbooks.Open(source)
    untouched, expected = bystander.contents(), file_mode(command, source)

    def press(option=f"--book={NAME}"):
        return excel.run(f'{command} excel "{option.replace("%", "|")}" --window={excel.window}')

    assert press() == (0, [])
    assert book.contents() == untouched | expected
    assert excel.app.is_as_found() and any("searching" in str(s) for s in excel.app.statuses)
    assert bystander.contents() == untouched and other.calls == 0
    passed(f"good input: cells equal file mode's, in {excel.calls} calls, in the right Excel")

    products, own = book.Sheets("Products"), book.Sheets("Start here")
    own.values[20, 1], own.formulas[20, 1] = 0.0, "=Profit!B4+Charts!R5"
    products.values[3, 4], products.values[5, 8] = "fast", -2146826246
    before = book.contents()
    status, (message,) = press()
    assert status == 3 and "D3" in message and "H5" in message and "#N/A" in message, message
    assert excel.app.selected == ("Products", 3, 4) and book.contents() == before
    passed("bad input: both faults are listed, the first is selected and nothing changes")

    products.values = dict(untouched["Products"][0])
    products.values[2, 8] += 10
    assert press() == (0, [])
    after = book.contents()
    assert list(after) == list(before) and own.formulas[20, 1] == "=Profit!B4+Charts!R5"
    assert abs(after["Profit"][0][4, 2] - expected["Profit"][0][4, 2] - 3000) < 1
    passed("a second solve replaces the results from unsaved input, and formulas keep pointing")

    excel.editing = True
    status, (message,) = press()
    assert status == 3 and "Finish editing" in message, message
    excel.editing = False
    passed("a cell being edited gives a message, not a hang")

    assert press("--new") == (0, []) and excel.app.Workbooks(2).Sheets("Products").values
    assert press(f"--batch={scratch}") == (0, [])
    assert excel.app.Workbooks("summary.xlsx").Sheets(1).values[5, 2] == "solved"
    passed("New workbook and Batch")

    with open(source.with_name(f"{source.stem}-plan.xlsx"), "rb"):
        done = subprocess.run(f'{command} solve "{source}"', capture_output=True)
    assert done.returncode == 1 and b"open in Excel" in done.stderr, done
    subprocess.run(
        f'{command} batch "{folder}\\examples\\*.xlsx" --out-dir "{scratch}\\w"', check=True
    )
    passed("an open output gets a message, and wildcards expand")

    program = str(folder / "remanelsp.exe")
    subprocess.run([program, "addin", "remove"], check=True)
    assert subprocess.check_output([program, "addin", "status"]).startswith(b"Not installed")
    assert not Path(command.strip('"')).exists()
    passed("remove")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], Path(tempfile.mkdtemp(suffix=" a&b 計畫")))
