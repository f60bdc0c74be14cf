from dataclasses import replace
from datetime import date, datetime

import pytest

from remanelsp.model.reading import NOT_READ
from remanelsp.report.colours import LOW, SHORT
from remanelsp.report.results import result_pages
from remanelsp.report.text import summary
from tests.workbook.plans import book_of, parts_plan, seen, short_of_bolts

SHORTAGE = "Bolt: up to 25 units short, from Wed 6 Jan 08:00 to Wed 6 Jan 10:13."


@pytest.fixture(scope="module")
def book():
    return book_of(short_of_bolts())


def test_orders_come_first_under_their_weeks_with_downtime_and_holidays(book):
    assert book.sheetnames[:3] == ["Orders", "Stock", "Profit"] and book.active.title == "Orders"

    def at(day, hour):
        return datetime(2027, 1, day, hour)

    assert seen(book["Orders"])[3:] == [
        ["Order", "Item code", "Product", "Setup starts", "Start", "End", "Quantity", "Packs",
         "Done"],
        ["Week of 4 January 2027"],
        [1, "007", "Bolt", at(6, 8), at(6, 10), at(7, 10), 1000, 4, "☐"],
        ["Week of 11 January 2027"],
        ["Holiday: Mon 11 Jan"],
        [2, "Nut", at(13, 10), at(13, 12), at(15, 12), 1000, "☐"],
        ["Line down from Thu 14 Jan 08:00 to Thu 14 Jan 16:00. "
         "Order 2 pauses, and goes on afterwards."],
    ]  # fmt: skip


def test_without_a_start_date_orders_have_working_days():
    rows = seen(book_of(short_of_bolts(None))["Orders"])
    assert rows[4:6] == [["Week 1, from day 0"], [1, "007", "Bolt", 0, 0.25, 1.25, 1000, 4, "☐"]]
    assert "from day 0 to day 0.28." in rows[2][0]


def test_a_busy_line_gets_a_heading_for_each_day():
    plan = short_of_bolts()
    rows = seen(book_of(replace(plan, orders=plan.orders[:1] * 40))["Orders"])
    assert rows[4] == ["Wednesday 6 January 2027"]


def test_shortages_are_at_the_top_of_every_result(book):
    assert SHORTAGE in book["Orders"]["A3"].value and SHORTAGE in book["Profit"]["B1"].value
    assert SHORTAGE in summary(short_of_bolts()).splitlines()[1]
    assert book_of(short_of_bolts(shortages=()))["Orders"]["A3"].value.startswith("No regular")


def test_however_many_shortages_there_are_orders_lists_them_all():
    plan = short_of_bolts()
    many = tuple(replace(plan.shortages[0], units=float(n)) for n in range(101, 131))
    text = str(seen(book_of(replace(plan, shortages=many))["Orders"]))
    assert all(f"up to {n} units" in text for n in range(101, 131))


def test_stock_is_projected_to_the_end_of_each_calendar_week(book):
    """The first week has three days, and the second four."""
    sheet = book["Stock"]
    assert [c.value for c in sheet[4][4:7]] == ["Up to\n8 Jan", "Up to\n15 Jan", "Up to\n20 Jan"]
    units, cover, lowest = ([cell.value for cell in sheet[row][3:7]] for row in (8, 9, 10))
    assert (units, cover, lowest) == ([600, 300, 900, 600], [6, 3, 9, 6], [None, 300, 150, 600])
    fills = {c.coordinate: c.fill.fgColor.rgb[2:] for row in sheet["D5:G10"] for c in row}
    assert {at: fill for at, fill in fills.items() if fill != "000000"} == {"E7": SHORT, "F10": LOW}
    assert len(sheet._charts) == 1


def test_a_full_store_needs_no_orders():
    rows = seen(book_of(short_of_bolts(orders=(), shortages=(), downtime=()))["Orders"])
    assert rows[2] == ["Nothing needs to be made in this time."]


def test_old_orders_do_not_outlive_a_plan_that_has_none():
    plan = short_of_bolts(horizon_days=None, orders=(), shortages=())
    assert "Orders" not in [page.name for page in result_pages(plan, NOT_READ)]
    last = result_pages(plan, NOT_READ, ["Profit", "Orders (plan)"])[-1]
    assert last.name == "Orders" and "no orders" in last.cells[2, 1].value


@pytest.mark.usefixtures("quick")
def test_the_parts_plants_monday_is_as_the_guide_tells_it():
    book = book_of(parts_plan())
    rows = seen(book["Orders"])
    assert rows[2] == ["No regular product runs out."]
    assert rows[5][:4] == [1, "005014", "Starter 1.4 kW", "–"]
    assert "Line down from Wed 13 Jan" in str(rows) and ["Holiday: Mon 18 Jan"] in rows
    starter = book["Stock"]["D11"]
    assert starter.value == 290 and starter.fill.fgColor.rgb.endswith(LOW)


def test_a_shutdown_takes_one_row():
    plan = short_of_bolts()
    settings = replace(plan.settings, holidays=[date(2027, 1, day) for day in (8, 11, 12)])
    rows = seen(book_of(replace(plan, settings=settings))["Orders"])
    assert ["Holidays: Fri 8 Jan to Tue 12 Jan"] in rows
