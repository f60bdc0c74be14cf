"""What a planner should know about a plan, in plain words."""

from collections.abc import Iterator

import numpy as np

from remanelsp.model.plan import Plan, ProductResult
from remanelsp.model.problem import Product
from remanelsp.model.words import figure, quoted
from remanelsp.solver.feasibility.proofs import cycle_limit, lot_conflict
from remanelsp.solver.line import unit_margin
from remanelsp.solver.timing.timer import Timer


def explain(plan: Plan, timer: Timer) -> Iterator[str]:
    yield from _about_the_cycle(plan, timer)
    index = {product.name: i for i, product in enumerate(timer.line.products)}
    tokens = {
        run.product
        for run in plan.runs
        if 0
        < run.quantity
        < 1.5 * timer.line.token[index[run.product]] * plan.problem.product(run.product).demand
    }
    pairs = list(zip(plan.problem.products, plan.products, strict=True))
    for product, result in pairs:
        if product.name in tokens:
            yield (
                f'"{product.name}" gets only a token lot: changing over by way of it is cheaper '
                "than going straight on. Check that your changeovers mean this."
            )
        elif result.served and (note := _loss(plan, product, result)):
            yield note
    for product, result in pairs:
        if not result.served:
            why = _why_not_made(plan, timer, product, index.get(product.name))
            idle = " The line is set up for it all the same: auto would leave it out." * bool(
                result.runs
            )
            yield f'"{product.name}" is not made: {why}.{idle}'
    for product, result in pairs:
        if 0 < result.served < 0.9995 and product.name not in tokens:
            why = _why_short(timer, result, index[product.name], plan.load)
            yield f'"{product.name}" meets {result.served:.1%} of its demand: {why}.'


def _about_the_cycle(plan: Plan, timer: Timer) -> Iterator[str]:
    line, settings = timer.line, plan.settings
    if plan.stopped == "interrupted":
        yield "The search was interrupted. This is the best plan it had found."
    elif plan.stopped:
        yield (
            f"The search stopped at its Time limit of {figure(settings.time_limit)} seconds. A "
            "higher limit may find a better plan, and makes the result repeatable."
        )
    if cost := plan.cycle_limit_cost_per_day:
        yearly = figure(cost * settings.days_per_year)
        yield f"Keeping {cycle_limit(line)} costs about {yearly} a year."
    if gain := plan.auto_gain_per_day:
        yearly = figure(gain * settings.days_per_year)
        yield f"Method auto would earn {yearly} a year more than your own sequence."
    if not line.fixed_cycle:
        if not line.holding[line.required].any() and plan.cycle_days < line.max_cycle * 0.999:
            yield (
                "The regular products have no holding cost, so a longer cycle may always earn "
                "more. Enter holding costs, or set a Longest cycle."
            )
        if not any(r.setup_days for r in plan.runs) and not line.least_cost.any():
            yield (
                "Setups take no time and cost nothing, so a shorter cycle may always earn more. "
                "Enter setups or a Min lot, or set a Fixed cycle."
            )
    first = plan.runs[0].setup_start
    if first and settings.start_date and first.date() != settings.start_date:
        yield f"{settings.start_date} is not a working day, so the plan starts on {first.date()}."
    if empty := {r.product: 0 for r in plan.runs if not r.quantity}.keys() - set(plan.not_made):
        yield f"Some runs of {quoted(sorted(empty))} make nothing: there is no use for them."


def _loss(plan: Plan, product: Product, result: ProductResult) -> str | None:
    if not product.remanufactured or result.operating_profit >= 0:
        return None
    yearly = figure(-result.operating_profit * plan.settings.days_per_year)
    said = f'"{product.name}" is made at a cash loss of {yearly} a year'
    if product.must_make:
        return f"{said}, because it is marked Must make."
    avoided = plan.settings.lost_sale_penalty * result.revenue
    if result.operating_profit + avoided > 0:
        return (
            f"{said}, only because of the lost-sale penalty. If a lost sale costs you no more "
            "than its revenue, set Lost-sale penalty to 0."
        )
    return f"{said}. The sequence includes it, though it does not pay for its setups."


def _why_not_made(plan: Plan, timer: Timer, product: Product, index: int | None) -> str:
    if index is None:
        if not product.demand:
            return "it has no demand"
        if not product.return_fraction:
            return "its return fraction is 0, so there are no returns to make it from"
        return f'"{product.source}" has no demand, so there are no returns to make it from'
    line = timer.line
    if plan.method == "own" and product.name not in plan.settings.sequence:
        return "it is not in your sequence"
    if line.margin[index] <= 0:
        cost = figure(product.price - unit_margin(product))
        return f"each unit costs {cost} to make and sells for {figure(product.price)}"
    if conflict := lot_conflict(line, index):
        return conflict
    lots = np.sqrt(2 * line.least_cost[index] * line.holding[index])
    if line.margin[index] > lots and plan.load > 0.995:
        return "the line is full, and its time earns more on other products"
    if plan.method == "auto" and len(plan.runs) == plan.settings.max_runs:
        return "Most runs per cycle leaves no room for it, or it would not pay for its setups"
    return "what it would earn does not pay for its setups and stock"


def _why_short(timer: Timer, result: ProductResult, index: int, load: float) -> str:
    line = timer.line
    if result.served >= line.share[index] * 0.995 and line.share[index] < 1:
        return f'that is all that the returns of "{line.products[index].source}" allow'
    if np.isfinite(line.longest[index]) and result.peak_stock >= 0.999 * (
        line.longest[index] * line.products[index].demand * (1 - line.load[index])
    ):
        return "its lots are as large as its Max lot or Shelf life allows"
    if load > 0.995:
        return "the line is full, and its time earns more on other products"
    return "with these runs, larger lots would cost more than they earn, or lack time or returns"
