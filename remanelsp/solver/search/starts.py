"""Where the search begins: mixes of run counts, and the sequences laid out from them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, zip_longest

import numpy as np

from remanelsp.solver.bound.independent import upper_bound
from remanelsp.solver.line import Flags, Ints
from remanelsp.solver.search.arrange import in_periods, staggered
from remanelsp.solver.search.frequencies import Mix, Mixer, even_lots
from remanelsp.solver.search.tour import cheap_tour, detour, shared_setups
from remanelsp.solver.search.trials import Trials
from remanelsp.solver.timing.timer import Timing, effort

_RUN_PRICES = (0.0, 0.03, 0.1, 0.4)
_MOST_PASSES = 12  # through the products in a cycle, to begin with, when there are changeovers
RUNG = 1.25  # each size on the ladder is at most this many times the one before


class Starts:
    def __init__(self, trials: Trials) -> None:
        self.trials, self.line = trials, trials.line
        line, bound = self.line, trials.timer.bound
        self.tour: Ints = np.arange(len(line))
        self.mixers = [Mixer(line, bound, (line.least_days, line.least_cost))]
        if line.order_matters:
            # A product that does not pay may still be a cheap way from one other to the next.
            options = [bound.made, *[np.isfinite(bound.worth)] * (not bound.made.all())]
            tours = [(self._tour(made), made) for made in options]
            self.tour, made = max(tours, key=lambda pair: self._score(pair[0][pair[1][pair[0]]]))
            shared = shared_setups(line, self.tour[made[self.tour]], bound.time_price)
            guide = upper_bound(line, shared)
            guide = replace(guide, made=guide.made | (made & ~bound.made))
            self.mixers.insert(0, Mixer(line, guide, shared))
        self.guide = self.mixers[0].guide
        self.families: list[list[Mix]] = []

    def _score(self, sequence: Ints) -> float:
        timing = self.trials.timer.step(sequence, self.trials.timer.bound.profit)
        timing = timing and self.trials.timer.step(sequence, timing.score)
        return timing.score if timing else -np.inf

    def _tour(self, made: Flags) -> Ints:
        """All products, in an order that is cheap for those likely to be made."""
        line, timer = self.line, self.trials.timer
        price = timer.bound.time_price + 0.02 * timer.money
        tour = cheap_tour(line.setup_cost + price * line.setup_days, np.flatnonzero(made))
        # The tour's own timing tells what line time is really worth.
        timing = timer.step(tour, timer.bound.profit)
        if timing is None or timing.time_price.mean() > 2 * price:
            price = float(timing.time_price.mean()) if timing else timer.overlap_price
            tour = cheap_tour(line.setup_cost + price * line.setup_days, tour)
        table = line.setup_cost + price * line.setup_days
        for product in np.flatnonzero(~made).tolist():
            place = detour(table, tour, product, np.roll(tour, -1)).argmin()
            tour = np.insert(tour, place + 1, product)
        return tour

    def once_each(self, max_runs: int) -> Ints:
        """One run of each product worth making, or of the best of them that fit the run limit."""
        worth = np.where(self.guide.made, self.guide.worth, -np.inf)
        worth[self.line.required] = np.inf
        chosen = np.argsort(-worth, kind="stable")[: min(max_runs, self.guide.made.sum())]
        return self.tour[np.isin(self.tour, chosen)]

    def find_mixes(self) -> None:
        """Fill `families`: mixes of one kind each, the most promising first."""
        families = defaultdict(list)
        prices = _RUN_PRICES[:: 1 if len(self.line) <= 50 else 2]
        for number, mixer in enumerate(self.mixers):
            for choice, made in enumerate(mixer.choices()):
                self.trials.spend(1500 + 60 * len(self.line))
                for mix in mixer.sweep(made, prices[:1] if choice else prices):
                    if effort(self.line, mix.runs) <= self.trials.budget / 20:
                        families[number, mix.periods].append(mix)
        self.families = [sorted(f, key=lambda mix: -mix.promise) for f in families.values()]
        if self.line.order_matters:
            self.families = [self._tried(family) for family in self.families]

    def _rung(self, mix: Mix) -> int:
        return int(np.log(mix.size / self.guide.made.sum()) // np.log(RUNG))

    def _tried(self, family: list[Mix]) -> list[Mix]:
        """The best mix of each size, judged again by the changeovers that a layout really has."""
        line, rng = self.line, np.random.default_rng(0)
        mixes = list({self._rung(mix): mix for mix in reversed(family)}.values())
        mixes = [mix for mix in mixes if mix.runs.max() <= _MOST_PASSES] or mixes[-1:]
        self.trials.spend(4 * len(line) * len(mixes))
        setups = [line.setups(in_periods(line, mix, self.tour, rng)) for mix in mixes]
        days, cost = np.array([(d.sum(), c.sum()) for d, c in setups]).T
        promises, _ = even_lots(line, np.array([mix.runs for mix in mixes]), days, cost)
        tried = [replace(m, promise=float(p)) for m, p in zip(mixes, promises, strict=True)]
        return sorted((m for m in tried if m.promise > -np.inf), key=lambda mix: -mix.promise)

    def ladder(self) -> list[Mix]:
        """The most promising free and nesting mix in each band of sizes, smallest first."""
        best: dict[tuple[int, bool], Mix] = {}
        for mix in chain.from_iterable(self.families):
            rung = self._rung(mix), mix.periods > 0
            if rung not in best or mix.promise > best[rung].promise:
                best[rung] = mix
        return sorted(best.values(), key=lambda mix: mix.size)

    def promising(self, max_runs: int) -> Iterator[Mix]:
        """Mixes that could beat the best plan so far: free ones in turn with each nesting kind."""
        free: list[list[Mix]] = []
        nesting: list[list[Mix]] = []
        for family in self.families:
            if fitting := [mix for mix in family if mix.size <= max_runs]:
                (nesting if fitting[0].periods else free).append(fitting)
        nesting.sort(key=lambda family: -family[0].promise)

        def hopeful(families: list[list[Mix]]) -> Iterator[Mix]:
            for mix in chain.from_iterable(zip_longest(*families)):
                if mix and mix.promise > self.trials.best_profit + 1e-5 * self.trials.timer.money:
                    yield mix

        others = hopeful(nesting)
        return filter(None, chain.from_iterable(zip_longest(hopeful(free), others, others)))

    def lay_out(self, mix: Mix, tries: int, rng: np.random.Generator) -> Timing | None:
        line, trials = self.line, self.trials
        trials.spend(10 + 4 * len(line))
        if line.order_matters and rng.random() < 0.8:
            sequence = in_periods(line, mix, self.tour, rng)
        elif mix.periods and rng.random() < 0.4:
            sequence = in_periods(line, mix, np.lexsort((-line.stiffness, -mix.runs)), rng)
        else:
            sequence = staggered(mix, self.mixers[0].setups[0], rng)
        timing = trials.time(sequence, trials.best_profit if trials.by_size else mix.promise)
        if timing is None:
            return None
        # Polishing seldom wins back more than two thirds of what uneven lots lose.
        loss, ceiling = mix.promise - timing.score, mix.promise - trials.best_profit
        if loss < 1e-4 * trials.timer.money or (loss > 3 * ceiling and not timing.overlap):
            return timing
        return trials.polish(timing, tries, rng)
