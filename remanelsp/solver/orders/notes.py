"""What a planner should know about the orders, beyond their shortages."""

import math
from bisect import bisect_left
from collections.abc import Iterator

from remanelsp.model.lost_sales import lost_sales
from remanelsp.model.plan import Plan
from remanelsp.model.words import figure, quoted
from remanelsp.solver.orders import tuning
from remanelsp.solver.orders.situation import Situation, outlasts_shelf_life

_MANY_TIMES, _MANY_MORE = 1.3, 5  # orders, against the cycle's runs in as many days


def order_notes(plan: Plan, today: Situation, asked: float) -> Iterator[str]:
    """`asked` is the horizon before any shortening."""
    yield from (str(loss) for loss in lost_sales(plan) if loss.notable)
    yield from _stock_that_expires(plan, today)
    yield from _many_setups(plan, today.horizon)
    yield from _limits_met(plan, today, asked)


def _stock_that_expires(plan: Plan, today: Situation) -> Iterator[str]:
    for product in plan.problem.products:
        if not (product.shelf_life_days and product.stock_on_hand):
            continue
        left = product.stock_on_hand - product.shelf_life_days * product.demand
        if left > today.grace * product.demand:
            yield (
                f"About {figure(left, 2)} of the {figure(product.stock_on_hand)} units of "
                f"{quoted([product.name])} on hand cannot be sold within its Shelf life, even if "
                "all are fresh today. The orders count on selling them: if they will be scrapped, "
                "take them off Stock on hand and solve again."
            )


def _many_setups(plan: Plan, horizon: float) -> Iterator[str]:
    usual, count = len(plan.runs) * horizon / plan.cycle_days, len(plan.orders)
    if count < max(_MANY_TIMES * usual, _most_runs(plan, horizon) + _MANY_MORE):
        return
    aim, risk = "Keeping every product in stock", "may bring shortages"
    if plan.shortages:
        aim, risk = "Ending the shortages", "may make the shortages worse"
    if any(result.safety_stock for result in plan.products):
        aim += ", with safety stock in place,"
    yield (
        f"There are {count:,} orders where the cycle has about {usual:,.0f} runs. {aim} comes "
        "before cost, and small lots get round the products sooner. A Min lot gives fewer and "
        f"larger orders, but {risk}."
    )


def _most_runs(plan: Plan, days: float) -> int:
    """That the cycle starts in any stretch of this length."""
    cycles, rest = divmod(days, plan.cycle_days)
    starts = [run.start_day for run in plan.runs]
    twice = [*starts, *(day + plan.cycle_days for day in starts)]
    busiest = max((bisect_left(twice, day + rest) - n for n, day in enumerate(starts)), default=0)
    return int(cycles) * len(starts) + busiest


def _limits_met(plan: Plan, today: Situation, asked: float) -> Iterator[str]:
    if plan.horizon_days and plan.horizon_days < asked:
        yield (
            f"The orders cover {figure(plan.horizon_days)} days, not {figure(asked)}, because a "
            f"longer horizon would hold more than {tuning.MOST_ORDERS:,} of them."
        )
    products, ordered = plan.problem.products, {order.product for order in plan.orders}
    if old := [p.name for p in products if p.name in ordered and outlasts_shelf_life(p)]:
        yield (
            f"The orders for {quoted(old)} keep stock past its Shelf life, because even the "
            "smallest order takes longer to sell. Lower the Lot multiple or the Min lot."
        )
    broken = {today.index[order.product] for order in plan.orders if order.quantity % 1}
    if any(math.isclose(today.step[index] * today.demand[index], 1) for index in broken):
        yield (
            "The orders are not in whole units, because the line has so little time to spare that "
            "rounding them left a product short."
        )
    if unused := [p.name for p in products if p.returns_on_hand and p.name in plan.not_made]:
        yield (
            f"The Returns on hand of {quoted(unused)} stay where they are, because orders are made "
            "only for products that the cycle makes."
        )
