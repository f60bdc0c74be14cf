"""auto on plant-like problems whose limits are planted around a known schedule.

usage: python -m tests.benchmarks.limits [COUNT]
"""

import sys
import time
from concurrent.futures import ProcessPoolExecutor
from statistics import fmean, median

from remanelsp import NoPlanError, solve
from tests.benchmarks.measure import heading, show
from tests.planted import TRAITS, planted

BEHIND = 0.01  # points: less than this is rounding, and the default simplicity
FIRST_SEED = 1000  # clear of the seeds that the tests use


def attempt(seed):
    """The traits, the loss in points of the planted plan's lot cost or None, and the seconds."""
    known, started = planted(seed), time.process_time()
    try:
        plan = solve(known.problem, known.settings)
        loss = 100 * (known.profit_per_day - plan.profit_per_day) / known.lot_cost_per_day
    except NoPlanError as error:
        assert not error.proven, f"seed {seed}: {error}"
        loss = None
    if loss is None or loss > 2:
        print(f"seed {seed}: {'no plan' if loss is None else loss}", file=sys.stderr)
    return known.traits, loss, time.process_time() - started


def report(label, rows):
    losses = [loss for _, loss, _ in rows if loss is not None]
    seconds = [seconds for _, _, seconds in rows]
    show(
        label,
        len(rows),
        len(rows) - len(losses),
        sum(loss > 2 * BEHIND for loss in losses),
        f"{max(losses):.2f}",
        f"{median(losses):.1f}",
        f"{fmean(seconds):.1f}",
        f"{max(seconds):.1f}",
    )


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 200
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(attempt, range(FIRST_SEED, FIRST_SEED + count)))
    titles = "misses", "behind", "worst loss", "median loss", "mean seconds", "most seconds"
    heading("with", "problems", *titles)
    for trait in TRAITS:
        report(trait, [row for row in results if trait in row[0]])
    report("**all**", results)
