"""Types a problem's products into a company's own table."""

from dataclasses import fields, replace
from typing import Any

from remanelsp.batch.entries import entries
from remanelsp.formats.grid import Book, Unreadable
from remanelsp.inputs.headers import Header
from remanelsp.inputs.locate import product_table
from remanelsp.inputs.notes import Notes
from remanelsp.inputs.products import ProductReader
from remanelsp.inputs.table import Table
from remanelsp.model.fields import PRODUCT, PRODUCT_FIELDS, RETURN_KEYS, Field
from remanelsp.model.problem import Product
from remanelsp.model.reading import Inputs
from remanelsp.model.settings import Settings
from remanelsp.workbook.company.book import CompanyBook
from remanelsp.workbook.company.tables import Entries, TablePlace, fill_table, format_of, sums_up

_DEFAULTS = {field.name: field.default for field in fields(Product)}


def fill_products(book: CompanyBook, template: Book, inputs: Inputs) -> None:
    problem, settings, reading = inputs
    reader = ProductReader(product_table(template), Settings(), Notes())
    table = reader.table
    place = place_of(table, _own_rows(book, reader))
    own = {
        column: entries(
            table.header(key),
            [_value(product, PRODUCT[key]) for product in problem.products],
            format_of(book, place, column),
            settings,
        )
        for key, column in table.columns.items()
        if key in PRODUCT
    }
    added = [
        new_column(field, [_value(p, field) for p in problem.products], inputs, reading.units)
        for field in PRODUCT_FIELDS
        if field.key not in table.columns and any(_uses(p, field) for p in problem.products)
    ]
    fill_table(book, place, own, added)


def new_column(field: Field, values: list[Any], inputs: Inputs, units: Any) -> Entries:
    """In the unit that the input used."""
    unit = units.get(field.key, "day") if field.time_power else None
    column = entries(Header(field, 0, unit), values, "General", inputs.settings)
    return replace(column, title=field.label(unit or "day"), help=field.help)


def place_of(table: Table, rows: list[int]) -> TablePlace:
    """The table reaches as far as its headers do. Beyond a gap, things only stand beside it."""
    left, right = min(table.columns.values()), max(table.columns.values())
    while left - 1 in table.titles:
        left -= 1
    while right + 1 in table.titles:
        right += 1
    return TablePlace(
        sheet=table.sheet.name,
        top=table.top,
        bottom=table.bottom,
        left=left,
        right=right,
        inputs=frozenset(table.columns.values()),
        first=min(rows, default=table.bottom + 1),
        last=max(rows, default=table.bottom),
    )


def _own_rows(book: CompanyBook, reader: ProductReader) -> list[int]:
    """Of the products that the template itself holds, even if it only names them."""
    table = reader.table
    sheet, inputs = book.workbook[table.sheet.name], frozenset(table.columns.values())
    typed = {
        row
        for row, values in table.body()
        if not all(isinstance(value, Unreadable) for value in values.values())
    }
    rows = [row for rows in reader.scenarios.values() for row in rows if row in typed]
    if not rows:
        row = table.bottom + 1
        while table.sheet.get(row, table.columns.get("name", 0)) is not None:
            rows.append(row)
            row += 1
    return [row for row in rows if not sums_up(sheet, row, inputs)]


def _value(product: Product, field: Field) -> Any:
    value = getattr(product, field.key)
    unused = field.key in RETURN_KEYS and not product.remanufactured
    if field.key == "return_fraction" and product.source is None:
        return None
    return None if unused or (field.key == "unit_cost" and not value) else value


def _uses(product: Product, field: Field) -> bool:
    if field.key == "return_fraction":
        return product.source is not None
    return _value(product, field) not in (None, _DEFAULTS[field.key])
