"""What an hour less of setup, or a point more of returns, is worth with the sequence kept."""

from dataclasses import replace

import numpy as np

from remanelsp.model.problem import Problem
from remanelsp.solver.line import Floats, Line, return_terms
from remanelsp.solver.timing.timer import Timer, Timing, effort

_RETIME_WORK = 12_000  # above this, timing again for each product would be felt


def improvements(
    problem: Problem, timer: Timer, timing: Timing, hour: float
) -> tuple[Floats, Floats]:
    """By product, the gain a day from each change.

    Small plans are timed again for each. For large ones the duals give the rate of gain, which
    can overstate the whole step a little.
    """
    line = timer.line
    runs = np.bincount(timing.sequence, minlength=len(line))
    retime = effort(line, runs) * (len(line) + line.remanufactured.sum()) <= _RETIME_WORK
    estimate = retimed if retime else from_duals
    setups, returns = np.zeros(len(line)), np.zeros(len(line))
    for product in np.flatnonzero(runs).tolist():
        setups[product] = estimate(timer, timing, quicker_setup(line, product, hour))
        if line.remanufactured[product]:
            returns[product] = estimate(timer, timing, more_returns(problem, line, product))
    noise = 1e-6 * timer.money
    return setups * (np.abs(setups) > noise), returns * (np.abs(returns) > noise)


def quicker_setup(line: Line, product: int, days: float) -> Line:
    table = (line.setup_days if line.order_matters else line.setup_days[:1]).copy()
    table[:, product] = np.maximum(0, table[:, product] - days)
    return replace(line, setup_days=np.broadcast_to(table, line.setup_days.shape))


def more_returns(problem: Problem, line: Line, index: int) -> Line:
    """One more point of the source's demand comes back, as far as any is left."""
    product = line.products[index]
    taken = sum(p.return_fraction for p in problem.products if p.source == product.source)
    fraction = product.return_fraction + min(0.01, max(0.0, 1 - taken))
    terms = np.array([line.holding, line.share, line.collecting])
    terms[:, index] = return_terms(product, fraction * problem.product(product.source or "").demand)
    return replace(line, holding=terms[0], share=terms[1], collecting=terms[2])


def retimed(timer: Timer, timing: Timing, changed: Line) -> float:
    found = None
    if changed.required_load < 1:
        found = Timer(changed, timer.bound).best(timing.sequence, timing.profit, close=1e-3)
    return found.profit - timing.profit if found else from_duals(timer, timing, changed)


def from_duals(timer: Timer, timing: Timing, changed: Line) -> float:
    """The change in the Lagrangian at the present timing."""
    line, sequence, cover = timer.line, timing.sequence, timing.cover
    saved = timing.setup_days - changed.setups(sequence)[0]
    gain = saved @ np.roll(timing.time_price, 1)
    gain += (line.holding - changed.holding)[sequence] @ cover**2 / 2
    # Faster collection pays only until all demand is served.
    collecting = np.maximum(changed.collecting, np.minimum(line.collecting, 1 - line.load))
    faster = (line.collecting - collecting) * changed.share / line.share
    gain += (faster[sequence] * cover) @ timing.collection_price
    gain -= (changed.share - line.share) @ timing.must_price * timing.cycle
    return float(gain) / timing.cycle
