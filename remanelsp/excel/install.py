"""Installs the Solve button for the current user, with no admin rights.

The add-in goes into Excel's personal start-up folder, which Excel trusts and loads by itself. The
command that its buttons start goes into the user's registry.
"""

import os
import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from remanelsp.desktop import home
from remanelsp.model.errors import OutputError, RemanelspError

ADDIN = "remanelsp.xlam"
_KEY = r"Software\VB and VBA Program Settings\remanelsp\addin"
_ELSEWHERE = (
    "The Solve button needs Excel for Windows. On macOS, use xlwings' own add-in with: "
    'RunPython "import remanelsp; remanelsp.solve_in_excel()". Anywhere, use remanelsp solve.'
)
_FROM_THE_STORE = (
    "This Python is from the Microsoft Store. Windows keeps what it writes to your profile and "
    "registry in a private copy, so Excel would never find the button. Use the standalone "
    "remanelsp.exe, or install remanelsp in a Python from python.org."
)


def shipped_addin() -> Path:
    """In the package once it is built, and in addin/ in a checkout."""
    packaged = Path(__file__).with_name(ADDIN)
    return packaged if packaged.exists() else Path(__file__).parents[2] / "addin" / ADDIN


def _installed_addin() -> Path:
    return Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART", ADDIN)


def _on_windows() -> bool:
    return sys.platform == "win32"


def _from_the_store() -> bool:
    """A virtual environment shares the fate of the Python that made it."""
    return "\\windowsapps\\pythonsoftwarefoundation.python." in sys.base_prefix.lower()


def _read_command() -> str | None:
    if sys.platform == "win32":
        import winreg

        with suppress(FileNotFoundError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, _KEY) as key:
            return str(winreg.QueryValueEx(key, "command")[0])
    return None


def _write_command(command: str | None) -> None:
    if sys.platform == "win32":
        import winreg

        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, _KEY) as key:
            winreg.SetValueEx(key, "command", 0, winreg.REG_SZ, command or "")
        if command is None:
            winreg.DeleteKey(winreg.HKEY_CURRENT_USER, _KEY)


@contextmanager
def _changing() -> Iterator[None]:
    if not _on_windows():
        raise RemanelspError(_ELSEWHERE)
    if _from_the_store():
        raise RemanelspError(_FROM_THE_STORE)
    try:
        yield
    except OSError as error:
        what = error.filename or "The installation"
        fix = "Close every Excel window and try again."
        raise OutputError(f"{what} cannot be changed ({error.strerror or error}). {fix}") from None


def _own_copy() -> Path:
    """The standalone copies itself, so that the download can be moved or deleted."""
    program = Path(sys.executable)
    if home() in program.parents:
        return program
    folder = home() / f"program-{uuid.uuid4().hex[:8]}"
    folder.mkdir(parents=True)
    # copyfile leaves behind the mark that Windows puts on downloads.
    shutil.copytree(
        program.with_name("_internal"), folder / "_internal", copy_function=shutil.copyfile
    )
    return Path(shutil.copyfile(program, folder / program.name))


def _remove_copies(keep: Path) -> None:
    for folder in home().glob("program-*"):
        if folder not in keep.parents:
            shutil.rmtree(folder, ignore_errors=True)


def install() -> str:
    with _changing():
        target, addin = _installed_addin(), shipped_addin().read_bytes()
        target.parent.mkdir(parents=True, exist_ok=True)
        if not target.exists() or target.read_bytes() != addin:  # Excel locks it while open
            target.write_bytes(addin)
        if getattr(sys, "frozen", False):
            program = _own_copy()
            _write_command(f'"{program}"')
        else:
            # -P keeps modules in Excel's current folder from being imported.
            program = Path(sys.executable)
            _write_command(f'"{program}" -P -m remanelsp')
        _remove_copies(keep=program)
    return "The Solve button is installed. Start Excel afresh, and look for the remanelsp tab."


def remove() -> str:
    with _changing():
        _installed_addin().unlink(missing_ok=True)
        _write_command(None)
        _remove_copies(keep=Path(sys.executable))
    return "The Solve button is removed. Your workbooks are unchanged."


def status() -> str:
    if not _on_windows():
        return f"Not installed. {_ELSEWHERE}"
    if _from_the_store():
        return f"Not installed from this Python. {_FROM_THE_STORE}"
    addin, command = _installed_addin(), _read_command()
    fix = "Run: remanelsp addin install"
    if not addin.exists():
        return f"Not installed. {fix}"
    if not command or not Path(command.split('" ')[0].strip('"')).exists():
        return f"Installed, but the program that it starts is missing. {fix}"
    if addin.read_bytes() != shipped_addin().read_bytes():
        return f"Installed from another version. {fix}"
    return f"Installed as {addin}. It starts {command}"
