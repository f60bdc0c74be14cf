"""Changeover matrices with spacers, titles and either direction."""

import pytest

from remanelsp import Changeover, read
from tests.files import example_rows, faults, scaled, warnings, write_xlsx

HOURS = {("1", "2"): 2, ("1", "3"): 4, ("2", "1"): 6, ("2", "3"): 1, ("3", "1"): 3, ("3", "2"): 8}
EXPECTED = {Changeover(*pair, hours / 8) for pair, hours in HOURS.items()}
NAMES = ["1", "2", "3"]
BODY = [[a, *(HOURS.get((a, b)) for b in NAMES)] for a in NAMES]
FLIPPED = [[b, *(HOURS.get((a, b)) for a in NAMES)] for b in NAMES]
TOP = ["Setup time (hours)", *NAMES]


def saved(tmp_path, rows, name="Changeovers"):
    return write_xlsx(tmp_path / "a.xlsx", example_rows(), **{name: rows})


def labelled(over, beside, body):
    return [[None, None, over], [None, *TOP], [beside, *body[0]], *([None, *r] for r in body[1:])]


@pytest.mark.parametrize(
    "rows",
    [
        [TOP, BODY[0], [], [], *BODY[1:]],
        [TOP, [], BODY[0], ["Dark colours"], *BODY[1:]],
        [[*row[:2], None, *row[2:]] for row in (TOP, *BODY)],
        [[row[0], None, *row[1:]] for row in (TOP, *BODY)],
        [["All times in hours"], ["Setup time", *NAMES], *BODY],
        [["Rüstzeiten in Stunden"], [], [None, *NAMES], *BODY],
        [["Changeover matrix [h]"], *[[]] * 5, ["Setup time", *NAMES], *BODY],
        [["Setup time", *NAMES], *BODY, [], ["Times are in hours."]],
        [["Line 3, reviewed every month"], TOP, *BODY],
        [["From \\ To (h)", *NAMES], *BODY],
        labelled("To", "From", BODY),
        labelled("From", "To", FLIPPED),
        labelled("Previous product", "Next product", FLIPPED),
        labelled("von", "nach", FLIPPED),
        labelled("From →", None, FLIPPED),
        labelled(None, "To", FLIPPED),
        [["Hours"], ["From → / To ↓", *NAMES], *FLIPPED],
        [["Hours"], ["From ↓ / To →", *NAMES], *BODY],
        [["Hours"], ["From → To", *NAMES], *BODY],
        [["Hours"], ["nach \\ von", *NAMES], *FLIPPED],
        [["Columns = from, rows = to"], TOP, *FLIPPED],
        [["From (rows) to (columns)"], TOP, *BODY],
        [["Setup time in hours", "From"], ["To", *NAMES], *FLIPPED],
        [["Time to change over (hours)"], [None, *NAMES], *BODY],
    ],
)
def test_the_same_matrix_in_another_form(rows, tmp_path):
    assert set(read(saved(tmp_path, rows))[0].changeovers) == EXPECTED


def test_a_matrix_of_costs_in_thousands(tmp_path):
    for rows in ([["Setup cost (kEUR)", *NAMES]], [["in T€"], ["Setup cost", *NAMES]]):
        problem = read(saved(tmp_path, [*rows, *BODY]))[0]
        assert Changeover("1", "2", None, 2000) in problem.changeovers


@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ([["Setup time (shifts)", *NAMES], *BODY], "A1"),
        ([["All times in shifts"], ["Setup time", *NAMES], *BODY], "A1"),
        ([["All times in minutes"], TOP, *BODY], "A1"),
        (labelled("From", "From", BODY), "C1"),
        ([TOP, *BODY, [], ["77", 1, 2, 9]], "A6"),
    ],
)
def test_a_matrix_that_is_unclear_is_refused(rows, cell, tmp_path):
    assert list(faults(saved(tmp_path, rows))) == [cell]


def test_figures_outside_a_matrix_are_listed(tmp_path):
    assert "F2 is filled in" in warnings(saved(tmp_path, [TOP, [*BODY[0], None, 55], *BODY[1:]]))


def test_a_list_takes_units_as_the_products_do(tmp_path):
    rows = [[*pair, hours] for pair, hours in HOURS.items()]
    titled = [["All times in hours"], ["From", "To", "Time"], *rows, ["Total", None, 24]]
    with_units = [["From", "To", "Time", "Unit"], *([*row, "h"] for row in rows)]
    for sheet in (titled, with_units):
        assert set(read(saved(tmp_path, sheet))[0].changeovers) == EXPECTED


def test_times_with_no_unit_beside_products_in_hours_get_a_note(tmp_path):
    products = scaled(F=("Setup time (hours)", 8))
    for rows in ([["Setup time", *NAMES], *BODY], [["From", "To", "Time"], ["1", "2", 2]]):
        assert "read as days" in warnings(
            write_xlsx(tmp_path / "a.xlsx", products, Changeovers=rows)
        )
