"""Reads the Settings and Holidays sheets, and settings given as text."""

import csv
import re
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from typing import Any

from remanelsp.formats.grid import Book, Percent, Sheet
from remanelsp.inputs.dates import date_order, date_readings
from remanelsp.inputs.headers import Header, Vocabulary, squeezed
from remanelsp.inputs.locate import named
from remanelsp.inputs.notes import FAILED, Names, Notes
from remanelsp.inputs.values import Interpreter, Misread, agreed_mark, shown
from remanelsp.model.checks import range_fault
from remanelsp.model.errors import Fault, InputError
from remanelsp.model.fields import FORMAT_VERSION, HOLIDAY, SETTING_FIELDS, VERSION, Field, Kind
from remanelsp.model.settings import Settings

SETTINGS = Vocabulary(*SETTING_FIELDS, VERSION)
_CALENDAR = ("days_per_year", "days_per_week", "hours_per_day")
_TITLES = {"setting", "settings", "name", "parameter", "option", "設定"}


@dataclass
class Given:
    """The settings that a workbook gives, by field key. Own sequence is still text."""

    values: dict[str, Any] = field(default_factory=dict)
    places: dict[str, tuple[Sheet, int, int]] = field(default_factory=dict)
    headers: dict[str, Header] = field(default_factory=dict)

    def fault(self, key: str, message: str) -> Fault:
        if key in self.places:
            sheet, row, column = self.places[key]
            return sheet.fault(row, column, message)
        return Fault(message)


def from_text(setting: Field, text: str) -> Any:
    """A flag's value. Raises Misread."""
    value = Interpreter().value(Header(setting, 0), text.strip() or None)
    if fault := range_fault(setting, value):
        raise Misread(fault)
    return value


def read_settings(book: Book, overrides: dict[str, Any], notes: Notes) -> Given:
    """A setting in `overrides` is not read at all, so a fault in its cell does no harm."""
    given = Given()
    for sheet in named(book, "Settings"):
        _find(sheet, given, notes)
    cells = [sheet.get(row, column) for sheet, row, column in given.places.values()]
    holidays = [
        c for s in named(book, "Holidays") for r in s.grid.rows.values() for c in r.values()
    ]
    interpreter = Interpreter(Settings(), agreed_mark(cells, None), date_order(cells + holidays))
    for key in sorted(given.places, key=lambda key: key not in _CALENDAR):
        known = given.values | overrides
        calendar = Settings(**{k: known[k] for k in _CALENDAR if known.get(k)})
        if key not in overrides:
            place = given.places[key]
            value = notes.read(replace(interpreter, settings=calendar), given.headers[key], *place)
            if value is not None and value is not FAILED:
                given.values[key] = value
    if (version := given.values.pop("format", 0)) > FORMAT_VERSION:
        said = f"This workbook has format version {version}, from a newer remanelsp. Update it."
        raise InputError([given.fault("format", said)])
    if 0 < (penalty := given.values.get("lost_sale_penalty", 0)) <= 0.02:
        sheet, row, column = given.places["lost_sale_penalty"]
        if not isinstance(cell := sheet.get(row, column), Percent) and "%" not in str(cell):
            said = f"Lost-sale penalty is read as {penalty * 100:g}% of the price."
            notes.warn(sheet, row, column, f"{said} For the whole price, type 100.")
    days = [
        day for sheet in named(book, "Holidays") for day in _holidays(sheet, interpreter, notes)
    ]
    given.values |= {"holidays": tuple(days)} if days else {}
    return given


def _find(sheet: Sheet, given: Given, notes: Notes) -> None:
    sheet.require_whole()
    if any(
        sum(isinstance(c, str) and bool(SETTINGS.match(c)) for c in cells.values()) >= 3
        for cells in sheet.grid.rows.values()
    ):
        sheet = sheet.transposed()  # names across, values under them
    offset = None  # of the column headed Value
    for row, cells in sheet.grid.rows.items():
        texts = {column: shown(cell) for column, cell in cells.items() if isinstance(cell, str)}
        column = next((c for c in list(texts)[:2] if SETTINGS.match(texts[c])), min(cells))
        name, header = shown(cells[column]), SETTINGS.match(texts.get(column, ""))
        if header is None and (
            titled := [c for c in texts if squeezed(texts[c]) in ("value", "值")]
        ):
            offset = titled[0]
            continue
        wide = [right for top, left, _, right in sheet.grid.merged if (top, left) == (row, column)]
        place = offset if offset and offset > column else max(wide, default=column) + 1
        if header is None:
            if place in cells and squeezed(name) not in _TITLES:
                near = SETTINGS.suggest(name)
                hint = f' Did you mean "{near.label()}"?' if near else ""
                notes.warn(sheet, row, column, f'"{name}" is not a setting, and is ignored.{hint}')
        elif header.fault:
            notes.fault(sheet, row, column, header.fault)
        elif (key := header.field.key) not in given.places or _cell(given, key) is None:
            if offset is None and place not in cells:  # an empty column may keep them apart
                place = next((c for c in cells if c > column and len(shown(cells[c])) < 25), place)
            given.places[key], given.headers[key] = (sheet, row, place), header
        elif place in cells and cells[place] != _cell(given, key):
            notes.fault(sheet, row, place, f"{header.field.name} is set twice. Keep one.")


def _cell(given: Given, key: str) -> Any:
    sheet, row, column = given.places[key]
    return sheet.get(row, column)


def warn_of_strays(sheet: Sheet, above: int, notes: Notes) -> None:
    """Settings typed over the product table would otherwise pass unnoticed."""
    for row, cells in sheet.grid.rows.items():
        for column, cell in cells.items() if row < above else ():
            header = SETTINGS.match(cell) if isinstance(cell, str) else None
            if header and column + 1 in cells and header.field.kind is not Kind.CHOICE:
                fix = "Settings are read only from a sheet called Settings."
                notes.warn(sheet, row, column, f'"{shown(cell)}" is ignored here. {fix}')


def _holidays(sheet: Sheet, interpreter: Interpreter, notes: Notes) -> list[date]:
    """A date a row, with any remarks beside it. Two dates in a row are a first and a last day."""
    sheet.require_whole()

    def dated(cell: Any) -> bool:
        return isinstance(cell, datetime) or bool(
            re.fullmatch(r"[3-7]\d{4}", shown(cell)) or date_readings(shown(cell))
        )

    rows = sheet.grid.rows
    found = [(row, column) for row in rows for column, cell in rows[row].items() if dated(cell)]
    titled = [
        (row + 1, c) for row in rows for c, v in rows[row].items() if squeezed(shown(v)) == "date"
    ]
    top, column = min(titled[:1] or found, default=(min(rows, default=0) + 1, 1))
    days = []
    for row in (row for row in rows if row >= top):
        places = [c for c, cell in rows[row].items() if c == column or dated(cell)]
        read = [notes.read(interpreter, Header(HOLIDAY, 0), sheet, row, c) for c in places]
        read = [day for day in read if isinstance(day, date)]
        if len(read) == 2 and 1 < (span := (read[1] - read[0]).days) < 366:
            notes.warn(
                sheet, row, places[0], f"Every day from {read[0]} to {read[1]} is a holiday."
            )
            read = [read[0] + timedelta(days=n) for n in range(span + 1)]
        days += read
    return days


def split_sequence(text: str, names: Names) -> tuple[str, ...]:
    """Names with commas between them, or else whichever usual separator gives known names."""
    options = [next(csv.reader([text], skipinitialspace=True))]
    options += [re.split(mark, text) for mark in (";", "[，、]", "-?>|→", " - ", r"\s+", "-")]
    tidied = [[names.resolve(part.strip()) for part in parts if part.strip()] for parts in options]
    return tuple(
        max(tidied, key=lambda parts: sum(p in names.exact for p in parts) / (len(parts) or 1))
    )
