"""Follows the line, the stock and the returns through a cycle, with none of the solver's formulas.

It works from the problem as it was typed and from the runs as they are shown. Every figure that a
planner sees comes from here.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from remanelsp.model.levels import Trace, area, one_cycle, stock_trace
from remanelsp.model.plan import ProductResult, Run
from remanelsp.model.problem import Problem, Product
from remanelsp.model.settings import Settings

_TOLERANCE = 5e-7  # of the cycle


class ReplayError(Exception):
    """The plan cannot be run as it stands. This is a fault of the solver, never of the input."""


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise ReplayError(fault)


def replay(
    problem: Problem, settings: Settings, runs: Sequence[Run], cycle: float
) -> tuple[ProductResult, ...]:
    """What each product earns a day. Raises ReplayError if the runs break any rule."""
    slack = _TOLERANCE * cycle
    fixed, longest = settings.fixed_cycle_days, settings.max_cycle_days
    _require(fixed is None or abs(cycle - fixed) <= slack, "the cycle is not the fixed one")
    _require(longest is None or cycle <= longest + slack, "the cycle is too long")
    own: dict[str, list[Run]] = defaultdict(list)
    setup_costs: dict[str, float] = defaultdict(float)
    clock = 0.0
    for before, run in zip([*runs[-1:], *runs], runs, strict=False):
        days, cost = problem.setup(problem.product(before.product), problem.product(run.product))
        _require(abs(run.setup_days - days) <= slack, f"{run.product} has the wrong setup time")
        _require(abs(clock + days - run.start_day) <= slack, f"{run.product} starts out of turn")
        _require(min(run.production_days, run.idle_days) >= 0, f"{run.product}: negative time")
        clock = run.start_day + run.production_days + run.idle_days
        own[run.product].append(run)
        setup_costs[run.product] += cost
    _require(abs(clock - cycle) <= slack, "the runs do not fill the cycle")
    return tuple(
        _Follower(problem, p, own[p.name], cycle).result(settings, setup_costs[p.name])
        for p in problem.products
    )


@dataclass
class _Follower:
    problem: Problem
    product: Product
    runs: list[Run]
    cycle: float

    def result(self, settings: Settings, setup_cost: float) -> ProductResult:
        product, cycle = self.product, self.cycle
        self._check_lots()
        stock, returns = stock_trace(product, self.runs, cycle), self._returns_trace()
        made, demanded = sum(run.quantity for run in self.runs), product.demand * cycle
        if not product.remanufactured or product.must_make:
            due = demanded
            if product.remanufactured:
                due = min(due, self.problem.return_rate(product) * cycle / product.consumption)
            _require(made >= due - _TOLERANCE * demanded, f"{product.name} falls short")
        lost = demanded - made if demanded - made > 1e-8 * demanded else 0.0
        acquisition = product.acquisition_cost * product.consumption * made
        acquisition += product.batch_acquisition_cost * len(self.runs)
        penalty = settings.lost_sale_penalty * product.price * product.remanufactured
        return ProductResult(
            product=product.name,
            runs=len(self.runs),
            served=1 - lost / demanded if made else 0.0,
            revenue=product.price * made / cycle,
            unit_cost=product.unit_cost * made / cycle,
            setup_cost=setup_cost / cycle,
            holding_cost=product.holding_cost * area(stock) / cycle,
            acquisition_cost=acquisition / cycle,
            raw_holding_cost=product.raw_holding_cost * area(returns) / cycle,
            lost_sale_penalty=penalty * lost / cycle,
            peak_stock=max(units for _, units in stock),
            opening_stock=stock[0][1],
            opening_returns=returns[0][1],
        )

    def _check_lots(self) -> None:
        product, name, slack = self.product, self.product.name, _TOLERANCE * self.cycle
        units = slack * product.demand
        for run, after in zip(self.runs, self.runs[1:] + self.runs[:1], strict=True):
            made = product.production_rate * run.production_days
            _require(abs(run.quantity - made) <= units, f"{name} has the wrong quantity")
            wait = after.start_day - run.start_day + (self.cycle if after is self.runs[0] else 0)
            left = made - product.demand * wait
            _require(left <= units, f"{name} has stock left at its next run")
            _require(product.remanufactured or left >= -units, f"{name} runs out")
            _require(made >= (product.min_lot or 0) - units, f"{name} is below its Min lot")
            _require(made <= (product.max_lot or made) + units, f"{name} is above its Max lot")
            # First in, first out: the last unit off the line is sold when the lot runs out.
            age = made / product.demand - run.production_days
            _require(age <= (product.shelf_life_days or age) + slack, f"{name} gets too old")

    def _returns_trace(self) -> Trace:
        """Returns pile up for `collection_days`, and the run uses up the pile and the inflow."""
        product, trace = self.product, []
        inflow, slack = self.problem.return_rate(product), _TOLERANCE * self.cycle
        for before, run in zip(self.runs[-1:] + self.runs, self.runs, strict=False):
            if not product.remanufactured:
                break
            free_from = before.start_day + before.production_days
            free_from -= self.cycle if run is self.runs[0] else 0
            begins = run.start_day - run.collection_days
            _require(begins >= free_from - slack, f"{product.name} has no time to collect returns")
            pile = inflow * run.collection_days
            needed = max(0.0, product.consumption * run.quantity - inflow * run.production_days)
            _require(abs(pile - needed) <= inflow * slack, f"{product.name} has the wrong returns")
            end = run.start_day + run.production_days
            trace += [(begins, 0.0), (run.start_day, pile), (end, 0.0)]
        return one_cycle(trace, self.cycle)
