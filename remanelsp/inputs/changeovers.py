"""Reads changeovers, given as a list or as from/to matrices."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from remanelsp.formats.grid import Sheet, Value
from remanelsp.inputs.headers import UNITS, Header, Vocabulary, tokens
from remanelsp.inputs.notes import FAILED, Names, Notes
from remanelsp.inputs.table import Table, best_table
from remanelsp.inputs.values import Interpreter, agreed_mark, is_dash, is_figure, shown
from remanelsp.model.checks import MOST_HINTS, unknown_name
from remanelsp.model.fields import CHANGEOVER_FIELDS, SCENARIO
from remanelsp.model.problem import Changeover
from remanelsp.model.settings import Settings

CHANGEOVERS = Vocabulary(*CHANGEOVER_FIELDS, SCENARIO)
_FROM, _TO, _DAYS, _COST = CHANGEOVER_FIELDS

Pair = tuple[str | None, str, str]  # scenario, from, to


@dataclass
class ChangeoverReader:
    """`names` holds the products and families of every scenario."""

    names: Names
    settings: Settings
    notes: Notes
    shared: bool = False  # a template's changeovers may name products that this input lacks
    _unknown: set[str] = field(default_factory=set)
    _figures: dict[Pair, dict[str, float]] = field(default_factory=dict)

    def read(self, sheet: Sheet) -> None:
        sheet.require_whole()
        table = best_table(sheet, CHANGEOVERS, 2)
        if table and table.keys >= {"before", "after"} and not self._names_in(sheet, table.bottom):
            self._list(table)
        elif not self._matrices(sheet) and sheet.grid.rows and not self.shared:
            row, cells = next(iter(sheet.grid.rows.items()))
            said = (
                "No changeovers were found. Use the headers From, To, Setup time (days) and Setup "
                "cost, or a matrix with products or families down its side and across its top."
            )
            self.notes.fault(sheet, row, min(cells), said)

    def for_scenario(self, scenario: str | None, known: set[str]) -> list[Changeover]:
        """A scenario's own rows win over those for all scenarios."""
        chosen = {
            (before, after): Changeover(before, after, **figures)
            for wanted in dict.fromkeys((None, scenario))
            for (owner, before, after), figures in self._figures.items()
            if owner == wanted and before in known and after in known
        }
        return list(chosen.values())

    def _names_in(self, sheet: Sheet, row: int) -> bool:
        return sum(shown(cell) in self.names for cell in sheet.grid.rows[row].values()) >= 2

    def _name(self, sheet: Sheet, row: int, column: int, label: Header) -> str | None:
        name = self.notes.read(Interpreter(), label, sheet, row, column)
        if name is None:
            self.notes.fault(sheet, row, column, f"{label.field.name} is blank. Name a product.")
        elif name is not FAILED:
            name = self.names.resolve(name)
            if name in self.names.exact:
                return str(name)
            # A name is reported where it first stands; a list may repeat it hundreds of times.
            if not self.shared and name not in self._unknown:
                self._unknown.add(name)
                known = self.names.exact if len(self._unknown) <= MOST_HINTS else ()
                fault = unknown_name(label.field.name, name, known, "product or family")
                self.notes.fault(sheet, row, column, str(fault))
        return None

    def _put(self, pair: Pair, key: str, value: Any, sheet: Sheet, row: int, column: int) -> None:
        if value is None or value is FAILED:
            return
        if self._figures.setdefault(pair, {}).setdefault(key, value) != value:
            said = f'The changeover from "{pair[1]}" to "{pair[2]}" is given twice, differently.'
            self.notes.fault(sheet, row, column, f"{said} Keep one.")

    def _list(self, table: Table) -> None:
        sheet, notes = table.sheet, self.notes
        table.choose_columns(notes)
        keys = [key for key in ("setup_days", "setup_cost") if key in table.columns]
        if not keys:
            said = f'There is no column "{_DAYS.label()}" or "{_COST.label()}". Add one.'
            notes.fault(sheet, table.top, max(table.titles) + 1, said)
        interpreter = Interpreter(self.settings, agreed_mark(table.numeric_cells(), sheet.decimal))
        for row, values in table.body():
            if len(values) == 1 and shown(values.get("before", "")) not in self.names:
                notes.warn(sheet, row, min(sheet.grid.rows[row]), "This row is skipped.")
                continue
            if not table.check_width(row, notes):
                continue
            before, after = (
                self._name(sheet, row, table.columns[key], table.header(key))
                for key in ("before", "after")
            )
            scenario = shown(values["scenario"]) if "scenario" in values else None
            for key in keys:
                place = sheet, row, table.columns[key]
                value = notes.read(interpreter, table.header(key), *place)
                if before and after:
                    value = 0.0 if is_dash(values.get(key)) else value
                    self._put((scenario, before, after), key, value, *place)

    def _matrices(self, sheet: Sheet) -> bool:
        rows, used = sheet.grid.rows, set[tuple[int, int]]()
        cells = [
            cell for row in rows.values() for cell in row.values() if shown(cell) not in self.names
        ]
        interpreter = Interpreter(self.settings, agreed_mark(cells, sheet.decimal))
        for top in rows:
            for side, columns in self._headings(sheet, top):
                if (top, side) in used or (top, columns[0]) in used:
                    continue
                body: list[int] = []
                while (label := sheet.get(top + len(body) + 1, side)) is not None:
                    row = top + len(body) + 1
                    if shown(label) not in self.names and (
                        _quantity(shown(label)) or len(rows[row]) == 1
                    ):
                        break
                    body.append(row)
                if any(shown(rows[row][side]) in self.names for row in body):
                    used |= {(row, column) for row in body for column in (side, *columns)}
                    self._matrix(sheet, top, side, body, columns, interpreter)
        return bool(used)

    def _headings(self, sheet: Sheet, row: int) -> Iterator[tuple[int, list[int]]]:
        """Each unbroken stretch of mostly known names, with the column to its left."""
        cells = sheet.grid.rows[row]
        for first in (column for column in cells if column - 1 not in cells):
            columns = [first]
            while columns[-1] + 1 in cells:
                columns.append(columns[-1] + 1)
            columns = columns[shown(cells[first]) not in self.names :]
            known = sum(shown(cells[column]) in self.names for column in columns)
            if known and (self.shared or 2 * known >= len(columns)) and columns[0] > 1:
                yield columns[0] - 1, columns

    def _matrix(
        self,
        sheet: Sheet,
        top: int,
        side: int,
        rows: list[int],
        columns: list[int],
        way: Interpreter,
    ) -> None:
        near = [
            (top, side),
            *((top - up, c) for up in (1, 2, 3) for c in (side - 1, side, *columns)),
        ]
        cells = (sheet.get(*place) for place in near)
        labels = [shown(cell) for cell in cells if cell is not None and not is_figure(cell)]
        header = next(filter(None, map(_quantity, [*labels, sheet.name])), None)
        if header is None:
            said = f'Say what this matrix holds: type "{_DAYS.label()}" or "{_COST.label()}" here.'
            self.notes.fault(sheet, top, side, said)
            return
        corner = tokens(shown(sheet.get(top, side) or ""))
        flipped = "from" in corner and "to" in corner[: corner.index("from")]
        unit = f", in {header.unit or 'day'}s" * (header.field is _DAYS)
        direction = "column to each row" if flipped else "row to each column"
        how = f"{header.field.name}{unit}, from each {direction}"
        self.notes.columns.append((f"{sheet.name} {sheet.address(top, side)}", "matrix", how))
        across = [self._name(sheet, top, column, Header(_TO, 0)) for column in columns]
        for row in rows:
            down = self._name(sheet, row, side, Header(_FROM, 0))
            for column, name in zip(columns, across, strict=True):
                cell: Value | None = sheet.get(row, column)
                if down and name and not (down == name and str(cell).strip() in ("x", "X")):
                    value = self.notes.read(way, header, sheet, row, column)
                    value = 0.0 if is_dash(cell) and down != name else value
                    pair = (None, name, down) if flipped else (None, down, name)
                    self._put(pair, header.field.key, value, sheet, row, column)


def _quantity(label: str) -> Header | None:
    """Whether a matrix's label speaks of time, and in which unit, or of cost."""
    words = tokens(label)
    units = {UNITS[word] for word in words if word in UNITS}
    cost = re.search(r"\bcosts?\b|[$€£¥]|成 本", " ".join(words))
    timed = units or re.search(r"\b(times?|duration)\b", " ".join(words))
    if "時間" in label or "时间" in label:
        units = {UNITS[word] for word in tokens(re.sub("[時时][間间]", "", label)) if word in UNITS}
    if bool(cost) == bool(timed) or len(units) > 1:
        return None
    return Header(_COST, 0) if cost else Header(_DAYS, 0, next(iter(units), None))
