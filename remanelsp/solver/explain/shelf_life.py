"""Shelf life by the calendar. Plans count working days, but stock ages on days off too."""

import math
from collections.abc import Iterator
from datetime import datetime, timedelta

import numpy as np

from remanelsp.model.calendar import Calendar
from remanelsp.model.plan import Plan
from remanelsp.model.problem import Product
from remanelsp.model.words import figure, listing

_STEP = 0.25  # working days: shifts end on these, part days included
_TOO_OLD = timedelta(minutes=1)  # less than this past the shelf life is rounding

Unit = tuple[float, float]  # the working days on which it is made and sold


def past_shelf_life(plan: Plan) -> Iterator[str]:
    """Follows the dated runs and orders, with stock sold first in, first out."""
    start = plan.settings.start_date
    perishable = [p for p in plan.problem.products if p.shelf_life_calendar_days and p.demand]
    if start is None or not perishable:
        return
    units = {p.name: [*_in_runs(plan, p), *_in_orders(plan, p)] for p in perishable}
    last_sale = max((sold for own in units.values() for _, sold in own), default=0)
    calendar, found = Calendar(start, plan.settings, last_sale), []
    for product in perishable:
        life = timedelta(days=product.shelf_life_calendar_days or 0)
        if oldest := _oldest(calendar, units[product.name]):
            made, age = oldest
            if age > life + _TOO_OLD:
                found.append(
                    f'"{product.name}" made on {made.date()} waits '
                    f"{figure(age / timedelta(days=1))} days, against "
                    f"{figure(life / timedelta(days=1))}"
                )
    if found:
        yield (
            "Counting weekends and holidays, some stock is kept past its Shelf life: "
            f"{listing(found)}. Enter a shorter Shelf life, to allow for the days off."
        )


def _oldest(calendar: Calendar, units: list[Unit]) -> tuple[datetime, timedelta] | None:
    """When the unit that waits longest is made, and how long it waits."""
    dates = [
        (calendar.at(made, ending=True), calendar.at(sold, ending=True)) for made, sold in units
    ]
    return max(((made, sold - made) for made, sold in dates), key=lambda u: u[1], default=None)


def _last_moments(start: float, end: float) -> list[float]:
    """Within a shift, later units wait longer. So the oldest ends a shift, or ends the run."""
    steps = range(math.floor(start / _STEP) + 1, math.ceil(end / _STEP))
    return [*(step * _STEP for step in steps), end]


def _in_runs(plan: Plan, product: Product) -> Iterator[Unit]:
    safety = next(r.safety_stock for r in plan.products if r.product == product.name)
    for run in plan.runs:
        if run.product == product.name and run.quantity:
            for day in _last_moments(run.start_day, run.start_day + run.production_days):
                built = (product.production_rate - product.demand) * (day - run.start_day)
                yield day, day + (safety + run.stock_before + built) / product.demand


def _in_orders(plan: Plan, product: Product) -> Iterator[Unit]:
    for projection in plan.projections:
        if projection.product != product.name:
            continue
        days, stock = np.array(projection.stock).T
        for order in plan.orders:
            if order.product == product.name:
                for day in _last_moments(order.start_day, order.end_day):
                    stopped = any(begin < day <= end for begin, end in plan.downtime)
                    if day <= days[-1] and not stopped:
                        ahead = max(0.0, float(np.interp(day, days, stock)))
                        yield day, day + ahead / product.demand
