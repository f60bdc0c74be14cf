"""What simulated drafts are worth: backlog first, then safety stock, then cost."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from remanelsp.solver.line import Floats, Ints
from remanelsp.solver.orders import tuning
from remanelsp.solver.orders.drafts import Drafts
from remanelsp.solver.orders.goal import Goal
from remanelsp.solver.orders.simulate import Outcome, simulate


@dataclass(frozen=True, eq=False)
class Scored:
    """Prices are by draft, in lot costs."""

    outcome: Outcome
    backlog: Floats  # within the horizon
    unsafe: Floats  # safety stock that is missing within the horizon
    cost: Floats  # above the cycle's, with lost sales and all that is missing after the horizon
    later: Floats  # the part of `cost` that is for those two
    lateness: Floats  # [draft, run]: the price of all that is missing for want of each run

    @cached_property
    def value(self) -> Floats:
        shortage = tuning.ANY_SHORTAGE_PRICE * (self.backlog > 0)
        return np.asarray(shortage + self.backlog + self.unsafe + self.cost)

    def pick(self, row: int, nothing: int) -> "Candidate":
        """One draft, without the runs that it did not make."""
        outcome, drafts = self.outcome, self.outcome.drafts
        made = outcome.lot[row] > 0
        product, total, start, begin, lot, lateness = (
            part[row, made]
            for part in (
                *(drafts.product, drafts.total, drafts.start),
                *(outcome.begin, outcome.lot, self.lateness),
            )
        )
        # An empty place at the end keeps even a draft with no runs from being empty.
        draft = Drafts(
            np.append(product, nothing)[None],
            np.append(total, 0.0)[None],
            np.append(start, drafts.end[row])[None],
            drafts.end[[row]],
            drafts.phase[[row]],
        )
        parts = self.value, self.backlog, self.unsafe, self.cost, self.later
        prices = (float(part[row]) for part in parts)
        return Candidate(draft, product, lot, start, begin, lateness, *prices)


@dataclass(frozen=True, eq=False)
class Candidate:
    """A draft that keeps every rule. Arrays are by run, and prices are those of `Scored`."""

    draft: Drafts
    product: Ints
    lot: Floats
    start: Floats
    begin: Floats  # the start in line time
    lateness: Floats
    value: float
    backlog: float
    unsafe: float
    cost: float
    later: float

    @property
    def troubled(self) -> bool:
        return self.backlog + self.unsafe > 0

    @property
    def late(self) -> bool:
        """Also counts lost sales, and what is missing after the horizon."""
        return self.troubled or self.later > tuning.WORTHWHILE_COST

    def outdoes(self, other: "Candidate") -> bool:
        """Whether it is better by enough to be worth other orders."""
        kept = 1 - tuning.WORTHWHILE_RELIEF
        return self.value < other.value and (
            self.backlog < other.backlog * kept
            or self.unsafe < other.unsafe * kept
            or self.cost < other.cost - tuning.WORTHWHILE_COST
        )


def score(goal: Goal, drafts: Drafts) -> Scored:
    outcome = simulate(goal, drafts)
    rhythm = goal.rhythm
    backlog, unsafe, later, holding = _along_runs(goal, outcome)
    end_backlog, end_unsafe, end_later, lost = _at_the_end(goal, outcome)

    product, lot, phase = outcome.drafts.product, outcome.lot, outcome.drafts.phase
    small = (lot < tuning.SMALL_LOT * rhythm.smallest[product]) & (
        (product != goal.today.set_up_for) | (outcome.before != goal.today.nothing)
    )
    setups = rhythm.setup_cost[outcome.before, product]
    setups += small * (tuning.SMALL_LOT_PRICE * rhythm.lot_cost)
    lots = setups * (lot > 0) + holding + rhythm.returns_holding[product] * lot**2 / 2
    cost = (lots + later - rhythm.credit[product] * lot).sum(axis=1) + end_later + lost
    cost += rhythm.setup_cost[outcome.last, rhythm.product[phase]] - rhythm.paid[phase]
    return Scored(
        outcome,
        backlog=(backlog.sum(axis=1) + end_backlog) / rhythm.lot_cost,
        unsafe=(unsafe.sum(axis=1) + end_unsafe) / rhythm.lot_cost,
        cost=cost / rhythm.lot_cost,
        later=(later.sum(axis=1) + end_later + lost) / rhythm.lot_cost,
        lateness=(backlog + unsafe + later + _missed_sales(goal, outcome)) / rhythm.lot_cost,
    )


def _along_runs(goal: Goal, outcome: Outcome) -> tuple[Floats, Floats, Floats, Floats]:
    """By run: the prices of backlog, of safety stock, of both after the horizon, and holding."""
    today, clock, product = goal.today, goal.today.clock, outcome.drafts.product
    load, safety = today.load[product], today.safety[product]
    sells_from = outcome.drafts.start * today.remanufactured[product]
    covered = np.maximum(outcome.covered, sells_from)
    prices, holding = np.zeros((3, *product.shape)), np.zeros(product.shape)
    for begins, ends, going in clock.stretches(outcome.begin, outcome.begin + load * outcome.lot):
        per_day = np.divide(1, load, out=np.zeros_like(load), where=going)
        due = covered + (begins - outcome.begin) * per_day
        late = np.where(going, clock.start_day(begins) - due, -safety)
        gained = (ends - begins) * per_day * (1 - load)
        prices += _missing(goal, product, due, late, gained, 1 - load)
        above = np.minimum(late + safety, 0), np.minimum(late + safety - gained, 0)
        holding += (above[1] ** 2 - above[0] ** 2) / (2 * (1 - load))
    # While a remanufactured product loses sales, all of its safety stock is missing.
    empty = (covered - outcome.covered) * (outcome.lot > 0) * safety * goal.rhythm.urgency[product]
    prices[1] += tuning.SAFETY_PRICE * empty * (outcome.covered < today.horizon)
    return prices[0], prices[1], prices[2], holding * goal.rhythm.stock_cost[product]


def _missing(
    goal: Goal, product: Ints, due: Floats, late: Floats, gained: Floats, catching_up: Floats
) -> Floats:
    """The three prices, where production starts `late` on stock that is gone on day `due`.

    The stock then rises by `gained` days, at `catching_up` days a day.
    """
    today = goal.today
    prices = np.zeros((3, *late.shape))
    depth, urgency = tuning.DEPTH * goal.rhythm.cover, goal.rhythm.urgency[product]
    levels = [
        (
            0 * urgency,
            ~today.remanufactured[product],
            tuning.BACKLOG_PRICE,
            tuning.LATER_BACKLOG_PRICE,
        )
    ]
    if today.safety.any():
        safety = today.safety[product]
        levels.append((safety, safety > 0, tuning.SAFETY_PRICE, tuning.LATER_SAFETY_PRICE))
    for kind, (level, applies, price, later_price) in enumerate(levels):
        deepest = np.maximum(late + level - today.grace, 0) * applies
        area = (deepest**2 - np.maximum(deepest - gained, 0) ** 2) / (2 * catching_up)
        shown = due - level < today.horizon - today.grace
        prices[kind] = price * urgency * (area + depth * deepest) * shown
        prices[2] += later_price * urgency * area * ~shown
    return prices


def _at_the_end(goal: Goal, outcome: Outcome) -> tuple[Floats, Floats, Floats, Floats]:
    """By draft: the three prices of stock that does not last into the cycle, and lost sales."""
    today, rhythm, drafts = goal.today, goal.rhythm, outcome.drafts
    until, allowed = goal.joining(drafts.end, drafts.phase)
    product = np.broadcast_to(np.arange(today.nothing + 1), until.shape)
    late = np.maximum(until, today.horizon + today.safety) - outcome.lasts
    late = np.where(goal.needed & ~rhythm.partly, late, 0.0) - today.safety
    ample = np.abs(late) + today.safety
    missing = _missing(goal, product, outcome.lasts, late, ample, np.ones(1)).sum(axis=2)

    # Returns that are too few for a lot are no fault of the draft.
    wanted = np.minimum(until - today.stock, allowed - today.least)
    sold = outcome.made - np.maximum(outcome.lasts - until, 0)
    lost = np.maximum(wanted - np.maximum(sold, 0), 0) * goal.needed
    # Nor does what is made beyond the last whole lot that is needed earn its credit.
    spare = np.clip(outcome.lasts - until - today.least, 0, outcome.made)
    return missing[0], missing[1], missing[2], lost @ rhythm.lost_sale + spare @ rhythm.credit


def _missed_sales(goal: Goal, outcome: Outcome) -> Floats:
    """By run: the price of the sales that its product lost while it waited for it."""
    product, rhythm = outcome.drafts.product, goal.rhythm
    waited = np.maximum(outcome.drafts.start - outcome.covered, 0) * (outcome.lot > 0)
    return np.asarray(waited * (rhythm.lost_sale * ~rhythm.partly)[product])
