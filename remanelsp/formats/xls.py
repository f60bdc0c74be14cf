"""Excel 97-2003 workbooks, through xlrd, which tells error cells from blanks."""

import io
from functools import partial
from typing import Any

import xlrd

from remanelsp.formats.grid import (
    Grid,
    Sheet,
    Unreadable,
    damage_reported,
    formatted,
    password_error,
)


def sheets(name: str, data: bytes) -> list[Sheet]:
    # A .xlsx with a password is wrapped in the same container as a .xls.
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise password_error(name)
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise password_error(name) from None
        raise
    # Asking a sheet whether it is hidden would load it.
    names = enumerate(zip(book.sheet_names(), book._sheet_visibility, strict=False))
    return [
        Sheet(title, partial(_load, name, book, i), bool(hidden)) for i, (title, hidden) in names
    ]


def _load(name: str, book: Any, index: int, grid: Grid) -> None:
    with damage_reported(name):
        sheet = book.sheet_by_index(index)
        grid.merged = [(r + 1, c + 1, bottom, right) for r, bottom, c, right in sheet.merged_cells]
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                value = sheet.cell_value(row, column)
                if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                    style = book.xf_list[sheet.cell_xf_index(row, column)]
                    code = getattr(book.format_map.get(style.format_key), "format_str", None)
                    code = code or ("yyyy" if kind == xlrd.XL_CELL_DATE else "General")
                    value = formatted(float(value), code, bool(book.datemode))
                elif kind == xlrd.XL_CELL_ERROR:
                    value = Unreadable(xlrd.error_text_from_code.get(value, "#N/A"))
                elif kind == xlrd.XL_CELL_BOOLEAN:
                    value = bool(value)
                grid.put(row + 1, column + 1, value)
