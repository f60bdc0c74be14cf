"""Tells the products in a table from its totals, section titles and footnotes."""

import math
import re
from collections.abc import Mapping

from remanelsp.formats.grid import Value
from remanelsp.inputs.locate import REQUIRED
from remanelsp.inputs.notes import Notes
from remanelsp.inputs.table import Table, table_at
from remanelsp.inputs.values import Interpreter, Misread, is_figure, is_nothing, shown

_WORDS = r"(grand |sub[- ]?)?totals?|sum|summe|gesamt|average|mean|[合總总小][計计]|平均"
_TOTAL = re.compile(rf"({_WORDS})\W*", re.IGNORECASE)
_WITH_TOTAL = re.compile(rf"({_WORDS})\b.*|.*\b({_WORDS})\W*", re.IGNORECASE)
_FIGURES = REQUIRED - {"name"}


def product_rows(table: Table, interpreter: Interpreter, notes: Notes) -> list[int]:
    sheet, body = table.sheet, dict(table.body())
    needed = _FIGURES & table.columns.keys()
    filled = {r: sum(is_figure(v[k]) for k in needed & v.keys()) for r, v in body.items()}
    last = max((row for row in body if 2 * filled[row] > len(needed)), default=math.inf)
    products: list[int] = []
    demands: list[float] = []
    since, ended, previous = 0, False, table.bottom
    for row, values in body.items():
        ended |= row > last and row > previous + 1
        previous, demand = row, _demand(table, interpreter, values)
        label = shown(next(iter(sheet.grid.rows[row].values())))
        place = row, min(sheet.grid.rows[row])
        if all(map(is_nothing, values.values())):
            continue
        if not filled[row] and _is_header(table, row, notes):
            continue
        names = [shown(values[key]) for key in ("name", "scenario") if key in values] or [label]
        adds_up = demand > 0 and any(
            math.isclose(demand, total, rel_tol=1e-3)
            for total in _totals(demands, since, any(map(_WITH_TOTAL.fullmatch, names)), values)
        )
        sparse = filled[row] < len(needed)
        if adds_up or any(
            (_TOTAL.fullmatch(name) and sparse)
            or (_WITH_TOTAL.fullmatch(name) and 2 * filled[row] <= len(needed))
            for name in names
        ):
            notes.columns.append(
                (f"{sheet.name} {sheet.address(*place)}", label, "a total: skipped")
            )
            since, ended = len(demands), ended or row > last
        elif (not needed & values.keys() and "source" not in values) or ended:
            notes.warn(
                sheet, *place, f'"{label[:60]}" is skipped: it does not have a product\'s figures.'
            )
        elif table.check_width(row, notes):
            products.append(row)
            demands.append(demand)
    return products


def _totals(
    demands: list[float], since: int, titled: bool, values: Mapping[str, Value]
) -> list[float]:
    """What this row's demand would be if it summed up those above, where it could be doing so."""
    if not demands or not (titled or ("name" not in values and len(demands) > 1)):
        return []
    return [sum(demands), sum(demands[since:]), *[sum(demands) / len(demands)] * titled]


def _demand(table: Table, interpreter: Interpreter, values: Mapping[str, Value]) -> float:
    try:
        return float(interpreter.value(table.header("demand"), values["demand"]) or 0)
    except (KeyError, Misread):
        return 0.0


def _is_header(table: Table, row: int, notes: Notes) -> bool:
    """A header that is printed again is passed over. A different one would change the columns."""
    other = table_at(table.sheet, row, table.vocabulary)
    if len(other.keys) < 3:
        return False
    if other.matches != table.matches:
        fix = "Put all products under one header row, and move other tables to another sheet."
        notes.fault(table.sheet, row, min(other.matches), f"A second table begins here. {fix}")
    return True
