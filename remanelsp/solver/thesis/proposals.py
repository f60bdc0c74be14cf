"""The thesis's methods: multipliers by cc, ga or jp, dispatch, then timing and its refinements."""

from dataclasses import dataclass

import numpy as np

from remanelsp.model.words import figure
from remanelsp.solver.control import Control
from remanelsp.solver.line import Ints, Line
from remanelsp.solver.thesis.basic_period import basic_period, common_cycle
from remanelsp.solver.thesis.dispatch import dispatch
from remanelsp.solver.thesis.genetic import genetic_search
from remanelsp.solver.thesis.junction import junction_search
from remanelsp.solver.thesis.refine import at_cycle, neighbourhood_search
from remanelsp.solver.timing.timer import Timer, Timing


@dataclass(frozen=True, eq=False)
class Proposal:
    sequence: Ints
    cycle: float


def propose(line: Line, method: str, seed: int, control: Control) -> Proposal:
    model = basic_period(line)
    if method == "cc":
        return Proposal(np.arange(len(line)), common_cycle(model).cycle)
    found = junction_search(model) if method == "jp" else genetic_search(model, seed, control)
    return Proposal(dispatch(model.checked(found), found), found.cycle)


def refined(
    timer: Timer, proposal: Proposal, refine: str, seed: int, control: Control
) -> tuple[Timing | None, list[str]]:
    """The proposal's timing, if it has one within the limits, and any notes on it."""
    line, sequence = timer.line, proposal.sequence
    if refine == "none" and not line.fixed_cycle:
        fits = proposal.cycle <= line.max_cycle
        if fits and (timing := at_cycle(timer, sequence, proposal.cycle)):
            return timing, []
        return timer.best(sequence), [
            f"The method's own cycle of {figure(proposal.cycle)} days does not fit the line or "
            "its limits, so the best cycle that does was used."
        ]
    timing = timer.best(sequence)
    if timing and refine == "sequence":
        timing = neighbourhood_search(timer, timing, seed, control)
    return timing, []
