"""Runs the chosen method on a line: auto, one of the thesis's, or the planner's own sequence."""

import numpy as np

from remanelsp.model.settings import Settings
from remanelsp.model.words import quoted
from remanelsp.solver import feasibility
from remanelsp.solver.auto import auto
from remanelsp.solver.control import Control
from remanelsp.solver.found import Found
from remanelsp.solver.thesis import proposals
from remanelsp.solver.timing.timer import Timer, Timing


def find(
    timer: Timer, settings: Settings, max_runs: int, control: Control, known: Timing | None = None
) -> Found:
    """Raises NoPlanError. With a `known` plan to start from, auto does only part of its work."""
    if settings.sequence:
        return _own(timer, settings)
    if settings.method == "auto":
        return auto(timer, settings, max_runs, control, known)
    proposal = proposals.propose(timer.line, settings.method, settings.seed, control)
    timing, notes = proposals.refined(timer, proposal, settings.refine, settings.seed, control)
    if timing is None:
        subject = f"The sequence of method {settings.method}"
        raise feasibility.unfit(subject, proposal.sequence, timer, "Try Method auto.")
    return Found(timing, notes=tuple(notes))


def _own(timer: Timer, settings: Settings) -> Found:
    index = {product.name: i for i, product in enumerate(timer.line.products)}
    sequence = np.array([index[name] for name in settings.sequence if name in index])
    timing = timer.best(sequence)
    if timing is None:
        fix = "Change the sequence or a limit, or clear it and let auto search."
        raise feasibility.unfit("Your own sequence", sequence, timer, fix)
    skipped = [name for name in dict.fromkeys(settings.sequence) if name not in index]
    note = f"Your sequence's runs of {quoted(skipped)} are left out: there is nothing to make."
    return Found(timing, notes=(note,) if skipped else ())
