"""Solves inputs that were read from somewhere, and adds the reader's notes to the outcome."""

from dataclasses import replace

from remanelsp.model.errors import NoPlanError
from remanelsp.model.plan import Plan
from remanelsp.model.reading import Inputs
from remanelsp.solver.control import Progress
from remanelsp.solver.solve import solve


def planned(inputs: Inputs, progress: Progress | None = None) -> Plan:
    """Raises InputError or NoPlanError."""
    notes = inputs.reading.warnings
    try:
        plan = solve(inputs.problem, inputs.settings, progress=progress)
    except NoPlanError as error:
        # A slip of units is a likely cause, and there is no result to carry the reader's warning.
        lines = [str(error), *(f"Note: {note}" for note in notes)]
        raise NoPlanError("\n".join(lines), error.proven) from None
    return replace(plan, warnings=(*notes, *plan.warnings))
