"""Finds a table's header row and works out what each column is."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from remanelsp.formats.grid import Sheet, Value
from remanelsp.inputs.headers import Header, Vocabulary, is_unit
from remanelsp.inputs.notes import Notes
from remanelsp.inputs.values import is_dash, is_figure, shown
from remanelsp.model.fields import Kind
from remanelsp.model.words import quoted

_MOST_TEXTS = 20_000  # cells to look through for a header


@dataclass
class Table:
    sheet: Sheet
    vocabulary: Vocabulary
    top: int  # the header row
    bottom: int  # the same, or the row of units under it
    titles: dict[int, str]
    matches: dict[int, Header]
    columns: dict[str, int] = field(default_factory=dict)  # by field key, once chosen

    @property
    def keys(self) -> set[str]:
        return {header.field.key for header in self.matches.values()}

    def header(self, key: str) -> Header:
        return self.matches[self.columns[key]]

    def body(self) -> Iterator[tuple[int, dict[str, Value]]]:
        """Each row that has something in a chosen column, by field key."""
        for row, cells in self.sheet.grid.rows.items():
            values = {key: cells[column] for key, column in self.columns.items() if column in cells}
            if row > self.bottom and values:
                yield row, values

    def numeric_cells(self) -> Iterator[Value]:
        keys = [key for key in self.columns if self.header(key).field.numeric]
        return (values[key] for _, values in self.body() for key in keys if key in values)

    def choose_columns(self, notes: Notes) -> None:
        """One column for each field. Everything else is listed as ignored."""
        self.sheet.require_whole()
        rivals = defaultdict(list)
        for column, header in sorted(self.matches.items(), key=lambda item: item[1].rank):
            rivals[header.field.key].append(column)
        for key, (first, *others) in rivals.items():
            self.columns.setdefault(key, first)
            for other in others if key != "name" else ():
                both = f'"{self.titles[other]}" and "{self.titles[first]}" ({self._at(first)})'
                said = f"{both} both look like {self.matches[first].field.name}"
                if (self.matches[other].rank == 0) == (self.matches[first].rank == 0):
                    notes.fault(self.sheet, self.top, other, f"{said}. Rename or delete one.")
                else:
                    notes.warn(self.sheet, self.top, other, f"{said}. The second is used.")
        ignored = []
        for column, title in self.titles.items():
            how = "ignored"
            if column in self.columns.values():
                how = _described(self.matches[column])
                if fault := self.matches[column].fault:
                    notes.fault(self.sheet, self.top, column, fault)
            elif (near := self.vocabulary.suggest(title)) and near.key not in self.columns:
                hint = f'The column "{title}" is ignored. Did you mean "{near.label()}"?'
                notes.warn(self.sheet, self.top, column, hint)
            else:
                ignored.append(title)
            notes.columns.append((f"{self.sheet.name} {self._at(column)}", title, how))
        if ignored:
            notes.warnings.append(f"{self.sheet.name}: ignored columns: {quoted(ignored, 30)}.")
        self._fill_merged()

    def _at(self, column: int) -> str:
        return self.sheet.address(self.top, column)

    def _fill_merged(self) -> None:
        """A cell merged over several rows speaks for each of them."""
        rows = self.sheet.grid.rows
        for top, left, bottom, _ in self.sheet.grid.merged:
            value = self.sheet.get(top, left)
            if top > self.bottom and value is not None and left in self.columns.values():
                for row in range(top + 1, min(bottom, max(rows)) + 1):
                    if row in rows:
                        rows[row].setdefault(left, value)

    def check_width(self, row: int, notes: Notes) -> bool:
        """In a text file, a line with more fields than the header has slipped sideways."""
        grid = self.sheet.grid
        if self.sheet.flipped or not grid.widths:
            return True
        width, widths = grid.widths[self.top], grid.widths
        beside = [widths[near] for near in (row - 1, row + 1) if near in widths and near > self.top]
        spilled = max(grid.rows[row]) > width or any(w != widths[row] for w in beside)
        if widths[row] > width and spilled:
            notes.fault(
                self.sheet,
                row,
                width + 1,
                f"This line has {widths[row]} fields, and the header has {width}. Put quotation "
                "marks around any name or number that holds the separator.",
            )
            return False
        return True


def _described(header: Header) -> str:
    kind, unit = header.field.kind, header.unit or "day"
    assumed = "" if header.unit else " (the header gives no unit)"
    if kind in (Kind.RATE, Kind.HOLDING):
        return f"{header.field.name}, per {unit}{assumed}"
    if kind is Kind.DURATION:
        return f"{header.field.name}, in {unit}s{assumed}; 1:30 means hours and minutes"
    return header.field.name + ", in percent" * header.percent


def _texts(sheet: Sheet, row: int) -> dict[int, str]:
    cells = sheet.grid.rows.get(row, {})
    return {column: " ".join(shown(cell).split()) for column, cell in cells.items() if shown(cell)}


def _matched(vocabulary: Vocabulary, titles: dict[int, str]) -> dict[int, Header]:
    matches = {c: header for c, title in titles.items() if (header := vocabulary.match(title))}
    # A lone letter means a symbol only among other symbols.
    symbols = sum(header.symbolic for header in matches.values())
    return {
        column: header
        for column, header in matches.items()
        if not header.symbolic
        or symbols >= 3
        or not titles[column].isascii()
        or header.field.key == "name"
    }


def table_at(sheet: Sheet, row: int, vocabulary: Vocabulary) -> Table:
    """The table whose header is this row, with a second row of words or units if it has one."""
    titles = _texts(sheet, row)
    table = Table(sheet, vocabulary, row, row, titles, _matched(vocabulary, titles))
    below = {c: t for c, t in _texts(sheet, row + 1).items() if not is_dash(t)}
    if not below or any(is_figure(sheet.grid.rows[row + 1][column]) for column in below):
        return table
    joined = dict(titles)
    for column, text in below.items():
        title = titles.get(column, "")
        options = [f"{title} {text}".strip(), f"{title} ({text})", text]
        joined[column] = next((o for o in options if vocabulary.match(o)), options[0])
    matches = _matched(vocabulary, joined)
    units = [text for text in below.values() if is_unit(text)]
    if len(matches) > len(table.matches) or 2 * len(units) > len(below):
        return Table(sheet, vocabulary, row, row + 1, dict(sorted(joined.items())), matches)
    return table


def best_table(sheet: Sheet, vocabulary: Vocabulary, least: int) -> Table | None:
    """The first of the header rows that name the most fields, and at least `least`."""
    best, seen = None, 0
    for row, cells in sheet.grid.rows.items():
        texts = [cell for cell in cells.values() if isinstance(cell, str) and not cell[0].isdigit()]
        if len(texts) >= least and sum(bool(vocabulary.match(text)) for text in texts[:300]) >= 2:
            table = table_at(sheet, row, vocabulary)
            if len(table.keys) >= (len(best.keys) + 1 if best else least):
                best = table
        seen += len(texts[:300])
        if seen > _MOST_TEXTS or (best and row > best.top + 50):
            break
    return best
