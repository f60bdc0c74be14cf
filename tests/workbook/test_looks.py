"""Print, charts, dates and colours."""

import io
import math
import re
import subprocess
from dataclasses import replace
from datetime import date, datetime
from itertools import combinations, pairwise
from zipfile import ZipFile

import pytest
from openpyxl import load_workbook
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.utils.datetime import to_excel

from remanelsp import Problem, Settings, read, solve
from remanelsp.examples import blank_settings, thesis_example
from remanelsp.model.reading import NOT_READ
from remanelsp.report.colours import product_colours
from remanelsp.report.results import result_pages
from remanelsp.workbook.books import plan_workbook, template_workbook
from remanelsp.workbook.render import rendered
from tests.cases import DATA, case
from tests.workbook.plans import WEDNESDAY, book_of, parts_plan, seen, short_of_bolts

pytestmark = pytest.mark.usefixtures("quick")


def thirty_in_yen():
    """Long names and long figures."""
    products = [
        replace(
            p,
            name=f"{p.name} hydraulic pump housing, left-hand, painted",
            source=p.source and f"{p.source} hydraulic pump housing, left-hand, painted",
            price=p.price * 1e5,
        )
        for p in case("random-30-75").products
    ]
    return solve(Problem(products), Settings(method="cc", start_date=WEDNESDAY))


def print_scale(sheet):
    if not sheet.sheet_properties.pageSetUpPr.fitToPage:
        return sheet.page_setup.scale / 100
    last = range_boundaries(sheet.print_area.split("!")[1])[2] if sheet.print_area else None
    columns = [
        sheet.column_dimensions[get_column_letter(n + 1)] for n in range(last or sheet.max_column)
    ]
    points = sum(column.width * 5.6 for column in columns if not column.hidden)
    inches = 11 if sheet.page_setup.orientation == "landscape" else 8.27  # Letter, and A4
    return min(1, (inches - sheet.page_margins.left - sheet.page_margins.right) * 72 / points)


def test_nothing_is_printed_under_8_points():
    books = [book_of(short_of_bolts()), book_of(thirty_in_yen())]
    books.append(load_workbook(io.BytesIO(template_workbook(None, blank_settings()))))
    for sheet in (sheet for book in books for sheet in book):
        sizes = [cell.font.size for row in sheet for cell in row if cell.value is not None]
        sizes += (chart.x_axis.txPr.p[0].pPr.defRPr.sz / 100 for chart in sheet._charts)
        assert min(sizes) * print_scale(sheet) >= 8, sheet.title


def test_libreoffice_prints_every_sheet_whole_and_legibly(tmp_path, convert, calibri):
    (path := tmp_path / "plan.xlsx").write_bytes(plan_workbook(parts_plan()))
    pdf = convert(path, "pdf")
    text = subprocess.check_output(["pdftotext", "-layout", pdf, "-"], text=True)
    assert "###" not in text and "Err:" not in text
    for words in ("Stock over the cycle", "Where the money goes", "Mon 2027-01-04 06:00", "11 Jan"):
        assert words in text
    command = ["pdftohtml", "-xml", "-zoom", "3", "-stdout", "-i", pdf]
    sizes = re.findall(r'size="(\d+)"', subprocess.check_output(command, text=True))
    assert min(map(int, sizes)) >= 3 * 8


def test_charts_store_the_values_of_their_cells():
    book = book_of(short_of_bolts())

    def check(reference, cache):
        title, area = reference.f.split("!")
        left, top, _, bottom = range_boundaries(area)
        cells = [book[title.strip("'")].cell(row, left).value for row in range(top, bottom + 1)]
        cells = [to_excel(value) if isinstance(value, datetime) else value for value in cells]
        stored = {
            p.idx: p.v if cache is getattr(reference, "strCache", 0) else float(p.v)
            for p in cache.pt
        }
        assert stored and [stored.get(n) for n in range(cache.ptCount)] == pytest.approx(cells)

    for chart in book["Charts"]._charts + book["Stock"]._charts:
        for series in chart.series:
            check(series.tx.strRef, series.tx.strRef.strCache)
            for data in filter(None, (series.xVal, series.yVal, series.val)):
                check(data.numRef, data.numRef.numCache)


@pytest.mark.parametrize("from_1904", [False, True])
def test_a_charts_axis_has_dates_and_begins_on_a_monday(from_1904):
    data = rendered(result_pages(short_of_bolts(), NOT_READ), from_1904)
    book = load_workbook(io.BytesIO(data))
    axis = book["Stock"]._charts[0].x_axis
    assert axis.scaling.min == to_excel(date(2027, 1, 4), book.epoch)
    assert (axis.majorUnit, axis.number_format.formatCode) == (7, "d mmm")
    xml = ZipFile(io.BytesIO(data)).read("xl/charts/chart1.xml")
    assert (b"date1904" in xml) == from_1904 and b'wrap="none"' in xml


def test_each_of_thirty_products_keeps_to_a_lane_of_its_own():
    plan = thirty_in_yen()
    page = next(page for page in result_pages(plan, NOT_READ) if page.name == "Charts")
    stock, lanes = page.charts[1], []
    for series in (series for series in stock.series if series.labelled):
        top, column, bottom, _ = series.values
        cells = filter(None, (page.cells.get((row, column)) for row in range(top, bottom + 1)))
        (lane,) = {math.floor(cell.value) for cell in cells}
        lanes.append(lane)
    assert lanes == list(range(29, -1, -1))
    assert "Returns" in [page.cells[series.name].value for series in stock.series]


def test_colours_can_be_told_apart():
    colours = [bytes.fromhex(c) for c in product_colours(case("random-100-75")).values()]
    assert min(math.dist(a, b) for a, b in pairwise(colours)) > 100
    assert min(math.dist(a, b) for a, b in combinations(colours[:10], 2)) > 50


def test_schedule_shows_idle_time_and_holidays():
    plan = short_of_bolts()
    header, first, second = seen(book_of(plan)["Schedule"])[3:]
    assert header[6:] == ["Then idle (hours)", "Holidays"]
    assert "Mon 11 Jan" in first + second
    idle = [row[6] for row in (first, second) if len(row) > 6 and not isinstance(row[6], str)]
    assert sum(idle) == pytest.approx((1 - plan.load) * plan.cycle_days * 8)


def test_collection_that_starts_in_the_previous_cycle_has_a_date():
    holiday = date(2027, 1, 1)
    settings = Settings(method="cc", start_date=WEDNESDAY, holidays=[holiday])
    plan = solve(thesis_example()[0], settings)
    rows = list(book_of(plan)["Timing"].iter_rows(min_row=19, values_only=True))
    early = [
        (r.start_day - r.collection_days, row[7]) for r, row in zip(plan.runs, rows, strict=True)
    ]
    early = [(day, starts) for day, starts in early if day < 0]
    assert min(starts for _, starts in early).date() < holiday
    for day, starts in early:
        dates = map(date.fromordinal, range(starts.toordinal(), WEDNESDAY.toordinal()))
        worked = sum(d.weekday() < 5 and d != holiday for d in dates)
        hours = starts.hour + starts.minute / 60 - 8
        assert hours / 8 - worked == pytest.approx(day, abs=0.01)


def test_stock_that_is_carried_and_lots_that_are_averages_are_shown():
    plan = solve(*read(DATA / "limits" / "tank.csv"))
    book = book_of(replace(plan, average_lots=(plan.runs[0].product,)))
    runs = list(book["Timing"].values)[-len(plan.runs) - 1 :]
    assert runs[0][9] == "Stock carried in"
    assert [row[9] or 0 for row in runs[1:]] == pytest.approx([r.stock_before for r in plan.runs])
    assert f'"{plan.runs[0].product}" are averages' in book["Schedule"]["A3"].value
