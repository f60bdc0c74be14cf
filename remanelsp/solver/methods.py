"""Runs the chosen method on a line: auto, one of the thesis's, or the planner's own sequence."""

from dataclasses import dataclass, replace

import numpy as np

from remanelsp.model.errors import NoPlanError
from remanelsp.model.settings import Settings
from remanelsp.model.words import quoted
from remanelsp.solver import feasibility
from remanelsp.solver.control import Control
from remanelsp.solver.search.stages import Search
from remanelsp.solver.thesis import proposals
from remanelsp.solver.timing.timer import Timer, Timing

_SECOND_LOOK = 0.25  # of auto's usual work


@dataclass(frozen=True)
class Found:
    timing: Timing
    shorter: tuple[Timing, ...] = ()
    notes: tuple[str, ...] = ()


def find(
    timer: Timer, settings: Settings, max_runs: int, control: Control, known: Timing | None = None
) -> Found:
    """Raises NoPlanError. With a `known` plan to start from, auto does only part of its work."""
    if settings.sequence:
        return _own(timer, settings)
    if settings.method == "auto":
        return _auto(timer, settings, max_runs, control, known)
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


def _auto(
    timer: Timer, settings: Settings, max_runs: int, control: Control, known: Timing | None
) -> Found:
    line = timer.line
    if (needed := int(line.required.sum())) > max_runs:
        raise NoPlanError(
            f"No plan exists. Most runs per cycle is {max_runs}, but {needed} products must be "
            f"made. Raise it to {needed} or more.",
            proven=True,
        )
    rivals = [proposals.propose(line, method, 0, control).sequence for method in ("cc", "jp")]
    rivals += [known.sequence] if known else []
    # A limit on the cycle is priced by a second search, which shares the usual work.
    first_look = 1 - _SECOND_LOOK * bool(np.isfinite(line.max_cycle))
    effort = _SECOND_LOOK if known else first_look
    tokens = replace(line, shortest=np.maximum(line.shortest, np.minimum(line.token, line.longest)))
    search = Search(Timer(tokens, timer.bound), control, int(settings.seed), max_runs, effort)
    outcome = search.run(rivals)
    if outcome.best is None and control.stopped:
        raise NoPlanError(
            f"No plan was found before the search stopped ({control.stopped}), though one may "
            "exist. Let it run longer."
        )
    if outcome.best is None:
        raise feasibility.none_found(outcome.nearest, timer, max_runs)
    return Found(outcome.best, outcome.shorter)
