"""Puts result sheets into a workbook that is open in Excel.

They are drawn to a temporary file, exactly as in file mode, and Excel copies them from there. So
no text is ever parsed as a number or a formula, and the two modes cannot drift apart.
"""

import re
import tempfile
import uuid
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from remanelsp.excel.reading import (
    ON_MAC,
    each_cell,
    filled_blocks,
    holds_results,
    is_visible,
    native,
)
from remanelsp.model.addresses import span
from remanelsp.report.page import Page, result_names
from remanelsp.workbook.render import rendered


@contextmanager
def _temporary(data: bytes, name: str) -> Iterator[str]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, f"{name}.xlsx")
        path.write_bytes(data)
        yield str(path)


def open_as_new(app: Any, data: bytes, name: str) -> None:
    """A new, unsaved workbook with this content."""
    if ON_MAC:
        path = Path(tempfile.mkdtemp(), f"{name} {uuid.uuid4().hex[:4]}.xlsx")
        path.write_bytes(data)
        app.books.open(str(path))
    else:
        with _temporary(data, name) as template:
            app.api.Workbooks.Add(template)


@contextmanager
def _undisturbed(app: Any) -> Iterator[None]:
    with ExitStack() as restore:
        switches = "screen_updating", "display_alerts", "enable_events"
        for switch in switches if ON_MAC else ("interactive", *switches):
            restore.callback(setattr, app, switch, getattr(app, switch))
            setattr(app, switch, False)
        yield


class Publisher:
    """Replaces earlier results in place, so that formulas that point at them keep working."""

    def __init__(self, book: Any, pages: Sequence[Page]) -> None:
        self.book, self.pages = book, pages
        self._earlier = {sheet.name: sheet for sheet in book.sheets if holds_results(sheet)}
        # Worksheets leave out chart sheets, whose names are taken too.
        names = [s.name for s in book.sheets] if ON_MAC else [s.Name for s in book.api.Sheets]
        taken = {name.casefold() for name in names}
        self.titles = {
            page.name: next((n for n in result_names(page.name) if n in self._earlier), None)
            or next(n for n in result_names(page.name) if n.casefold() not in taken)
            for page in pages
        }
        self._pointers = [
            found for page in pages if page.charts for found in self._pointing_at(page)
        ]

    def obstacle(self) -> str | None:
        """Why the results cannot go into this workbook, if so."""
        if native(self.book, "ProtectStructure"):
            return "This workbook's structure is protected"
        changed = [self._earlier[title] for title in self.titles.values() if title in self._earlier]
        for sheet in changed + [sheet for sheet, _, _ in self._pointers]:
            if native(sheet, "ProtectContents"):
                return f'The sheet "{sheet.name}" is protected'
        old = not ON_MAC and native(self.book, "Excel8CompatibilityMode")
        if old or self.book.name.lower().endswith((".csv", ".txt", ".tsv")):
            return "This file's format cannot hold the results"
        return None

    def publish(self) -> None:
        """All of the sheets or, if anything fails, none."""
        data = rendered(self.pages, from_1904=bool(native(self.book, "Date1904")))
        app, name = self.book.app, f"remanelsp-{uuid.uuid4().hex[:8]}"
        with _undisturbed(app), _temporary(data, name) as path:
            source = app.books.open(path, update_links=False, add_to_mru=False)
            try:
                with ExitStack() as undo:
                    retired = [self._put(page, source, undo) for page in self.pages]
                    undo.pop_all()
                for sheet in retired:
                    if sheet is not None:
                        sheet.delete()
            finally:
                source.close()
        if is_visible(first := self.book.sheets[self.titles[self.pages[0].name]]):
            with suppress(Exception):  # the results are in, whichever sheet is showing
                first.activate()

    def _put(self, page: Page, source: Any, undo: ExitStack) -> Any:
        """Returns the sheet that is no longer needed, if any."""
        fresh, title = source.sheets[page.name], self.titles[page.name]
        old = self._earlier.get(title)
        if old is not None and not page.charts:
            undo.callback(_overwrite, old, old.copy(after=source.sheets[-1]))
            _overwrite(old, fresh)
            return None
        # Charts can only be copied with their sheet, so that sheet is replaced whole.
        if old is not None:
            old.name = f"remanelsp {uuid.uuid4().hex[:8]}"
            undo.callback(self._point_again)
            undo.callback(setattr, old, "name", title)
        added = fresh.copy(after=self.book.sheets[-1] if old is None else old)
        undo.callback(added.delete)
        added.name = title
        if old is not None:
            self._point_again()
        return old

    def _pointing_at(self, page: Page) -> Iterator[tuple[Any, str, str]]:
        title = self.titles[page.name]
        pattern = re.compile(rf"=.*(?<![\w\]]){re.escape(title)}'?!", re.DOTALL)
        for sheet in self.book.sheets if title in self._earlier else ():
            for area in filled_blocks(sheet) if sheet.name not in self.titles.values() else ():
                for row, column, formula in each_cell(sheet.range(span(area)).formula, area):
                    if pattern.match(str(formula)):
                        yield sheet, span((row, column) * 2), formula

    def _point_again(self) -> None:
        for sheet, address, formula in self._pointers:
            sheet.range(address).formula = formula


def _overwrite(sheet: Any, source: Any) -> None:
    if not ON_MAC and sheet.api.AutoFilterMode:  # Excel would pass over the filtered rows
        sheet.api.AutoFilterMode = False
    sheet.clear()
    source.cells.copy(sheet.range("A1"))
