"""From a timing to runs that a replay has confirmed."""

from dataclasses import replace

import numpy as np

from remanelsp.model.calendar import Calendar
from remanelsp.model.plan import ProductResult, Run
from remanelsp.model.problem import Problem
from remanelsp.model.settings import Settings
from remanelsp.solver.replay import ReplayError, replay
from remanelsp.solver.timing.timer import Timer, Timing


def confirmed(
    problem: Problem, settings: Settings, timer: Timer, timing: Timing, first: int = 0
) -> tuple[tuple[Run, ...], tuple[ProductResult, ...]]:
    """The runs, starting with run `first`, and what the replay finds that they earn."""
    line, sequence = timer.line, timing.sequence
    noise = line.remanufactured[sequence] & (timing.cover < 1e-9 * timing.cycle)
    cover = np.where(noise, 0.0, np.maximum(timing.cover, 0))
    days, idle = line.load[sequence] * cover, timing.idle(line)
    start = timing.start + timing.cycle * (np.arange(len(timing)) < first) - timing.start[first]
    runs = tuple(
        Run(
            product=line.products[sequence[k]].name,
            setup_days=float(timing.setup_days[k]),
            start_day=float(start[k] + timing.setup_days[first]),
            production_days=float(days[k]),
            idle_days=float(idle[k]) if idle[k] > 1e-9 * timing.cycle else 0.0,
            collection_days=float(line.collecting[sequence[k]] * cover[k]),
            quantity=float(line.products[sequence[k]].production_rate * days[k]),
        )
        for k in np.roll(np.arange(len(timing)), -first)
    )
    results = replay(problem, settings, runs, timing.cycle)
    earned = sum(result.profit for result in results)
    size = timer.money + sum(r.revenue + r.unit_cost + r.lost_sale_penalty for r in results)
    if abs(earned - timing.profit) > 1e-6 * (size + abs(earned)):
        raise ReplayError(f"the solver claims {timing.profit} a day, and the replay finds {earned}")
    return runs, results


def dated(runs: tuple[Run, ...], cycle: float, settings: Settings) -> tuple[Run, ...]:
    if settings.start_date is None:
        return runs
    calendar = Calendar(settings.start_date, settings, cycle)

    def with_dates(run: Run) -> Run:
        start, end = calendar.span(run.start_day, run.production_days)
        setup = calendar.at(max(0.0, run.start_day - run.setup_days))
        return replace(run, setup_start=setup, start=start, end=end)

    return tuple(map(with_dates, runs))
