"""Why there is no plan: proofs that none exists, and what stood in the way when none was found."""

from remanelsp.solver.feasibility.proofs import none_found, require_possible, unfit

__all__ = ["none_found", "require_possible", "unfit"]
