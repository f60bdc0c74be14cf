"""Plans for testing what is shown, with orders whose figures can be checked by eye."""

import io
from dataclasses import replace
from datetime import date
from functools import cache

from openpyxl import load_workbook

from remanelsp import Problem, Product, Settings, solve
from remanelsp.examples import parts_plant
from remanelsp.model.calendar import Calendar
from remanelsp.model.orders import Order, Projection, Shortage
from remanelsp.workbook.books import plan_workbook

WEDNESDAY = date(2027, 1, 6)
_COSTS = {"demand": 100, "production_rate": 1000, "setup_cost": 50, "holding_cost": 0.01}


def short_of_bolts(start=WEDNESDAY, **changes):
    """Ten days, with a holiday on the first Monday and the line down for all of day 5."""
    products = [
        Product("Bolt", **_COSTS, setup_days=0.25, price=2, code="007", lot_multiple=250),
        Product("Nut", **_COSTS, setup_days=0.25, price=1, safety_stock=200),
    ]
    settings = Settings(method="cc", start_date=start, holidays=[date(2027, 1, 11)])

    def order(name, setup, end, quantity):
        days = {"setup_start": setup, "start": setup + 0.25, "end": end}
        calendar = start and Calendar(start, settings, 10)
        dates = {key: calendar.at(day, key == "end") for key, day in days.items() if calendar}
        return Order(
            product=name, setup_days=0.25, setup_start_day=setup, start_day=setup + 0.25,
            end_day=end, quantity=quantity, returns=0.0, **dates,
        )  # fmt: skip

    orders = {
        "horizon_days": 10.0,
        "orders": (order("Bolt", 0.0, 1.25, 1000.0), order("Nut", 4.25, 6.5, 1000.0)),
        "shortages": (Shortage(product="Bolt", from_day=0.0, to_day=0.25 + 1 / 36, units=25.0),),
        "downtime": ((5.0, 6.0),),
        "projections": (
            Projection(product="Bolt", stock=((0, 0), (0.25, -25), (1.25, 875), (10, 0))),
            Projection(
                product="Nut",
                stock=((0, 600), (4.5, 150), (5, 600), (6, 500), (6.5, 950), (10, 600)),
            ),
        ),
    }
    return replace(solve(Problem(products), settings), **orders | changes)


@cache
def parts_plan():
    return solve(*parts_plant())


def book_of(plan):
    return load_workbook(io.BytesIO(plan_workbook(plan)))


def seen(sheet):
    """The filled cells of each row, less those that are hidden."""
    hidden = {
        column
        for columns in sheet.column_dimensions.values()
        if columns.hidden
        for column in range(columns.min, columns.max + 1)
    }
    rows = (
        [
            cell.value
            for cell in row
            if cell.value is not None
            and cell.column not in hidden
            and not cell.number_format.startswith(";;;")
        ]
        for row in sheet
        if not sheet.row_dimensions[row[0].row].hidden
    )
    return [row for row in rows if row]
