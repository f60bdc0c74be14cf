"""The cells of a workbook that is open in Excel, as they are on screen, through xlwings."""

import re
import sys
from collections.abc import Iterator
from functools import partial
from typing import Any

from remanelsp.formats.grid import Book, Grid, Sheet, Unreadable, Value, formatted
from remanelsp.model.addresses import Area, span
from remanelsp.model.fields import RESULT_MARK

_BLOCK = 100_000  # cells in one call; each call crosses processes
_ERRORS = {2000: "#NULL!", 2007: "#DIV/0!", 2015: "#VALUE!", 2023: "#REF!", 2029: "#NAME?"}
_ERRORS |= {2036: "#NUM!", 2042: "#N/A", 2045: "#SPILL!", 2050: "#CALC!"}
ON_MAC = sys.platform == "darwin"


def native(owner: Any, name: str) -> Any:
    """A property that xlwings does not wrap, by its name in Excel's object model."""
    if ON_MAC:
        words = re.sub(r"(?<=[a-z])(?=[A-Z]|1904)", "_", name).lower()
        return getattr(owner.api, words).get()
    return getattr(owner.api, name)


def holds_results(sheet: Any) -> bool:
    return str(native(sheet.range("A2"), "Value2")).startswith(RESULT_MARK)


def live_book(book: Any) -> Book:
    from_1904 = bool(native(book, "Date1904"))
    sheets = [
        Sheet(sheet.name, partial(_load, sheet, from_1904), hidden=not is_visible(sheet))
        for sheet in book.sheets
        if not holds_results(sheet)
    ]
    return Book(book.name, sheets)


def is_visible(sheet: Any) -> bool:
    return sheet.visible in (True, -1)  # 2 is "very hidden"


def filled_blocks(sheet: Any) -> Iterator[Area]:
    """The used range in pieces. Formatting alone can stretch it to the sheet's last row."""
    used = sheet.used_range
    top, left, (rows, columns) = used.row, used.column, used.shape
    pending = [(top, left, top + rows - 1, left + columns - 1)]
    while pending:
        top, left, bottom, right = area = pending.pop()
        if not ON_MAC and rows * columns > _BLOCK:
            cells = sheet.range(span(area)).api
            if not cells.Application.WorksheetFunction.CountA(cells):
                continue
        if (bottom - top + 1) * (right - left + 1) <= _BLOCK:
            yield area
        else:
            middle = (top + bottom) // 2
            pending += [(middle + 1, left, bottom, right), (top, left, middle, right)]


def each_cell(block: Any, area: Area) -> Iterator[tuple[int, int, Any]]:
    """Excel gives a single cell bare, and on macOS a single row flat."""
    rows = block if isinstance(block, tuple | list) else [[block]]
    rows = rows if isinstance(rows[0], tuple | list) else [rows]
    if area[1] == area[3]:
        rows = [[value] for values in rows for value in values]
    for row, values in enumerate(rows, area[0]):
        for column, value in enumerate(values, area[1]):
            if value is not None and value != "":
                yield row, column, value


def _load(sheet: Any, from_1904: bool, grid: Grid) -> None:
    for area in filled_blocks(sheet):
        block = sheet.range(span(area))
        numbers: dict[int, list[tuple[int, float]]] = {}
        # Value2, since Value rounds currency-formatted cells to four places.
        for row, column, value in each_cell(native(block, "Value2"), area):
            grid.put(row, column, cell := _value(value))
            if isinstance(cell, float):
                numbers.setdefault(column, []).append((row, cell))
        for row, column, text in each_cell(native(block, "StringValue"), area) if ON_MAC else ():
            if re.fullmatch(r"#[A-Z/0]+[!?]?", str(text)):
                grid.put(row, column, Unreadable(text))
        for column, cells in numbers.items():
            for (row, number), code in zip(cells, _formats(sheet, column, cells), strict=True):
                grid.rows[row][column] = formatted(number, code, from_1904)
        if block.merge_cells is not False:
            grid.merged += _merged(sheet, area, grid)


def _value(value: Any) -> Value | None:
    if isinstance(value, str | bool | float):
        return value
    if not isinstance(value, int):
        return None
    # Through COM every number is a float, so an integer is an error of one kind or another.
    return float(value) if ON_MAC else Unreadable(_ERRORS.get(value & 0xFFFF, "#ERROR"))


def _formats(sheet: Any, column: int, cells: list[tuple[int, float]]) -> list[str]:
    """Excel gives a range's number format only if all its cells share it."""
    code = sheet.range(span((cells[0][0], column, cells[-1][0], column))).number_format
    if code is not None or len(cells) == 1:
        return [code or "General"] * len(cells)
    half = len(cells) // 2
    return _formats(sheet, column, cells[:half]) + _formats(sheet, column, cells[half:])


def _merged(sheet: Any, area: Area, grid: Grid) -> Iterator[Area]:
    top, left, bottom, right = area
    for column in range(left, right + 1):
        if sheet.range(span((top, column, bottom, column))).merge_cells is False:
            continue
        for row, cells in grid.rows.items():
            hemmed = column + 1 in cells and column in grid.rows.get(row + 1, ())
            if row >= top and column in cells and not hemmed:
                rows, columns = sheet.range(span((row, column) * 2)).merge_area.shape
                if rows * columns > 1:
                    yield row, column, row + rows - 1, column + columns - 1
