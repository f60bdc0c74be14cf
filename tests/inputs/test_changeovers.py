import pytest

from remanelsp import Changeover, read
from tests.cases import path_of
from tests.files import example_rows, faults, write_csv, write_xlsx

EXPECTED = {Changeover("1", "2", 0.25, 30), Changeover("2", "1", 0.5, 40)}
LIST = [
    ["From", "To", "Setup time (hours)", "Setup cost"],
    [1, 2, 2, 30],
    ["2", "1", "4:00", "$40"],
]
TIMES = [["Setup time (hours)", 1, 2], [1, "-", 2], [2, 4, None]]
COSTS = [["Setup cost", 1, 2], [1, None, 30], [2, 40, None]]


def saved(tmp_path, **sheets):
    return write_xlsx(tmp_path / "a.xlsx", example_rows(), **sheets)


@pytest.mark.parametrize(
    "sheets",
    [
        {"Changeovers": LIST},
        {"Changeovers": [*TIMES, [], *COSTS]},
        {"Changeovers": TIMES + COSTS},
        {"Changeovers": [[*a, None, *b] for a, b in zip(TIMES, COSTS, strict=True)]},
        {
            "Changeovers": [
                ["Hours"],
                ["From \\ To", 1, 2],
                *TIMES[1:],
                [],
                ["Costs"],
                [None, 1, 2],
                *COSTS[1:],
            ]
        },
        {
            "Changeover times": TIMES,
            "Changeover costs": [["To \\ From", 1, 2], [1, None, 40], [2, 30]],
        },
    ],
)
def test_lists_and_matrices_agree(sheets, tmp_path):
    assert set(read(saved(tmp_path, **sheets))[0].changeovers) == EXPECTED


def test_changeovers_from_a_file_of_their_own(tmp_path):
    problem = read(path_of("thesis-5-1"), changeovers=write_csv(tmp_path / "c.csv", LIST))[0]
    assert set(problem.changeovers) == EXPECTED


@pytest.mark.parametrize(
    ("rows", "cells"),
    [
        ([*LIST, [1, 99, 1, 1], [1, 2, 3, 30], [3, 4, -1, 0]], ["B4", "C5", "C6"]),
        ([["From \\ To", 1, 2], *TIMES[1:]], ["A1"]),
        ([["Setup cost", 1, 2, 99], [1, None, "#REF!"], [77, 5]], ["D1", "C2", "A3"]),
        ([["some", "notes"]], ["A1"]),
    ],
)
def test_faults_name_their_cells(rows, cells, tmp_path):
    assert list(faults(saved(tmp_path, Changeovers=rows))) == cells
