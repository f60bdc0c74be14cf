"""Larger changes, each timed by a program, that take the search out of a local optimum.

To add one, write a method that returns a sequence, and give it odds in `tuning.Kicking`.
"""

import numpy as np

from remanelsp.solver.line import Floats, Ints
from remanelsp.solver.search.spacing import even_cost, respaced
from remanelsp.solver.search.tour import detour
from remanelsp.solver.search.trials import Trials
from remanelsp.solver.timing.result import Timing
from remanelsp.solver.timing.runs import next_runs
from remanelsp.solver.timing.timer import effort

_TINY = 1e-9  # added to odds, so that there is always something to draw
_HOPELESS = 1e6  # lot costs: stands for the infinite cost of a count that breaks a limit


class Kicks:
    def __init__(self, trials: Trials, most_runs: int, rng: np.random.Generator) -> None:
        self.trials, self.line, self.most_runs, self.rng = trials, trials.line, most_runs, rng
        self.tuning = trials.tuning.kicking
        self._kicks = [getattr(self, name) for name in self.tuning.odds]
        self._odds = np.array(list(self.tuning.odds.values()), float)

    def kick(self, timing: Timing) -> Timing | None:
        fixed, per_run = self.tuning.work
        self.trials.spend(fixed + per_run * len(timing))
        sequence = self._kicks[self._draw(self._odds)](timing)
        if sequence is None or len(sequence) > self.most_runs:
            return None
        if not self.trials.runs(sequence)[self.line.required].all():
            return None
        return self.trials.time(sequence, timing.score)

    def _draw(self, odds: Floats) -> int:
        total = odds.cumsum()
        return min(len(total) - 1, int(np.searchsorted(total, self.rng.random() * total[-1])))

    def _trouble(self, timing: Timing) -> Floats:
        """By product, a day: what uneven lots and carrying cost, and a share of the congestion."""
        line, sequence, cover = self.line, timing.sequence, timing.cover
        mean = np.bincount(sequence, cover, len(line)) / np.maximum(self.trials.runs(sequence), 1)
        uneven = line.holding[sequence] * (cover - mean[sequence]) ** 2 / 2
        length = timing.setup_days + line.load[sequence] * cover
        congestion = (timing.time_price - timing.time_price.min()) * length
        costs = uneven + np.abs(cover * timing.waiting) + self.tuning.congestion * congestion
        return np.bincount(sequence, costs, len(line)) / timing.cycle

    def respace(self, timing: Timing) -> Ints:
        """Place one product's runs afresh, most often one that is in trouble."""
        runs = self.trials.runs(timing.sequence)
        product = self._draw(np.sqrt(self._trouble(timing) + _TINY) * (runs > 0))
        return respaced(self.line, timing, product, int(runs[product]), self.tuning, self.rng)

    def recount(self, timing: Timing) -> Ints | None:
        """Give a product more or fewer runs; this also adds or drops a marginal product."""
        line, timer, tuning = self.line, self.trials.timer, self.tuning
        runs = self.trials.runs(timing.sequence)
        options = runs + np.array(list(tuning.recounts))[:, None]
        ideal = np.round(timing.cycle * line.share / timer.bound.cover)
        options[0] = np.where(runs == 0, np.clip(ideal, 1, self.most_runs), options[0])
        now = np.minimum(even_cost(line, timing, runs, tuning), _HOPELESS * timer.money)
        change = even_cost(line, timing, options, tuning) - now
        change[options - runs > self.most_runs - len(timing)] = np.inf
        if not np.isfinite(change).any():
            return None
        heat = tuning.recount_heat * self._trouble(timing).sum() + self.trials.tiny
        odds = np.exp((change.min() - change) / heat)
        odds *= np.array(list(tuning.recounts.values()))[:, None]
        option, product = divmod(self._draw(odds.ravel()), len(line))
        return respaced(line, timing, product, int(options[option, product]), tuning, self.rng)

    def exchange(self, timing: Timing) -> Ints:
        """Two products with about as many runs take each other's places."""
        runs = self.trials.runs(timing.sequence)
        first = self._draw((runs > 0).astype(float))
        odds = self.tuning.unlike_counts ** np.abs(runs - runs[first])
        odds[first] = 0
        second = self._draw(odds)
        renamed = np.arange(len(runs))
        renamed[[first, second]] = second, first
        return renamed[timing.sequence]

    def nudge(self, timing: Timing) -> Ints:
        """Move a run a few places, most often from beside where the line is congested."""
        run = self._draw(timing.time_price - timing.time_price.min() + _TINY)
        run = (run + int(self.rng.integers(2))) % len(timing)
        place = (run + int(self.rng.choice(self.tuning.nudges))) % len(timing)
        return np.insert(np.delete(timing.sequence, run), place, timing.sequence[run])

    def fold(self, timing: Timing) -> Ints:
        """Drop a run whose lot is small beside its setup."""
        line, sequence = self.line, timing.sequence
        saved = detour(line.setup_cost, np.roll(sequence, 1), sequence, np.roll(sequence, -1))
        saved = np.maximum(saved + timing.time_price.mean() * timing.setup_days, _TINY)
        odds = (saved / (line.holding[sequence] * timing.cover**2 + _TINY)) ** 2
        odds[line.required[sequence] & (next_runs(sequence) == np.arange(len(timing)))] = 0
        return np.delete(sequence, self._draw(odds))

    def split(self, timing: Timing) -> Ints:
        """Add a run about halfway through a lot that is large beside its setup."""
        line, sequence = self.line, timing.sequence
        holding = line.holding[sequence] * timing.cover**2 + _TINY
        setup = line.least_cost[sequence] + self.tuning.least_setup * holding.mean()
        run = self._draw((holding / setup) ** 2)
        product, after = sequence[run], np.roll(sequence, -1)
        ends = timing.start + line.load[sequence] * timing.cover
        since = (ends - timing.start[run]) % timing.cycle
        target = timing.cover[run] / line.share[product] * self.rng.uniform(*self.tuning.split_at)
        cost = detour(line.setup_cost, sequence, product, after)
        cost += timing.time_price.mean() * detour(line.setup_days, sequence, product, after)
        cost += line.stiffness[product] * (since - target) ** 2
        return np.insert(sequence, cost.argmin() + 1, product)

    def double(self, timing: Timing) -> Ints | None:
        """Run the cycle twice, so that one product can have half a run more or less."""
        if 2 * len(timing) > self.most_runs + 1:
            return None
        sequence = np.tile(timing.sequence, 2)
        self.trials.spend(effort(self.line, self.trials.runs(sequence)))
        twice = self.trials.timer.step(sequence, timing.score)
        return None if twice is None else self.recount(twice)
