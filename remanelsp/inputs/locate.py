"""Which sheet of a workbook is which."""

import re

from remanelsp.formats.grid import Book, Sheet
from remanelsp.inputs.headers import Vocabulary, squeezed
from remanelsp.inputs.table import Table, best_table
from remanelsp.model.errors import Fault, InputError
from remanelsp.model.fields import PRODUCT_FIELDS, RESULT_MARK, SCENARIO
from remanelsp.model.words import quoted

PRODUCTS = Vocabulary(*PRODUCT_FIELDS, SCENARIO)
REQUIRED = {field.key for field in PRODUCT_FIELDS if field.required}
_ROLES = {
    "Products": "products?|產品|产品",
    "Settings": "settings?|options|parameters|config(uration)?|設定|设置",
    "Changeovers": "changeovers?(times?|costs?|matrix|list)?|setupmatrix|換線|换线",
    "Holidays": "holidays?|daysoff|假日",
    "Downtime": "downtimes?|停機|停机",
}


def named(book: Book, role: str) -> list[Sheet]:
    return [sheet for sheet in book.sheets if re.fullmatch(_ROLES[role], squeezed(sheet.name))]


def is_result(sheet: Sheet) -> bool:
    return str(sheet.get(2, 1)).startswith(RESULT_MARK)


def _table(sheet: Sheet) -> Table | None:
    table = None if is_result(sheet) else best_table(sheet, PRODUCTS, 3)
    if table is None and not is_result(sheet) and sheet.grid.count < 50_000:
        table = best_table(sheet.transposed(), PRODUCTS, 5)  # a column for each product
    return table if table and table.keys & {"demand", "production_rate", "holding_cost"} else None


def product_table(book: Book) -> Table:
    """The table on the sheet called Products, or else the only whole one in the workbook."""
    for sheet in named(book, "Products"):
        if (table := _table(sheet)) and len(table.keys & REQUIRED) >= 4:
            return table
    tables = [table for sheet in book.sheets if (table := _table(sheet))]
    whole = [
        table
        for table in tables
        if table.keys >= REQUIRED and any(table.sheet.grid.rows.keys() - range(table.bottom + 1))
    ]
    whole = [table for table in whole if not table.sheet.hidden] or whole
    if len(whole) > 1:
        names = quoted(table.sheet.name for table in whole)
        fix = "Rename the one to plan to Products, or join them with a Scenario column for batch."
        said = f"The sheets {names} each hold a product table. {fix}"
        raise InputError([whole[0].sheet.fault(whole[0].top, min(whole[0].titles), said)])
    if tables:
        return max(whole or tables, key=lambda table: len(table.keys & REQUIRED))
    for sheet in book.sheets:
        sheet.require_whole()
    headers = quoted(field.label() for field in PRODUCT_FIELDS if field.required)
    said = f"No product table was found. It needs a header row with {headers}."
    raise InputError([Fault(f"{said} The template has them all.", book.name)])
