"""Builds remanelsp.xlam from Buttons.bas and ribbon.xml. The same sources give the same bytes."""

import io
import re
import struct
import tempfile
from pathlib import Path
from zipfile import ZipFile, ZipInfo

from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB
from pyopenvba.vba import compress, decompress

HERE = Path(__file__).resolve().parent
PROJECT = b"RemanelspAddin"
_RIBBON = "customUI/customUI14.xml"
_RIBBON_LINK = (
    f'<Relationship Id="ribbon" Target="{_RIBBON}" '
    'Type="http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"/>'
).encode()


def assemble() -> bytes:
    parts = _with_module((HERE / "Buttons.bas").read_text("ascii"))
    parts["xl/vbaProject.bin"] = _renamed(parts["xl/vbaProject.bin"])
    parts[_RIBBON] = (HERE / "ribbon.xml").read_text("utf-8").encode()
    closing = b"</Relationships>"
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(closing, _RIBBON_LINK + closing)
    author = rb"(<(?:dc:creator|cp:lastModifiedBy)>)[^<]*"
    parts["docProps/core.xml"] = re.sub(author, rb"\1remanelsp", parts["docProps/core.xml"])
    buffer = io.BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name, content in parts.items():
            # Stored, not deflated, and with no trace of the system: zlib builds differ.
            entry = ZipInfo(name)
            entry.create_system = 0
            archive.writestr(entry, content)
    return buffer.getvalue()


def _with_module(source: str) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "draft.xlam")
        with ExcelFile.create_new(draft) as workbook:
            project = workbook.vba_project()
            project.add_module("RemanelspButtons", source.replace("\n", "\r\n"))
            project.delete_module("Module1")
            workbook.save()
        with ZipFile(draft) as archive:
            return {name: archive.read(name) for name in archive.namelist()}


def _renamed(project: bytes) -> bytes:
    """The name stands in the PROJECT stream and in the PROJECTNAME record of [MS-OVBA]."""

    def record(name: bytes) -> bytes:
        return struct.pack("<HI", 4, len(name)) + name

    file = CFB.from_bytes(project)
    records = decompress(file.get_stream_in_storage("VBA", "dir"))
    records = records.replace(record(b"VBAProject"), record(PROJECT))
    file.write_stream_in_storage("VBA", "dir", compress(records))
    file.write_stream("PROJECT", file.get_stream("PROJECT").replace(b"VBAProject", PROJECT))
    return bytes(file.to_bytes())


if __name__ == "__main__":
    (HERE / "remanelsp.xlam").write_bytes(assemble())
