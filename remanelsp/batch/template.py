"""Reads a company's template: where its inputs go, and what cannot be kept."""

import re
from dataclasses import replace
from pathlib import Path

from remanelsp.formats.files import open_book
from remanelsp.formats.grid import Book, damage_reported
from remanelsp.formats.package import Package
from remanelsp.inputs.locate import is_result, named, product_table
from remanelsp.inputs.notes import Notes
from remanelsp.inputs.settings import read_settings
from remanelsp.model.errors import InputError
from remanelsp.workbook.company.filling import CompanyTemplate, load

# What openpyxl drops or alters: the parts that hold it, and what to look for in them.
_AT_RISK = (
    (r"vbaproject\.bin", b"", "macros are left out"),
    (r"charts/chart", b"", "its own charts are redrawn, and may lose formatting"),
    (
        r"drawings/drawing[^/]*\.xml$",
        rb"<(\w+:)?(sp|cxnSp|grpSp)[ >]",
        "shapes and text boxes are left out",
    ),
    (r"media/.*\.(emf|wmf|svg)$", b"", "vector pictures are left out"),
    (r"slicer|timeline", b"", "slicers and timelines are left out"),
    (r"pivottables/", b"", "pivot tables must be refreshed"),
    (r"ctrlprops/|activex/|embeddings/", b"", "controls and embedded objects are left out"),
    (r"threadedcomments/", b"", "threaded comments become plain notes"),
    (
        r"connections\.xml|querytables/|richdata/",
        b"",
        "data connections and pictures in cells are left out",
    ),
    (
        r"worksheets/[^/]*\.xml$",
        rb"x14:dataValidation",
        "drop-downs that refer to other sheets are left out",
    ),
    (
        r"worksheets/[^/]*\.xml$",
        rb"x14:(sparkline|conditionalFormatting)",
        "sparklines and newer conditional formats are left out",
    ),
    (
        r"worksheets/[^/]*\.xml$",
        rb"legacyDrawingHF",
        "pictures in headers and footers are left out",
    ),
)


def open_template(path: Path) -> tuple[CompanyTemplate, Book]:
    """Raises InputError if the template has faults of its own."""
    book, notes = open_book(path), Notes()
    data = path.read_bytes()
    if path.suffix.lower() not in (".xlsx", ".xlsm", ".xltx") or not data.startswith(b"PK"):
        raise InputError(f"The template {path.name} must be a .xlsx workbook. Save it as one.")
    table, given = product_table(book), read_settings(book, {}, notes)
    table.choose_columns(notes)
    if table.sheet.flipped:
        notes.fault(table.sheet, table.top, 1, "A template needs one product a row.")
    if notes.faults:
        raise InputError(replace(f, sheet=f"{path.name}, {f.sheet}") for f in notes.faults)
    with damage_reported(path.name):
        load(data).close()
    name = table.columns.get("name", 0)
    template = CompanyTemplate(
        data=data,
        warnings=tuple(f"{path.name}: {risk}." for risk in _risks(path.name, data)),
        products=table.sheet.name,
        header_rows=(table.top, table.bottom),
        columns={
            key: (column, table.header(key).unit, table.header(key).percent)
            for key, column in table.columns.items()
        },
        free_column=max(table.titles) + 1,
        old_rows=tuple(row for row, _ in table.body() if table.sheet.get(row, name) is not None),
        settings={
            key: (sheet.name, sheet.address(row, column), given.headers[key].unit)
            for key, (sheet, row, column) in given.places.items()
        },
        own_settings=given.values,
        roles={
            r: [s.name for s in named(book, r)] for r in ("Settings", "Changeovers", "Holidays")
        },
        results=tuple(sheet.name for sheet in book.sheets if is_result(sheet)),
    )
    return template, book


def _risks(name: str, data: bytes) -> list[str]:
    package = Package(name, data)

    def holds(part: str, content: bytes) -> bool:
        return not content or any(re.search(content, chunk) for chunk in package.chunks(part))

    return [
        risk
        for pattern, content, risk in _AT_RISK
        if any(re.search(pattern, part) and holds(part, content) for part in package.parts)
    ]
