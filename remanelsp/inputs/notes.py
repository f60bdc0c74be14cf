"""What the reader has to say: faults, warnings, and how it read each column."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from remanelsp.formats.grid import Sheet
from remanelsp.inputs.headers import Header
from remanelsp.inputs.values import Interpreter, Misread
from remanelsp.model.checks import range_fault
from remanelsp.model.errors import Fault

FAILED: Any = object()  # stands for a value whose fault has been noted


@dataclass
class Notes:
    faults: list[Fault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    columns: list[tuple[str, str, str]] = field(default_factory=list)

    def __add__(self, other: "Notes") -> "Notes":
        return Notes(
            self.faults + other.faults, self.warnings + other.warnings, self.columns + other.columns
        )

    def fault(self, sheet: Sheet, row: int, column: int, message: str) -> None:
        self.faults.append(sheet.fault(row, column, message))

    def warn(self, sheet: Sheet, row: int, column: int, message: str) -> None:
        self.warnings.append(str(sheet.fault(row, column, message)))

    def read(
        self, interpreter: Interpreter, header: Header, sheet: Sheet, row: int, column: int
    ) -> Any:
        """The cell's value, in range, or FAILED."""
        try:
            value = interpreter.value(header, sheet.get(row, column))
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
