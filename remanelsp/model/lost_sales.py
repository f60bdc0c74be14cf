"""The remanufactured sales that orders lose, beside those that the cycle gives up anyway."""

from dataclasses import dataclass
from itertools import pairwise

from remanelsp.model.orders import Projection, Span
from remanelsp.model.plan import Plan, ProductResult
from remanelsp.model.problem import Product
from remanelsp.model.words import figure

_CLEARLY_MORE = 0.05  # of the horizon's demand
_ROUNDING = 0.005  # days of demand


@dataclass(frozen=True)
class LostSales:
    """What a remanufactured product cannot sell within the horizon, in units."""

    product: Product
    spans: tuple[Span, ...]  # in which it is sold out
    demand: float
    usual: float  # what the cycle loses in as many days, on average
    notable: bool  # whether a planner who knows the cycle should be told

    @property
    def units(self) -> float:
        return self.between(0.0, float("inf"))

    def between(self, start: float, end: float) -> float:
        days = sum(max(0.0, min(end, last) - max(start, first)) for first, last in self.spans)
        return days * self.product.demand

    def __str__(self) -> str:
        name = f'"{self.product.name}"' + (" (Must make)" if self.product.must_make else "")
        usual = "none"
        if self.usual > _ROUNDING * self.product.demand:
            usual = f"{figure(self.usual, 2)} on average"
        return (
            f"{name} loses sales of {figure(self.units, 2)} of its {figure(self.demand, 2)} units "
            f"with these orders, where the cycle loses {usual}."
        )


def lost_sales(plan: Plan) -> list[LostSales]:
    """For each remanufactured product that the orders leave sold out at some time."""
    results = {result.product: result for result in plan.products}
    losses = (
        _of_product(plan, product, results[product.name], projection)
        for projection in plan.projections
        if (product := plan.problem.product(projection.product)).remanufactured
    )
    return [loss for loss in losses if loss.units > _ROUNDING * loss.product.demand]


def _of_product(
    plan: Plan, product: Product, result: ProductResult, projection: Projection
) -> LostSales:
    horizon = plan.horizon_days or 0.0
    spans = tuple((a[0], b[0]) for a, b in pairwise(projection.stock) if a[1] == b[1] == 0)
    days, unserved = sum(last - first for first, last in spans), max(0.0, 1 - result.served)
    # The cycle's own loss varies with where in it the horizon falls, but not over whole cycles.
    swing = unserved * result.served * plan.cycle_days / max(1, result.runs)
    part = horizon % plan.cycle_days
    swing = min(swing, result.served * part, unserved * (plan.cycle_days - part))
    excess = days - unserved * horizon - swing
    notable = excess > _CLEARLY_MORE * horizon
    if product.must_make and excess > _ROUNDING and excess * product.demand >= 1:
        notable = True
    demand = product.demand * horizon
    return LostSales(product, spans, demand, unserved * demand, notable)
