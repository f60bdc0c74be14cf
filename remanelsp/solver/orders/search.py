"""Finds the draft to release: the best first draft, improved by moves while they are worth it."""

import random
from collections.abc import Iterator

import numpy as np

from remanelsp.solver.control import Control
from remanelsp.solver.orders import moves, starts, tuning
from remanelsp.solver.orders.drafts import Drafts, hurried, settled, stacked
from remanelsp.solver.orders.goal import Goal
from remanelsp.solver.orders.moves import Move
from remanelsp.solver.orders.program import retimed
from remanelsp.solver.orders.scores import Candidate, Scored, score


class Search:
    """Stops on counted work, so that the same input gives the same orders."""

    def __init__(self, goal: Goal, control: Control | None = None) -> None:
        self.goal, self.control, self.nothing = goal, control, goal.today.nothing
        sizes, budgets = zip(*tuning.BUDGETS.items(), strict=True)
        self.budget = float(np.interp(goal.rhythm.made.sum(), sizes, budgets))
        self.work = 0.0
        if control and control.stopped == "interrupted":
            self.control = None  # that Ctrl-C was for the cycle's search, and orders are still due
        self.random = random.Random(0)

    def best(self) -> Candidate:
        goal = self.goal
        nearest = int(goal.distance.argmin())
        plain = self._score(starts.following(goal, nearest, float(goal.delay[nearest])))
        best = plain.pick(0, self.nothing)
        if goal.distance[nearest] < tuning.ON_THE_CYCLE:
            best = self._better(best, *self._timed([best]))
            if not best.troubled and best.lateness.sum() < tuning.WORTHWHILE_COST:
                return best
        first = self._first_drafts(best)
        best = self._improved(first[0])
        for other in first[1:]:
            if not best.troubled or self._spent:
                break
            best = self._better(best, self._improved(other))
        return best

    @property
    def _spent(self) -> bool:
        interrupted = self.control is not None and self.control.stopped == "interrupted"
        return interrupted or self.work >= self.budget

    @staticmethod
    def _better(known: Candidate, *others: Candidate) -> Candidate:
        best = min(others, key=lambda other: other.value, default=known)
        return best if best.outdoes(known) else known

    def _score(self, drafts: Drafts) -> Scored:
        runs = drafts.product.shape[1]
        self.work += runs * (tuning.STEP_WORK + tuning.CELL_WORK * len(drafts))
        return score(self.goal, drafts)

    def _first_drafts(self, plain: Candidate) -> list[Candidate]:
        """The most promising ones, timed, best first."""
        goal = self.goal
        most = min(tuning.MOST_PHASES, max(1, tuning.MOST_CELLS // 8 // (len(plain.product) + 1)))
        drafts = starts.from_the_cycle(goal, most)
        found = self._shortlist(drafts, tuning.TIMED_STARTS, plain.troubled)
        found = [self._better(plain, *self._timed([plain])), *self._timed(found)]
        if min(found, key=lambda c: c.value).troubled and (rounds := starts.catching_up(goal)):
            found += self._timed(self._shortlist(rounds, tuning.TIMED_STARTS, True))
        best = self._better(*found)
        return [best, *sorted((c for c in found if c is not best), key=lambda c: c.value)]

    def _ways(self, drafts: Drafts, troubled: bool) -> Iterator[Drafts]:
        """The drafts as they are, and with their lots sized in other ways."""
        yield drafts
        if troubled:
            self.work += drafts.product.size * tuning.CELL_WORK
            yield hurried(self.goal, drafts)
        else:
            yield settled(self.goal, drafts)

    def _ranked(self, drafts: Drafts, troubled: bool) -> tuple[Scored, np.ndarray]:
        """The scores, and the row of each draft's best way, best draft first."""
        scored = self._score(stacked(list(self._ways(drafts, troubled)), self.nothing))
        values = scored.value.reshape(-1, len(drafts))
        rows = values.argmin(axis=0) * len(drafts) + np.arange(len(drafts))
        return scored, rows[values.min(axis=0).argsort(kind="stable")]

    def _shortlist(self, drafts: Drafts, count: int, troubled: bool) -> list[Candidate]:
        scored, rows = self._ranked(drafts, troubled)
        return self._distinct(scored, rows, count)

    def _distinct(self, scored: Scored, rows: np.ndarray, count: int) -> list[Candidate]:
        found: dict[bytes, Candidate] = {}
        for row in rows:
            candidate = scored.pick(row, self.nothing)
            found.setdefault(candidate.product.tobytes(), candidate)
            if len(found) == count:
                break
        return list(found.values())

    def _timed(self, candidates: list[Candidate], earlier_stops: int = 0) -> list[Candidate]:
        """Each with the best lots for its sequence.

        The program's lots leave no time for rounding them up, so they are also tried part of the
        way toward the hurried ones.
        """
        goal, found = self.goal, list(candidates)
        timed = {}
        for place, candidate in enumerate(candidates):
            if place and self._spent:
                break
            runs = len(candidate.product)
            self.work += tuning.PROGRAM_WORK + runs * tuning.PROGRAM_RUN_WORK
            self.work += runs**2 * tuning.PROGRAM_FILL_WORK
            if drafts := retimed(goal, candidate, earlier_stops):
                timed[place] = drafts
        if not timed:
            return found
        easy = stacked(list(timed.values()), self.nothing)
        tight = hurried(goal, easy)
        blends = [
            easy.changed(
                **{
                    part: share * getattr(easy, part) + (1 - share) * getattr(tight, part)
                    for part in ("total", "start", "end")
                }
            )
            for share in tuning.BLENDS
        ]
        scored = self._score(stacked(blends, self.nothing))
        rows = scored.value.reshape(-1, len(easy)).argmin(axis=0) * len(easy) + np.arange(len(easy))
        for place, row in zip(timed, rows, strict=True):
            if scored.value[row] < found[place].value:
                found[place] = scored.pick(row, self.nothing)
        return found

    def _improved(self, best: Candidate) -> Candidate:
        misses = 0
        while not self._spent:
            late = best.lateness.sum() > tuning.WORTHWHILE_COST or best.troubled
            found = best
            if late:
                found = self._round(best, moves.against_lateness(self.goal, best), best.troubled)
            if found is best:
                found = self._round(
                    best, moves.for_cost(self.goal, best), best.troubled and misses > 0
                )
            if found is best and self.goal.today.clock.count:
                shifted = (self._timed([best], shift)[0] for shift in (1, 0, -1))
                found = self._better(best, *shifted)
            misses = misses + 1 if found is best else 0
            if misses >= (tuning.PATIENCE if best.troubled else 1):
                break
            best = found
        return best

    def _round(self, best: Candidate, tried: list[Move], troubled: bool) -> Candidate:
        """The best that these moves lead to, singly or together, if it is worth the change."""
        most = min(tuning.MOST_MOVES, max(1, tuning.MOST_CELLS // (len(best.product) + 1)))
        if len(tried) > most:
            tried = self.random.sample(tried, most)
        if not tried:
            return best
        scored, rows = self._ranked(moves.moved(self.goal, best, [[m] for m in tried]), troubled)
        shortlist = self._distinct(scored, rows, tuning.TIMED_MOVES)

        good: dict[int, Move] = {}
        for row in rows[scored.value[rows] < best.value - tuning.WORTHWHILE_COST]:
            move = tried[row % len(tried)]
            good.setdefault(move.product, move)
        bundles = [list(good.values())[:size] for size in tuning.COMBINED if size <= len(good)]
        if bundles:
            together = self._shortlist(moves.moved(self.goal, best, bundles), 1, troubled)
            shortlist = sorted(together + shortlist, key=lambda c: c.value)[: tuning.TIMED_MOVES]
        return self._better(best, *self._timed(shortlist))
