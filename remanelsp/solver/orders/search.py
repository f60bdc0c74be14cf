"""Finds the draft to release: the best first draft, improved by moves while they are worth it."""

import random

from remanelsp.solver.control import Control
from remanelsp.solver.orders import moves, starts, tuning
from remanelsp.solver.orders.drafts import Drafts
from remanelsp.solver.orders.goal import Goal
from remanelsp.solver.orders.moves import Move
from remanelsp.solver.orders.scores import Candidate
from remanelsp.solver.orders.trials import Trials


def _better(known: Candidate, *others: Candidate) -> Candidate:
    """The known one, unless another is better by enough to be worth other orders."""
    best = min(others, key=lambda other: other.value, default=known)
    return best if best.outdoes(known) else known


class Search:
    def __init__(self, goal: Goal, control: Control | None = None) -> None:
        self.goal, self.trials = goal, Trials(goal, control)
        self.random = random.Random(0)

    def best(self) -> Candidate:
        goal, trials = self.goal, self.trials
        plain = trials.score(starts.following(goal, goal.nearest)).pick(0, goal.today.nothing)
        if goal.on_the_cycle and not plain.late:
            return trials.repacked(plain)
        best = _better(plain, *trials.timed([plain]))
        if goal.on_the_cycle and not best.late:
            return trials.repacked(best)
        best, *others = self._first_drafts(best, plain)
        best = self._improved(best)
        for restarts, other in enumerate(others):
            if not best.troubled or self._spent(best):
                break
            if not best.backlog and restarts >= tuning.RESTARTS_FOR_SAFETY:
                break
            best = _better(best, self._improved(other))
        return trials.repacked(best)

    def _spent(self, best: Candidate) -> bool:
        return self.trials.spent(1.0 if best.backlog else tuning.EASY_SHARE)

    def _first_drafts(self, known: Candidate, plain: Candidate) -> list[Candidate]:
        """The most promising ones, timed, best first."""
        goal = self.goal
        most = min(tuning.MOST_PHASES, max(1, tuning.MOST_CELLS // 8 // (len(plain.product) + 1)))
        phases = goal.distance.argsort(kind="stable")[:most]
        found = [known, *self._promising(starts.from_the_cycle(goal, phases), plain)]
        best = _better(*found)
        if best.troubled and (rounds := starts.catching_up(goal)):
            found += self._promising(rounds, best)
            best = _better(*found)
        return [best, *sorted((c for c in found if c is not best), key=lambda c: c.value)]

    def _promising(self, drafts: Drafts, known: Candidate) -> list[Candidate]:
        trials = self.trials
        return trials.timed(trials.distinct(*trials.ranked(drafts, known), tuning.TIMED_STARTS))

    def _improved(self, best: Candidate) -> Candidate:
        goal, trials, misses = self.goal, self.trials, 0
        while not self._spent(best) and misses < (tuning.PATIENCE if best.troubled else 1):
            found = best
            if best.late:
                found = self._round(best, moves.against_lateness(goal, best), best)
            if found is best and best.troubled and not misses:
                found = _better(best, trials.repacked(best))
            if found is best:
                found = self._round(best, moves.for_cost(goal, best), best if misses else None)
            if found is best and goal.today.clock.count and not misses:
                found = _better(best, *(trials.timed([best], shift)[0] for shift in (1, 0, -1)))
            best, misses = found, misses + 1 if found is best else 0
        return best

    def _round(self, best: Candidate, tried: list[Move], lacking: Candidate | None) -> Candidate:
        """The best that these moves lead to, singly or together, if it is worth the change."""
        goal, trials = self.goal, self.trials
        most = min(tuning.MOST_MOVES, max(1, tuning.MOST_CELLS // (len(best.product) + 1)))
        if len(tried) > most:
            tried = self.random.sample(tried, most)
        if not tried:
            return best
        scored, rows = trials.ranked(moves.moved(goal, best, [[move] for move in tried]), lacking)
        shortlist = trials.distinct(scored, rows, tuning.TIMED_MOVES)

        good: dict[int, Move] = {}
        for row in rows[scored.value[rows] < best.value - tuning.WORTHWHILE_COST]:
            move = tried[row % len(tried)]
            good.setdefault(move.product, move)
        if bundles := [list(good.values())[:size] for size in tuning.COMBINED if size <= len(good)]:
            together = trials.ranked(moves.moved(goal, best, bundles), lacking)
            shortlist = sorted(trials.distinct(*together, 1) + shortlist, key=lambda c: c.value)
        return _better(best, *trials.timed(shortlist[: tuning.TIMED_MOVES]))
