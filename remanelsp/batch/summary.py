"""What became of each problem in a batch, and the summary sheet that lists them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from remanelsp.model.words import listing
from remanelsp.report.page import (
    DAYS,
    INK,
    SHARE,
    TEXT,
    WHOLE,
    Cell,
    Chart,
    Column,
    Content,
    Page,
    Series,
    amounts,
    result_page,
)

_TOP, _MOST_BARS = 4, 200


@dataclass(frozen=True, kw_only=True)
class BatchRow:
    name: str  # the scenario's, or else the file's
    source: Path
    status: str  # solved, bad input, no plan, failed or interrupted
    fault: str | None = None
    output: Path | None = None
    profit_per_day: float | None = None
    profit_per_year: float | None = None
    gap: float | None = None
    cycle_days: float | None = None
    load: float | None = None
    not_made: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def summary_page(rows: Sequence[BatchRow], notes: Sequence[str]) -> Page:
    solved = sum(row.status == "solved" for row in rows)
    page = result_page("Summary", f"{solved} of {len(rows)} solved.")
    yearly = amounts(row.profit_per_year or 0 for row in rows)
    columns = [
        Column("Name", TEXT),
        Column("Status", TEXT),
        Column("Profit per day", DAYS),
        Column("Profit per year", yearly),
        Column(
            "Gap",
            "0.00%",
            "The most that any plan could still gain, as a share of setup and holding cost.",
        ),
        Column("Cycle (working days)", DAYS),
        Column("Line load", SHARE),
        Column("Notes", WHOLE, "How many warnings the plan's Profit sheet has."),
        Column("Not made", TEXT),
        Column("Fault", TEXT),
        Column("Plan", TEXT),
        Column("Input", TEXT),
    ]
    last = page.table(_TOP, columns, map(_cells, rows))
    for place, row in enumerate(rows, _TOP + 1):
        page.fit_row(place, row.fault or "", page.widths[10])
    for place, note in enumerate(notes, last + 2):
        page.paragraph(place, Cell(note, "note"), 9)
    page.frozen, page.repeated_row = (_TOP + 1, 2), _TOP
    if solved:
        count = min(len(rows), _MOST_BARS)
        part = f" (the first {count})" * (count < len(rows))
        page.charts.append(
            Chart(
                "bars",
                f"Profit per year{part}",
                (last + len(notes) + 3, 1),
                (22, 4 + 0.55 * count),
                [Series((_TOP + 1, 4, _TOP + count, 4), INK, (_TOP, 4))],
                (_TOP + 1, 1, _TOP + count, 1),
                format=yearly,
            )
        )
    return page


def _cells(row: BatchRow) -> list[Content | Cell]:
    link = Cell(row.output.name, "body", TEXT, link=quote(row.output.name)) if row.output else None
    return [
        row.name,
        Cell(row.status, "body", TEXT, None if row.status == "solved" else "F8D7DA"),
        row.profit_per_day,
        row.profit_per_year,
        row.gap,
        row.cycle_days,
        row.load,
        len(row.warnings) or None,
        listing(row.not_made, 1000) or None,
        Cell(row.fault, "note"),
        link,
        row.source.name,
    ]
