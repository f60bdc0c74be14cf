"""Templates whose columns give a figure in another way."""

import pytest

from remanelsp import read
from tests.batch.templates import filled, plan_of, template
from tests.files import values, write_csv

pytestmark = pytest.mark.usefixtures("brief_results")

PLAIN = [
    ["Product", "Demand", "Production rate", "Holding cost", "Setup cost", "Price", "Safety stock"],
    ["A", 100, 7000, 0.01, 5000, 12, 300],
    ["B", 200, 1440, 0.02, 80, 24, None],
]
MONTHLY = [
    [
        "Product",
        "Supplier",
        "Jan",
        "Feb",
        "Mar",
        "Cycle time (sec)",
        "Cavities",
        "Holding (%)",
        "Price",
    ],
    ["A", "=ACME", 1800, 2000, 2200, 45, 4, 20, 12],
    ["B", None, 4000, 4100, 3900, 31, 2, 25, 24],
]


@pytest.mark.parametrize(
    ("column", "titles", "typed"),
    [
        (1, ["Demand (units per 4 weeks)"], [2000]),
        (1, ["Demand (pallets of 50 per year)"], [480]),
        (1, ["Jan", "Feb", "Mar"], [2000, 2000, 2000]),
        (2, ["Cycle time (seconds)"], [28800 / 7000]),
        (2, ["Cycle time (seconds)", "Units per cycle"], [28800 / 7000, 1]),
        (3, ["Holding cost (% of value per year)"], [20]),
        (4, ["Setup cost (kEUR)"], [5]),
        (5, ["Price per case of 12"], [144]),
        (6, ["Safety stock (days)"], [3]),
    ],
)
def test_a_figure_is_typed_in_the_templates_own_form(tmp_path, column, titles, typed):
    header = [*PLAIN[0][:column], *titles, *PLAIN[0][column + 1 :]]
    book = filled(template(tmp_path, rows=[header]), write_csv(tmp_path / "line.csv", PLAIN))
    written = values(book["Products"])
    assert written[0] == header
    assert written[1][column : column + len(titles)] == pytest.approx(typed)


def test_units_in_a_column_or_in_a_number_format(tmp_path):
    def edit(sheet):
        sheet["D2"].number_format = '0 "/h"'

    header = ["Product", "Demand", "Demand unit", "Production rate", *PLAIN[0][3:]]
    ours = template(tmp_path, edit, rows=[header, ["X", 5, "per week", 90, 1, 1, 1]])
    written = values(filled(ours, write_csv(tmp_path / "line.csv", PLAIN))["Products"])
    assert written[2][1:4] == [1000, "per week", 180]


def test_what_a_percentage_cannot_say_gets_a_column_of_its_own(tmp_path):
    header = ["Product", "Demand", "Production rate", "Holding cost (% per year)", "Price"]
    rows = [PLAIN[0][:6], PLAIN[1][:6], [*PLAIN[2][:5], 0]]
    book = filled(template(tmp_path, rows=[header]), write_csv(tmp_path / "line.csv", rows))
    assert [[row[3], row[-1]] for row in values(book["Products"])] == [
        ["Holding cost (% per year)", "Holding cost (per unit per day)"],
        [20, None],
        [None, 0.02],
    ]


def test_an_input_that_looks_like_the_template_comes_through_as_it_was_typed(tmp_path):
    ours = template(tmp_path, rows=[MONTHLY[0], ["X", "Old", 1, 1, 1, 1, 1, 9, 1]])
    sheet = filled(ours, write_csv(tmp_path / "line.csv", MONTHLY))["Products"]
    assert values(sheet) == MONTHLY and sheet["B2"].data_type == "s"


def test_other_periods_keep_the_mean_and_the_deviation(tmp_path):
    ours = template(tmp_path, rows=[["Product", "Q1", "Q2", *PLAIN[0][2:6]]])
    written = values(filled(ours, write_csv(tmp_path / "line.csv", MONTHLY))["Products"])
    assert written[1][1:3] == [6000, 6000] and written[0][-1].startswith("Demand deviation")
    assert read(plan_of(ours))[0].products[0].demand_deviation > 0


def test_codes_go_where_the_template_has_its_codes(tmp_path):
    rows = [[code, *row] for code, row in zip(["Item code", "007", "008"], PLAIN, strict=True)]
    ours = template(tmp_path, rows=[["SKU", *PLAIN[0][1:]]])
    written = values(filled(ours, write_csv(tmp_path / "line.csv", rows))["Products"])
    assert [[row[0], row[-1]] for row in written] == [
        ["SKU", "Product"],
        ["007", "A"],
        ["008", "B"],
    ]
