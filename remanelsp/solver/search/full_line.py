"""Annealing with few quadratic programs, for a line that is never idle.

On such a line the order alone fixes the timing: each run starts when the one before ends, and
lasts as long as its lot needs. A few rounds of that, for a whole batch of sequences at once, cost
less than one program and rank them nearly as well.
"""

import numpy as np

from remanelsp.solver.line import Floats, Ints, Line
from remanelsp.solver.search.trials import Trials
from remanelsp.solver.timing.result import Timing
from remanelsp.solver.timing.runs import next_runs

_BATCH = 48  # sequences estimated at once
_STRETCH = 15  # batches between programs
_ROUNDS = 4
_FULL, _MOST_RUNS = 0.1, 150  # idle share and size up to which the estimates pay
_HEAT = 0.1  # of the gap that is left


def suits(line: Line, timing: Timing) -> bool:
    """Blind moves do not pay with changeovers, which most of them make worse."""
    full = timing.idle(line).sum() < _FULL * timing.cycle
    return bool(full and 4 < len(timing) <= _MOST_RUNS and not line.order_matters)


class Estimator:
    """For sequences of the products that a timing makes.

    All are made in full but the one that earns least by the hour, which gets the time left over.
    """

    def __init__(self, trials: Trials, timing: Timing) -> None:
        line = self.line = trials.line
        made = trials.runs(timing.sequence) > 0
        hourly = np.where(made & ~line.required, line.margin / line.load, np.inf)
        self.marginal, self.price = int(hourly.argmin()), max(0.0, float(hourly.min()))
        spare = line.load[self.marginal] * line.share[self.marginal]
        self.spare = float(spare) if np.isfinite(self.price) else 0.0
        self.free = 1 - float((line.load * line.share)[made].sum())
        self.breach = trials.timer.overlap_price / 10
        worth = np.maximum(line.margin - timing.time_price.mean() * line.load, 0)
        self.shortage = np.where(line.must, self.breach * line.load, worth)

    def _cycles(self, days: Floats, cost: Floats, holding: Floats) -> Floats:
        line = self.line
        cycle = np.sqrt(2 * cost / holding)
        fits_all = days / self.free if self.free > 0 else np.inf
        if self.spare:
            fits_all = np.minimum(fits_all, np.sqrt(2 * (cost + self.price * days) / holding))
        cycle = np.maximum(np.maximum(cycle, fits_all), days / (self.free + self.spare))
        return np.asarray(np.clip(cycle, line.fixed_cycle or 1e-6, min(line.max_cycle, 1e7)))

    def costs(self, sequences: Ints) -> tuple[Floats, Floats]:
        """Each row's cost a day, and its runs' starts. Times here are shares of the cycle."""
        line, (rows, count) = self.line, sequences.shape
        product, row = sequences.ravel(), np.arange(rows).repeat(count)

        def by_row(values: Floats) -> Floats:
            return np.asarray(values.reshape(rows, count).sum(axis=1))

        before = np.roll(sequences, 1, axis=1).ravel()
        days, cost = line.setup_days[before, product], by_row(line.setup_cost[before, product])
        tagged, run = product + row * len(line), np.arange(rows * count)
        following = next_runs(tagged.astype(np.int16) if rows * len(line) < 2**15 else tagged)
        previous = np.empty_like(following)
        previous[following] = run
        runs, served = np.bincount(tagged)[tagged], line.share[product]
        holding, load, setups = line.holding[product], line.load[product], by_row(days)
        cycle = self._cycles(setups, cost, by_row(holding * (served / runs) ** 2) + 1e-100)
        left = self.free - setups / cycle
        cut = np.clip(-left, 0, self.spare)
        total = cost / cycle + self.breach * np.maximum(-left - cut, 0)
        if self.spare:
            served = served - (product == self.marginal) * cut[row] / load
            total += self.price * cut

        # A lot that its returns limit depends on the time since the last run, not until the next.
        basis = np.where(served < 1, previous, run)
        pause, wraps = days / cycle[row] + (left + cut)[row] / count, following <= run
        cover = served / runs
        for _ in range(_ROUNDS):
            busy = load * cover
            start = (pause + busy).cumsum() - busy
            gap = start[following] - start + wraps
            cover = served * gap[basis]
        supply = (gap - load * cover)[previous] / np.maximum(line.collecting[product], 1e-9)
        loss = holding * cover**2 * cycle[row] / 2
        loss += self.shortage[product] * np.maximum(cover - np.minimum(gap, supply), 0)
        if line.limited or line.shortest.any():
            within = np.clip(cover * cycle[row], line.shortest[product], line.longest[product])
            loss += self.breach * load * np.abs(cover - within / cycle[row])
        return total + by_row(loss), start.reshape(rows, count) % 1


def _respaced(sequence: Ints, start: Floats, max_runs: int, rng: np.random.Generator) -> Ints:
    """One product placed afresh in each row, with a run more, a run fewer or as many."""
    product = rng.choice(np.unique(sequence))
    others = sequence[sequence != product]
    runs = len(sequence) - len(others) + int(rng.integers(-1, 2))
    runs = max(1, min(runs, max_runs - len(others)))
    fresh = (np.arange(runs) + rng.random((_BATCH, 1))) / runs
    fresh += rng.normal(0, 0.5 / len(sequence), fresh.shape)
    times = np.concatenate((np.tile(start[sequence != product], (_BATCH, 1)), fresh % 1), axis=1)
    return np.asarray(np.append(others, np.full(runs, product))[times.argsort(axis=1)])


def _reordered(sequence: Ints, rng: np.random.Generator) -> Ints:
    """In each row a run is moved, two runs are swapped, or two products change places."""
    count, row = len(sequence), np.arange(_BATCH)
    first, kind = rng.integers(count, size=_BATCH), rng.random(_BATCH)
    step = rng.geometric(0.3, _BATCH) * (2 * rng.integers(2, size=_BATCH) - 1)
    second, swapped, exchanged = (first + step) % count, kind < 0.45, kind < 0.1
    times = np.tile(np.arange(count, dtype=float), (_BATCH, 1))
    times[row, first] = second + np.sign(step) / 2
    times[row[swapped], second[swapped]] = first[swapped]
    moved = sequence[times.argsort(axis=1)]
    a, b = sequence[first[exchanged], None], rng.choice(sequence, (int(exchanged.sum()), 1))
    moved[exchanged] = np.where(sequence == a, b, np.where(sequence == b, a, sequence))
    return moved


def wander(
    trials: Trials, best: Timing, work: float, max_runs: int, rng: np.random.Generator
) -> Timing:
    """Anneal on estimates, and time the best sequence of each stretch."""
    end, sequence, estimator = trials.work + work, best.sequence, Estimator(trials, best)
    (cost,), (start,) = estimator.costs(sequence[None])
    while trials.work < end and not trials.settled:
        gap = min(trials.timer.bound.profit - best.score, 0.05 * trials.timer.money)
        heat = _HEAT * gap * max(0.1, (end - trials.work) / work) * min(1, 30 / len(sequence))
        visited = []
        for _ in range(_STRETCH):
            trials.spend(30 + _BATCH * len(sequence) / 100)
            respace = rng.random() < 0.5
            batch = (
                _respaced(sequence, start, max_runs, rng) if respace else _reordered(sequence, rng)
            )
            costs, starts = estimator.costs(batch)
            costs[np.abs(costs - cost) < 1e-9 * trials.timer.money] = np.inf
            pick = (costs + heat * np.log(rng.exponential(size=_BATCH))).argmin()
            if costs[pick] < cost + heat * rng.exponential():
                sequence, cost, start = batch[pick], costs[pick], starts[pick]
                visited.append((cost, sequence))
        if visited:
            timing = trials.time(min(visited, key=lambda pair: pair[0])[1], best.score)
            best = timing if timing and timing.score > best.score else best
    return best
