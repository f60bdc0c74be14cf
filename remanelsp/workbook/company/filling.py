"""Fills a company's own copy of the template, keeping its formatting and extra sheets."""

import io
import re
import warnings
from copy import copy
from dataclasses import dataclass
from itertools import count
from typing import Any

from openpyxl import load_workbook

from remanelsp.model.addresses import column_letters
from remanelsp.model.fields import PRODUCT_FIELDS, SETTING_FIELDS, Kind
from remanelsp.model.plan import Plan
from remanelsp.model.reading import Reading
from remanelsp.model.settings import Settings
from remanelsp.report.page import Page, result_names
from remanelsp.report.results import result_pages
from remanelsp.report.template import entry, input_pages, product_entry
from remanelsp.workbook.render import draw, packed, set_value


@dataclass(frozen=True)
class CompanyTemplate:
    """Plain data, so that it can be sent to a worker on another machine."""

    data: bytes
    warnings: tuple[str, ...]
    products: str  # the sheet's name
    header_rows: tuple[int, int]
    columns: dict[str, tuple[int, str | None, bool]]  # field key: column, unit, in percent
    free_column: int
    old_rows: tuple[int, ...]  # of products that the template itself holds
    settings: dict[str, tuple[str, str, str | None]]  # field key: sheet, cell, unit
    own_settings: dict[str, Any]
    roles: dict[str, list[str]]  # the names of its Settings, Changeovers and Holidays sheets
    results: tuple[str, ...]  # result sheets from an earlier solve

    def filled(self, plan: Plan, reading: Reading) -> bytes:
        workbook = load(self.data)
        self._fill_products(workbook[self.products], plan)
        _, settings, *lists = input_pages(plan.problem, plan.settings, reading)
        self._fill_settings(workbook, plan.settings, settings)
        for page in lists:
            own = self.roles.get(page.name, [])
            if len(page.cells) > len(page.widths) or not own:
                for title in own[1:]:
                    del workbook[title]
                _replace(workbook, own[0] if own else page.name, page)
        for index, page in enumerate(result_pages(plan, reading)):
            taken = {name.casefold() for name in workbook.sheetnames if name not in self.results}
            title = next(name for name in result_names(page.name) if name.casefold() not in taken)
            sheet = _replace(workbook, title, page)
            workbook.move_sheet(sheet, index - workbook.index(sheet))
        workbook.active = 0
        for sheet in workbook.worksheets:
            sheet.sheet_view.tabSelected = sheet is workbook.active
        workbook.calculation.fullCalcOnLoad = True
        return packed(workbook)

    def _fill_products(self, sheet: Any, plan: Plan) -> None:
        (top, bottom), products = self.header_rows, plan.problem.products
        columns, spare = dict(self.columns), count(self.free_column)
        for field in PRODUCT_FIELDS:
            used = any(product_entry(p, field, None, plan.settings) is not None for p in products)
            if used and field.key not in columns:
                columns[field.key] = (column := next(spare)), None, False
                sheet.cell(top, column, field.label())._style = copy(
                    sheet.cell(top, column - 1)._style
                )
                sheet.column_dimensions[column_letters(column)].width = 16
        rows = range(bottom + 1, bottom + 1 + len(products))
        for area in list(sheet.merged_cells.ranges):
            if area.max_row > bottom and area.min_row <= max([*rows, *self.old_rows]):
                sheet.unmerge_cells(str(area))
        # What the template says of its own products would be wrong for these.
        for row in {*self.old_rows, *rows}:
            for cell in sheet[row]:
                if cell.data_type != "f" or any(cell.column == c for c, _, _ in columns.values()):
                    cell.value = None
        for field in (field for field in PRODUCT_FIELDS if field.key in columns):
            column, unit, percent = columns[field.key]
            for row, product in zip(rows, products, strict=True):
                cell, value = (
                    sheet.cell(row, column),
                    product_entry(product, field, unit, plan.settings),
                )
                if not cell.has_style:
                    cell._style = copy(sheet.cell(rows[0], column)._style)
                if field.kind is Kind.NAME or (field.kind is Kind.DURATION and cell.is_date):
                    cell.number_format = "@" if field.kind is Kind.NAME else "General"
                scaled = percent and isinstance(value, float) and "%" not in cell.number_format
                if scaled and isinstance(value, float) and value * 100 <= 1:
                    cell.number_format, scaled = "0.0#%", False
                set_value(cell, value * 100 if scaled and isinstance(value, float) else value)
        for table in sheet.tables.values():
            if match := re.fullmatch(rf"([A-Z]+{top}:[A-Z]+)(\d+)", table.ref):
                table.ref = f"{match[1]}{max(int(match[2]), rows[-1])}"
                if table.autoFilter:
                    table.autoFilter.ref = table.ref

    def _fill_settings(self, workbook: Any, settings: Settings, page: Page) -> None:
        if not self.roles["Settings"]:
            draw(workbook.create_sheet(page.name), page)
            return
        for row, field in enumerate(SETTING_FIELDS, 2):
            value = getattr(settings, field.key)
            if field.key in self.settings:
                title, address, unit = self.settings[field.key]
                cell = workbook[title][address]
                # A formula would lose its stored value, and the result could not be read again.
                if value == self.own_settings.get(field.key) and cell.data_type != "f":
                    continue
            elif value != getattr(Settings(), field.key):
                sheet, unit = workbook[self.roles["Settings"][0]], None
                beside = next((workbook[t][a].column for t, a, _ in self.settings.values()), 2)
                cell = sheet.cell(sheet.max_row + 1, beside)
                sheet.cell(cell.row, max(1, beside - 1), field.label())
            else:
                continue
            set_value(cell, entry(field, value, unit, settings))
            cell.number_format = page.cells[row, 2].format


def _replace(workbook: Any, title: str, page: Page) -> Any:
    index = workbook.sheetnames.index(title) if title in workbook else None
    if index is not None:
        del workbook[title]
    sheet = workbook.create_sheet(title, index)
    draw(sheet, page)
    return sheet


def load(data: bytes) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # `_AT_RISK` says the same in a planner's words
        return load_workbook(io.BytesIO(data), rich_text=True)
