"""Timing candidate sequences: counts the work, and keeps the best found at each size."""

import math

import numpy as np

from remanelsp.solver.control import Control
from remanelsp.solver.line import Ints
from remanelsp.solver.search.shifts import Shifts
from remanelsp.solver.timing.timer import Timer, Timing, effort

CLOSE_ENOUGH = 5e-5  # of lot cost: the bound is all but met


class Trials:
    def __init__(self, timer: Timer, control: Control, budget: float) -> None:
        self.timer, self.line, self.control, self.budget = timer, timer.line, control, budget
        self.work = 0.0
        self.by_size: dict[int, Timing] = {}  # feasible timings only
        self.best_profit = -math.inf
        self._known: dict[bytes, Timing | None] = {}

    @property
    def settled(self) -> bool:
        return self.timer.bound.profit - self.best_profit < CLOSE_ENOUGH * self.timer.money

    def spend(self, work: float) -> None:
        self.work += work
        self.control.tick(self.work / self.budget)

    def runs(self, sequence: Ints) -> Ints:
        return np.bincount(sequence, minlength=len(self.line))

    def time(self, sequence: Ints, rate: float) -> Timing | None:
        """The sequence's timing, without any run that would make nothing."""
        key = sequence.tobytes()
        if key in self._known:
            self.spend(5)
            return self._known[key]
        found = self._step(sequence, rate)
        # One program finds the best cycle only if `rate` was close to the result.
        for _ in range(0 if self.line.fixed_cycle else 3):
            if found is None or found.score - rate < 0.02 * self.timer.money:
                break
            rate = found.score
            found = self._step(sequence, rate) or found
        if found and (kept := self.without_empty(found)) is not None:
            found = self.preferred(self.time(kept, rate), found)
        if len(self._known) * len(sequence) > 500_000:
            self._known.clear()
        self._known[key] = found
        if found:
            self.record(found)
        return found

    def without_empty(self, timing: Timing) -> Ints | None:
        """The sequence less its runs that make nothing, if it has such runs and can spare them."""
        tokens = self.line.is_token(timing.sequence, timing.cover)
        kept = timing.sequence[~(timing.empty | tokens)]
        return (
            kept if len(kept) < len(timing) and self.runs(kept)[self.line.required].all() else None
        )

    def preferred(self, without: Timing | None, whole: Timing) -> Timing | None:
        """Runs with a token lot stay only where they save more in changeovers than they cost."""
        if self.line.order_matters and (without is None or without.score < whole.score):
            return whole if whole.cover.min() > 1e-8 * whole.cycle else without
        return without

    def forget_above(self, size: int) -> None:
        self.by_size = {runs: timing for runs, timing in self.by_size.items() if runs <= size}
        self.best_profit = max((t.profit for t in self.by_size.values()), default=-math.inf)
        self._known.clear()

    def record(self, timing: Timing) -> None:
        rival = self.by_size.get(len(timing))
        if timing.overlap == 0 and (rival is None or timing.profit > rival.profit):
            self.by_size[len(timing)] = timing
            self.best_profit = max(self.best_profit, timing.profit)

    def _step(self, sequence: Ints, rate: float) -> Timing | None:
        self.spend(effort(self.line, self.runs(sequence)))
        return self.timer.step(sequence, rate)

    def polish(self, timing: Timing, tries: int, rng: np.random.Generator) -> Timing:
        """Descend by small changes of order, several at once, until `tries` have failed."""
        at_once, shifts = max(1, len(timing) // 12), None
        tiny = 1e-5 * self.timer.money
        for _ in range(6 * tries if len(timing) > 2 else 0):
            if shifts is None:
                self.spend((25 + len(timing) / 5) * (2 if self.line.order_matters else 1))
                shifts = Shifts(self.line, timing, rng)
            sequence = shifts.propose(np.exp(rng.uniform(-1.2, 0)), at_once, tiny * timing.cycle)
            found = None if sequence is None else self.time(sequence, timing.score)
            if found is None or found.score < timing.score + tiny:
                at_once, tries = max(1, at_once // 2), tries - 1
            if found and found.score > timing.score:
                timing, shifts = found, None
            if tries == 0:
                break
        return timing
