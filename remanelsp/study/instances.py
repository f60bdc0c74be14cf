"""Random problems from the ranges of the thesis's table 5.15."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from remanelsp.model.problem import Problem, Product

_YEAR = 240
# Mean and range: values are uniform within mean ± range, and above zero.
_RANGES = {
    "demand": (2500, 4800),
    "production_rate": (14000, 5000),
    "setup_cost": (200, 400),
    "setup_days": (0.28, 0.44),
    "holding_cost": (0.35 / _YEAR, 0.7 / _YEAR),
    "price": (2, 1.5),
}
_RETURN_RANGES = {
    "acquisition_cost": (0.8, 0.6),
    "batch_acquisition_cost": (100, 75),
    "return_fraction": (0.3, 0.2),
    "consumption": (1.3, 0.2),
    "raw_holding_cost": (0.2 / _YEAR, 0.3 / _YEAR),
}


def random_problem(products: int, loads: tuple[float, float], seed: Sequence[int]) -> Problem:
    """Half regular and half remanufactured, with Σρ drawn from `loads`.

    Demands from the table would overload any line, so they are scaled to that load. The thesis's
    assumptions hold: a remanufactured product is no dearer and no faster than its source, and a
    return costs no more to hold than a finished unit.
    """
    rng, half = np.random.default_rng(seed), products // 2
    draws = {
        key: mean + spread - rng.uniform(0, min(mean, spread) + spread, products)
        for key, (mean, spread) in (_RANGES | _RETURN_RANGES).items()
    }
    for key in ("price", "production_rate"):
        draws[key][: 2 * half] = -np.sort(-draws[key][: 2 * half].reshape(2, half), axis=0).ravel()
    draws["raw_holding_cost"] = np.minimum(draws["raw_holding_cost"], draws["holding_cost"])
    draws["demand"] *= rng.uniform(*loads) / (draws["demand"] / draws["production_rate"]).sum()
    made = []
    for i in range(products):
        remanufactured = half <= i < 2 * half
        keys = _RANGES | _RETURN_RANGES if remanufactured else _RANGES
        values: dict[str, Any] = {key: float(f"{draws[key][i]:.6g}") for key in keys}
        name, source = (
            (f"R{i - half + 1}", f"P{i - half + 1}") if remanufactured else (f"P{i + 1}", None)
        )
        made.append(Product(name, source=source, **values))
    return Problem(tuple(made))
