"""Method auto: sets up the search, and chooses what to return."""

from dataclasses import replace

import numpy as np

from remanelsp.model.errors import NoPlanError
from remanelsp.model.settings import Settings
from remanelsp.solver import feasibility
from remanelsp.solver.control import Control
from remanelsp.solver.found import Found
from remanelsp.solver.search.stages import Search
from remanelsp.solver.thesis import proposals
from remanelsp.solver.timing.timer import Timer, Timing

_SECOND_LOOK = 0.25  # of auto's usual work


def auto(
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
