"""The reader run backwards: what to type under a company's header to be read as a given value.

Headers and number formats can both carry units and scales. Asking the reader what it makes of a
figure keeps that knowledge in one place.
"""

import math
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from typing import Any

from remanelsp.formats.grid import formatted
from remanelsp.inputs.headers import Header
from remanelsp.inputs.values import Interpreter, Misread
from remanelsp.model.fields import Kind
from remanelsp.model.settings import Settings
from remanelsp.report.page import TEXT
from remanelsp.report.template import entry
from remanelsp.workbook.company.book import Unfit
from remanelsp.workbook.company.tables import Entries

CLOSE = 1e-10  # the reader keeps twelve digits
_PERCENT, _GENERAL = "0.0#%", "General"
_DOUBTFUL_SHARE = 0.01  # typed as 1 or less under a % header, it might be meant as a fraction
_ROUND_DIGITS = 6, 9, 11
_CORRECTIONS = 3
_TIME_FORMATS = {Kind.DATE: "yyyy-mm-dd", Kind.MOMENT: "yyyy-mm-dd hh:mm", Kind.CLOCK: "hh:mm"}


def entries(header: Header, values: Sequence[Any], own_format: str, settings: Settings) -> Entries:
    """The template's own number format is kept if the values can be read through it."""
    field = header.field
    if not field.numeric:
        typed = [None if value is None else entry(field, value, None, settings) for value in values]
        return Entries(typed, _format_of_words(field.kind, typed, own_format))
    formats = [_GENERAL]
    if own_format != TEXT and isinstance(formatted(1.0, own_format), float):
        formats.insert(0, own_format)
    if field.kind is Kind.SHARE and own_format == _GENERAL and not header.percent:
        formats.insert(0, _PERCENT)
    doubtful = any(0 < (value or 0) <= _DOUBTFUL_SHARE for value in values)
    if header.percent and doubtful and field.kind is Kind.SHARE:
        formats.insert(0, _PERCENT)
    for code in formats:
        try:
            return Entries(_figures(header, values, code, settings), code)
        except Misread:
            continue
    raise Unfit(f"its {field.name} is in a form that cannot hold these figures")


def _format_of_words(kind: Kind, values: Sequence[Any], own_format: str) -> str:
    if kind in (Kind.NAME, Kind.NAMES):
        return TEXT
    if kind not in _TIME_FORMATS:
        return own_format
    if kind is Kind.MOMENT and not any(isinstance(value, datetime) for value in values):
        kind = Kind.DATE
    fits = isinstance(formatted(0.5, own_format), timedelta if kind is Kind.CLOCK else datetime)
    if fits and (kind is not Kind.MOMENT or "h" in own_format):
        return own_format
    return _TIME_FORMATS[kind]


def _figures(
    header: Header, values: Sequence[float | None], code: str, settings: Settings
) -> list[float | None]:
    interpreter = Interpreter(settings)

    def read(typed: float) -> float:
        return float(interpreter.value(header, formatted(typed, code)))

    one = read(1.0)
    return [None if value is None else _typed(value, value / one, read) for value in values]


def _typed(value: float, estimate: float, read: Callable[[float], float]) -> float:
    """The figure with the fewest digits that is read as the value. Raises Misread."""
    for digits in _ROUND_DIGITS:
        if read(rounded := float(f"{estimate:.{digits}g}")) == value:
            return rounded
    for _ in range(_CORRECTIONS):
        if (found := read(estimate)) in (value, 0):
            break
        estimate *= value / found
    if not math.isclose(read(estimate), value, rel_tol=CLOSE):
        raise Misread
    return estimate
