"""The rules of a valid problem, for typed objects and for half-read sheets alike.

Rows are mappings from field key to value. A value that could not be read is absent, and the rules
that need it stay silent, so that one slip gives one message.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, datetime, time
from difflib import get_close_matches
from typing import Any

from remanelsp.model.fields import MOST_PRODUCTS, PRODUCT, RETURN_KEYS, Field, Kind
from remanelsp.model.words import figure, quoted

MOST_HINTS = 30  # looking for a close name among a thousand is slow

Row = Mapping[str, Any]
Finding = tuple[int, str, str]  # row index, field key, message


def range_fault(field: Field, value: Any) -> str | None:
    if value is None or field.accepts(value):
        return None
    shown = repr(value)
    if isinstance(value, int | float):
        shown = figure(value * (100 if field.kind is Kind.PERCENT else 1), 10)
        if field.kind is Kind.SHARE and 1 < value <= 100:
            fix = f"For {shown} percent, type {shown}% or {value / 100:g}."
            return f"{field.name} is {shown}, but must be {field.allowed}. {fix}"
        if field.kind is Kind.PERCENT and field.accepts(value * 100):
            return f"{field.name} is {shown}%. For {value * 10_000:g} percent, type that number."
        if field.key == "stock_on_hand" and value < 0:
            fix = "Type 0, and add what is owed to that product's first order yourself."
            return f"{field.name} is {shown}, but orders cannot start from a backlog. {fix}"
    return f"{field.name} is {shown}. Make it {field.allowed}."


def suggestion(name: str, known: Collection[str]) -> str:
    """` Did you mean …?` when a known name is close, or else nothing."""
    folded = {other.casefold(): other for other in known}
    padded = [other for other in folded if other.lstrip("0") == name.casefold().lstrip("0")]
    close = padded or get_close_matches(name.casefold(), folded, n=1, cutoff=0.7)
    return f' Did you mean "{folded[close[0]]}"?' if close else ""


def product_findings(rows: Sequence[Row]) -> Iterator[Finding]:
    if len(rows) > MOST_PRODUCTS:
        limit = f"There are {len(rows):,} products, and the limit is {MOST_PRODUCTS:,}."
        yield MOST_PRODUCTS, "name", f"{limit} Plan each line on its own."
        return
    by_name: dict[str, Row] = {}
    for index, row in enumerate(rows):
        name = row.get("name")
        if name in by_name:
            yield index, "name", f'"{name}" is listed twice. Delete or rename one of the rows.'
        elif name is not None:
            by_name[name] = row
        yield from ((index, key, message) for key, message in _row_findings(row))
    yield from _source_findings(rows, by_name)


def _row_findings(row: Row) -> Iterator[tuple[str, str]]:
    sound = {}
    for key, value in row.items():
        if key in PRODUCT and (message := range_fault(PRODUCT[key], value)):
            yield key, message
        elif value is not None:
            sound[key] = value
    if "production_rate" in sound and sound["production_rate"] <= sound.get("demand", 0):
        yield (
            "production_rate",
            f"Production rate is {figure(sound['production_rate'], 6)} a day, which is not above "
            f"the demand of {figure(sound['demand'], 6)} a day. Check both, and their units.",
        )
    if "max_lot" in sound and sound["max_lot"] < sound.get("min_lot", 0):
        yield (
            "max_lot",
            f'No plan exists: the Max lot of "{row.get("name")}" is {figure(sound["max_lot"], 6)}, '
            f"below its Min lot of {figure(sound['min_lot'], 6)}. Change one of them.",
        )
    elif "max_lot" in sound and "lot_multiple" in sound:
        yield from _multiple_findings(sound)
    yield from _return_findings(row, sound)


def _multiple_findings(sound: Row) -> Iterator[tuple[str, str]]:
    multiple, least, most = sound["lot_multiple"], sound.get("min_lot", 0), sound["max_lot"]
    smallest = multiple * max(1, math.ceil(least / multiple - 1e-9))
    if smallest > most * (1 + 1e-9):
        limits = f"at or below its Max lot of {figure(most, 6)}"
        if least:
            limits = f"from its Min lot of {figure(least, 6)} to its Max lot of {figure(most, 6)}"
        yield (
            "lot_multiple",
            f'The Lot multiple of "{sound.get("name")}" is {figure(multiple, 6)}, and no whole '
            f"number of these is {limits}. Raise Max lot to {figure(smallest, 6)}, or change the "
            "multiple.",
        )


def _return_findings(row: Row, sound: Row) -> Iterator[tuple[str, str]]:
    name, counted = row.get("name"), sound.get("returns_per_day")
    if counted and (row.get("source") or sound.get("return_fraction")):
        other = "Remanufactured from" if row.get("source") else "a Return fraction"
        yield (
            "returns_per_day",
            f'"{name}" has Returns of {figure(counted, 6)} a day, and {other} too. Keep one way: '
            "Returns alone, or Remanufactured from with a Return fraction.",
        )
    regular = "source" in row and row["source"] is None and not row.get("returns_per_day")
    keys = [key for key in (*RETURN_KEYS, "returns_on_hand") if key != "consumption"]
    if regular and (used := [key for key in keys if sound.get(key)]):
        yield (
            "returns_on_hand" if used[0] == "returns_on_hand" else "source",
            f'"{name}" has {PRODUCT[used[0]].name} {sound[used[0]]:g}, but Remanufactured from is '
            "blank. Name the regular product whose returns it is made from, or give its Returns "
            "(units/day), or clear its return figures.",
        )


def is_remanufactured(row: Row) -> bool:
    return bool(row.get("source") or row.get("returns_per_day"))


def _source_findings(rows: Sequence[Row], by_name: Mapping[str, Row]) -> Iterator[Finding]:
    takers, hints = defaultdict(list), iter(range(MOST_HINTS))
    for index, row in enumerate(rows):
        source = row.get("source")
        if source is None:
            continue
        said = f'Remanufactured from is "{source}"'
        if source not in by_name:
            hint = suggestion(source, by_name if next(hints, None) is not None else ())
            hint = hint or " Use a name from the Product column."
            yield index, "source", f"{said}, but there is no such product.{hint}"
        elif is_remanufactured(by_name[source]):
            fix = "Name a regular product, or clear the cell if this one is regular."
            yield index, "source", f"{said}, which is itself remanufactured. {fix}"
        elif PRODUCT["return_fraction"].accepts(row.get("return_fraction")):
            takers[source].append(index)
    for source, indexes in takers.items():
        total = sum(rows[index]["return_fraction"] for index in indexes)
        if total > 1 + 1e-9:
            names = quoted(str(rows[index].get("name")) for index in indexes)
            yield (
                indexes[-1],
                "return_fraction",
                f'The return fractions of {names} add up to {total:.1%} of "{source}". '
                "Lower them to 100% or less in all.",
            )


def unknown_name(label: str, name: str, known: Collection[str], what: str) -> str | None:
    if name in known:
        return None
    hint = suggestion(name, known) or " Use a name from the Products sheet."
    return f'{label} names "{name}", but there is no such {what}.{hint}'


def sequence_faults(sequence: Sequence[str], rows: Sequence[Row]) -> Iterator[str]:
    names = {row["name"] for row in rows if row.get("name")}
    for name in dict.fromkeys(sequence):
        if message := unknown_name("Own sequence", name, names, "product"):
            yield message
    needed = [
        row
        for row in rows
        if row.get("demand") and (not is_remanufactured(row) or row.get("must_make"))
    ]
    if missing := [r["name"] for r in needed if r.get("name") and r["name"] not in sequence]:
        yield f"Own sequence leaves out {quoted(missing)}, which must be made. Add a run of each."


def set_up_fault(name: str | None, names: Collection[str]) -> str | None:
    return None if name is None else unknown_name("Set up for", name, names, "product")


def downtime_fault(start: object, end: object) -> str | None:
    if not isinstance(start, date) or not isinstance(end, date):
        return f"Downtime is from {start!r} to {end!r}. Give two dates, or dates with times."
    if any(isinstance(moment, datetime) and moment.tzinfo for moment in (start, end)):
        return f"Downtime from {start} has a time zone. Give the line's local time, without one."
    first = start if isinstance(start, datetime) else datetime.combine(start, time.min)
    last = end if isinstance(end, datetime) else datetime.combine(end, time.max)
    if last <= first:
        return f"Downtime ends at {end}, which is not after its start at {start}. Check both."
    return None


def undated_fault(downtime: Collection[object], start_date: date | None) -> str | None:
    if downtime and start_date is None:
        return "Downtime has dates, so the plan needs them too. Set a Start date (--start)."
    return None


def cycle_fault(fixed: float | None, longest: float | None) -> str | None:
    if fixed and longest and fixed > longest:
        return (
            f"Fixed cycle is {figure(fixed, 6)} days, above the Longest cycle of "
            f"{figure(longest, 6)}. Clear one of them."
        )
    return None
