"""Reads the product table."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import Any

from remanelsp.formats.grid import Percent
from remanelsp.inputs.headers import Header
from remanelsp.inputs.notes import FAILED, Names, Notes
from remanelsp.inputs.numbers import decimal_marks, spelling
from remanelsp.inputs.rows import product_rows
from remanelsp.inputs.table import Table
from remanelsp.inputs.values import Interpreter, agreed_mark, is_dash, is_nothing, shown
from remanelsp.model import checks
from remanelsp.model.fields import MOST_PRODUCTS, PRODUCT, PRODUCT_FIELDS, RETURN_KEYS
from remanelsp.model.settings import Settings
from remanelsp.model.words import figure, quoted

Record = dict[str, Any]  # by field key; a value that could not be read is absent


class ProductReader:
    """Faults of the whole table go to `notes`; `read` gives those of one scenario's rows."""

    def __init__(self, table: Table, settings: Settings, notes: Notes) -> None:
        self.table, self.sheet = table, table.sheet
        self.families: dict[str, str] = {}  # each as it is first spelt, whatever the letter case
        self._choose_name()
        table.choose_columns(notes)
        self._check_columns(notes)
        cells = [cell for cell in table.numeric_cells() if isinstance(cell, str)]
        self.interpreter = Interpreter(settings, agreed_mark(cells, table.sheet.decimal))
        self._by_column: dict[str, Interpreter] = {}  # where the table mixes decimal marks
        self.scenarios = self._group(product_rows(table, self.interpreter, notes), notes)
        for _, values in table.body() if "family" in table.columns else ():
            if not is_nothing(family := values.get("family")):
                self.families.setdefault(Names.key(shown(family or "")), shown(family or ""))
        self._check_spellings(cells, notes)

    def _choose_name(self) -> None:
        """Of a code column and a name column, take the one that the sources refer to."""
        table = self.table
        by_key = defaultdict(list)
        for column, header in sorted(table.matches.items(), key=lambda item: item[1].rank):
            by_key[header.field.key].append(column)
        if len(by_key["name"]) > 1 and by_key["source"]:
            rows = [cells for row, cells in self.sheet.grid.rows.items() if row > table.bottom]

            def texts(column: int) -> set[str]:
                return {shown(cells[column]) for cells in rows if column in cells}

            sources = texts(by_key["source"][0])
            table.columns["name"] = max(by_key["name"], key=lambda c: len(sources & texts(c)))

    def _check_columns(self, notes: Notes) -> None:
        table = self.table
        needed = [field for field in PRODUCT_FIELDS if field.required]
        if any(not is_nothing(values.get("source")) for _, values in table.body()):
            needed.append(PRODUCT["return_fraction"])
        for field in needed:
            if field.key not in table.columns:
                spare = (c for c in table.titles if c not in table.columns.values())
                near = next(
                    (c for c in spare if table.vocabulary.suggest(table.titles[c]) is field), 0
                )
                fix = f'Is it "{table.titles[near]}"? Then rename that.' if near else "Add it."
                said = f'There is no column "{field.label()}". {fix}'
                notes.fault(self.sheet, table.top, near or max(table.titles) + 1, said)

    def _group(self, rows: list[int], notes: Notes) -> dict[str | None, list[int]]:
        column = self.table.columns.get("scenario", 0)
        if not rows and not notes.faults:
            said = "There are no products. Type one a row, under the headers."
            notes.fault(self.sheet, self.table.bottom + 1, min(self.table.columns.values()), said)
        if not any(self.sheet.get(row, column) is not None for row in rows):
            return {None: rows}
        groups: dict[str | None, list[int]] = defaultdict(list)
        for row in rows:
            cell = self.sheet.get(row, column)
            # A month is a natural name for a scenario, and spreadsheets make dates of months.
            name = shown(cell) if isinstance(cell, datetime) else None
            name = name or notes.read(
                self.interpreter, self.table.header("scenario"), self.sheet, row, column
            )
            if name is None:
                notes.fault(self.sheet, row, column, "Scenario is blank. Name it on every row.")
            elif name is not FAILED:
                groups[name].append(row)
        return dict(groups) or {None: []}

    def _check_spellings(self, cells: list[str], notes: Notes) -> None:
        table, found = self.table, [s for cell in cells if (s := spelling(cell))]
        if len(currencies := sorted({s.currency for s in found if s.currency})) > 1:
            said = f"the figures are in {quoted(currencies)}, and are read as one currency"
            notes.warnings.append(f"{self.sheet.name}: {said}.")
        if len(decimal_marks(cells)) > 1:
            said = "some numbers have a decimal point and some a decimal comma"
            notes.warnings.append(f"{self.sheet.name}: {said}. Each column is read as it stands.")
            for key in table.columns:
                mark = agreed_mark((values.get(key) for _, values in table.body()), None)
                self._by_column[key] = replace(self.interpreter, decimal=mark)
        elif self.interpreter.decimal is None and any(s.ambiguous for s in found):
            # The numbers alone do not tell. The figures may still make sense only one way.
            rows = next(iter(self.scenarios.values()))
            tried = [replace(self.interpreter, decimal=mark) for mark in ".,"]
            sound = [way for way in tried if not self.read(rows, way)[1].faults]
            if len(sound) == 1:
                self.interpreter = sound[0]
                example = next(c for c in cells if (s := spelling(c)) and s.ambiguous)
                value = sound[0].value(Header(PRODUCT["price"], 0), example)
                said = f'"{example}" is read as {value:.12g}, the only way that the figures fit'
                notes.warnings.append(f"{self.sheet.name}: {said}.")
        if "return_fraction" in table.columns and table.header("return_fraction").percent:
            self._check_percent_header(notes)

    def _check_percent_header(self, notes: Notes) -> None:
        column, header = self.table.columns["return_fraction"], self.table.header("return_fraction")
        plain = {}
        for row in (row for rows in self.scenarios.values() for row in rows):
            cell = self.sheet.get(row, column)
            value = Notes().read(self.interpreter, header, self.sheet, row, column)
            if (
                value
                and value is not FAILED
                and not isinstance(cell, Percent)
                and "%" not in str(cell)
            ):
                plain[row] = value * 100
        if plain and max(plain.values()) <= 1:
            row, value = next(iter(plain.items()))
            either = f"{value:g}% or {value * 100:g}%"
            said = (
                f"Return fraction is {value:g} under a header in percent, so it could be {either}."
            )
            notes.fault(self.sheet, row, column, f"{said} Type the figures with their % sign.")

    def read(self, rows: list[int], way: Interpreter | None = None) -> tuple[list[Record], Notes]:
        notes, table = Notes(), self.table
        if len(rows) > MOST_PRODUCTS:
            records: list[Record] = [{}] * len(rows)
        else:
            records = [self._record(row, way or self.interpreter, notes) for row in rows]
            self._link_sources(records, rows, notes)
            for record, row in zip(records, rows, strict=True):
                self._complete(record, row, notes)
        for index, key, message in checks.product_findings(records):
            column = table.columns.get(key, min(table.columns.values()))
            if "name" in table.columns or key != "source":
                notes.fault(self.sheet, rows[index], column, message)
        if not notes.faults:
            self._warn_of_slips(records, rows, notes)
        return records, notes

    def _record(self, row: int, interpreter: Interpreter, notes: Notes) -> Record:
        record: Record = {"source": None}
        for key, column in self.table.columns.items():
            header, cell = self.table.header(key), self.sheet.get(row, column)
            # Tables fill a regular product's return columns with zeros.
            unused = (
                key == "consumption" and cell is not None and re.fullmatch("0[.,]?0*", shown(cell))
            )
            if key == "scenario" or header.fault or unused:
                record |= {key: 0.0} if unused else {}
                continue
            way = self._by_column.get(key, interpreter)
            value = notes.read(way, header, self.sheet, row, column)
            if value is None and header.field.required:
                fix = "Type it, or 0 if there is none." if header.field.numeric else "Type a name."
                state = "blank" if cell is None else f'"{shown(cell)}"'
                fix = "Type it." if header.field.positive else fix
                notes.fault(self.sheet, row, column, f"{header.field.name} is {state}. {fix}")
            elif value is FAILED:
                record.pop(key, None)
            elif key == "family" and not is_nothing(cell):
                record[key] = self.families.setdefault(Names.key(value), value)
            elif key != "family" and value is not None:
                record[key] = value
        return record

    def _link_sources(self, records: list[Record], rows: list[int], notes: Notes) -> None:
        names = Names([record["name"] for record in records if "name" in record])
        for record in records:
            if source := record.get("source"):
                blank = source not in names and (is_nothing(source) or source == "0")
                record["source"] = None if blank else names.resolve(source)
        linked = "source" in self.table.columns or any(map(checks.is_remanufactured, records))
        if linked or len(names.exact) != len(records):
            return
        # The thesis's layout has no such column: product n + i is made from product i.
        numbered = all(record["name"].isdecimal() for record in records)
        ordered = sorted(records, key=lambda r: int(r["name"])) if numbered else records
        returns = [any(r.get(key) for key in RETURN_KEYS if key != "consumption") for r in ordered]
        half = len(ordered) // 2
        if half and returns == [False] * half + [True] * half:
            for regular, remanufactured in zip(ordered[:half], ordered[half:], strict=True):
                remanufactured["source"] = regular["name"]
            notes.warnings.append(
                f"{self.sheet.name}: there is no Remanufactured from column, so the second half of "
                f'the products is made from the first, in order: "{ordered[half]["name"]}" from '
                f'"{ordered[0]["name"]}", and so on.'
            )

    def _complete(self, record: Record, row: int, notes: Notes) -> None:
        column = self.table.columns.get("return_fraction")
        if not checks.is_remanufactured(record):
            record.pop("consumption", None)
        elif record.get("returns_per_day"):
            return
        elif column is None and "source" not in self.table.columns:
            notes.fault(self.sheet, row, 1, 'There is no column "Return fraction". Add it.')
        elif column and is_nothing(cell := self.sheet.get(row, column)) and not is_dash(cell):
            said = (
                "Return fraction is blank. Type the share of the source's demand that comes back."
            )
            notes.fault(self.sheet, row, column, said)

    def _warn_of_slips(self, records: list[Record], rows: list[int], notes: Notes) -> None:
        """One warning for each kind of slip, at its first cell."""
        slips = defaultdict(list)
        made = [record for record in records if record.get("source")]
        common = {
            key for key in RETURN_KEYS if sum(key in r for r in made) >= max(2, len(made) - 1)
        }
        for record, row in zip(records, rows, strict=True):
            for key, message in _slips(record):
                slips[key].append((row, message))
            for key in common - record.keys() if record.get("source") else ():
                if self.sheet.get(row, self.table.columns[key]) is None:
                    default = int(key == "consumption")
                    slips[key].append(
                        (row, f"{PRODUCT[key].name} is blank, and is read as {default}.")
                    )
        for key, ((row, message), *more) in sorted(slips.items()):
            others = f" The same goes for {len(more)} more." * bool(more)
            notes.warn(self.sheet, row, self.table.columns[key], message + others)


def _slips(record: Record) -> Iterator[tuple[str, str]]:
    price, check = record.get("price", 0), "Check the unit in the header."
    for key in ("holding_cost", "raw_holding_cost"):
        if 0 < price < 10 * record.get(key, 0):
            said = f"{PRODUCT[key].name} is {figure(record[key])} a day"
            yield key, f"{said}, above a tenth of the price. Is it per year? {check}"
    if record.get("setup_days", 0) > 5:
        yield (
            "setup_days",
            f"Setup time is {figure(record['setup_days'])} days. Is it in hours? {check}",
        )
    if record.get("source") and 0 < record.get("consumption", 1) < 1:
        said = (
            f"Consumption is {figure(record['consumption'])}: less than one return for each unit."
        )
        yield "consumption", f"{said} If this is a yield, type 1 divided by it."
