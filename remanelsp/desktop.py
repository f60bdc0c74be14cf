"""The user's machine: our folder on it, the log of failures, and opening a file."""

import os
import subprocess
import sys
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from remanelsp import __version__

_MOST_LOG_BYTES = 2**20


def home() -> Path:
    """Per user, so that nothing needs admin rights."""
    if sys.platform == "win32":
        base = Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local")
    elif sys.platform == "darwin":
        base = Path.home() / "Library" / "Application Support"
    else:
        base = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state")
    return base / "remanelsp"


def log_failure(error: BaseException) -> str:
    """Log the traceback, and return a sentence for the user that names the log."""
    said = "Something went wrong inside remanelsp, and your input is unchanged."
    log = home() / "remanelsp.log"
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        full = log.exists() and log.stat().st_size > _MOST_LOG_BYTES
        with log.open("w" if full else "a", encoding="utf-8", errors="replace") as file:
            print(f"\n{datetime.now():%Y-%m-%d %H:%M:%S} {__version__} {sys.argv}", file=file)
            traceback.print_exception(error, file=file)
    except OSError:
        return f"{said} The error was {error!r}."
    return f"{said} The details are in {log}"


def open_file(path: Path) -> None:
    """In the program that the user has for it, if any."""
    with suppress(OSError):
        if sys.platform == "win32":
            os.startfile(path)
        else:
            # The standalone's own libraries must not leak into that program.
            environment = os.environ | {
                "LD_LIBRARY_PATH": os.environ.get("LD_LIBRARY_PATH_ORIG", "")
            }
            subprocess.Popen(
                ["open" if sys.platform == "darwin" else "xdg-open", str(path.absolute())],
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=environment if getattr(sys, "frozen", False) else None,
            )
