"""`auto`: searches run counts, order and which remanufactured products to make.

1. A ladder of sizes, from one run a product upward, gives the alternatives.
2. The most promising mixes of run counts are laid out and polished.
3. The best of those race: each is annealed for a while, and the better half goes on.

All of it stops on work done, never on the clock, so the same input and seed give the same plan.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from remanelsp.solver.control import Control
from remanelsp.solver.line import Ints
from remanelsp.solver.search.exhaustive import try_short_sequences
from remanelsp.solver.search.kicks import Kicks
from remanelsp.solver.search.starts import Starts
from remanelsp.solver.search.trials import Trials
from remanelsp.solver.timing import Timer, Timing, effort

# Work allowed (see `effort`) by number of products.
_BUDGETS = {1: 10e3, 3: 45e3, 6: 85e3, 12: 90e3, 30: 330e3, 100: 700e3, 300: 1400e3}
_SAME = 1e-6  # of lot cost: plans this close earn the same, and the shorter wins
Q = dict(starts=0.25, racers=6, temp=0.01, tries=2, hope=0.4, ltries=2)
STATS = {}


@dataclass(frozen=True)
class Outcome:
    best: Timing | None
    shorter: tuple[Timing, ...]  # the best at smaller sizes, each better than the one before
    nearest: Ints  # when there is no plan, the sequence that came closest to one


class Search:
    def __init__(self, timer: Timer, control: Control, seed: int, effort: float = 1.0) -> None:
        budget = float(np.interp(len(timer.line), list(_BUDGETS), list(_BUDGETS.values())))
        self.trials = Trials(timer, control, budget * effort)
        self.timer, self.seed = timer, seed
        self._pool: list[Timing] = []
        self._rungs: list[Timing] = []

    def run(self, max_runs: int, rivals: Sequence[Ints] = ()) -> Outcome:
        """The best plan of at most `max_runs` runs; no worse than any of `rivals` that fits."""
        trials, starts = self.trials, Starts(self.trials)
        # These come first, outside the time limit, so that there is a plan however soon it ends.
        simple = [
            self._exact(s) for s in (starts.once_each(max_runs), *rivals) if len(s) <= max_runs
        ]
        with trials.control.interruptible():
            starts.find_mixes()
            self._climb(starts, max_runs)
            for timing in filter(None, simple):
                trials.record(timing)
                self._pool.append(timing)
            rng = np.random.default_rng([self.seed, 1])
            self._explore(starts, max_runs, rng)
            self._race(max_runs, rng)
            try_short_sequences(trials, max_runs)
        best = self._choose([timing for timing in simple if timing])
        nearest = max(self._pool, key=lambda timing: timing.score, default=None)
        sequence = nearest.sequence if nearest else starts.once_each(max_runs)
        return Outcome(best, self._shorter(best) if best else (), sequence)

    def _climb(self, starts: Starts, max_runs: int) -> None:
        """Nothing here may depend on `max_runs` but where it ends.

        That is what lets a planner select an alternative: a search with its size as the run limit
        climbs the same rungs, and so finds at least that plan.
        """
        trials, rng = self.trials, np.random.default_rng([self.seed, 0])
        once = starts.once_each(len(trials.line))
        if len(once) <= max_runs and (timing := trials.time(once, self.timer.bound.profit)):
            self._pool.append(timing)
            self._rungs += [timing] * (len(timing) == len(once))
        for mix in starts.ladder():
            if mix.size > max_runs or trials.settled or trials.work > trials.budget / 3:
                break
            if mix.promise > trials.best_profit and (timing := starts.lay_out(mix, 1, rng)):
                self._pool.append(timing)
                self._rungs += [timing] * (len(timing) == mix.size)

    def _explore(self, starts: Starts, max_runs: int, rng: np.random.Generator) -> None:
        trials = self.trials
        limit = trials.work + Q["starts"] * (trials.budget - trials.work)
        for mix in starts.promising(max_runs):
            if trials.settled or trials.work > limit:
                break
            if timing := starts.lay_out(mix, Q["ltries"], rng):
                self._pool.append(timing)

    def _race(self, max_runs: int, rng: np.random.Generator) -> None:
        trials, kicks = self.trials, Kicks(self.trials, max_runs, rng)
        ranked = sorted(self._pool, key=lambda timing: timing.score)
        racers = list({trials.runs(t.sequence).tobytes(): t for t in ranked}.values())
        racers.sort(key=lambda timing: -timing.score)
        if not racers:
            return
        programs = (trials.budget - trials.work) / effort(trials.runs(racers[0].sequence))
        racers = racers[: max(1, min(Q["racers"], int(programs / 60)))]
        for rounds_left in range(math.ceil(math.log2(len(racers))) + 1, 0, -1):
            share = (trials.budget - trials.work) / rounds_left / len(racers)
            racers = [self._anneal(racer, share, kicks, rng) for racer in racers]
            racers.sort(key=lambda timing: -timing.score)
            racers = racers[: (len(racers) + 1) // 2]
        self._pool += racers

    def _anneal(self, best: Timing, work: float, kicks: Kicks, rng: np.random.Generator) -> Timing:
        trials = self.trials
        end = trials.work + work
        current = best = trials.polish(best, 2, rng) if work > 0 else best
        while trials.work < end and not trials.settled:
            w0 = trials.work
            found = kicks.kick(current)
            st = STATS.setdefault(kicks.last.__name__, [0, 0, 0])
            st[0] += 1
            if found is None or found.score == current.score:
                continue
            room = self._room(current)
            if found.score > current.score - Q["hope"] * room:
                found = trials.polish(found, Q["tries"], rng)
            st[1] += trials.work - w0
            st[2] += max(0, found.score - best.score) / room
            heat = Q["temp"] * room * max(0, end - trials.work) / work
            if found.score > current.score + heat * math.log(1 - rng.random()):
                current = found
                best = max(best, found, key=lambda timing: timing.score)
        return best

    def _room(self, timing: Timing) -> float:
        """The scale of what is left to gain."""
        gap = self.timer.bound.profit - timing.score
        return gap if timing.overlap else min(gap, 0.05 * self.timer.money)

    def _exact(self, sequence: Ints, rate: float | None = None) -> Timing | None:
        """At full precision, with no run that makes nothing and no needless repetition."""
        line = self.timer.line
        if not line.fixed_cycle:
            sizes = (n for n in range(1, len(sequence) + 1) if len(sequence) % n == 0)
            sequence = sequence[: next(n for n in sizes if (sequence[n:] == sequence[:-n]).all())]
        timing = self.timer.best(sequence, rate)
        if (
            timing
            and timing.empty.any()
            and self.trials.runs(sequence[~timing.empty])[line.required].all()
        ):
            return self._exact(sequence[~timing.empty], timing.profit)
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
                front += filter(None, [self.timer.best(rung.sequence, rung.profit)])
        return tuple(front)
