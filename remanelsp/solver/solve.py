"""From a problem and its settings to a plan that a replay has confirmed."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from remanelsp.model import checks
from remanelsp.model.errors import Fault, InputError, NoPlanError
from remanelsp.model.plan import Alternative, Plan, ProductResult
from remanelsp.model.problem import Problem
from remanelsp.model.settings import Settings
from remanelsp.solver.assemble import confirmed, dated
from remanelsp.solver.bound.independent import upper_bound
from remanelsp.solver.control import Control, Progress
from remanelsp.solver.explain import explain
from remanelsp.solver.feasibility import require_possible
from remanelsp.solver.line import Line, build_line
from remanelsp.solver.methods import find
from remanelsp.solver.sensitivity import improvements
from remanelsp.solver.timing.timer import Timer, Timing


def solve(
    problem: Problem, settings: Settings | None = None, *, progress: Progress | None = None
) -> Plan:
    """The plan of the settings' method. Ctrl-C during a search returns the best so far.

    `progress` is called with the share of the work done, from 0 to 1.
    Raises InputError or NoPlanError.
    """
    settings = settings or Settings()
    if not any(product.demand for product in problem.products if not product.remanufactured):
        raise InputError("No regular product has any demand, so there is nothing to plan.")
    if settings.sequence:
        rows = [vars(product) for product in problem.products]
        if faults := list(checks.sequence_faults(settings.sequence, rows)):
            raise InputError(map(Fault, faults))
    line = build_line(problem, settings)
    require_possible(line)
    control = Control(settings.time_limit, progress)
    with control.catching_ctrl_c():
        return _Solve(problem, settings, line, control).plan()


class _Solve:
    def __init__(self, problem: Problem, settings: Settings, line: Line, control: Control) -> None:
        self.problem, self.settings, self.control = problem, settings, control
        self.timer = Timer(line, upper_bound(line))
        self.max_runs = int(settings.max_runs or max(120, 8 * len(problem.products)))

    def plan(self) -> Plan:
        problem, settings, timer = self.problem, self.settings, self.timer
        limited = math.isfinite(timer.line.max_cycle)
        self.control.stage(0.0 if settings.sequence else 0.8 if limited else 1.0)
        found = find(timer, settings, self.max_runs, self.control)
        timing, method = found.timing, "own" if settings.sequence else settings.method
        # auto's cycle has no natural beginning, so it starts after its longest pause.
        first = int(np.roll(timing.idle(timer.line), 1).argmax()) if method == "auto" else 0
        runs, results = confirmed(problem, settings, timer, timing, first)
        profit = sum(result.profit for result in results)
        self.control.stage(1.0)
        auto = free = None
        if method == "own":
            auto = self._compared(timer, replace(settings, method="auto", sequence=()))
        if limited:
            line = timer.line.with_cycle(None)
            unlimited = replace(settings, fixed_cycle_days=None, max_cycle_days=None)
            free = self._compared(Timer(line, upper_bound(line)), unlimited, timing)
        common = timing if method == "cc" and settings.refine == "cycle" else None
        common = common or timer.best(np.arange(len(timer.line)))
        plan = Plan(
            problem=problem,
            settings=settings,
            method=method,
            cycle_days=timing.cycle,
            runs=dated(runs, timing.cycle, settings),
            products=self._with_improvements(results, timing),
            # Where the plan meets the bound, rounding could leave it a hair above.
            bound_per_day=max(timer.bound.profit, min(profit, timer.bound.profit + self._noise)),
            lot_cost_per_day=timer.bound.lot_cost,
            common_cycle_profit_per_day=self._earned(timer, settings, common) if common else None,
            cycle_limit_cost_per_day=None if free is None else self._gain(free, profit),
            auto_gain_per_day=None if auto is None else self._gain(auto, profit),
            alternatives=tuple(
                Alternative(
                    runs=len(t), cycle_days=t.cycle, profit_per_day=self._earned(timer, settings, t)
                )
                for t in found.shorter
            ),
            stopped=self.control.stopped,
        )
        warnings = (*found.notes, *explain(plan, timer, timing))
        return replace(plan, warnings=warnings)

    @property
    def _noise(self) -> float:
        return 1e-6 * self.timer.money + 1e-8 * abs(self.timer.bound.profit)

    def _gain(self, other: float, profit: float) -> float:
        return other - profit if other - profit > self._noise else 0.0

    def _earned(self, timer: Timer, settings: Settings, timing: Timing) -> float:
        return sum(result.profit for result in confirmed(self.problem, settings, timer, timing)[1])

    def _compared(
        self, timer: Timer, settings: Settings, known: Timing | None = None
    ) -> float | None:
        """The profit under other settings, if they give a plan."""
        with suppress(NoPlanError):
            found = find(timer, settings, self.max_runs, self.control, known)
            return self._earned(timer, settings, found.timing)
        return None

    def _with_improvements(
        self, results: tuple[ProductResult, ...], timing: Timing
    ) -> tuple[ProductResult, ...]:
        hour = 1 / self.settings.hours_per_day
        setups, returns = improvements(self.problem, self.timer, timing, hour)
        values: dict[str, dict[str, Any]] = {
            product.name: {"setup_hour_value": float(a), "return_point_value": float(b)}
            for product, a, b in zip(self.timer.line.products, setups, returns, strict=True)
        }
        return tuple(replace(result, **values.get(result.product, {})) for result in results)
