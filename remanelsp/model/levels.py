"""How stock rises and falls through a cycle."""

from collections.abc import Sequence
from itertools import pairwise

from remanelsp.model.plan import Run
from remanelsp.model.problem import Product

Trace = list[tuple[float, float]]  # (day, units) at each corner of a piecewise straight line


def stock_trace(product: Product, runs: Sequence[Run], cycle: float) -> Trace:
    """Finished stock from day 0 to the cycle's end. `runs` are the product's own."""
    trace: Trace = []
    stock = 0.0
    starts = [run.start_day for run in runs] + [run.start_day + cycle for run in runs[:1]]
    for run, next_start in zip(runs, starts[1:], strict=True):
        end = run.start_day + run.production_days
        trace.append((run.start_day, stock))
        stock += (product.production_rate - product.demand) * run.production_days
        trace.append((end, stock))
        if (empty := end + stock / product.demand) < next_start:
            trace.append((empty, 0.0))
        stock = max(0.0, stock - product.demand * (next_start - end))
    return one_cycle(trace, cycle)


def one_cycle(trace: Trace, cycle: float) -> Trace:
    """Fold a trace that is one cycle long, wherever it begins, onto days 0 to `cycle`."""
    folded = sorted(((day % cycle, units) for day, units in trace), key=lambda point: point[0])
    if not folded:
        return [(0.0, 0.0), (cycle, 0.0)]
    (first_day, first), (last_day, last) = folded[0], folded[-1]
    opening = last + (first - last) * (cycle - last_day) / (cycle - last_day + first_day or 1)
    return [(0.0, opening), *folded, (cycle, opening)]


def area(trace: Trace) -> float:
    return sum((b[0] - a[0]) * (a[1] + b[1]) / 2 for a, b in pairwise(trace))
