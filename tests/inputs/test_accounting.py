"""Rows, columns and sheets that are filled in and not used are never passed over in silence."""

from datetime import datetime
from statistics import fmean

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from openpyxl.worksheet.table import Table

from remanelsp import read
from tests.cases import case
from tests.files import example_rows, faults, near_example, scaled, warnings, write_csv, write_xlsx

EXAMPLE = case("thesis-5-1")
HEADER, *ROWS = example_rows()


def total(label, rows, columns=range(2, 8), means=()):
    figures = {c: (fmean if c in means else sum)([row[c] for row in rows]) for c in columns}
    return [label, *(figures.get(column) for column in range(1, 8))]


def groups(label, sizes, above, **how):
    table, at = [], 0
    for size in sizes:
        rows, at = ROWS[at : at + size], at + size
        row = total(label.format(name=f"Group {chr(65 + at)}x", size=size), rows, **how)
        table += [row, *rows] if above else [*rows, row]
    return table


@pytest.mark.parametrize(
    "rows",
    [
        *(
            [*ROWS, total(label, ROWS)]
            for label in ("Ergebnis", "Line 3", "합계", "Összesen", None)
        ),
        [total("All products", ROWS), *ROWS],
        [*ROWS, total("Kokku", ROWS, columns=[2])],
        [*ROWS, total("Plant", ROWS, means=(6, 7))],
        [*ROWS, total("Mittelwert", ROWS, means=range(8)), total("Summe", ROWS)],
        [*ROWS, total("Keskiarvo", ROWS, means=range(8))],
        [*ROWS, total("Line", ROWS, means=range(3, 8))],
        groups("{name}", (5, 5), above=True),
        groups("{name}", (2, 3, 5), above=False),
        groups("{name} ({size})", (1, 4, 1, 4), above=True, means=(7,)),
        groups("{name} Total", (1, 9), above=False),
        [*groups("{name}", (3, 7), above=True), total("Works", ROWS)],
        [total("Works", ROWS), *groups("{name}", (3, 7), above=True)],
        [*groups("{name}", (3, 7), above=False), total("Works", ROWS)],
        [total("Works", ROWS), *groups("{name}", (3, 7), above=False)],
    ],
)
def test_rows_that_sum_others_are_skipped(rows, tmp_path):
    assert read(write_csv(tmp_path / "a.csv", [HEADER, *rows]))[0] == EXAMPLE


@pytest.mark.parametrize("names", [["P1", "P2", "P3", "P4"], ["Cup", "Lid", "Jug", "Pot"]])
@pytest.mark.parametrize("power", [0, 1])
def test_products_that_happen_to_add_up_are_products(names, power, tmp_path):
    rows = [
        [name, None, 100 * n, 9000 * n, *(figure * n**power for figure in (50, 0.1, 0.01, 2))]
        for n, name in enumerate(names, 1)
    ]
    assert len(read(write_csv(tmp_path / "a.csv", [HEADER[:8], *rows]))[0].products) == 4


def test_a_tables_totals_row_is_skipped_whatever_it_holds(tmp_path):
    def declare(workbook):
        workbook.active.add_table(Table(displayName="Line", ref="A1:M12", totalsRowCount=1))

    rows = [HEADER, *ROWS, ["Line 3", None, "=SUBTOTAL(109,C2:C11)", 10, 1, 1, 1, 1]]
    assert read(write_xlsx(tmp_path / "a.xlsx", rows, declare))[0] == EXAMPLE


def struck(*cells, sheet="Products"):
    def edit(workbook):
        for cell in cells:
            workbook[sheet][cell].font = Font(strike=True)

    return edit


def test_a_struck_product_is_left_out_with_a_note(tmp_path):
    rows = [HEADER, *ROWS, ["Old", *ROWS[0][1:]]]
    listed = [["From", "To", "Setup cost"], ["Old", "1", 5]]
    for cells in (["A12"], [f"{column}12" for column in "CDEFGH"]):
        path = write_xlsx(tmp_path / "a.xlsx", rows, struck(*cells), Changeovers=listed)
        assert read(path)[0] == EXAMPLE and 'A12: "Old" is skipped: it is struck' in warnings(path)


def test_a_struck_figure_is_refused_and_a_struck_setting_is_skipped(tmp_path):
    path = tmp_path / "a.xlsx"
    assert "struck through" in faults(write_xlsx(path, example_rows(), struck("C3")))["C3"]
    write_xlsx(path, example_rows(), struck("A1", sheet="Settings"), Settings=[["Seed", 4]])
    assert read(path)[1].seed == 0 and "struck through" in warnings(path)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_marks_and_units_in_formatting_survive_each_format(kind, request, tmp_path):
    def edit(workbook):
        sheet = workbook.active
        sheet["C2"] = CellRichText(TextBlock(InlineFont(strike=True), "200"), " 210")
        sheet["C3"] = CellRichText("14000", TextBlock(InlineFont(vertAlign="superscript"), "1"))
        sheet["C4"].font = Font(strike=True)
        sheet["F5"].number_format = '0.00 "h"'

    path = write_xlsx(tmp_path / "a.xlsx", example_rows(), edit)
    found = faults(path if kind == "xlsx" else request.getfixturevalue("convert")(path, kind))
    assert list(found) == ["C3", "C4", "F5"] and "footnote mark" in found["C3"]


@pytest.mark.parametrize("blank", [False, "False", "FALSCH", "\\N", "(blank)", "NULL"])
def test_what_exporters_write_for_a_blank(blank, tmp_path):
    rows = [[blank if cell is None else cell for cell in [*row, None]] for row in ROWS]
    assert read(write_xlsx(tmp_path / "a.xlsx", [[*HEADER, "Family"], *rows]))[0] == EXAMPLE


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (scaled(L=(None, 1)), "cell L1: This column is filled in and has no header"),
        ([HEADER, *([*row, None, 7] for row in ROWS)], "cell O1"),
        ([HEADER, *ROWS, [], [None] * 15 + [3]], "P13 is filled in and not used"),
        ([["Efficiency", 0.85], *example_rows()], "B1 is filled in and not used"),
    ],
)
def test_figures_that_are_not_used_are_listed(rows, words, tmp_path):
    assert words in warnings(write_xlsx(tmp_path / "a.xlsx", rows))


@pytest.mark.parametrize(
    ("name", "rows", "role"),
    [
        ("Setup times", [["From", "To", "Minutes"], [1, 2, 30]], "Changeovers"),
        ("Tabelle2", [["Von", "Nach", "Zeit"], ["1", "2", 30], ["2", "1", 45]], "Changeovers"),
        ("Sheet2", [[None, 1, 2, 3], [1, None, 44, 55], [2, 44], [3, 55]], "Changeovers"),
        ("Assumptions", [["Hours per day", 16]], "Settings"),
        ("Inputs", [["Method", "Seed"], ["cc", 4]], "Settings"),
        ("Feiertage", [["06.01.2027", "Dreikönig"]], "Holidays"),
        ("Sheet3", [["Closed"], [datetime(2027, 1, 6)]], "Holidays"),
        ("Maintenance", [["From", "To"], [datetime(2027, 1, 6)] * 2], "Downtime"),
    ],
)
def test_a_sheet_under_another_name_is_pointed_out(name, rows, role, tmp_path):
    note = warnings(write_xlsx(tmp_path / "a.xlsx", example_rows(), **{name: rows}))
    assert f'"{name}" is ignored' in note and f"call it {role}" in note


def test_other_sheets_are_listed_without_a_note(tmp_path):
    others = {"Notes": [["Ask Ann"]], "Staff": [["Name", "Age"], ["Ann", 31], ["Bo", 1]]}
    reading = read(write_xlsx(tmp_path / "a.xlsx", example_rows(), **others))[0]._reading
    assert not reading.warnings and {"Notes", "Staff"} < {place for place, _, _ in reading.columns}
    stock = [["Product", "Stock on hand"], ["1", 500]]
    assert "its Stock on hand" in warnings(write_xlsx(tmp_path / "a.xlsx", example_rows(), S=stock))


def test_a_hidden_sheet_gives_way_or_is_named(tmp_path):
    def hide(name):
        return lambda workbook: setattr(workbook[name], "sheet_state", "hidden")

    old = scaled(C=(HEADER[2], 0.5))
    path = write_xlsx(tmp_path / "a.xlsx", old, hide("Products"), Plan=example_rows())
    assert near_example(path) and 'The products are those on "Plan"' in warnings(path)
    write_xlsx(path, example_rows(), hide("Settings"), Settings=[["Seed", 4]])
    assert read(path)[1].seed == 4 and '"Settings" is hidden, and is used' in warnings(path)
