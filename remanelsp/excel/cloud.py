"""The folder on this PC behind a OneDrive or SharePoint address.

Excel's folder picker returns such an address even when the user has chosen the synced folder.
"""

from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

from remanelsp.model.errors import RemanelspError

_PERSONAL = "https://d.docs.live.net"  # followed by the account's number, which is no folder


def local_folder(chosen: str) -> Path:
    if not chosen.lower().startswith(("https://", "http://")):
        return Path(chosen)
    from xlwings.utils import get_url_to_mount

    # The longest address first: it is the nearest to the folder.
    synced = sorted(get_url_to_mount().items(), key=lambda pair: -len(pair[0]))
    for address, mount in synced:
        for spelling in (chosen, unquote(chosen)):
            for folder in _candidates(spelling, unquote(address).rstrip("/"), Path(mount)):
                if folder.is_dir():
                    return folder
    raise RemanelspError(
        f"{chosen} is on SharePoint or OneDrive, and no copy of it was found on this PC. Sync it, "
        "or copy its workbooks to a folder on this PC and choose that. You can also drop the "
        "synced folder on remanelsp.exe."
    )


def _candidates(chosen: str, address: str, mount: Path) -> Iterator[Path]:
    if not f"{chosen}/".lower().startswith(f"{address}/".lower()):
        return
    parts = [part for part in chosen[len(address) :].split("/") if part]
    if address.lower() == _PERSONAL:
        parts = parts[1:]
    yield mount.joinpath(*parts)
    # Where one folder of a library is synced alone, its copy is called "Site - Folder".
    for depth, part in enumerate(parts, 1):
        if mount.name == part or mount.name.endswith(f" - {part}"):
            yield mount.joinpath(*parts[depth:])
