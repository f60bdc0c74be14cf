"""How many runs each product gets in a cycle, judged as if all its lots could be equal."""

import math
from dataclasses import dataclass

import numpy as np

from remanelsp.solver.bound.independent import Bound
from remanelsp.solver.line import Flags, Floats, Ints, Line

# Numbers of periods whose divisors nest well, so that runs seldom collide.
PERIODS = (2, 3, 4, 6, 8, 12, 16, 18, 20, 24, 32, 36, 48, 64, 96, 128)
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True, eq=False)
class Mix:
    runs: Ints  # by product
    cycle: float
    promise: float  # what equal lots would earn
    periods: int  # every count divides this; 0 if the counts are free
    busy: Floats  # the share of the line's time that each product is likely to run

    @property
    def size(self) -> int:
        return int(self.runs.sum())


def even_lots(line: Line, runs: Ints, days: Floats, cost: Floats) -> tuple[Floats, Floats]:
    """For each row of `runs`, with its total setup days and cost: the best profit and cycle.

    Order is ignored, so the profit is a ceiling for every sequence with those runs. It is −∞
    where no cycle keeps the limits.
    """
    per_cover = runs / line.share
    low = np.maximum((per_cover * line.shortest).max(axis=1), days / (1 - line.required_load))
    low = np.maximum(low, line.fixed_cycle or 1e-6)
    high = (per_cover[:, line.required] * line.longest[line.required]).min(axis=1, initial=1e7)
    high = np.minimum(high, line.max_cycle)
    spread = np.where(runs > 0, line.holding / np.maximum(runs, 1), 0) / 2
    fixed_margin = float((line.margin * line.share)[line.required].sum()) + line.constant
    fixed_holding = (spread * line.share**2)[:, line.required].sum(axis=1)

    # Optional products fill the time that is left, those that earn most by the hour first.
    optional = np.flatnonzero(~line.required)
    optional = optional[np.argsort(-(line.margin / line.load)[optional], kind="stable")]
    load, margin, spread = line.load[optional], line.margin[optional], spread[:, optional]
    wanted = np.maximum(margin, 0) / np.maximum(2 * spread, 1e-100)
    most = runs[:, optional] * np.minimum(line.longest[optional], 1e9)
    most = np.minimum(most, np.maximum(wanted, runs[:, optional] * line.shortest[optional]))

    def profit(log_cycle: Floats) -> Floats:
        cycle = np.exp(log_cycle)
        taken = np.minimum(most / cycle[:, None], line.share[optional]) * load
        left = (1 - line.required_load - days / cycle)[:, None] - taken.cumsum(axis=1) + taken
        served = np.minimum(np.maximum(left, 0), taken) / load
        earned = served @ margin - cycle * (fixed_holding + (spread * served**2).sum(axis=1))
        return np.asarray(fixed_margin + earned - cost / cycle)

    # Golden-section search on all rows at once.
    left, right = np.log(np.minimum(low, high)), np.log(high)
    inner = left + _GOLDEN * (right - left)
    best = profit(inner)
    for _ in range(0 if line.fixed_cycle else 28):
        other = left + right - inner
        value = profit(other)
        loser, inner = np.where(value > best, inner, other), np.where(value > best, other, inner)
        best = np.maximum(best, value)
        left, right = np.where(loser < inner, loser, left), np.where(loser < inner, right, loser)
    return np.where(low <= high * (1 + 1e-9), best, -np.inf), np.exp(inner)


class Mixer:
    """Rounds the bound's ideal cycles to whole numbers of runs, for a sweep of cycle lengths."""

    def __init__(self, line: Line, guide: Bound, setups: tuple[Floats, Floats]) -> None:
        self.line, self.guide, self.setups = line, guide, setups

    def _served(self, made: Flags) -> Floats:
        """On a full line, the optional product that is worth least gets only the time left."""
        line, served = self.line, self.line.share.copy()
        use = line.load + self.setups[0] / self.guide.cover
        if (optional := made & ~line.required).any():
            last = np.where(optional, self.guide.worth / (served * use), np.inf).argmin()
            over = max(0.0, float((served * use)[made].sum()) - 1)
            served[last] = max(served[last] - over / use[last], served[last] / 5)
        return served

    def choices(self) -> list[Flags]:
        """Sets of products to make: the bound's, and those that differ in a marginal product."""
        line, made = self.line, self.guide.made
        marginal = np.flatnonzero(~line.required & (line.margin > 0))
        marginal = marginal[np.argsort(np.abs(self.guide.worth[marginal]), kind="stable")][:3]
        close = np.abs(self.guide.worth[marginal]) < self.guide.lot_cost / len(line)
        return [made, *(made ^ (np.arange(len(line)) == i) for i in marginal[close])]

    def sweep(self, made: Flags, run_prices: tuple[float, ...] = (0.0,)) -> list[Mix]:
        """Distinct feasible mixes. A price on runs thins out the frequent, cheap products."""
        line = self.line
        points = max(40, min(260, 12_000 // len(line)))
        served = self._served(made)
        spacing = np.clip(self.guide.cover / served, 1e-3, 100 * line.year)
        top = max(40 * float(np.median(spacing[made])), 2 * spacing[made].max())
        top = min(top, line.max_cycle)
        cycles = np.geomspace(min(spacing[made].min() * 0.7, top), top, points)[:, None]
        if line.fixed_cycle:  # only the pressure toward more or fewer runs is left to vary
            cycles = line.fixed_cycle * np.geomspace(0.05, 1.5, points)[:, None]
        # Limits hold at the real cycle, which is no shorter than one that fits the setups.
        real = np.maximum(cycles, line.fixed_cycle or 0) * line.share
        fewest = np.ceil(real / line.longest * (1 - 1e-9))
        most = np.floor(real / np.maximum(line.shortest, 1e-9) * (1 + 1e-9))
        per_run = self.setups[1] + self.guide.time_price * self.setups[0] + 1e-12
        mixes: dict[bytes, tuple[Ints, int]] = {}
        for price in run_prices:
            stretch = np.sqrt(1 + price * per_run[made].mean() / per_run)
            ideal = cycles / (spacing * stretch / (stretch[made].min() if price else 1))
            for periods in (*PERIODS, 0):
                for runs in _rounded(ideal, periods, fewest, most) * made:
                    mixes.setdefault(runs.tobytes(), (runs, periods))
        # Only in a fixed cycle is a smaller mix repeated a plan of its own.
        distinct = [m for m in mixes.values() if line.fixed_cycle or np.gcd.reduce(m[0]) == 1]
        return self._judged(distinct, served * line.load)

    def _judged(self, mixes: list[tuple[Ints, int]], busy: Floats) -> list[Mix]:
        if not mixes:
            return []
        table = np.array([runs for runs, _ in mixes])
        days, cost = self.setups
        promises, cycles = even_lots(self.line, table, table @ days, table @ cost)
        return [
            Mix(runs, float(cycle), float(promise), periods, busy)
            for (runs, periods), cycle, promise in zip(mixes, cycles, promises, strict=True)
            if promise > -math.inf
        ]


def _rounded(ideal: Floats, periods: int, fewest: Floats, most: Floats) -> Ints:
    """The nearest allowed count by ratio, kept within the lot limits where it can be."""
    counts = np.arange(1, (periods or 2000) + 1)
    allowed = counts[periods % counts == 0]
    index = np.searchsorted(np.sqrt(allowed[1:] * allowed[:-1]), ideal)
    index = np.minimum(index, np.searchsorted(allowed, most, side="right") - 1)
    index = np.maximum(index, np.searchsorted(allowed, fewest))
    return np.asarray(allowed[np.minimum(index, len(allowed) - 1)])
