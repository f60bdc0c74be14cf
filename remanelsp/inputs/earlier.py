"""Reads the sequences of the plan that a workbook already holds, for Keep the cycle."""

from remanelsp.formats.grid import Book
from remanelsp.inputs.locate import is_result
from remanelsp.inputs.values import shown


def earlier_sequence(book: Book) -> tuple[str, ...]:
    return _products_on(book, "Schedule")


def earlier_orders(book: Book) -> tuple[str, ...]:
    return _products_on(book, "Orders")


def _products_on(book: Book, result: str) -> tuple[str, ...]:
    """Those of the runs or orders on our result sheet. Each has its number in column A."""
    for sheet in book.sheets:
        if not (sheet.name.startswith(result) and is_result(sheet)):
            continue
        rows = sheet.grid.rows.values()
        headers = (column for cells in rows for column, cell in cells.items() if cell == "Product")
        column = next(headers, 0)
        runs = (cells for cells in rows if isinstance(cells.get(1), float) and column in cells)
        return tuple(shown(cells[column]) for cells in runs)
    return ()
