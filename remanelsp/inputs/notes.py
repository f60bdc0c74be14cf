"""What the reader has to say: faults, warnings, and how it read each column."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from remanelsp.formats.grid import Sheet, Value
from remanelsp.inputs.headers import Header
from remanelsp.inputs.values import Interpreter, Misread, is_figure, is_nothing, shown
from remanelsp.model.checks import range_fault
from remanelsp.model.errors import Fault
from remanelsp.model.words import listing

FAILED: Any = object()  # stands for a value whose fault has been noted


@dataclass
class Notes:
    faults: list[Fault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    columns: list[tuple[str, str, str]] = field(default_factory=list)
    _claimed: dict[tuple[Sheet, int], set[int]] = field(default_factory=dict)  # columns, by row

    def __add__(self, other: "Notes") -> "Notes":
        return Notes(
            self.faults + other.faults, self.warnings + other.warnings, self.columns + other.columns
        )

    def fault(self, sheet: Sheet, row: int, column: int, message: str) -> None:
        self.faults.append(sheet.fault(row, column, message))

    def warn(self, sheet: Sheet, row: int, column: int, message: str) -> None:
        self.warnings.append(str(sheet.fault(row, column, message)))

    def claim(
        self, sheet: Sheet, rows: Iterable[int], columns: Collection[int] | None = None
    ) -> None:
        """These cells, or whole rows, are accounted for: they are used, or a note names them."""
        for row in rows:
            taken = sheet.grid.rows.get(row, {}) if columns is None else columns
            self._claimed.setdefault((sheet, row), set()).update(taken)

    def unclaimed(self, sheet: Sheet) -> Iterator[tuple[int, int, Value]]:
        for row, cells in sheet.grid.rows.items():
            claimed = self._claimed.get((sheet, row), ())
            for column, cell in cells.items():
                if column not in claimed and not is_nothing(cell):
                    yield row, column, cell

    def account_for(self, sheet: Sheet) -> None:
        """One note names all the figures on a sheet that nothing has claimed."""
        left = [(row, column) for row, column, cell in self.unclaimed(sheet) if is_figure(cell)]
        if left:
            cells = listing((sheet.address(*place) for place in left), 6)
            verb = "is" if len(left) == 1 else "are"
            self.warnings.append(f"{sheet.name}: {cells} {verb} filled in and not used.")

    def skip(self, sheet: Sheet, row: int, why: str, column: int | None = None) -> None:
        cells = sheet.grid.rows[row]
        column = column if column in cells else min(cells)
        self.warn(sheet, row, column, f'"{shown(cells[column])[:60]}" is skipped: {why}.')
        self.claim(sheet, [row])

    def skips_struck(self, sheet: Sheet, row: int, column: int | None = None) -> bool:
        """Skips a row whose name, in `column` or else its first cell, is struck through."""
        cells = sheet.grid.rows[row]
        struck = (row, column if column in cells else min(cells)) in sheet.grid.struck
        if struck:
            self.skip(sheet, row, "it is struck through", column)
        return struck

    def read(
        self, interpreter: Interpreter, header: Header, sheet: Sheet, row: int, column: int
    ) -> Any:
        """The cell's value, in range, or FAILED."""
        self.claim(sheet, [row], [column])
        cell = sheet.get(row, column)
        try:
            if cell is not None and (row, column) in sheet.grid.struck:
                said = f'{header.field.name} is "{shown(cell)}", struck through.'
                raise Misread(f"{said} Replace or delete it, or take the line off.")
            value = interpreter.value(header, cell)
            fault = range_fault(header.field, value)
        except Misread as error:
            fault = str(error)
        if fault:
            self.fault(sheet, row, column, fault)
        return FAILED if fault else value


class Names:
    """Finds the product that a name refers to, forgiving letter case and lost leading zeros."""

    def __init__(self, names: Collection[str]) -> None:
        self.exact = set(names)
        self._loose: dict[str, list[str]] = {}
        for name in self.exact:
            self._loose.setdefault(self.key(name), []).append(name)

    @staticmethod
    def key(name: str) -> str:
        key = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
        number = re.fullmatch(r"0*(\d+)(?:[.,]0+)?", key)
        return number[1] if number else key

    def resolve(self, name: str) -> str:
        """The one known name that this can mean, or else the name as it is."""
        matches = [name] if name in self.exact else self._loose.get(self.key(name), [])
        return matches[0] if len(matches) == 1 else name

    def __contains__(self, name: str) -> bool:
        return self.resolve(name) in self.exact
