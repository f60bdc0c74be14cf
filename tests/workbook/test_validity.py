"""Every kind of workbook that we write must be one that Excel opens without repairing it."""

import pytest

from tests.batch.templates import patched, template, with_table
from tests.cases import ROOT, path_of
from tests.files import example_rows, write_csv
from tests.validity import complaints

EXAMPLES = ROOT / "excel"
PARTS_PLANT = EXAMPLES / "parts-plant.xlsx"


@pytest.fixture
def small(tmp_path):
    return write_csv(tmp_path / "small.csv", example_rows()[:4])


@pytest.mark.parametrize("name", ["template", "thesis-example", "parts-plant"])
def test_the_workbooks_that_we_ship(name):
    assert complaints(EXAMPLES / f"{name}.xlsx") == []


def test_the_template(cli, tmp_path):
    assert cli("template", tmp_path / "new.xlsx")[0] == 0
    assert complaints(tmp_path / "new.xlsx") == []


@pytest.mark.parametrize(
    "words",
    [
        [path_of("thesis-5-1"), "--method=cc"],
        [path_of("bomberger-88"), "--method=cc", "--horizon=20"],
        [PARTS_PLANT, "--horizon=20"],
    ],
    ids=["plan", "orders without dates", "orders with dates and downtime"],
)
def test_a_plan(cli, quick, tmp_path, words):
    assert cli("solve", *words, "-o", tmp_path / "plan.xlsx")[0] == 0
    assert complaints(tmp_path / "plan.xlsx") == []


def test_a_batch_in_a_company_template_and_its_summary(cli, small, tmp_path):
    (tmp_path / "bad #1.csv").write_text("nothing here")
    ours, out = template(tmp_path, with_table), tmp_path / "out"
    words = "--out-dir", out, "--template", ours, "--method=cc", "--horizon=20", "--jobs=1"
    assert "1 of 2 solved" in cli("batch", small, tmp_path / "bad #1.csv", *words)[1]
    assert complaints(out / "small-plan.xlsx") == complaints(out / "summary.xlsx") == []


def test_a_comparison(cli, quick, small, tmp_path):
    assert cli("compare", small, "-o", tmp_path / "compare.xlsx")[0] == 0
    assert complaints(tmp_path / "compare.xlsx") == []


def test_an_experiment(cli, quick, tmp_path):
    words = "--products", 2, "--instances", 1, "--jobs", 1
    assert cli("experiment", *words, "-o", tmp_path / "experiment.xlsx")[0] == 0
    assert complaints(tmp_path / "experiment.xlsx") == []


@pytest.mark.parametrize(
    ("part", "sound", "broken"),
    [
        ("xl/worksheets/sheet1.xml", "<sheetData>", "<pageMargins/><sheetData>"),
        ("xl/workbook.xml", 'r:id="rId1"', 'r:id="rId9"'),
        ("xl/styles.xml", "<fills", "<b/><fills"),
        ("[Content_Types].xml", "sheet.main", "template.main"),
    ],
)
def test_the_check_itself_finds_damage(tmp_path, part, sound, broken):
    assert complaints(patched(template(tmp_path), (part, sound, broken)))
