"""Iterated local search: kick, polish, and now and then accept a slightly worse plan."""

import math

import numpy as np

from remanelsp.solver.search import full_line
from remanelsp.solver.search.kicks import Kicks
from remanelsp.solver.search.tour import detour
from remanelsp.solver.search.trials import Trials
from remanelsp.solver.timing.result import Timing
from remanelsp.solver.timing.runs import next_runs

# Both are shares of the gap that is left.
_HEAT = 0.01
_WORTH_POLISHING = 0.4  # a kick that loses more than this seldom recovers


def anneal(
    trials: Trials, best: Timing, work: float, max_runs: int, rng: np.random.Generator
) -> Timing:
    end, kicks = trials.work + work, Kicks(trials, max_runs, rng)
    if work > 0 and full_line.suits(trials.line, best):
        best = full_line.wander(trials, best, work / 2, max_runs, rng)
    if work > 0:
        best = trials.polish(best, 2, rng)
    # In a long sequence, many small shifts at once meet limits sooner than kicks do.
    while trials.line.limited and len(best) > 100 and trials.work < end:
        before, best = best, trials.polish(best, 6, rng)
        if best.score - before.score <= 0.03 * (trials.timer.bound.profit - before.score):
            break
    current = best = _without_small_lots(trials, best)
    while trials.work < end and not trials.settled:
        found = kicks.kick(current)
        if found is None or found.score == current.score:
            continue
        gap = trials.timer.bound.profit - current.score
        if not current.overlap:  # with changeovers, most of a wide gap is the bound's slack
            gap = min(gap, 0.05 * trials.timer.money)
        if found.score > current.score - _WORTH_POLISHING * gap:
            found = trials.polish(found, 2, rng)
        heat = _HEAT * gap * max(0, end - trials.work) / work
        if found.score > current.score + heat * math.log(1 - rng.random()):
            current = found
            best = max(best, found, key=lambda timing: timing.score)
    return _without_small_lots(trials, best)


def _without_small_lots(trials: Trials, timing: Timing) -> Timing:
    """Changeovers and limits leave stray lots that save less stock than their setup costs."""
    line, misses = trials.line, 0
    while (line.order_matters or line.limited) and misses < 2:
        sequence, cover = timing.sequence, timing.cover
        following = next_runs(sequence)
        saved = detour(line.setup_cost, np.roll(sequence, 1), sequence, np.roll(sequence, -1))
        # A lot is folded into the product's run before it, or the one after.
        neighbour = np.minimum(cover[following], cover[np.argsort(following)])
        gain = saved - line.holding[sequence] * cover * neighbour
        gain[(following == np.arange(len(timing))) | (cover > neighbour)] = 0
        run = np.argsort(-gain, kind="stable")[min(misses, len(timing) - 1)]
        if gain[run] <= 0:
            break
        found = trials.time(np.delete(sequence, run), timing.score)
        timing, misses = (
            (found, 0) if found and found.score > timing.score else (timing, misses + 1)
        )
    return timing
