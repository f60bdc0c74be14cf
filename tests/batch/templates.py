"""Company templates as Excel writes them, made on the spot."""

from concurrent.futures import ThreadPoolExecutor
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import load_workbook
from openpyxl.worksheet.table import Table, TableFormula

from remanelsp import read, solve_batch
from tests.cases import path_of
from tests.files import example_rows, write_xlsx
from tests.validity import complaints

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
TYPES = "application/vnd.openxmlformats-officedocument.spreadsheetml"
THESIS = path_of("thesis-5-1")  # ten products, in columns A to M


def template(folder, edit=None, products=3, rows=None, **sheets):
    """With a few products of its own. `edit` gets the Products sheet."""
    rows = rows or example_rows()[: products + 1]
    change = edit and (lambda book: edit(book["Products"]))
    return write_xlsx(folder / "ours.xlsx", rows, change, **sheets)


def solved(ours, source=THESIS, **overrides):
    out, flags = ours.parent / "out", {"method": "cc"} | overrides
    with ThreadPoolExecutor(1) as here:
        (row,) = solve_batch([source], out, template=ours, overrides=flags, executor=here)
    assert row.status == "solved", row.fault
    return row


def filled(ours, source=THESIS, **overrides):
    """The plan, after checking that it is in the template, well formed, and the same problem."""
    row = solved(ours, source, **overrides)
    assert "standard layout" not in (notes := "\n".join(row.warnings)), notes
    assert complaints(row.output) == []
    assert read(row.output)[0] == read(source)[0]
    return load_workbook(row.output)


def plan_of(ours):
    (path,) = (ours.parent / "out").glob("*-plan.xlsx")
    return path


def with_table(sheet):
    """Three products in a Table with a calculated column, Revenue, and a totals row."""
    sheet["N1"], sheet["A5"], sheet["N5"] = "Revenue", "Total", "=SUBTOTAL(109,Line[Revenue])"
    sheet["C5"] = "=SUBTOTAL(109,C2:C4)"
    for row in (2, 3, 4):
        sheet[f"N{row}"] = f"=C{row}*Line[[#This Row],[Price]]"
    table = Table(displayName="Line", ref="A1:N5", totalsRowCount=1)
    table._initialise_columns()
    table.autoFilter.ref = "A1:N4"
    for column, cell in zip(table.tableColumns, sheet[1], strict=True):
        column.name = cell.value
    table.tableColumns[0].totalsRowLabel = "Total"
    table.tableColumns[-1].totalsRowFunction = "sum"
    table.tableColumns[-1].calculatedColumnFormula = TableFormula(attr_text=sheet["N2"].value[1:])
    sheet.add_table(table)


def parts(path):
    with ZipFile(path) as archive:
        return {name: archive.read(name).decode(errors="replace") for name in archive.namelist()}


def patched(path, *changes, added=None):
    """Each change is a part, a text in it, and the text to put in its place."""
    content = parts(path) | (added or {})
    for part, old, new in changes:
        assert old in content[part], old
        content[part] = content[part].replace(old, new, 1)
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name, text in content.items():
            archive.writestr(name, text)
    return path


def relationships(*links):
    tags = (
        f'<Relationship Id="{name}" Type="{LINKS}/{kind}" Target="{target}" {" ".join(more)}/>'
        for name, kind, target, *more in links
    )
    space = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{space}">{"".join(tags)}</Relationships>'


def _joined(kind, part):
    """The changes that make a part one of the workbook's, under the id rIdX."""
    link = f'<Relationship Id="rIdX" Type="{LINKS}/{kind}" Target="/{part}"/></Relationships>'
    return _typed(kind, part), ("xl/_rels/workbook.xml.rels", "</Relationships>", link)


def _typed(kind, part):
    override = f'<Override PartName="/{part}" ContentType="{TYPES}.{kind}+xml"/></Types>'
    return "[Content_Types].xml", "</Types>", override


def with_external_link(path):
    """Current Excel stores two addresses, and the one that formulas use need not come first."""
    part, away = "xl/externalLinks/externalLink1.xml", 'TargetMode="External"'
    reference = f'<externalReference xmlns:r="{LINKS}" r:id="rIdX"/>'
    return patched(
        path,
        *_joined("externalLink", part),
        (
            "xl/workbook.xml",
            "</sheets>",
            f"</sheets><externalReferences>{reference}</externalReferences>",
        ),
        added={
            part: f'<externalLink xmlns="{MAIN}"><externalBook xmlns:r="{LINKS}" r:id="rId1">'
            '<sheetNames><sheetName val="Products"/></sheetNames></externalBook></externalLink>',
            "xl/externalLinks/_rels/externalLink1.xml.rels": relationships(
                ("rId2", "externalLinkPath", "file:///C:/plans/prices.xlsx", away),
                ("rId1", "externalLinkPath", "prices.xlsx", away),
            ),
        },
    )


def with_pivot(path, source='type="worksheet"><worksheetSource ref="A1:A4" sheet="Products"/'):
    """On the second sheet, with the three products in two groups."""
    cache, pivot = "xl/pivotCache/pivotCacheDefinition1.xml", "xl/pivotTables/pivotTable1.xml"
    listed = f'<pivotCaches><pivotCache xmlns:r="{LINKS}" cacheId="7" r:id="rIdX"/></pivotCaches>'
    return patched(
        path,
        *_joined("pivotCacheDefinition", cache),
        _typed("pivotTable", pivot),
        ("xl/workbook.xml", "</workbook>", f"{listed}</workbook>"),
        added={
            cache: f'<pivotCacheDefinition xmlns="{MAIN}" saveData="0"><cacheSource {source}>'
            '</cacheSource><cacheFields count="2"><cacheField name="Product" numFmtId="0">'
            '<sharedItems count="3"><s v="1"/><s v="2"/><s v="3"/></sharedItems></cacheField>'
            '<cacheField name="Kind" numFmtId="0" databaseField="0"><fieldGroup base="0">'
            '<discretePr count="3"><x v="0"/><x v="0"/><x v="1"/></discretePr>'
            '<groupItems count="2"><s v="Small"/><s v="Large"/></groupItems></fieldGroup>'
            "</cacheField></cacheFields></pivotCacheDefinition>",
            pivot: f'<pivotTableDefinition xmlns="{MAIN}" name="Kinds" cacheId="7" '
            'dataCaption="Values"><location ref="A3:A6" firstHeaderRow="1" firstDataRow="1" '
            'firstDataCol="1"/><pivotFields count="2"><pivotField/><pivotField axis="axisRow">'
            '<items count="2"><item x="0"/><item x="1"/></items></pivotField></pivotFields>'
            '<rowFields count="1"><field x="1"/></rowFields></pivotTableDefinition>',
            "xl/pivotTables/_rels/pivotTable1.xml.rels": relationships(
                ("rId1", "pivotCacheDefinition", f"/{cache}")
            ),
            "xl/worksheets/_rels/sheet2.xml.rels": relationships(
                ("rId1", "pivotTable", f"/{pivot}")
            ),
        },
    )
