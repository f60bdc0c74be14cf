"""OpenDocument spreadsheets. Read here because calamine gives their error cells as blanks."""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial

from remanelsp.formats.grid import (
    Grid,
    Percent,
    Sheet,
    SheetFull,
    Unreadable,
    Value,
    password_error,
)
from remanelsp.formats.package import MOST_UNPACKED, Attributes, Package, parse

_CELLS = ("table-cell", "covered-table-cell")


def sheets(package: Package) -> list[Sheet]:
    if package.elements("META-INF/manifest.xml", "encryption-data"):
        raise password_error(package.name)
    content = _Content()
    try:
        parse(
            package.chunks("content.xml", MOST_UNPACKED), content.start, content.end, content.text
        )
    except SheetFull:
        raise package.too_large(package.parts["content.xml"].file_size, 2**26) from None
    return [Sheet(name, partial(_copy, grid), hidden) for name, hidden, grid in content.tables]


def _copy(source: Grid, grid: Grid) -> None:
    grid.rows, grid.merged, grid.cut_short = source.rows, source.merged, source.cut_short


class _Content:
    def __init__(self) -> None:
        self.tables: list[tuple[str, bool, Grid]] = []
        self._hidden_styles: set[str] = set()
        self._style = ""
        self._row = self._column = self._rows = 1
        self._cell: Attributes | None = None
        self._paragraphs: list[str] = []
        self._in_note = self._in_paragraph = False

    def start(self, tag: str, given: Attributes) -> None:
        if tag == "style":
            self._style = given.get("style:name", "")
        elif tag == "table-properties" and given.get("table:display") == "false":
            self._hidden_styles.add(self._style)
        elif tag == "table":
            hidden = given.get("table:style-name") in self._hidden_styles
            self.tables.append((given.get("table:name", "Sheet"), hidden, Grid()))
            self._row = 1
        elif tag == "table-row":
            self._column, self._rows = 1, int(given.get("table:number-rows-repeated", 1))
        elif tag in _CELLS:
            self._cell, self._paragraphs = given, []
        elif tag == "annotation":
            self._in_note = True
        elif tag == "p" and not self._in_note:
            self._paragraphs.append("")
            self._in_paragraph = True
        elif tag in ("s", "tab", "line-break"):
            self.text(" " * min(1000, int(given.get("text:c", 1))))

    def text(self, text: str) -> None:
        if self._in_paragraph:
            self._paragraphs[-1] += text

    def end(self, tag: str, _: str) -> None:
        if tag == "p":
            self._in_paragraph = False
        elif tag == "annotation":
            self._in_note = False
        elif tag == "table-row":
            self._row += self._rows
        elif tag in _CELLS and self._cell is not None:
            columns = int(self._cell.get("table:number-columns-repeated", 1))
            if tag == "table-cell":
                self._put(self._cell, columns)
            self._column += columns

    def _put(self, cell: Attributes, columns: int) -> None:
        grid, row, column = self.tables[-1][2], self._row, self._column
        value = _value(cell, self._paragraphs)
        if value is None or grid.cut_short or (isinstance(value, str) and not value.strip()):
            return
        down, across = (int(cell.get(f"table:number-{w}-spanned", 1)) for w in ("rows", "columns"))
        if down * across > 1:
            grid.merged.append((row, column, row + down - 1, column + across - 1))
        grid.cut_short = True
        with suppress(SheetFull):
            for index in range(self._rows * columns):
                grid.put(row + index // columns, column + index % columns, value)
            grid.cut_short = False


def _value(cell: Attributes, paragraphs: list[str]) -> Value | None:
    shown = "\n".join(paragraphs)
    kind, formula = cell.get("office:value-type"), "table:formula" in cell
    if cell.get("calcext:value-type") == "error" or (formula and shown.startswith(("#N", "Err:"))):
        return Unreadable(shown or "#N/A")
    if kind in ("float", "currency", "percentage"):
        if not cell.get("office:value"):
            return Unreadable() if formula else shown
        number = float(cell["office:value"])
        if re.fullmatch(r"0\d+", shown):
            return shown
        return Percent(number) if kind == "percentage" or shown.endswith("%") else number
    if kind == "date":
        return datetime.fromisoformat(cell["office:date-value"]).replace(tzinfo=None)
    if kind == "time":
        parts = {u: float(n) for n, u in re.findall(r"([\d.]+)([DHMS])", cell["office:time-value"])}
        seconds = {"D": 86400, "H": 3600, "M": 60, "S": 1}
        return timedelta(seconds=sum(seconds[unit] * number for unit, number in parts.items()))
    if kind == "boolean":
        return cell.get("office:boolean-value") == "true"
    if formula and kind is None and not paragraphs:
        return Unreadable()
    return cell.get("office:string-value") or shown
