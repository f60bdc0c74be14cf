"""Binary workbooks. calamine reads the values; what it leaves out comes from the records.

It gives error cells as blanks, and knows neither percentages nor merged cells. Record numbers are
those of [MS-XLSB], section 2.3.
"""

import io
import struct
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import Any

from remanelsp.formats.grid import (
    Grid,
    Sheet,
    SheetFull,
    Unreadable,
    Value,
    builtin_format,
    damage_reported,
    formatted,
)
from remanelsp.formats.package import MOST_PART, Package

_ROW, _ERRORS, _VALUES, _MERGE = 0, (3, 11), range(2, 12), 176
_SHEET, _FORMAT, _STYLE, _CELL_STYLES = 156, 44, 47, 617
_ERROR_TEXT = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_MOST_AREA = 4_000_000  # calamine holds the whole rectangle in memory


def sheets(package: Package, workbook: str, data: bytes) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    links = package.related(workbook)
    for role, part in links.values():
        if role == "sharedStrings" and (size := package.parts[part.lower()].file_size) > MOST_PART:
            raise package.too_large(size, MOST_PART)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    formats = _formats(package, dict(links.values()).get("styles", ""))
    found = []
    for kind, body in _records(package, workbook):
        if kind == _SHEET:
            link, end = _string(body, 8)
            name = _string(body, end)[0]
            if links[link][0] == "worksheet":
                load = partial(_load, package, links[link][1], book, name, formats)
                found.append(Sheet(name, load, hidden=body[0] != 0))
    return found


def _records(package: Package, part: str) -> Iterator[tuple[int, bytes]]:
    stream = io.BytesIO(b"".join(package.chunks(part)) if part in package else b"")

    def number() -> int:
        value = shift = 0
        while byte := stream.read(1):
            value |= (byte[0] & 0x7F) << shift
            if byte[0] < 0x80:
                return value
            shift += 7
        return -1

    while (kind := number()) >= 0:
        yield kind, stream.read(number())


def _string(body: bytes, start: int) -> tuple[str, int]:
    end = start + 4 + 2 * int.from_bytes(body[start : start + 4], "little")
    return body[start + 4 : end].decode("utf-16-le"), end


def _formats(package: Package, part: str) -> list[str]:
    codes: dict[int, str] = {}
    formats: list[str] = []
    for kind, body in _records(package, part):
        if kind == _FORMAT:
            codes[struct.unpack_from("<H", body)[0]] = _string(body, 2)[0]
        elif kind == _CELL_STYLES:
            formats.clear()
        elif kind == _STYLE:
            number = struct.unpack_from("<H", body, 2)[0]
            formats.append(codes.get(number) or builtin_format(number))
    return formats


def _load(
    package: Package, part: str, book: Any, name: str, formats: list[str], grid: Grid
) -> None:
    with damage_reported(package.name):
        codes: dict[tuple[int, int], str] = {}
        row = widest = 0
        for kind, body in _records(package, part):
            if kind == _ROW:
                row = struct.unpack_from("<I", body)[0] + 1
            elif kind == _MERGE:
                top, bottom, left, right = (n + 1 for n in struct.unpack_from("<4I", body))
                grid.merged.append((top, left, bottom, right))
            elif kind in _VALUES:
                column, style = struct.unpack_from("<IH", body)
                if row * (widest := max(widest, column + 1)) > _MOST_AREA:
                    raise SheetFull
                if kind in _ERRORS:
                    grid.put(row, column + 1, Unreadable(_ERROR_TEXT.get(body[8], "#N/A")))
                elif style < len(formats) and formats[style] != "General":
                    codes[row, column + 1] = formats[style]
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        for row, values in enumerate(rows, 1):
            for column, value in enumerate(values, 1):
                if column not in grid.rows.get(row, ()):
                    grid.put(row, column, _value(value, codes.get((row, column), "General")))


def _value(value: Any, code: str) -> Value:
    if isinstance(value, str | bool | datetime | timedelta):
        return value
    if isinstance(value, date):
        return datetime.combine(value, time())
    if isinstance(value, time):
        return datetime.combine(date.min, value) - datetime.min
    return formatted(float(value), code)
