"""How stock and returns rise and fall through a cycle, apart from any safety stock.

`runs` are always one product's own, in order.
"""

from collections.abc import Sequence
from itertools import pairwise

from remanelsp.model.plan import Run
from remanelsp.model.problem import Problem, Product

Trace = list[tuple[float, float]]  # (day, units) at each corner of a piecewise straight line


def waits(runs: Sequence[Run], cycle: float) -> list[float]:
    """The days from the end of each run to the start of the next."""
    starts = [run.start_day for run in runs[1:]] + [run.start_day + cycle for run in runs[:1]]
    return [s - run.start_day - run.production_days for run, s in zip(runs, starts, strict=True)]


def stock_trace(product: Product, runs: Sequence[Run], cycle: float) -> Trace:
    """Finished stock from day 0 to the cycle's end."""
    trace: Trace = []
    for run, wait in zip(runs, waits(runs, cycle), strict=True):
        end = run.start_day + run.production_days
        peak = run.stock_before + (product.production_rate - product.demand) * run.production_days
        trace += [(run.start_day, run.stock_before), (end, peak)]
        if peak / product.demand < wait:
            trace.append((end + peak / product.demand, 0.0))
    return _one_cycle(trace, cycle)


def returns_trace(problem: Problem, product: Product, runs: Sequence[Run], cycle: float) -> Trace:
    """Returns in store. They are taken in during a run, and for `collection_days` before it."""
    trace: Trace = []
    inflow = problem.return_rate(product)
    for before, run in zip([*runs[-1:], *runs], runs, strict=False):
        trace += [
            (run.start_day - run.collection_days, before.returns_after),
            (run.start_day, before.returns_after + inflow * run.collection_days),
            (run.start_day + run.production_days, run.returns_after),
        ]
    return _one_cycle(trace, cycle)


def area(trace: Trace) -> float:
    """Unit-days."""
    return sum((b[0] - a[0]) * (a[1] + b[1]) / 2 for a, b in pairwise(trace))


def _one_cycle(trace: Trace, cycle: float) -> Trace:
    """Fold a trace that is one cycle long, wherever it begins, onto days 0 to `cycle`."""
    folded = sorted(((day % cycle, units) for day, units in trace), key=lambda point: point[0])
    if not folded:
        return [(0.0, 0.0), (cycle, 0.0)]
    (first_day, first), (last_day, last) = folded[0], folded[-1]
    opening = last + (first - last) * (cycle - last_day) / (cycle - last_day + first_day or 1)
    return [(0.0, opening), *folded, (cycle, opening)]
