"""Reads the sequence of the plan that a workbook already holds, for Keep the cycle."""

from remanelsp.formats.grid import Book
from remanelsp.inputs.locate import is_result
from remanelsp.inputs.values import shown


def earlier_sequence(book: Book) -> tuple[str, ...]:
    """The products of the runs on our Schedule sheet. A run has its number in column A."""
    for sheet in book.sheets:
        if not (sheet.name.startswith("Schedule") and is_result(sheet)):
            continue
        rows = sheet.grid.rows.values()
        headers = (column for cells in rows for column, cell in cells.items() if cell == "Product")
        column = next(headers, 0)
        runs = (cells for cells in rows if isinstance(cells.get(1), float) and column in cells)
        return tuple(shown(cells[column]) for cells in runs)
    return ()
