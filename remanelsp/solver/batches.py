"""Fixed batches: where no cycle keeps their size exactly, the cycle shows average lots.

With demands such as 103.7 and 71.3, whole batches of both add up only in a very long cycle. The
cycle then sets the order and the rhythm, and the orders keep the batch size.
"""

from dataclasses import replace

import numpy as np

from remanelsp.solver.line import Flags, Ints, Line
from remanelsp.solver.timing.result import Timing

NEARLY_FIXED = 1.05  # a Max lot within this ratio of the Min lot makes a fixed batch
_KEPT = 3e-7  # of the cycle: a lot this close to its limit keeps it
_ROUNDING = 1 + 1e-9


def fixed_batches(line: Line) -> Flags:
    return np.array(
        [(p.max_lot or np.inf) <= NEARLY_FIXED * (p.min_lot or 0) for p in line.products]
    )


def widened(line: Line, ratio: float) -> Line:
    """The line with its fixed batches allowed to be this many times smaller or larger."""
    fixed = fixed_batches(line)
    by_age = line.shelf_life / (1 - line.load)
    return replace(
        line,
        shortest=np.where(fixed, line.shortest / ratio, line.shortest),
        longest=np.where(fixed, np.minimum(line.longest * ratio, by_age), line.longest),
    )


def needed_ratio(line: Line, runs: Ints) -> np.ndarray:
    """For each row of numbers of runs, the least widening that lets all share one cycle.

    It is 1 where the batches fit as they are, and infinite where other limits clash.
    """
    fixed, per_cover = fixed_batches(line), runs / line.share
    low = per_cover * line.shortest
    high = np.where(line.required, np.maximum(per_cover, 1e-9) * line.longest, np.inf)
    firm_low = low[..., ~fixed].max(axis=-1, initial=line.fixed_cycle or 0.0)
    firm_high = high[..., ~fixed].min(axis=-1, initial=line.max_cycle)
    batch_low = low[..., fixed].max(axis=-1, initial=0.0)
    batch_high = high[..., fixed].min(axis=-1, initial=np.inf)
    needs = np.sqrt(batch_low / batch_high), batch_low / firm_high, firm_low / batch_high
    ratio = np.maximum(np.max(needs, axis=0), 1)
    return np.where(firm_low <= firm_high * _ROUNDING, ratio, np.inf)


def fitted(line: Line, sequence: Ints) -> Line:
    """The line on which to time a given sequence: its batches widened no more than they must be."""
    ratio = float(needed_ratio(line, np.bincount(sequence, minlength=len(line))))
    return widened(line, ratio * _ROUNDING) if _ROUNDING < ratio < np.inf else line


def average_lots(line: Line, timing: Timing) -> tuple[str, ...]:
    """The products with fixed batches whose lots in this timing are not such batches."""
    names = []
    for index in np.flatnonzero(fixed_batches(line)):
        product = line.products[index]
        lots = timing.cover[timing.sequence == index] * product.demand
        slack = _KEPT * timing.cycle * product.demand
        if (
            (lots < (product.min_lot or 0) - slack) | (lots > (product.max_lot or 0) + slack)
        ).any():
            names.append(product.name)
    return tuple(names)
