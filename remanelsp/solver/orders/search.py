"""Finds the draft to release: the best first draft, improved by moves while they are worth it."""

import random
from collections.abc import Iterator

from remanelsp.solver.control import Control
from remanelsp.solver.orders import moves, starts, tuning
from remanelsp.solver.orders.drafts import Drafts
from remanelsp.solver.orders.goal import Goal
from remanelsp.solver.orders.moves import Move
from remanelsp.solver.orders.scores import Candidate, Scored
from remanelsp.solver.orders.situation import Situation
from remanelsp.solver.orders.trials import Trials, Work, program_work


def _better(known: Candidate, *others: Candidate, by: float = tuning.NEGLIGIBLE) -> Candidate:
    """The known one, unless another has less missing, or costs less `by` this much."""
    best = min(others, key=lambda other: other.value, default=known)
    return best if best.outdoes(known, by) else known


def search(today: Situation, control: Control | None = None) -> Candidate:
    """The earlier orders if they will still do, or else the cycle if it will, or else new ones."""
    goal = Goal(today)
    work = Work(goal, control)
    steady = _Search(goal, work, tuning.KEEPING_SHARE)
    resumed = steady.resumed()
    found = steady.following() or _afresh(goal, work)
    if resumed:
        kept, worth = resumed
        found = _better(kept, found, by=worth)
    return _in_fractions(goal, work, found) if found.backlog else found


def _in_fractions(goal: Goal, work: Work, found: Candidate) -> Candidate:
    """A line with no time to spare may run short only for rounding its lots up to whole units."""
    if found.backlog > tuning.ROUNDING_BACKLOG:
        return found
    finer = Goal(goal.today.without_whole_units())
    trials = Trials(finer, work)
    tries = (
        trials.tried(starts.following(finer, finer.nearest)),
        *trials.timed([trials.tried(found.draft)]),
    )
    return next((other for other in tries if not other.backlog), found)


def _afresh(goal: Goal, work: Work) -> Candidate:
    """The sequence is first chosen as if there were no packs.

    Their rounding would tip every close choice, so that the least change gave other orders.
    """
    unpacked = goal.today.without_packs()
    if unpacked is None:
        return Trials(goal, work).repacked(_Search(goal, work).best())
    sketch = _Search(Goal(unpacked), work, tuning.SKETCH_SHARE).best()
    return _Search(goal, work).adapted(sketch)


class _Search:
    def __init__(self, goal: Goal, work: Work, share: float = 1.0, held: int = 0) -> None:
        """It may spend this `share` of the budget, and should let the first `held` runs stand."""
        self.goal, self.work, self.share = goal, work, share
        self.trials = Trials(goal, work, held)
        self.random = random.Random(0)

    def best(self) -> Candidate:
        goal, trials = self.goal, self.trials
        plain = trials.tried(starts.following(goal, goal.nearest))
        best = _better(plain, *trials.timed([plain]))
        best, *others = self._first_drafts(best, plain)
        best = self._improved(best, tuning.WORTHWHILE_MOVE)
        for restarts, other in enumerate(others):
            if not best.troubled or self._spent(best):
                break
            if not best.backlog and restarts >= tuning.RESTARTS_FOR_SAFETY:
                break
            other = self._improved(other, tuning.WORTHWHILE_MOVE)
            best = _better(best, other, by=tuning.OTHER_PHASE)
        return best

    def resumed(self) -> tuple[Candidate, float] | None:
        """What is left of the earlier orders, changed no more than today's stock calls for.

        Also gives what other orders must save to take their place.
        """
        trials, earlier = self.trials, starts.from_earlier_orders(self.goal)
        if earlier is None:
            return None
        drafts, left = earlier
        scored = trials.score(drafts)
        row = self._first_not_done(scored)
        best = self._mended(scored.pick(row, trials.nothing), held=left[row])
        behind_them = _Search(self.goal, self.work, self.share, held=left[row])
        best = behind_them._improved(best, tuning.WORTHWHILE_MOVE)
        unchanged = row == 0 and self._still_suits(best)
        return best, tuning.KEEPING_SOUND_ORDERS if unchanged else tuning.KEEPING_ORDERS

    def _first_not_done(self, scored: Scored) -> int:
        """The row whose orders fit today's stock best, which tells how many are done.

        Remanufacturing that is left out costs little, since its returns keep. So such an order
        counts as done only if that fits clearly better.
        """
        misfit, row = scored.misfit, int(scored.misfit.argmin())
        returns_keep = self.goal.today.remanufactured[scored.outcome.drafts.product[:, 0]]
        in_doubt = returns_keep & (misfit < misfit[row] + tuning.WORTHWHILE_MOVE)
        while row and in_doubt[row - 1] and scored.outcome.lot[row - 1, 0] > 0:
            row -= 1
        return row

    def _still_suits(self, kept: Candidate) -> bool:
        """Whether no new timing and no move gains much, as when the orders were first found.

        Then today is much like the day that they were planned for, and a new search that does
        better has only been luckier.
        """
        trials = self.trials
        timed = trials.timed([kept])[0]
        moved = self._round(timed, moves.for_cost(self.goal, timed), None)
        return not any(other.outdoes(kept, tuning.KEEPING_ORDERS) for other in (timed, moved))

    def following(self) -> Candidate | None:
        """The cycle as it is, if today is near enough to a day of it for that to lack nothing."""
        goal = self.goal
        if not goal.on_the_cycle:
            return None
        best = self.trials.tried(starts.following(goal, goal.nearest))
        exactly = goal.distance[goal.nearest] < tuning.EXACTLY_ON_THE_CYCLE
        if best.troubled or (best.late and not exactly):
            best = self._mended(best, held=int(best.start.searchsorted(goal.today.horizon)))
        if best.troubled or (best.late and not exactly):
            return None
        return self.trials.repacked(best) if goal.today.without_packs() else best

    def _mended(self, best: Candidate, held: int) -> Candidate:
        """Changed only as far as it takes for no stock to go missing."""
        trials = self.trials
        best = Trials(self.goal, self.work, held).timed([best])[0]
        if best.troubled:
            best = trials.repacked(best)
        if best.troubled:
            best = trials.repacked(self._improved(best, tuning.MOVE_WHILE_MENDING))
        return best

    def adapted(self, sketch: Candidate) -> Candidate:
        """The sketch in whole packs, changed only where they leave stock missing."""
        trials = self.trials
        best = trials.repacked(trials.timed([trials.tried(sketch.draft)])[0])
        if best.late:
            best = self._improved(best, tuning.MOVE_WHILE_MENDING)
        if best.troubled and not self._spent(best):
            best = _better(best, self.best(), by=tuning.MOVE_WHILE_MENDING)
        return trials.repacked(best)

    def _spent(self, best: Candidate) -> bool:
        return self.work.spent(self.share * (1.0 if best.backlog else tuning.EASY_SHARE))

    def _first_drafts(self, known: Candidate, plain: Candidate) -> list[Candidate]:
        """The most promising ones, timed. The nearest phase comes first unless it is far worse."""
        goal = self.goal
        most = min(tuning.MOST_PHASES, max(2, tuning.MOST_FIRST_CELLS // (len(plain.product) + 1)))
        phases = goal.distance.argsort(kind="stable")[:most]
        nearest = _better(known, *self._promising(starts.from_the_cycle(goal, phases[:1]), plain))
        others = self._promising(starts.from_the_cycle(goal, phases), plain)
        best = _better(nearest, *others, by=tuning.OTHER_PHASE)
        if best.troubled and (rounds := starts.catching_up(goal)):
            others += self._promising(rounds, best)
            best = _better(nearest, *others, by=tuning.OTHER_PHASE)
        return [best, *sorted((c for c in others if c is not best), key=lambda c: c.value)]

    def _promising(self, drafts: Drafts, known: Candidate) -> list[Candidate]:
        trials = self.trials
        affordable = int(tuning.STARTS_SHARE * self.work.budget / program_work(len(known.product)))
        count = min(max(1, affordable), tuning.TIMED_STARTS)
        return trials.timed(trials.distinct(*trials.ranked(drafts, known), count))

    def _improved(self, best: Candidate, by: float) -> Candidate:
        best, misses = best if best.backlog else self.trials.polished(best), 0
        while not self._spent(best) and misses < (tuning.PATIENCE if best.troubled else 1):
            tries = self._tries(best, again=misses > 0)
            found = next((other for other in tries if other.outdoes(best, by)), None)
            best, misses = found or best, 0 if found else misses + 1
        return self.trials.polished(best)

    def _tries(self, best: Candidate, again: bool) -> Iterator[Candidate]:
        """The best of each kind of change, likeliest first."""
        goal, trials = self.goal, self.trials
        if best.late:
            yield self._round(best, moves.against_lateness(goal, best), best)
        if best.troubled and not again:
            yield trials.repacked(best)
        yield self._round(best, moves.for_cost(goal, best), best if again else None)
        if not again:
            yield trials.polished(best)

    def _round(self, best: Candidate, tried: list[Move], lacking: Candidate | None) -> Candidate:
        """The best that these moves lead to, singly or together."""
        goal, trials = self.goal, self.trials
        most = min(tuning.MOST_MOVES, max(1, tuning.MOST_CELLS // (len(best.product) + 1)))
        tried = [move for move in tried if not move.touches(trials.held)]
        if len(tried) > most:
            tried = self.random.sample(tried, most)
        if not tried:
            return best
        scored, rows = trials.ranked(moves.moved(goal, best, [[move] for move in tried]), lacking)
        shortlist = trials.distinct(scored, rows, tuning.TIMED_MOVES)

        good: dict[int, Move] = {}
        for row in rows[scored.value[rows] < best.value - tuning.NEGLIGIBLE]:
            move = tried[row % len(tried)]
            good.setdefault(move.product, move)
        if bundles := [list(good.values())[:size] for size in tuning.COMBINED if size <= len(good)]:
            together = trials.ranked(moves.moved(goal, best, bundles), lacking)
            shortlist = sorted(trials.distinct(*together, 1) + shortlist, key=lambda c: c.value)
        return min(trials.timed(shortlist[: tuning.TIMED_MOVES]), key=lambda c: c.value)
