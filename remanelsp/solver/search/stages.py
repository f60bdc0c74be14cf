"""`auto`: searches run counts, order and which remanufactured products to make.

1. A ladder of sizes, from one run a product upward, gives the alternatives.
2. The most promising mixes of run counts are laid out and polished.
3. The best of those race: each is annealed for a while, and the better half goes on.
4. With six products or fewer, every short sequence that could still win is tried.

All of it stops on work done, never on the clock, so the same input and seed give the same plan.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from remanelsp.solver.control import Control
from remanelsp.solver.line import Ints
from remanelsp.solver.search.annealing import anneal
from remanelsp.solver.search.exhaustive import try_short_sequences
from remanelsp.solver.search.starts import RUNG, Starts
from remanelsp.solver.search.trials import Trials
from remanelsp.solver.timing.timer import Timer, Timing, effort

# Work allowed (see `effort`), by number of products.
_BUDGETS = {1: 10e3, 3: 45e3, 6: 70e3, 12: 75e3, 30: 300e3, 100: 700e3, 300: 1400e3}
_ATTEMPTS, _OVERTIME = 3, 150e3  # while no plan keeps the limits
_RACERS = 6
_SAME = 1e-6  # of lot cost: plans this close earn the same, and the shorter wins


@dataclass(frozen=True)
class Outcome:
    best: Timing | None
    shorter: tuple[Timing, ...]  # the best at smaller sizes, each better than the one before
    nearest: Ints  # when there is no plan, the sequence that came closest to one


class Search:
    def __init__(
        self, timer: Timer, control: Control, seed: int, max_runs: int, share: float
    ) -> None:
        """`share` scales the work that is allowed."""
        budget = float(np.interp(len(timer.line), list(_BUDGETS), list(_BUDGETS.values())))
        self.trials = Trials(timer, control, budget * share)
        self.timer, self.seed, self.max_runs = timer, seed, max_runs
        self.starts = Starts(self.trials)
        self._pool: list[Timing] = []
        self._rungs: list[Timing] = []

    def run(self, rivals: Sequence[Ints]) -> Outcome:
        """The best plan within the run limit; no worse than any of `rivals` that fits it."""
        trials, once = self.trials, self.starts.once_each(self.max_runs)
        # These come first, outside the time limit, so that there is a plan however soon it ends.
        fitting = (sequence for sequence in (once, *rivals) if len(sequence) <= self.max_runs)
        simple = [timing for sequence in fitting if (timing := self._exact(sequence))]
        with trials.control.interruptible():
            self.starts.find_mixes()
            self._climb()
            trials.forget_above(self.max_runs)
            self._pool = [timing for timing in self._pool if len(timing) <= self.max_runs] + simple
            for timing in simple:
                trials.record(timing)
            rng = np.random.default_rng([self.seed, 1])
            for _ in range(_ATTEMPTS):
                self._explore(once, rng)
                self._race(rng)
                try_short_sequences(trials, self.max_runs)
                if trials.by_size:
                    break
                # A plan a few seconds late is better than none.
                trials.budget = trials.work + _OVERTIME
        trials.forget_above(self.max_runs)
        best = self._choose(simple)
        nearest = max(self._pool, key=lambda timing: timing.score, default=None)
        return Outcome(
            best, self._shorter(best) if best else (), nearest.sequence if nearest else once
        )

    def _climb(self) -> None:
        """Nothing here may depend on the run limit but where it ends.

        That is what lets a planner select an alternative: a search with its size as the run limit
        climbs the same rungs, and so finds at least that plan.
        """
        trials, line, rng = self.trials, self.timer.line, np.random.default_rng([self.seed, 0])
        best = trials.time(self.starts.once_each(len(line)), self.timer.bound.profit)
        fewest = len(best) if best and not best.overlap else 0
        if best:
            self._pool.append(best)
            self._rungs.append(best)
        for mix in self.starts.ladder():
            # Small plans are cheap to improve, and are the ones that planners pick.
            small = mix.size <= 3.5 * len(line)
            if mix.size > self.max_runs * (RUNG if small else 1):
                break
            if trials.settled or trials.work > trials.budget * 0.4:
                break
            hopeful = mix.promise > trials.best_profit or line.order_matters
            if not hopeful or not (timing := self.starts.lay_out(mix, 1, rng)):
                continue
            if small and (
                line.order_matters or mix.promise - timing.score > 0.003 * self.timer.money
            ):
                # Growing the plan below seldom adds a whole pass through the families.
                fresh = line.order_matters and mix.promise > trials.best_profit
                start = best if best and best.score > timing.score and not fresh else timing
                timing = anneal(
                    trials,
                    start,
                    trials.budget / (25 if fresh else 60),
                    max(mix.size, len(start)),
                    rng,
                )
            self._pool.append(timing)
            best = timing if best is None or timing.score > best.score else best
            if fewest <= len(timing) and mix.size <= len(timing) * (RUNG if small else 1):
                self._rungs.append(timing)

    def _explore(self, once: Ints, rng: np.random.Generator) -> None:
        trials = self.trials
        if timing := trials.time(once, self.timer.bound.profit):
            self._pool.append(timing)
        limit = trials.work + (trials.budget - trials.work) / 4
        for mix in self.starts.promising(self.max_runs):
            if trials.settled or trials.work > limit:
                break
            if timing := self.starts.lay_out(mix, 2, rng):
                self._pool.append(timing)

    def _race(self, rng: np.random.Generator) -> None:
        trials = self.trials
        worst_first = sorted(self._pool, key=lambda timing: timing.score)
        racers = list({trials.runs(t.sequence).tobytes(): t for t in worst_first}.values())
        racers.sort(key=lambda timing: -timing.score)
        if not racers:
            return
        programs = (trials.budget - trials.work) / effort(
            trials.line, trials.runs(racers[0].sequence)
        )
        racers = racers[: max(1, min(_RACERS, int(programs / 60)))]
        for rounds_left in range(math.ceil(math.log2(len(racers))) + 1, 0, -1):
            work = (trials.budget - trials.work) / rounds_left / len(racers)
            racers = [anneal(trials, racer, work, self.max_runs, rng) for racer in racers]
            racers.sort(key=lambda timing: -timing.score)
            racers = racers[: (len(racers) + 1) // 2]
        self._pool += racers

    def _exact(self, sequence: Ints, rate: float | None = None) -> Timing | None:
        """At full precision, with no run that makes nothing and no needless repetition."""
        line = self.timer.line
        if not line.fixed_cycle:
            sizes = (n for n in range(1, len(sequence) + 1) if len(sequence) % n == 0)
            sequence = sequence[: next(n for n in sizes if (sequence[n:] == sequence[:-n]).all())]
        timing = self.timer.best(sequence, rate)
        if timing and (kept := self.trials.without_empty(timing)) is not None:
            return self.trials.preferred(self._exact(kept, timing.profit), timing)
        return timing

    def _choose(self, exact: list[Timing]) -> Timing | None:
        same = _SAME * self.timer.money
        for timing in sorted(self.trials.by_size.values(), key=lambda t: -t.profit):
            if timing.profit < max((t.profit for t in exact), default=-math.inf) - 3 * same:
                break
            exact += filter(None, [self._exact(timing.sequence, timing.profit)])
        most = max((timing.profit for timing in exact), default=0)
        return min((t for t in exact if t.profit >= most - same), key=len, default=None)

    def _shorter(self, best: Timing) -> tuple[Timing, ...]:
        front: list[Timing] = []
        for rung in sorted(self._rungs, key=lambda timing: (len(timing), -timing.score)):
            bar = front[-1].profit + 1e-4 * self.timer.money if front else -math.inf
            if len(rung) < len(best) and not rung.overlap and rung.profit > bar:
                front += filter(None, [self.timer.best(rung.sequence, rung.profit, close=1e-3)])
        return tuple(front)
