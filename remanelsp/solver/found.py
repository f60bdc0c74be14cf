"""What a method hands back."""

from dataclasses import dataclass

from remanelsp.solver.timing.timer import Timing


@dataclass(frozen=True)
class Found:
    timing: Timing
    shorter: tuple[Timing, ...] = ()
    notes: tuple[str, ...] = ()
