"""The thesis's two refinements: bisection on the cycle, and neighbourhood search on the order."""

import math

import numpy as np

from remanelsp.solver.control import Control
from remanelsp.solver.line import Ints
from remanelsp.solver.timing.timer import Timer, Timing

NEIGHBOURS = 20
TOLERANCE = 1e-3  # money a day; a smaller improvement ends a search


def at_cycle(timer: Timer, sequence: Ints, cycle: float) -> Timing | None:
    return Timer(timer.line.with_cycle(cycle), timer.bound).best(sequence)


def bisect_cycle(timer: Timer, sequence: Ints, common_cycle: float) -> Timing | None:
    """Section 4.2.2.1. Plans use `Timer.best`, which finds the same cycle exactly and sooner.

    The bracket runs from the sum of the setup times to the first multiple of the common cycle at
    which profit falls.
    """

    def profit(cycle: float) -> float:
        timing = at_cycle(timer, sequence, cycle)
        return timing.profit if timing else -math.inf

    low, high = float(timer.line.setups(sequence)[0].sum()), common_cycle
    last = profit(high)
    for _ in range(1000):
        high += common_cycle
        before, last = last, profit(high)
        if last < before:
            break
    # Profit is so flat near its peak that the bracket's width is the safer test for stopping.
    while high - low > 1e-4 * high:
        middle = (low + high) / 2
        if profit(middle * (1 + 1e-5)) >= profit(middle):
            low = middle
        else:
            high = middle
    return at_cycle(timer, sequence, high)


def repeats(sequence: Ints) -> int:
    """How often a product follows itself, the wrap-around included."""
    return int((sequence == np.roll(sequence, 1)).sum())


def neighbours(sequence: Ints, rng: np.random.Generator) -> list[Ints]:
    """Sequences with one run moved in front of another, and no product newly twice in a row."""
    found: list[Ints] = []
    for _ in range(50 * NEIGHBOURS if len(sequence) > 2 else 0):
        run, before = rng.choice(len(sequence), 2, replace=False)
        moved = np.insert(np.delete(sequence, run), before - (before > run), sequence[run])
        if repeats(moved) < max(1, repeats(sequence)) and (moved != sequence).any():
            found.append(moved)
        if len(found) == NEIGHBOURS:
            break
    return found


def neighbourhood_search(timer: Timer, best: Timing, seed: int, control: Control) -> Timing:
    """Section 4.2.2.2. One program at the incumbent's profit tells if a neighbour is better."""
    rng = np.random.default_rng(seed)
    with control.interruptible():
        for step in range(1, 10_000):
            before = best
            for sequence in neighbours(before.sequence, rng):
                control.tick(1 - 1 / step)
                trial = timer.step(sequence, best.profit)
                if trial and trial.score > best.profit + 1e-7 * timer.money:
                    exact = timer.best(sequence, trial.profit)
                    best = exact if exact and exact.profit > best.profit else best
            if best.profit - before.profit < TOLERANCE:
                break
    return best
