"""The bound is above every plan, never looser than the simple one, and trusts no solver."""

import pytest

from remanelsp.solver.bound.best import best_bound
from remanelsp.solver.bound.independent import upper_bound
from remanelsp.solver.line import build_line
from tests.planted import planted


@pytest.mark.parametrize("seed", range(20))
def test_no_planted_schedule_earns_more(seed):
    plant = planted(seed)
    line = build_line(plant.problem, plant.settings)
    assert plant.profit_per_day <= best_bound(line).profit <= upper_bound(line).profit
