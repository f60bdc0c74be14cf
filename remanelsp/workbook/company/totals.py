"""Stores the values of plain totals. openpyxl writes every formula without its value.

A row that sums the products is known by its figures, so without them it could not be told from a
product when the workbook is solved again.
"""

import re
from collections.abc import Callable
from statistics import fmean
from typing import Any

from remanelsp.model.addresses import Area
from remanelsp.workbook.company.formulas import cells_of, formula_text
from remanelsp.workbook.company.references import area_of

_FUNCTIONS: dict[str, Callable[[list[float]], float]] = {
    "SUM(": sum,
    "SUBTOTAL(9,": sum,
    "SUBTOTAL(109,": sum,
    "AVERAGE(": fmean,
    "SUBTOTAL(1,": fmean,
    "SUBTOTAL(101,": fmean,
}
_TOTAL = re.compile(
    r"=\+?(?P<function>\w+\((?:\d+,)?) ?"
    r"(?:(?P<range>\$?[A-Z]+\$?\d+:\$?[A-Z]+\$?\d+)|(?P<table>\w*)\[\[?(?P<column>[^\[\]]+)\]?\])\)"
)
_WITHOUT_VALUE = re.compile(rb'(<c r="(\w+)"[^>]*><f>[^<]*</f>)<v ?(?:/>|></v>)')


def with_totals(xml: bytes, sheet: Any) -> bytes:
    """The sheet's part as openpyxl wrote it, with a value for each total of typed figures."""

    def stored(found: re.Match[bytes]) -> bytes:
        total = _total(sheet[found[2].decode()])
        return found[0] if total is None else found[1] + f"<v>{total!r}</v>".encode()

    return _WITHOUT_VALUE.sub(stored, xml)


def _total(cell: Any) -> float | None:
    found = _TOTAL.fullmatch(formula_text(cell))
    if not found or found["function"] not in _FUNCTIONS:
        return None
    area = area_of(found["range"]) if found["range"] else _table_column(cell, found)
    if area is None:
        return None
    top, left, bottom, right = area
    cells = [
        c for c in cells_of(cell.parent) if top <= c.row <= bottom and left <= c.column <= right
    ]
    if any(c.data_type not in ("n", "s") for c in cells):
        return None
    figures = [c.value for c in cells if isinstance(c.value, int | float)]
    return _FUNCTIONS[found["function"]](figures) if figures else None


def _table_column(cell: Any, found: re.Match[str]) -> Area | None:
    """Inside a Table, a formula may leave out the Table's name."""
    for table in cell.parent.tables.values():
        top, left, bottom, right = area_of(table.ref)
        inside = top <= cell.row <= bottom and left <= cell.column <= right
        meant = found["table"] == table.displayName if found["table"] else inside
        if meant and found["column"] in table.column_names:
            column = left + table.column_names.index(found["column"])
            return top + table.headerRowCount, column, bottom - (table.totalsRowCount or 0), column
    return None
