"""A sheet as plain data: cells, sizes, rules and charts. Rows and columns count from 1."""

import colorsys
import math
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from typing import Literal

from remanelsp.model.addresses import Area
from remanelsp.model.fields import RESULT_MARK, Field
from remanelsp.model.problem import Problem

Content = str | float | date | datetime | time | None
Style = Literal[
    "plain", "title", "quiet", "heading", "header", "optional", "key", "body", "total", "note",
    "entry",
]  # fmt: skip

TEXT, WHOLE, DAYS, SHARE = "@", "#,##0", "#,##0.00", "0.0%"
INK = "1F3A5F"
_LINE = 15  # points
_PALETTE = "4E79A7 F28E2B 59A14F E15759 B07AA1 76B7B2 EDC948 9C755F FF9DA7 17589B 8CD17D D37295"


@dataclass(frozen=True)
class Cell:
    value: Content
    style: Style = "plain"
    format: str = "General"
    fill: str | None = None
    help: str | None = None
    link: str | None = None
    right: bool = False


@dataclass(frozen=True)
class Series:
    values: Area
    colour: str | None  # None: takes up room, but is not drawn
    name: tuple[int, int] | None = None  # the cell that holds it
    x: Area | None = None
    point_colours: dict[int, str] = field(default_factory=dict)
    markers: bool = False


@dataclass(frozen=True)
class Chart:
    kind: Literal["gantt", "lines", "bars"]
    title: str
    anchor: tuple[int, int]
    size: tuple[float, float]  # centimetres
    series: Sequence[Series]
    categories: Area | None = None
    x_title: str | None = None
    y_title: str | None = None
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    format: str = WHOLE


@dataclass(frozen=True)
class Column:
    title: str
    format: str = "General"
    help: str | None = None


@dataclass
class Page:
    name: str
    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)
    widths: dict[int, float] = field(default_factory=dict)
    heights: dict[int, float] = field(default_factory=dict)
    formats: dict[int, str] = field(default_factory=dict)  # of a column's empty cells
    merged: list[Area] = field(default_factory=list)
    rules: list[tuple[Area, Field]] = field(default_factory=list)  # data validation
    charts: list[Chart] = field(default_factory=list)
    frozen: tuple[int, int] | None = None  # the first cell that scrolls
    repeated_row: int | None = None  # on every printed page
    print_area: Area | None = None
    breaks: list[int] = field(default_factory=list)  # rows after which a printed page ends
    landscape: bool = True
    for_input: bool = False

    def put(self, row: int, cells: Iterable[Cell], column: int = 1) -> None:
        self.cells |= {(row, place): cell for place, cell in enumerate(cells, column)}

    def paragraph(self, row: int, cell: Cell, last: int, first: int = 1) -> None:
        """Text across several columns, in a row tall enough for it. Set the widths first."""
        self.cells[row, first] = cell
        if last > first:
            self.merged.append((row, first, row, last))
        self.fit_row(
            row, str(cell.value), sum(self.widths.get(c, 9) for c in range(first, last + 1))
        )

    def fit_row(self, row: int, text: str, width: float) -> None:
        height = min(409, _LINE * wrapped_lines(text, width) + 3)
        self.heights[row] = max(self.heights.get(row, 0), height)

    def table(
        self,
        top: int,
        columns: Sequence[Column],
        rows: Iterable[Sequence[Content | Cell]],
        total: Sequence[Content] | None = None,
    ) -> int:
        """Headers and rows, in columns wide enough for them. Returns the last row."""
        last = top
        for last, values in enumerate([*rows, *[total] * bool(total)], top + 1):
            style: Style = "total" if values is total else "body"
            for place, (column, value) in enumerate(zip(columns, values or (), strict=True), 1):
                cell = value if isinstance(value, Cell) else Cell(value, style, column.format)
                self.cells[last, place] = cell
                self.widen(place, _shown_width(cell) + 3)
        for place, column in enumerate(columns, 1):
            right = column.format not in (TEXT, "General")
            self.cells[top, place] = Cell(column.title, "header", help=column.help, right=right)
            self.widen(place, max(map(len, column.title.split())) + 4)
            self.widen(place, len(column.title) / 3 + 4)
            self.fit_row(top, column.title, self.widths[place] - 2)
        return last

    def widen(self, column: int, width: float) -> None:
        self.widths[column] = max(self.widths.get(column, 9), min(width, 60))


def result_page(name: str, about: str) -> Page:
    """Cell A2 marks the sheet as one that a later solve may replace."""
    page = Page(name)
    page.put(1, [Cell(name, "title")])
    page.put(2, [Cell(f"{RESULT_MARK} {about}", "quiet")])
    page.heights[1] = 28
    return page


def result_names(name: str) -> Iterator[str]:
    """The names that a result sheet tries in turn, when the user has a sheet of that name."""
    yield from (name, f"{name} (plan)")
    yield from (f"{name} (plan {n})" for n in range(2, 1000))


def text_width(text: str) -> int:
    wide = 0 if text.isascii() else sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide


def wrapped_lines(text: str, width: float) -> int:
    lines = 0
    for paragraph in text.split("\n"):
        lines, used = lines + 1, -1
        for word in paragraph.split():
            used += 1 + text_width(word)
            if used > width:
                lines, used = lines + math.ceil(text_width(word) / width), text_width(word)
    return lines


def _shown_width(cell: Cell) -> float:
    if isinstance(cell.value, int | float):
        decimals = len(cell.format.partition(".")[2])
        return len(f"{cell.value * (100 if '%' in cell.format else 1):,.{decimals}f}") * 1.1
    if isinstance(cell.value, date):
        return len(cell.format)
    return text_width(str(cell.value or "")) * 1.05


def amounts(values: Iterable[float]) -> str:
    """A number format with as many decimals as figures of this size deserve."""
    largest = max(map(abs, values), default=0)
    return WHOLE if largest >= 1000 or not largest else DAYS if largest >= 1 else "0.0000"


def product_colours(problem: Problem) -> dict[str, str]:
    colours = _PALETTE.split()
    for n in range(len(colours), len(problem.products)):
        rgb = colorsys.hls_to_rgb(n * 0.618034 % 1, 0.4 + n % 3 * 0.1, 0.45 + n % 2 * 0.2)
        colours.append("".join(f"{round(255 * part):02X}" for part in rgb))
    return {
        product.name: colour for product, colour in zip(problem.products, colours, strict=False)
    }


def product_cells(problem: Problem) -> dict[str, Cell]:
    """Each name on a tint of its product's colour."""

    def tint(colour: str) -> str:
        return "".join(f"{round(part * 0.4 + 153):02X}" for part in bytes.fromhex(colour))

    colours = product_colours(problem).items()
    return {name: Cell(name, "body", TEXT, tint(colour)) for name, colour in colours}
