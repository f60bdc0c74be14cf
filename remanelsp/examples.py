"""The problems that ship as example workbooks."""

import math
from dataclasses import replace
from datetime import date, datetime, time
from itertools import product as pairs
from typing import Any

from remanelsp.model.problem import Changeover, Problem, Product
from remanelsp.model.reading import Reading
from remanelsp.model.settings import Settings

# The units in which the parts plant's workbook shows its figures.
PARTS_PLANT_UNITS = Reading(
    units={
        "demand": "week",
        "production_rate": "hour",
        "setup_days": "hour",
        "holding_cost": "year",
        "raw_holding_cost": "year",
        "returns_per_day": "week",
        "demand_deviation": "week",
    }
)

_SIMPLICITY = 0.01  # most planners would give 1% of setup and holding cost for fewer runs
# Item code, stock on hand, returns on hand, units a pallet, safety stock, deviation of a week.
_STORE = {
    "Alternator 90 A": ("004090", 1150, None, 48, None, 150),
    "Alternator 140 A": ("004140", 620, None, 36, None, 90),
    "Starter 1.4 kW": ("005014", 290, None, 60, None, 180),
    "Starter 2.2 kW": ("005022", 640, None, 40, 120, None),
    "Water pump": ("006010", 1900, None, 120, None, None),
    "Steering pump": ("006020", 510, None, 30, 80, None),
    "Alternator 90 A reman": ("004090-R", 420, 380, 48, None, None),
    "Starter 1.4 kW reman": ("005014-R", 310, 520, 60, None, None),
    "Water pump reman": ("006010-R", 0, 0, 120, None, None),
    "Steering pump reman": ("006020-R", 150, 210, 30, None, None),
}


def blank_settings() -> Settings:
    """The settings of the template that has no products yet."""
    return Settings(simplicity=_SIMPLICITY)


def thesis_example() -> tuple[Problem, Settings]:
    """Table 5.1 of Tsai (2012)."""
    keys = "demand", "production_rate", "setup_cost", "setup_days", "holding_cost", "price"
    keys_of_returns = "acquisition_cost", "batch_acquisition_cost", "raw_holding_cost"
    table = (
        (210, 7000, 100, 0.875, 0.00031, 0.2675),
        (14000, 108000, 300, 0.125, 0.00044, 1.5),
        (1700, 30000, 60, 0.125, 0.00006, 3.9),
        (1200, 13000, 55, 0.25, 0.00026, 0.9),
        (200, 8000, 60, 0.75, 0.0001, 2.785),
        (300, 5400, 140, 0.375, 0.0004, 0.107, 0.0321, 5.35, 0.00028),
        (4000, 70000, 70, 0.375, 0.0001, 1, 0.3, 50, 0.00007),
        (420, 18000, 20, 0.625, 0.00003, 2.7, 0.81, 135, 0.000021),
        (390, 8200, 30, 1, 0.00009, 0.5, 0.15, 25, 0.000063),
        (370, 7000, 350, 0.5, 0.00123, 2.1, 0.63, 105, 0.000861),
    )
    products = []
    for number, row in enumerate(table, 1):
        values: dict[str, Any] = dict(zip(keys + keys_of_returns, row, strict=False))
        if number > 5:
            values |= {"source": str(number - 5), "return_fraction": 0.4, "consumption": 1.2}
        products.append(Product(str(number), **values))
    return Problem(tuple(products)), Settings()


def parts_plant() -> tuple[Problem, Settings]:
    """An invented line for vehicle parts: two shifts, three families and a four-week rhythm."""
    settings = Settings(
        hours_per_day=16,
        lost_sale_penalty=0.1,
        fixed_cycle_days=20,
        start_date=date(2027, 1, 4),
        shift_start=time(6),
        holidays=(date(2027, 1, 18), date(2027, 5, 31)),
        downtime=((datetime(2027, 1, 13, 6), datetime(2027, 1, 13, 14)),),
        simplicity=_SIMPLICITY,
        service_level=0.95,
        set_up_for="Starter 1.4 kW",
    )

    def part(name: str, family: str, row: tuple[float, ...], **more: Any) -> Product:
        weekly, hourly, setup_cost, setup_hours, price, unit_cost, *returns = row
        if returns:
            keys = "return_fraction", "consumption", "acquisition_cost", "batch_acquisition_cost"
            more |= dict(zip(keys, returns, strict=True), raw_holding_cost=returns[2] / 4 / 240)
        return Product(
            name,
            family=family,
            demand=weekly / 5,
            production_rate=hourly * 16,
            setup_cost=setup_cost,
            setup_days=setup_hours / 16,
            holding_cost=price / 5 / 240,
            price=price,
            unit_cost=unit_cost,
            **more,
        )

    products = (
        part("Alternator 90 A", "Alternators", (1500, 110, 90, 1, 96, 61)),
        part("Alternator 140 A", "Alternators", (700, 90, 90, 1, 148, 97)),
        part("Starter 1.4 kW", "Starters", (1800, 130, 80, 1, 74, 47), max_lot=3000),
        part("Starter 2.2 kW", "Starters", (450, 100, 80, 1, 118, 79), min_lot=800),
        part("Water pump", "Pumps", (1300, 160, 60, 0.75, 38, 23), shelf_life_days=15),
        part("Steering pump", "Pumps", (300, 80, 70, 1, 126, 84)),
        part("Alternator 90 A reman", "Alternators", (500, 80, 110, 1.5, 62, 17, 0.3, 1.2, 14, 120),
             source="Alternator 90 A"),
        part("Starter 1.4 kW reman", "Starters", (400, 90, 100, 1.5, 49, 14, 0.35, 1.15, 11, 100),
             source="Starter 1.4 kW"),
        part("Water pump reman", "Pumps", (250, 100, 90, 1, 16, 12, 0.2, 1.4, 5, 80),
             source="Water pump"),
        part("Steering pump reman", "Pumps", (90, 50, 120, 1.5, 79, 26, 0.4, 1.25, 19, 90),
             source="Steering pump", must_make=True),
    )  # fmt: skip
    families = "Alternators", "Starters", "Pumps"
    # Fixtures change between families, and the line is washed down after pumps.
    changeovers = tuple(
        Changeover(a, b, *((4 / 16, 420) if a == "Pumps" else (2.5 / 16, 240)))
        for a, b in pairs(families, families)
        if a != b
    )
    return Problem(tuple(map(_in_the_store, products)), changeovers), settings


def _in_the_store(product: Product) -> Product:
    """A product of the parts plant, with what its orders need."""
    code, stock, returns, pallet, safety, weekly_deviation = _STORE[product.name]
    return replace(
        product,
        code=code,
        stock_on_hand=stock,
        returns_on_hand=returns,
        lot_multiple=pallet,
        safety_stock=safety,
        demand_deviation=weekly_deviation and weekly_deviation / math.sqrt(5),
    )
