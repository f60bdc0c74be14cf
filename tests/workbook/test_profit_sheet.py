import json
from dataclasses import replace

import pytest

from remanelsp import Problem, Settings, solve
from remanelsp.examples import thesis_example
from remanelsp.report.text import summary
from tests.cases import DATA
from tests.workbook.plans import book_of, seen, short_of_bolts

PRODUCTS = thesis_example()[0].products
PLANTS = {
    "returns": PRODUCTS,
    "no returns": PRODUCTS[:5],
    "no prices": [replace(product, price=0) for product in PRODUCTS[:5]],
}


def planned(name):
    return solve(Problem(PLANTS[name]), Settings(method="cc"))


@pytest.mark.parametrize("name", PLANTS)
def test_every_figure_is_in_the_cell_that_the_first_release_gave_it(name):
    """The file is frozen: it holds that release's Profit sheet for each of these plants."""
    released = json.loads((DATA / "profit-cells-1.json").read_text())[name]
    plan = replace(planned(name), cycle_limit_cost_per_day=1.0, auto_gain_per_day=2.0)
    released |= {"B10": (plan.bound_per_day - plan.profit_per_day) * 240, "B13": 240, "B14": 480}
    sheet = book_of(plan)["Profit"]
    for at, value in released.items():
        expected = value if isinstance(value, str) else pytest.approx(value, rel=1e-3, abs=1e-3)
        assert sheet[at].value == expected, at


def test_without_prices_the_result_leads_with_cost_and_shows_no_profit():
    plan = planned("no prices")
    book = book_of(plan)
    rows = seen(book["Profit"])
    assert rows[0] == ["Cost"]
    assert rows[2][:2] == ["Cost per year", pytest.approx(-240 * plan.profit_per_day)]
    assert ["Product", "Setups", "Holding stock", "Total cost"] in rows
    for value in (value for row in rows + seen(book["Alternatives"]) for value in row):
        assert "profit" not in value.lower() if isinstance(value, str) else value >= 0
    assert summary(plan).splitlines()[1].startswith("Cost per day") and "rofit" not in summary(plan)


def test_returns_are_out_of_sight_where_there_are_none():
    assert "returns" not in str(seen(book_of(planned("no returns"))["Profit"]))


def test_the_cost_that_a_schedule_controls_is_what_a_longer_cycle_changes():
    """Holding grows with the cycle, and setups and batches shrink: at the best, they are equal."""
    plan = planned("returns")
    holding = sum(result.holding_cost + result.raw_holding_cost for result in plan.products)
    assert book_of(plan)["Profit"]["B15"].value == pytest.approx(2 * holding * 240, rel=1e-3)


def test_what_to_improve_is_ranked():
    plan = planned("returns")
    best = max(plan.products, key=lambda result: result.return_point_value)
    lines = book_of(plan)["Profit"]["A34"].value.splitlines()[1:]
    assert lines[0].startswith(f'1. One more point of returns for "{best.product}"')
    gains = [float(line.rpartition(" ")[2].replace(",", "")) for line in lines]
    assert len(gains) == 5 and gains == sorted(gains, reverse=True)
    assert all(line[-3] == "." for line in lines)


def test_safety_stock_is_shown_apart_and_the_table_still_adds_up():
    sheet = book_of(short_of_bolts())["Profit"]
    revenue, *costs, operating = (cell.value for cell in sheet[22][1:8])
    assert revenue - sum(costs) == pytest.approx(operating)
    assert sheet["L22"].value == pytest.approx(200 * 0.01 * 240)
    assert "safety stock costs 480 more" in sheet["C15"].value


def test_figures_that_do_not_apply_are_out_of_sight():
    plan = planned("no returns")
    assert "cycle limit" not in (text := str(seen(book_of(plan)["Profit"]))) and "Auto" not in text
    dearer = [replace(product, unit_cost=0.01) for product in PRODUCTS[:5]]
    plan = solve(Problem(dearer), Settings(method="cc", max_cycle_days=plan.cycle_days * 0.99))
    assert "cycle limit" in (text := str(seen(book_of(plan)["Profit"]))) and "Unit costs" in text


def test_a_kept_cycle_and_a_simpler_plan_say_what_they_give_up():
    plan = short_of_bolts(method="kept", auto_gain_per_day=2.0, simplicity_cost_per_day=0.5)
    sheet = book_of(plan)["Profit"]
    assert [cell.value for cell in sheet[14][:2]] == ["A new cycle would gain, per year", 480]
    assert "gives up 120 a year" in sheet["C7"].value
    assert "A new cycle would gain" in summary(plan) and "Given up for fewer runs" in summary(plan)
