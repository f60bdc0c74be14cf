"""Kinds of file that a company's template may be. Each must give a sound plan."""

import re
from datetime import date

import pytest
from openpyxl import load_workbook
from openpyxl.chart import BarChart, Reference
from openpyxl.drawing.image import Image
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from PIL import Image as Picture

from remanelsp import read
from tests.batch.templates import (
    LINKS,
    MAIN,
    THESIS,
    TYPES,
    filled,
    parts,
    patched,
    plan_of,
    solved,
    template,
    with_external_link,
    with_pivot,
    with_table,
)
from tests.files import rewrite
from tests.validity import complaints

pytestmark = pytest.mark.usefixtures("brief_results")

BOOK, WORKBOOK_TYPE = "xl/workbook.xml", f"{TYPES}.sheet.main+xml"


@pytest.mark.parametrize(
    ("suffix", "kind"),
    [
        (".xltx", f"{TYPES}.template.main+xml"),
        (".xltm", "application/vnd.ms-excel.template.macroEnabled.main+xml"),
        (".xlsm", "application/vnd.ms-excel.sheet.macroEnabled.main+xml"),
    ],
)
def test_the_plan_is_a_plain_workbook_whatever_the_template_is(tmp_path, suffix, kind):
    ours = patched(template(tmp_path), ("[Content_Types].xml", WORKBOOK_TYPE, kind))
    filled(ours.rename(ours.with_suffix(suffix)))
    types = parts(plan_of(ours))["[Content_Types].xml"]
    assert WORKBOOK_TYPE in types and kind not in types


def test_no_calculation_settings_and_print_ranges_that_are_broken(tmp_path):
    names = (
        '<definedName name="_xlnm.Print_Titles" localSheetId="0">#REF!</definedName>'
        '<definedName name="_xlnm.Print_Area" localSheetId="0">OFFSET(Products!$A$1,0,0,9,9)'
        "</definedName>"
    )
    ours = template(tmp_path)
    empty = re.search("<definedNames ?/><calcPr[^>]*>", parts(ours)[BOOK])[0]
    patched(ours, (BOOK, empty, f"<definedNames>{names}</definedNames>"))
    assert filled(ours).calculation.fullCalcOnLoad


def test_a_strict_workbook(tmp_path):
    def strict(name, content):
        content = content.replace(MAIN.encode(), b"http://purl.oclc.org/ooxml/spreadsheetml/main")
        links = b"http://purl.oclc.org/ooxml/officeDocument/relationships"
        return content.replace(LINKS.encode(), links)

    assert "Logo" in filled(rewrite(template(tmp_path, Logo=[["ACME"]]), strict))


def test_a_link_to_another_workbook_keeps_its_addresses_and_its_rows(tmp_path):
    formula = "=SUM([1]Products!C2:C4)+SUM(Products!C2:C4)"
    ours = with_external_link(template(tmp_path, Totals=[[formula]]))
    assert filled(ours)["Totals"]["A1"].value == "=SUM([1]Products!C2:C4)+SUM(Products!C2:C11)"
    links = "xl/externalLinks/_rels/externalLink1.xml.rels"
    assert parts(plan_of(ours))[links] == parts(ours)[links]


def test_a_grouped_pivot_table_is_kept_and_covers_the_new_products(tmp_path):
    ours = with_pivot(template(tmp_path, Overview=[["By kind"]]))
    output = solved(ours).output
    assert complaints(output) == [] and read(output)[0] == read(THESIS)[0]
    written = parts(output)
    cache = written["xl/pivotCache/pivotCacheDefinition1.xml"]
    assert 'ref="A1:A11"' in cache and 'refreshOnLoad="1"' in cache and "Large" in cache
    overview = re.findall('<sheet [^>]*name="([^"]+)"', written[BOOK]).index("Overview") + 1
    assert "pivotTable1.xml" in written[f"xl/worksheets/_rels/sheet{overview}.xml.rels"]


def test_what_a_data_connection_feeds_is_cut_loose_from_it(tmp_path):
    ours = template(tmp_path, with_table, Overview=[["By kind"]])
    with_pivot(ours, 'type="external" connectionId="1"')
    patched(
        ours, ("xl/tables/table1.xml", " ref=", ' tableType="queryTable" connectionId="1" ref=')
    )
    assert filled(ours)["Overview"]["A1"].value == "By kind"
    assert not re.search("connectionId|queryTable|pivotCache", str(parts(plan_of(ours))))


def test_dates_from_1904(tmp_path):
    def from_1904(sheet):
        sheet.parent.epoch = CALENDAR_MAC_1904

    start, own, more = date(2027, 1, 4), date(2027, 1, 6), date(2027, 1, 18)
    ours = template(
        tmp_path, from_1904, Settings=[["Start date", start]], Holidays=[["Date"], [own]]
    )
    assert filled(ours).epoch == CALENDAR_MAC_1904
    settings = read(plan_of(ours))[1]
    assert (settings.start_date, settings.holidays) == (start, (own,))
    assert read(solved(ours, holidays=[more]).output)[1].holidays == (more,)


def test_protection_chart_sheets_and_a_logo_that_is_a_link(tmp_path):
    def edit(sheet):
        sheet.protection.password, sheet.print_area = "secret", "A1:M4"
        chart = BarChart()
        chart.add_data(Reference(sheet, 3, 2, 3, 4))
        sheet.parent.create_chartsheet("Demand", 0).add_chart(chart)
        Picture.new("RGB", (9, 9)).save(tmp_path / "logo.png")
        sheet.add_image(Image(tmp_path / "logo.png"), "B7")

    ours = template(tmp_path, edit)
    drawing = "http://schemas.openxmlformats.org/drawingml/2006/main"
    link = f'<a:hlinkClick xmlns:a="{drawing}" xmlns:r="{LINKS}" r:id="rId9"/>'

    def linked(name, content):
        if name == BOOK:  # openpyxl itself miscounts the sheets
            return content.replace(b'localSheetId="0"', b'localSheetId="1"')
        content = re.sub(rb'(prst="rect") ?/>', rb"\1><a:avLst/></a:prstGeom>", content)
        return re.sub(rb'(descr="Picture") ?/>', rb"\1>" + link.encode() + b"</cNvPr>", content)

    book = filled(rewrite(ours, linked))
    sheet, protection = book["Products"], load_workbook(ours)["Products"].protection
    assert sheet.protection.sheet and sheet.protection.password == protection.password
    assert sheet.print_area.endswith("$A$1:$M$11") and sheet._images[0].anchor._from.row == 12
    assert book["Demand"]._charts[0].series[0].val.numRef.f.endswith("$C$2:$C$11")
