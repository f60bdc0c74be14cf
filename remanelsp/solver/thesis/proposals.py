"""The thesis's methods: multipliers by cc, ga or jp, dispatch, then timing and its refinements."""

import math
from dataclasses import dataclass, replace

import numpy as np

from remanelsp.model.words import figure
from remanelsp.solver.control import Control
from remanelsp.solver.line import Ints, Line
from remanelsp.solver.thesis.basic_period import (
    BasicPeriod,
    Multipliers,
    basic_period,
    common_cycle,
)
from remanelsp.solver.thesis.common_order import once_each
from remanelsp.solver.thesis.dispatch import dispatch
from remanelsp.solver.thesis.genetic import genetic_search
from remanelsp.solver.thesis.junction import junction_search
from remanelsp.solver.thesis.refine import at_cycle, bisect_cycle, neighbourhood_search
from remanelsp.solver.timing.timer import Timer, Timing, effort

_PROGRAMS = 8  # quick programs that cost as much as one exact timing


@dataclass(frozen=True, eq=False)
class Proposal:
    sequence: Ints
    cycle: float
    timing: Timing | None = None  # at its best cycle, where that is known already
    wanted_runs: int | None = None  # what the method asked for, if that was too much to time


def propose(
    line: Line, method: str, seed: int, control: Control, most_work: float = math.inf
) -> Proposal:
    """A sequence whose exact timing takes at most `most_work` (see `effort`), if any does."""
    if method == "cc":
        common = once_each(line)
        model = basic_period(_as_ordered(line, common.sequence))
        return Proposal(common.sequence, common_cycle(model).cycle, common.timing)
    model = basic_period(line)
    wanted = junction_search(model) if method == "jp" else genetic_search(model, seed, control)
    found = wanted
    while found.k.max() > 1 and _PROGRAMS * effort(line, found.runs) > most_work:
        found = _thinned(model, found)
    wanted_runs = None if found is wanted else int(wanted.runs.sum())
    return Proposal(dispatch(model.checked(found), found), found.cycle, wanted_runs=wanted_runs)


def _as_ordered(line: Line, tour: Ints) -> Line:
    """The line on which each product's setup is the one that it has in this tour."""
    days, cost = (setups[np.argsort(tour)] for setups in line.setups(tour))
    shape = line.setup_days.shape
    return replace(
        line, setup_days=np.broadcast_to(days, shape), setup_cost=np.broadcast_to(cost, shape)
    )


def _thinned(model: BasicPeriod, found: Multipliers) -> Multipliers:
    """Half as many periods: the rarest products run more often, or the most frequent less."""
    options = []
    for k in (np.minimum(found.k, found.k.max() // 2), np.maximum(found.k // 2, 1)):
        options.append(Multipliers(k, max(float(model.best_period(k)), model.floor_for(k))))
    return max(options, key=lambda option: model.profit(option.k, option.period))


def refined(
    timer: Timer, proposal: Proposal, refine: str, seed: int, control: Control
) -> tuple[Timing | None, list[str]]:
    """The proposal's timing, if it has one within the limits, and any notes on it.

    Raises SolverStalled.
    """
    line, sequence, notes = timer.line, proposal.sequence, []
    if proposal.wanted_runs:
        notes.append(
            f"The method asks for {proposal.wanted_runs:,} runs a cycle, more than can be expected "
            f"to be timed within the Time limit, so its cycle was cut to {len(sequence):,} runs. "
            "A higher limit keeps more of them."
        )
    if refine == "none" and not line.fixed_cycle:
        if timing := at_cycle(timer, sequence, proposal.cycle):
            return timing, notes
        notes.append(
            f"No timing was found to fit the line and its limits in the method's own cycle of "
            f"{figure(proposal.cycle)} days, so the best cycle that fits was used."
        )
    if refine == "bisection" and not line.fixed_cycle:
        step = common_cycle(basic_period(line)).cycle
        if timing := bisect_cycle(timer, sequence, step, control, proposal.cycle):
            return timing, notes
    timing = proposal.timing or timer.best(sequence)
    if timing and refine == "sequence":
        timing = neighbourhood_search(timer, timing, seed, control)
    return timing, notes
