"""Larger changes that take the search out of a local optimum."""

import numpy as np

from remanelsp.solver.line import Floats, Ints
from remanelsp.solver.search.spacing import even_cost, respaced
from remanelsp.solver.search.tour import campaign_starts, detour
from remanelsp.solver.search.trials import Trials
from remanelsp.solver.timing.result import Timing
from remanelsp.solver.timing.runs import next_runs


class Kicks:
    def __init__(self, trials: Trials, max_runs: int, rng: np.random.Generator) -> None:
        self.trials, self.line, self.max_runs, self.rng = trials, trials.line, max_runs, rng
        moves = {
            self._respace: 4,
            self._recount: 7,
            self._exchange: 1,
            self._nudge: 1,
            self._one_run: 6 if self.line.order_matters else 1,
            self._double: 0.6,
            self._campaign: 3 * self.line.order_matters,
        }
        self._moves, self._weights = list(moves), np.array(list(moves.values()), float)

    def kick(self, timing: Timing) -> Timing | None:
        self.trials.spend(25 + len(timing) / 10)
        sequence = self._moves[self._draw(self._weights)](timing)
        if sequence is None or len(sequence) > self.max_runs:
            return None
        if not self.trials.runs(sequence)[self.line.required].all():
            return None
        return self.trials.time(sequence, timing.score)

    def _draw(self, weights: Floats) -> int:
        total = weights.cumsum()
        return min(len(total) - 1, int(np.searchsorted(total, self.rng.random() * total[-1])))

    def _trouble(self, timing: Timing) -> Floats:
        """By product, a day: what its uneven lots cost, and a share of the line's congestion."""
        sequence, count = timing.sequence, len(self.line)
        runs = self.trials.runs(sequence)
        mean = np.bincount(sequence, timing.cover, count) / np.maximum(runs, 1)
        uneven = self.line.holding[sequence] * (timing.cover - mean[sequence]) ** 2 / 2
        length = timing.setup_days + self.line.load[sequence] * timing.cover
        price = timing.time_price - timing.time_price.min()
        return np.bincount(sequence, uneven + price * length / 4, count) / timing.cycle

    def _respace(self, timing: Timing) -> Ints:
        runs = self.trials.runs(timing.sequence)
        product = self._draw(np.sqrt(self._trouble(timing) + 1e-9) * (runs > 0))
        return respaced(self.line, timing, product, int(runs[product]), self.rng)

    def _recount(self, timing: Timing) -> Ints | None:
        """Give a product more or fewer runs; this also adds or drops a marginal product."""
        line, runs = self.line, self.trials.runs(timing.sequence)
        setups = line.least_days, line.least_cost
        options = runs + np.array([[-2], [-1], [1], [2]])
        fresh = np.round(timing.cycle * line.share / self.trials.timer.bound.cover)
        options[0] = np.where(runs == 0, np.clip(fresh, 1, self.max_runs), options[0])
        now = np.minimum(even_cost(line, timing, runs, setups), 1e6 * self.trials.timer.money)
        change = even_cost(line, timing, options, setups) - now
        change[options - runs > self.max_runs - len(timing)] = np.inf
        if not np.isfinite(change).any():
            return None
        scale = 0.3 * self._trouble(timing).sum() + 1e-5 * self.trials.timer.money
        odds = np.exp((change.min() - change) / scale) * np.array([[0.3], [1], [1], [0.3]])
        option, product = divmod(self._draw(odds.ravel()), len(line))
        return respaced(line, timing, product, int(options[option, product]), self.rng)

    def _exchange(self, timing: Timing) -> Ints:
        """Two products with about as many runs take each other's places."""
        runs = self.trials.runs(timing.sequence)
        first = self._draw(1.0 * (runs > 0))
        odds = np.exp(-3.0 * np.abs(runs - runs[first]))
        odds[first] = 0
        names = np.arange(len(runs))
        second = self._draw(odds)
        names[[first, second]] = second, first
        return names[timing.sequence]

    def _nudge(self, timing: Timing) -> Ints:
        """Move a run a few places, most often where the line is congested."""
        run = self._draw(timing.time_price - timing.time_price.min() + 1e-9)
        run = (run + int(self.rng.integers(2))) % len(timing)
        place = (run + int(self.rng.choice([-3, -2, -1, -1, 1, 1, 2, 3]))) % len(timing)
        return np.insert(np.delete(timing.sequence, run), place, timing.sequence[run])

    def _one_run(self, timing: Timing) -> Ints:
        """Split a large lot in two, or fold a small one into the lot before."""
        line, sequence = self.line, timing.sequence
        after, following = np.roll(sequence, -1), next_runs(sequence)
        holding = line.holding[sequence] * timing.cover**2 + 1e-9
        price = float(timing.time_price.mean())
        if self.rng.random() < 0.5:
            saved = detour(line.setup_cost, np.roll(sequence, 1), sequence, after)
            saved = np.maximum(saved + price * timing.setup_days, 1e-9)
            lone = line.required[sequence] & (following == np.arange(len(timing)))
            return np.delete(sequence, self._draw((saved / holding) ** 2 * ~lone))
        run = self._draw((holding / (line.least_cost[sequence] + holding.mean() / 10)) ** 2)
        product, lasts = sequence[run], timing.cover[run] / line.share[sequence[run]]
        since = (
            timing.start + line.load[sequence] * timing.cover - timing.start[run]
        ) % timing.cycle
        cost = detour(line.setup_cost, sequence, product, after)
        cost += price * detour(line.setup_days, sequence, product, after)
        cost += line.stiffness[product] * (since - lasts * self.rng.uniform(0.35, 0.65)) ** 2
        return np.insert(sequence, cost.argmin() + 1, product)

    def _double(self, timing: Timing) -> Ints | None:
        """Run the cycle twice, so that one product can have half a run more or less."""
        if 2 * len(timing) > self.max_runs + 1:
            return None
        twice = self.trials.timer.step(np.tile(timing.sequence, 2), timing.score)
        self.trials.spend(45 + 2 * len(timing))
        return None if twice is None else self._recount(twice)

    def _campaign(self, timing: Timing) -> Ints:
        """Drop, move or repeat a stretch of runs that cheap changeovers hold together."""
        price, level = float(timing.time_price.mean()), self.rng.uniform(0.05, 0.6)
        starts = campaign_starts(self.line, timing.sequence, price, level)
        sequence = np.roll(timing.sequence, -starts[0])
        parts = np.split(sequence, (starts - starts[0])[1:])
        turn = int(self.rng.integers(len(parts)))
        own, *others = parts[turn:] + parts[:turn]
        action = self.rng.random()
        if action < 0.25 or not others:
            return np.concatenate(others or [own])
        # The campaign's products are next made this many campaigns later.
        again = next((k for k, part in enumerate(others) if own[0] in part), len(others))
        if action < 0.5:
            runs = self.trials.runs(sequence)[own]
            frequent = own[runs >= self.rng.choice(runs)]
            others.insert(int(self.rng.binomial(again, 0.5)), frequent)
            return np.concatenate([own, *others])
        others.insert(int(self.rng.choice([-2, -1, 1, 2, 3])), own)
        return np.concatenate(others)
