"""Changes to one product: place its runs afresh, with one more, one fewer or as many."""

import numpy as np

from remanelsp.solver.line import Floats, Ints, Line
from remanelsp.solver.search.tour import detour
from remanelsp.solver.timing.timer import Timing

_PHASES = 24


def even_cost(line: Line, timing: Timing, runs: Ints, setups: tuple[Floats, Floats]) -> Floats:
    """Each product's cost a day with that many equal lots, line time at the timing's price."""
    price, cycle = float(timing.time_price.mean()), timing.cycle
    count = np.maximum(runs, 1)
    margin = line.margin - price * line.load
    full = line.share * cycle / count
    chosen = np.maximum(margin / np.maximum(line.holding, 1e-100), line.shortest)
    cover = np.where(line.required, full, np.minimum(chosen, np.minimum(full, line.longest)))
    per_run = setups[1] + price * setups[0] + line.holding * cover**2 / 2 - margin * cover
    # The cycle can stretch a little to bring a lot within its limits.
    give = 1 + (1e-9 if line.fixed_cycle else 0.1)
    fits = (full * give >= line.shortest) & (cover <= line.longest * give)
    cost = np.where(fits, count * per_run / cycle, np.inf)
    return np.where(runs > 0, cost, np.where(line.required | (runs < 0), np.inf, 0))


def respaced(line: Line, timing: Timing, product: int, runs: int, rng: np.random.Generator) -> Ints:
    """The sequence with `runs` runs of the product, as evenly spread as cheap slots allow."""
    others = timing.sequence != product
    sequence, cycle = timing.sequence[others], timing.cycle
    count = len(sequence)
    if runs == 0 or count == 0:
        return np.append(sequence, np.full(runs, product))

    # Slot j lies between the other products' runs j and j + 1.
    following = np.append(np.arange(1, count), 0)
    opens = (timing.start + line.load[timing.sequence] * timing.cover)[others]
    closes = (timing.start - timing.setup_days)[others][following]
    closes[-1] += cycle
    length = line.load[product] * line.share[product] * cycle / runs
    after = sequence[following]
    needed = length + detour(line.setup_days, sequence, product, after)
    spare = closes - opens - needed
    stiff = (line.stiffness * (np.bincount(sequence, minlength=len(line)) > 1))[sequence]
    beside = 1 / (1 / (stiff + 1e-100) + 1 / (stiff[following] + 1e-100))
    pushing = (beside + stiff.mean() * 0.5) * np.exp(rng.uniform(-2, 0.5))
    slot_cost = detour(line.setup_cost, sequence, product, after)
    slot_cost += timing.time_price[others] * needed
    slot_cost += pushing * np.minimum(spare, 0) ** 2
    centre, play = (opens + closes) / 2, np.maximum(spare, 0) / 2

    phases = _PHASES if runs > 1 else min(count, 4 * _PHASES)
    targets = (
        (np.arange(runs) + (np.arange(phases)[:, None] + rng.random()) / phases) * cycle / runs
    )
    reach = min(count // (2 * runs) + 1, 30 if line.order_matters else 4)
    slots = (np.searchsorted(centre, targets)[:, :, None] + np.arange(-reach, reach)) % count
    away = np.abs((centre[slots] - targets[:, :, None] + cycle / 2) % cycle - cycle / 2)
    away = np.maximum(away - play[slots], 0)
    costs = slot_cost[slots] + (runs > 1) * line.stiffness[product] * away**2
    totals = costs.min(axis=2).sum(axis=1)
    old = np.sort((np.cumsum(others) - 1)[~others] % count)
    chosen = np.sort(np.take_along_axis(slots, costs.argmin(axis=2)[:, :, None], 2)[:, :, 0])
    if len(old) == runs:
        totals[(chosen == old).all(axis=1)] = np.inf
    rank = min(phases - 1, int(rng.geometric(0.35)) - 1)
    return np.insert(sequence, chosen[np.argsort(totals, kind="stable")[rank]] + 1, product)
