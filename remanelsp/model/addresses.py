"""Cells and areas in A1 notation. Rows and columns count from 1."""

Area = tuple[int, int, int, int]  # top, left, bottom, right


def column_letters(column: int) -> str:
    letters = ""
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(65 + rest) + letters
    return letters


def span(area: Area) -> str:
    top, left, bottom, right = area
    return f"{column_letters(left)}{top}:{column_letters(right)}{bottom}"
