"""The cells of a workbook that is open in Excel, as the file readers would deliver them.

Each question crosses processes, so it is put to a whole block of cells, and to its halves only if
they differ. The calls grow with the changes of format in a sheet, not with its cells.
"""

from collections.abc import Callable, Iterator
from datetime import datetime
from functools import partial
from typing import Any

from remanelsp.excel.book import OpenBook
from remanelsp.excel.number_formats import english
from remanelsp.formats.grid import Book, Grid, Sheet, formatted, raised
from remanelsp.model.addresses import Area

Place = tuple[int, int]  # row, column
_ROW, _COLUMN = 0, 1
_LAST_DATE = 2_958_465  # 31 December 9999
_READ_BACK = "Schedule"  # the only result that is an input too, for Keep the cycle


def live_book(book: OpenBook) -> Book:
    from_1904 = book.counts_from_1904()
    sheets = [
        Sheet(name, partial(_load, book, name, from_1904), hidden=not book.is_visible(name))
        for name in book.worksheets()
        if name.startswith(_READ_BACK) or not book.holds_results(name)
    ]
    return Book(book.name, sheets)


def _load(book: OpenBook, sheet: str, from_1904: bool, grid: Grid) -> None:
    reader = _SheetReader(book, sheet, grid)
    for area in book.filled_blocks(sheet):
        places = reader.read_values(area)
        reader.read_number_formats(places, from_1904)
        reader.read_fonts(places)
        reader.read_merges(area)
    for table in book.sheet(sheet).tables:
        if table.show_totals:
            grid.totals.add(table.totals_row_range.row)


class _SheetReader:
    def __init__(self, book: OpenBook, sheet: str, grid: Grid) -> None:
        self._excel, self._grid = book.excel, grid
        self._cells, self._cell = partial(book.cells, sheet), partial(book.cell, sheet)
        self._codes: dict[str, str] = {}  # Excel's, in English

    def read_values(self, area: Area) -> list[Place]:
        """Returns the places of the filled cells."""
        places = []
        for row, column, value in self._excel.values(self._cells(area), area):
            self._grid.put(row, column, value)
            if column in self._grid.rows.get(row, ()):
                places.append((row, column))
        return places

    def read_number_formats(self, places: list[Place], from_1904: bool) -> None:
        rows = self._grid.rows
        numbers = {(r, c): value for r, c in places if isinstance(value := rows[r][c], float)}
        for alike, code in self._alike(list(numbers), "NumberFormat", _COLUMN):
            # Of a number outside the calendar, Excel cannot say whether it shows as a date.
            sample = next((at for at in alike if 0 <= numbers[at] <= _LAST_DATE), None)
            if code not in self._codes and sample:
                self._codes[code] = english(code or "General", partial(self._shows_date, sample))
            code = self._codes.get(code) or english(code or "General", lambda: False)
            for row, column in alike:
                rows[row][column] = formatted(numbers[row, column], code, from_1904)

    def _shows_date(self, place: Place) -> bool:
        return isinstance(self._excel.get(self._cell(*place), "Value"), datetime)

    def read_fonts(self, places: list[Place]) -> None:
        partly = set()
        for alike, struck in self._alike(places, "Font.Strikethrough", _ROW):
            if struck:
                self._grid.struck.update(alike)
            elif struck is None:
                partly.update(alike)
        texts = [(r, c) for r, c in places if isinstance(self._grid.rows[r][c], str)]
        for alike, superscript in self._alike(texts, "Font.Superscript", _ROW):
            if superscript is None:
                partly.update(alike)
        for row, column in partly.intersection(texts):
            self._read_characters(row, column)

    def _read_characters(self, row: int, column: int) -> None:
        """Of a text whose font changes part of the way through."""
        text, cell = str(self._grid.rows[row][column]), self._cell(row, column)
        struck, superscript = (
            _each_character(partial(self._excel.font_flag, cell, flag), 1, len(text))
            for flag in ("Strikethrough", "Superscript")
        )
        kept = [
            raised(character) if is_raised else character
            for character, is_struck, is_raised in zip(text, struck, superscript, strict=True)
            if not is_struck
        ]
        self._grid.rows[row][column] = "".join(kept)

    def _alike(
        self, places: list[Place], path: str, first_by: int
    ) -> Iterator[tuple[list[Place], Any]]:
        """Groups of cells that share a property, and its value. None if one cell's text differs.

        `first_by` says whether the property tends to go by rows or by columns.
        """
        if not places:
            return
        rows, columns = zip(*places, strict=True)
        value = self._excel.get(
            self._cells((min(rows), min(columns), max(rows), max(columns))), path
        )
        if value is not None or len(places) == 1:
            yield places, value
            return
        by = first_by if len({place[first_by] for place in places}) > 1 else 1 - first_by
        lines = sorted({place[by] for place in places})
        middle = lines[len(lines) // 2]
        yield from self._alike([at for at in places if at[by] < middle], path, first_by)
        yield from self._alike([at for at in places if at[by] >= middle], path, first_by)

    def read_merges(self, area: Area) -> None:
        if self._cells(area).merge_cells is False:
            return
        top, left, bottom, right = area
        for column in range(left, right + 1):
            if self._cells((top, column, bottom, column)).merge_cells is False:
                continue
            for row, cells in self._grid.rows.items():
                hemmed = column + 1 in cells and column in self._grid.rows.get(row + 1, ())
                if row >= top and column in cells and not hemmed:
                    rows, columns = self._cell(row, column).merge_area.shape
                    if rows * columns > 1:
                        self._grid.merged.append(
                            (row, column, row + rows - 1, column + columns - 1)
                        )


def _each_character(ask: Callable[[int, int], bool | None], start: int, length: int) -> list[bool]:
    state = ask(start, length)
    if state is not None or length == 1:
        return [bool(state)] * length
    half = length // 2
    return _each_character(ask, start, half) + _each_character(ask, start + half, length - half)
