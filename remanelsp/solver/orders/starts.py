"""First drafts: the cycle from one of its phases, with or without a round of catching up first."""

import math
from collections.abc import Iterator

import numpy as np

from remanelsp.solver.line import Floats, Ints
from remanelsp.solver.orders import tuning
from remanelsp.solver.orders.drafts import Drafts, covering, stacked
from remanelsp.solver.orders.goal import Goal

_TIE = 1e-6  # covers


def following(goal: Goal, phase: int, day: float) -> Drafts:
    """The cycle as it is, with `phase` on `day`. First lots make up for today's stock."""
    return _joined(goal, np.zeros(0, int), np.zeros(0), phase, day)


def from_the_cycle(goal: Goal, most: int) -> Drafts:
    """The nearest phases, each as it is and with the runs added that today's stock calls for."""
    drafts = []
    for phase in goal.distance.argsort(kind="stable")[:most]:
        day = float(goal.delay[phase])
        due = day + goal.rhythm.lasts[phase]
        short = goal.needed & ~goal.rhythm.partly & (goal.run_out < due - goal.today.grace)
        extra = np.flatnonzero(short)
        drafts.append(following(goal, phase, day))
        if len(extra):
            drafts.append(_joined(goal, extra, _urgent(goal)[extra], phase, day, pull=True))
    return stacked(drafts, goal.today.nothing)


def catching_up(goal: Goal) -> Drafts | None:
    """Short lots in order of running out, for one round or to the horizon, and then the cycle."""
    drafts = list(_catch_ups(goal))
    return stacked(drafts, goal.today.nothing) if drafts else None


def _urgent(goal: Goal) -> Floats:
    """The day on which each first lot is due. Of equals, most demand for its setup goes first."""
    wait = goal.today.setup_days[-1] / goal.rhythm.urgency
    return np.asarray(goal.run_out + _TIE * goal.rhythm.cover * wait / (wait.max() or 1.0))


def _catch_ups(goal: Goal) -> Iterator[Drafts]:
    today, rhythm = goal.today, goal.rhythm
    products = np.flatnonzero(goal.needed & ~rhythm.partly)
    if not len(products):
        return
    first = _urgent(goal)[products]
    for cover in _covers(goal, products):
        for until in sorted({float(np.median(cover)), today.horizon}):
            counts = np.ceil(np.maximum(until - first, 0) / cover).astype(int)
            counts = np.minimum(counts, tuning.MOST_CATCH_UP_RUNS)
            product = products.repeat(counts)
            turn = np.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts)
            days = first.repeat(counts) + turn * cover.repeat(counts)
            run_out = goal.run_out.copy()
            run_out[products] += counts * cover
            distance, delay = goal.match(run_out)
            for phase in distance.argsort(kind="stable")[: tuning.CATCH_UP_PHASES]:
                day = max(float(delay[phase]), days.max(initial=0.0))
                late = products[run_out[products] < day + rhythm.lasts[phase, products]]
                extra = np.append(product, late), np.append(days, run_out[late])
                yield _joined(goal, *extra, phase, day, pull=True)


def _covers(goal: Goal, products: Ints) -> Iterator[Floats]:
    """Covers for catching up, in several proportions, about as short as the setups allow."""
    today, rhythm = goal.today, goal.rhythm
    spare = max(1 - float(today.load[products].sum()), tuning.LEAST_SPARE_TIME)
    setups = today.setup_days[np.roll(rhythm.product, 1), rhythm.product]
    usual = (np.bincount(rhythm.product, setups, len(rhythm.gap)) * rhythm.gap / rhythm.days)[
        products
    ]
    longest = np.minimum(today.most, today.shelf_life)[products]
    for power in tuning.CATCH_UP_SHAPES:
        shape = rhythm.cover * (rhythm.gap[products] / rhythm.cover) ** power
        tightest = max(float((usual / shape).sum()) / spare, tuning.SHORTEST_CATCH_UP)
        for pace in tuning.CATCH_UP_PACES:
            yield np.maximum(np.minimum(shape * tightest * pace, longest), today.least[products])


def _joined(
    goal: Goal, extra: Ints, extra_days: Floats, phase: int, day: float, pull: bool = False
) -> Drafts:
    """The cycle from `phase` on `day`, with extra runs merged into it by their days.

    With `pull`, an extra run that comes shortly before its product's first run in the cycle takes
    the place of that run.
    """
    today, rhythm = goal.today, goal.rhythm
    span = max(rhythm.window, day + rhythm.window - today.horizon if len(extra) else 0.0) - day
    laps = math.ceil(max(span, 0) / rhythm.days) + 2
    places = np.arange(phase, laps * len(rhythm))
    run = places % len(rhythm)
    days = day + rhythm.start[run] - rhythm.start[phase] + places // len(rhythm) * rhythm.days
    count = max(1, int(days.searchsorted(day + span)))
    end, joined = days[[count]], run[[count]]
    run, days = run[:count], days[:count]
    product = rhythm.product[run]

    if pull:
        latest_extra = np.full(today.nothing, -np.inf)
        np.maximum.at(latest_extra, extra, extra_days)
        near = days - latest_extra[product] < tuning.PULLED * rhythm.gap[product]
        run, days, product = run[~near], days[~near], product[~near]
    order = np.append(extra_days, days).argsort(kind="stable")
    # A run stands for the day on which its lot is due, so that carried stock is made as well.
    due = days + rhythm.carried[run] * ~rhythm.partly[product]
    paced = goal.supply[product] + goal.pace[product] * days - rhythm.pile[run, product]
    paced = np.append(np.zeros(len(extra)), paced + rhythm.lot[run])[order][None]
    product = np.append(extra, product)[order][None]
    start = np.maximum(np.append(extra_days, due)[order], 0)[None]

    drafts = Drafts(product, np.zeros(product.shape), start, end, joined)
    drafts = drafts.changed(total=covering(goal, drafts))
    drafts = drafts.changed(total=covering(goal, drafts))  # now with the returns of each run's days
    selling = drafts.links.after(start, end + rhythm.lasts[joined, product]) - today.stock[product]
    paced = np.clip(paced, 0, np.maximum(selling + today.safety[product], 0))
    return drafts.changed(total=np.where(rhythm.partly[product], paced, drafts.total))
