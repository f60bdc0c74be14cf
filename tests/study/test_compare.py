from dataclasses import replace

import pytest

from remanelsp import Problem, Settings
from remanelsp.study.compare import as_pages, as_text, compare
from tests.cases import case

REGULAR = case("thesis-5-1").products[:3]


def test_bisection_is_shown_beside_the_exact_cycle(quick):
    settings = Settings(keep_cycle=True, earlier_sequence=("1", "2", "3"))
    plans = {(e.method, e.refine): e.plan for e in compare(Problem(REGULAR), settings)}
    for method in ("cc", "ga", "jp"):
        bisected, exact = plans[method, "bisection"], plans[method, "cycle"]
        assert bisected.method == method
        assert bisected.profit_per_day == pytest.approx(exact.profit_per_day, abs=1e-3)


def test_without_prices_the_comparison_is_of_cost():
    problem = Problem([replace(product, price=0) for product in REGULAR])
    entries = list(compare(problem, Settings(), [("cc", "cycle")]))
    text = as_text(entries)
    assert "Cost per day" in text and f" {-entries[0].plan.profit_per_day:,.3f}" in text
    assert [page.name for page in as_pages(entries, problem, Settings())][1] == "Cost curve"
