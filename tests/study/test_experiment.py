import pytest
from openpyxl import load_workbook

from remanelsp.study.instances import random_problem
from tests.files import values


@pytest.mark.parametrize("seed", range(5))
def test_instances_follow_table_5_15(seed):
    problem = random_problem(30, (0.7, 0.8), [seed])
    assert problem == random_problem(30, (0.7, 0.8), [seed])
    assert 0.7 <= sum(p.demand / p.production_rate for p in problem.products) <= 0.8
    for product in problem.products[15:]:
        source = problem.product(product.source)
        assert 0.5 <= product.price <= source.price <= 3.5
        assert 9000 <= product.production_rate <= source.production_rate <= 19000
        assert 0 < product.raw_holding_cost <= product.holding_cost
        assert 0.1 <= product.return_fraction <= 0.5


def test_a_small_study(cli, quick, tmp_path):
    status, output, _ = cli(
        "experiment", "--products", 4, "--instances", 1, "-o", tmp_path / "e.xlsx"
    )
    rows = values(load_workbook(tmp_path / "e.xlsx").active)[4:]
    assert status == 0 and len(rows) == 40 and "0.8-0.9" in output
    for band in range(4):
        gains = {(row[2], row[3]): row[5] for row in rows[10 * band : 10 * band + 10]}
        assert gains["cc", "cycle"] == 0 <= gains["auto", None] + 1e-9
