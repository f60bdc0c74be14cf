"""Draws pages with openpyxl."""

import io
import re
from collections.abc import Iterable
from copy import copy
from datetime import datetime
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.pagebreak import Break
from openpyxl.writer.excel import ExcelWriter

from remanelsp.model.addresses import column_letters, span
from remanelsp.model.fields import MOST_PRODUCTS, Field, Kind
from remanelsp.report.page import INK, TEXT, Cell, Content, Page
from remanelsp.workbook.drawing import add_chart

_FONTS: dict[str, dict[str, Any]] = {
    "title": {"size": 18, "bold": True, "color": INK},
    "heading": {"size": 13, "bold": True, "color": INK},
    "quiet": {"size": 10, "color": "666666"},
    "header": {"bold": True, "color": "FFFFFF"},
    "optional": {"bold": True, "color": "FFFFFF"},
    "key": {"bold": True},
    "total": {"bold": True},
}
_FILLS = {
    "header": INK,
    "optional": "6B7785",
    "key": "E8EEF6",
    "total": "E8EEF6",
    "entry": "FFF9E5",
}
_RULED = ("key", "body", "total", "entry")
_WRAPPED = ("header", "optional", "note", "entry")


def rendered(pages: Iterable[Page], from_1904: bool = False) -> bytes:
    workbook = Workbook()
    if from_1904:
        workbook.epoch = CALENDAR_MAC_1904
    workbook.remove(workbook.active)
    workbook.properties.creator = "remanelsp"
    workbook.properties.created = workbook.properties.modified = datetime(2026, 1, 1)
    for page in pages:
        draw(workbook.create_sheet(page.name), page)
    return packed(workbook)


class _Timeless(ZipFile):
    """The same content gives the same bytes."""

    def writestr(self, zinfo_or_arcname: Any, data: Any, *_: Any, **__: Any) -> None:
        super().writestr(ZipInfo(zinfo_or_arcname), data, ZIP_DEFLATED)

    def write(self, filename: Any, arcname: Any = None, *_: Any, **__: Any) -> None:
        self.writestr(arcname, Path(filename).read_bytes())


def packed(workbook: Any) -> bytes:
    buffer = io.BytesIO()
    ExcelWriter(workbook, _Timeless(buffer, "w")).save()
    return buffer.getvalue()


def set_value(target: Any, value: Content) -> None:
    """Text stays text, even `=1+1` or `#N/A`."""
    if isinstance(value, str):
        value = re.sub(r"[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", " ", value)
        target.value = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", value)
        target.data_type = "s"
    else:
        target.value = value


def draw(sheet: Any, page: Page) -> None:
    styles: dict[tuple[Any, ...], Any] = {}  # styling each cell afresh is most of openpyxl's time
    for (row, column), cell in page.cells.items():
        target = sheet.cell(row, column)
        set_value(target, cell.value)
        key = cell.style, cell.format, cell.fill, cell.right, cell.link is None
        if key not in styles:
            _style(target, cell)
            styles[key] = target._style
        target._style = copy(styles[key])
        if cell.help:
            target.comment = Comment(cell.help, "remanelsp", height=110, width=300)
        if cell.link:
            target.hyperlink = cell.link
    for column, width in page.widths.items():
        sheet.column_dimensions[column_letters(column)].width = width
    for column, number_format in page.formats.items():
        sheet.column_dimensions[column_letters(column)].number_format = number_format
    for row, height in page.heights.items():
        sheet.row_dimensions[row].height = height
    for area in page.merged:
        sheet.merge_cells(span(area))
    for area, field in page.rules:
        if rule := _validation(field):
            rule.add(span(area))
            sheet.add_data_validation(rule)
    for chart in page.charts:
        add_chart(sheet, chart)
    _set_up(sheet, page)


def _style(target: Any, cell: Cell) -> None:
    font = {"name": "Calibri", "size": 11} | _FONTS.get(cell.style, {})
    target.font = Font(**font | ({"underline": "single", "color": "0563C1"} if cell.link else {}))
    target.number_format = cell.format
    if fill := cell.fill or _FILLS.get(cell.style):
        target.fill = PatternFill("solid", start_color=fill)
    if cell.style in _RULED:
        target.border = Border(bottom=Side("thin", color="D9DEE5"))
    figure = cell.format not in (TEXT, "General")
    right = cell.right or (figure and cell.style in ("key", "body", "total"))
    left = cell.format == TEXT or cell.style not in ("plain", "title", "heading", "quiet")
    target.alignment = Alignment(
        horizontal="right" if right else "left" if left else None,
        vertical="center",
        wrap_text=cell.style in _WRAPPED,
        indent=int((left or right) and cell.style != "quiet"),
    )


def _validation(field: Field) -> Any:
    def rule(error: str, **options: Any) -> Any:
        title = field.name[:32]
        return DataValidation(
            allow_blank=True, showErrorMessage=True, errorTitle=title, error=error, **options
        )

    if choices := ("yes", "no") if field.kind is Kind.YES_NO else field.choices:
        return rule("Choose from the list.", type="list", formula1=f'"{",".join(choices)}"')
    if field.key == "source":
        names = f"$A$2:$A${MOST_PRODUCTS + 1}"
        return rule(
            "No product has this name yet.", type="list", formula1=names, errorStyle="warning"
        )
    if field.kind is Kind.DATE:
        return rule(
            "Type a date such as 2027-01-04.", type="date", operator="greaterThan", formula1="36526"
        )
    if not field.numeric:
        return None
    high = field.high * (100 if field.kind is Kind.PERCENT else 1)
    limits = {"operator": "between", "formula1": f"{field.low:g}", "formula2": f"{high:.0f}"}
    if field.high >= 1e15 or field.kind is Kind.DURATION:
        operator = "greaterThan" if field.positive else "greaterThanOrEqual"
        limits = {"operator": operator, "formula1": "0"}
    kind = "whole" if field.kind is Kind.WHOLE else "decimal"
    return rule(f"{field.name} must be {field.allowed}.", type=kind, **limits)


def _set_up(sheet: Any, page: Page) -> None:
    sheet.sheet_view.showGridLines = page.for_input
    sheet.sheet_properties.tabColor = "E0A800" if page.for_input else INK
    if page.frozen:
        sheet.freeze_panes = f"{column_letters(page.frozen[1])}{page.frozen[0]}"
    sheet.page_setup.orientation = "landscape" if page.landscape else "portrait"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1, 0
    sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = 0.5
    sheet.page_margins.bottom, sheet.page_margins.footer = 0.7, 0.3
    sheet.oddFooter.center.text = "&A, page &P of &N"
    if page.repeated_row:
        sheet.print_title_rows = f"{page.repeated_row}:{page.repeated_row}"
    if page.print_area:
        sheet.print_area = span(page.print_area)
    for row in page.breaks:
        sheet.row_breaks.append(Break(row))
