"""A stand-in for Excel's object model, with the habits that trap its clients.

It plays only what remanelsp and xlwings ask of Excel. Tests use it in-process, and under Wine
through COM.
"""

import copy
import re
from datetime import date, time, timedelta
from pathlib import Path

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries
from openpyxl.utils.datetime import CALENDAR_MAC_1904, to_excel

ROWS, COLUMNS = 1_048_576, 16_384
ERRORS = {"#DIV/0!": 2007, "#N/A": 2042, "#REF!": 2023, "#SPILL!": 2045}


class ExcelError(Exception):
    pass


class Collection:
    def __init__(self, items):
        self.items = items

    @property
    def Count(self):
        return len(self.items)

    def __iter__(self):
        return iter(list(self.items))

    def __call__(self, key):
        if isinstance(key, int):
            return self.items[key - 1]
        for item in self.items:
            if item.Name.casefold() == key.casefold():
                return item
        raise ExcelError(f"no item {key}")


class Workbooks(Collection):
    def __init__(self, app):
        super().__init__([])
        self.app = app

    def Open(self, Filename, *options):
        self.items.append(Workbook(self.app, Path(Filename), Path(Filename).name))
        return self.items[-1]

    def Add(self, Template):
        self.items.append(Workbook(self.app, Path(Template), Path(Template).stem + "1"))
        return self.items[-1]


class Functions:
    def CountA(self, cells):
        return float(len(cells.filled()))


class Application:
    def __init__(self, window=1):
        self.Hwnd, self.Application = window, self
        self.Workbooks, self.WorksheetFunction = Workbooks(self), Functions()
        self.ScreenUpdating = self.DisplayAlerts = self.EnableEvents = self.Interactive = True
        self.statuses, self.selected, self.active = [False], None, None
        self.changes, self.fail_at = 0, None

    @property
    def StatusBar(self):
        return self.statuses[-1]

    @StatusBar.setter
    def StatusBar(self, text):
        self.statuses.append(text)

    def change(self):
        """Counts each change to a workbook, so that a test can make any one of them fail."""
        self.changes += 1
        if self.changes == self.fail_at:
            raise ExcelError("out of memory")

    def is_as_found(self):
        switches = self.ScreenUpdating, self.DisplayAlerts, self.EnableEvents, self.Interactive
        return all(switches) and self.StatusBar is False


class Workbook:
    def __init__(self, app, path, name):
        loaded = load_workbook(path)
        self.Application, self.Name = app, name
        self.Date1904 = loaded.epoch == CALENDAR_MAC_1904
        self.ProtectStructure = self.Excel8CompatibilityMode = False
        self.Worksheets = self.Sheets = Collection([])
        for source in loaded.worksheets:
            sheet = Worksheet(self, source.title)
            sheet.charts, sheet.Visible = len(source._charts), -(source.sheet_state == "visible")
            sheet.merged = [
                (m.min_row, m.min_col, m.max_row, m.max_col) for m in source.merged_cells
            ]
            for place, cell in source._cells.items():
                value = cell.value
                if isinstance(value, date | time | timedelta):
                    value = to_excel(value, loaded.epoch)
                if cell.data_type == "e":
                    value = ERRORS[value] - 2146828288
                elif type(value) is int:
                    value = float(value)
                if cell.data_type == "f":
                    sheet.formulas[place], value = value, 0.0
                if value is not None:
                    sheet.values[place], sheet.formats[place] = value, cell.number_format
            self.Worksheets.items.append(sheet)

    @property
    def FullName(self):
        raise ExcelError("a workbook in the cloud has no usable path")

    def Activate(self):
        pass

    def Close(self, SaveChanges=None):
        self.Application.Workbooks.items.remove(self)

    def repoint(self, old, new):
        pattern = rf"('{re.escape(old)}'|\b{re.escape(old)})!"
        for sheet in self.Worksheets:
            sheet.formulas = {at: re.sub(pattern, new, text) for at, text in sheet.formulas.items()}

    def contents(self):
        return {
            sheet.Name: copy.deepcopy((sheet.values, sheet.formats, sheet.formulas, sheet.charts))
            for sheet in self.Worksheets
        }


class Worksheet:
    def __init__(self, book, name):
        self.Parent, self.name = book, name
        self.values, self.formats, self.formulas, self.merged = {}, {}, {}, []
        self.charts, self.formatted_to = 0, 1
        self.Visible, self.ProtectContents, self.AutoFilterMode = -1, False, False

    @property
    def Name(self):
        return self.name

    @Name.setter
    def Name(self, name):
        self._restructure()
        if len(name) > 31 or name.casefold() in (
            s.Name.casefold() for s in self.Parent.Sheets if s is not self
        ):
            raise ExcelError("that name is taken")
        self.Parent.repoint(self.name, f"'{name}'!" if " " in name else f"{name}!")
        self.name = name

    @property
    def Cells(self):
        return Range(self, (1, 1, ROWS, COLUMNS))

    @property
    def UsedRange(self):
        rows, columns = zip(*self.values or [(1, 1)], strict=True)
        return Range(self, (min(rows), min(columns), max(*rows, self.formatted_to), max(columns)))

    def Range(self, Cell1):
        left, top, right, bottom = range_boundaries(Cell1)
        return Range(self, (top, left, bottom, right))

    def Activate(self):
        self.Parent.Application.active = self.name

    def Copy(self, Before=None, After=None):
        After._restructure()
        book = After.Parent
        taken = {sheet.Name.casefold() for sheet in book.Sheets}
        names = (self.name, *(f"{self.name} ({n})" for n in range(2, 99)))
        twin = Worksheet(book, next(name for name in names if name.casefold() not in taken))
        twin.take(self)
        twin.charts = self.charts
        book.Sheets.items.insert(book.Sheets.items.index(After) + 1, twin)

    def Delete(self):
        if self.Parent.Application.DisplayAlerts:
            raise ExcelError("Excel would ask first")
        self.Parent.Sheets.items.remove(self)
        self.Parent.repoint(self.name, "#REF!")

    def take(self, source):
        self.values, self.formats = self.values | source.values, self.formats | source.formats
        self.formulas, self.merged = self.formulas | source.formulas, list(source.merged)

    def edit(self):
        self.Parent.Application.change()
        if self.ProtectContents or self.AutoFilterMode:
            raise ExcelError("the sheet is protected or filtered")

    def _restructure(self):
        self.Parent.Application.change()
        if self.Parent.ProtectStructure:
            raise ExcelError("the workbook is protected")


class Range:
    def __init__(self, sheet, area):
        self.Worksheet, self.area = sheet, area
        self.Row, self.Column = area[:2]
        self.Application = sheet.Parent.Application

    @property
    def Rows(self):
        return Collection(range(self.area[0], self.area[2] + 1))

    @property
    def Columns(self):
        return Collection(range(self.area[1], self.area[3] + 1))

    @property
    def Count(self):
        if (count := self.Rows.Count * self.Columns.Count) >= 2**31:
            raise ExcelError("overflow")
        return count

    def filled(self):
        top, left, bottom, right = self.area
        return [
            (r, c) for r, c in self.Worksheet.values if top <= r <= bottom and left <= c <= right
        ]

    def _block(self, cells):
        if self.Count > 1_000_000:
            raise ExcelError("out of memory")
        rows = [[cells.get((r, c)) for c in self.Columns] for r in self.Rows]
        return rows[0][0] if self.Count == 1 else rows

    @property
    def Value(self):
        raise ExcelError("Value rounds currency and parses what is written: do not use it")

    @property
    def Value2(self):
        return self._block(self.Worksheet.values)

    @property
    def Formula(self):
        return self._block(self.Worksheet.formulas)

    @Formula.setter
    def Formula(self, text):
        self.Worksheet.edit()
        self.Worksheet.formulas[self.area[:2]] = text

    @property
    def NumberFormat(self):
        codes = {
            self.Worksheet.formats.get((r, c), "General") for r in self.Rows for c in self.Columns
        }
        return codes.pop() if len(codes) == 1 else None

    def _merges(self):
        top, left, bottom, right = self.area
        return [
            m
            for m in self.Worksheet.merged
            if m[0] <= bottom and top <= m[2] and m[1] <= right and left <= m[3]
        ]

    @property
    def MergeCells(self):
        return None if self._merges() else False

    @property
    def MergeArea(self):
        return Range(self.Worksheet, next(iter(self._merges()), self.area))

    def Clear(self):
        sheet = self.Worksheet
        sheet.edit()
        sheet.values, sheet.formats, sheet.formulas, sheet.merged = {}, {}, {}, []

    def Copy(self, Destination=None):
        assert self.area == (1, 1, ROWS, COLUMNS) and Destination.area == (1, 1, 1, 1)
        Destination.Worksheet.edit()
        Destination.Worksheet.take(self.Worksheet)

    def Select(self):
        if self.Application.active != self.Worksheet.name:
            raise ExcelError("only the active sheet's cells can be selected")
        self.Application.selected = self.Worksheet.name, *self.area[:2]
