"""What in a user's workbook points at a result sheet: formulas, defined names and charts' series.

Deleting a sheet turns all of these into #REF!, so they are moved to its successor first.
"""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from remanelsp.excel.book import OpenBook
from remanelsp.excel.patience import is_busy
from remanelsp.excel.system import each_cell, unique
from remanelsp.model.addresses import column_letters

_LONGEST_ARRAY_FORMULA = 255  # characters; Excel lets no program enter a longer one
PASSING_STEM = "plan"  # of the names that a sheet and its successor have while pointers move


class Unmovable(Exception):
    """Says, as the start of a sentence, why a pointer could not be moved."""


@dataclass(frozen=True)
class _Pointer:
    """Reads and writes the formula of a cell, a name or a series."""

    read: Callable[[], Any]
    write: Callable[[str], None]


class Pointers:
    """Those on `sheets`, and the names, that point at any of `targets`. Raises Unmovable."""

    def __init__(self, book: OpenBook, sheets: list[str], targets: Collection[str]) -> None:
        self._book, self._excel = book, book.excel
        self._target = re.compile(rf"(?<![\w\]])({'|'.join(map(re.escape, targets))})'?!")
        self._found: list[_Pointer] = []
        if not targets:
            return
        for sheet in sheets:
            self._found += self._on(sheet)
        for name in book.book.names:
            # A name that belongs to the sheet itself is not moved, but made again.
            if self._points(name.refers_to) and not self._target.search(name.name):
                read = partial(getattr, name, "refers_to")
                self._found.append(_Pointer(read, partial(setattr, name, "refers_to")))

    def move(self, old: str, new: str) -> None:
        """From one sheet to another. Both have passing names, which can stand for nothing else."""
        for pointer in self._found:
            formula = str(pointer.read())
            if f"{old}!" in formula:
                pointer.write(formula.replace(f"{old}!", f"{new}!"))

    def _pointer(self, find: Callable[[], Any], path: str) -> _Pointer:
        return _Pointer(
            lambda: self._excel.get(find(), path), lambda text: self._excel.set(find(), path, text)
        )

    def _points(self, formula: Any) -> bool:
        return str(formula).startswith("=") and bool(self._target.search(str(formula)))

    def _on(self, sheet: str) -> list[_Pointer]:
        protected = Unmovable(f'The sheet "{sheet}" is protected')
        try:
            found = [*self._in_cells(sheet), *self._in_charts(sheet)]
        except Exception as error:
            if not is_busy(error) and self._book.is_protected(sheet):  # it hides its formulas
                raise protected from error
            raise
        if found and self._book.is_protected(sheet):
            raise protected
        return found

    def _in_cells(self, sheet: str) -> Iterator[_Pointer]:
        arrays = set()
        for area in self._book.filled_blocks(sheet):
            name = self._excel.formula_property(self._book.cell(sheet, *area[:2]))
            formulas = self._excel.get(self._book.cells(sheet, area), name)
            for row, column, formula in each_cell(formulas, area):
                if not self._points(formula):
                    continue
                cell = partial(self._book.cell, sheet, row, column)
                if not self._excel.get(cell(), "HasArray"):
                    yield self._pointer(cell, name)
                elif (address := self._excel.array_address(cell())) not in arrays:
                    arrays.add(address)
                    self._check_length(formula, sheet, f"{column_letters(column)}{row}")
                    yield self._pointer(partial(self._array, sheet, address), "FormulaArray")

    def _array(self, sheet: str, address: str) -> Any:
        return self._book.sheet(sheet).range(address)

    def _check_length(self, formula: str, sheet: str, cell: str) -> None:
        if len(self._target.sub(f"{unique(PASSING_STEM)}!", formula)) > _LONGEST_ARRAY_FORMULA:
            raise Unmovable(
                f'The array formula in {cell} of "{sheet}" is too long to be pointed at new results'
            )

    def _in_charts(self, sheet: str) -> Iterator[_Pointer]:
        for chart in range(len(self._book.sheet(sheet).charts)):
            for number in range(len(self._book.sheet(sheet).charts[chart].series)):
                series = partial(self._series, sheet, chart, number)
                try:
                    formula = self._excel.get(series(), "Formula")
                except Exception as error:  # pivot charts and the newer kinds have no formula
                    if is_busy(error):
                        raise
                else:
                    if self._points(formula):
                        yield self._pointer(series, "Formula")

    def _series(self, sheet: str, chart: int, number: int) -> Any:
        return self._book.sheet(sheet).charts[chart].series[number]


def copy_own_names(book: OpenBook, old: str, new: str) -> None:
    """Gives a sheet the names that the user defined for its predecessor alone."""

    def own(sheet: str) -> dict[str, str]:
        return {name.name.partition("!")[2]: name.refers_to for name in book.sheet(sheet).names}

    present = own(new)
    for name, formula in own(old).items():
        if name not in present and not name.startswith("_"):  # those are Excel's
            book.book.names.add(f"{new}!{name}", formula.replace(f"{old}!", f"{new}!"))
