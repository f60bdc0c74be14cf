"""The buttons against the stand-in Excel. build/wine.sh repeats the main paths through real COM."""

import atexit
import shutil
import sys
from datetime import time

import pytest
from openpyxl import load_workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import remanelsp
from remanelsp.desktop import home
from remanelsp.excel import attach
from remanelsp.excel.reading import live_book
from remanelsp.inputs.reader import Reader
from tests.cases import ROOT
from tests.excel.stand_in import Application
from tests.files import example_rows, write_xlsx

RESULTS = ["Profit", "Schedule", "Timing", "Charts", "Alternatives", "Columns read"]
NAME = "Plan a=b & %TEMP% 生產.xlsx"
pytestmark = pytest.mark.usefixtures("quick")


@pytest.fixture
def book(excel, tmp_path):
    path = write_xlsx(tmp_path / NAME, example_rows(), Settings=[["Method", "cc"]], Mine=[["note"]])
    return excel.Workbooks.Open(path)


@pytest.fixture
def press(cli):
    return lambda option=f"--book={NAME}": cli("excel", option.replace("%", "|"), "--window=77")[0]


def test_cells_equal_file_modes(excel, press, cli, tmp_path):
    source = shutil.copy(ROOT / "excel" / "parts-plant.xlsx", tmp_path / NAME)
    book = excel.Workbooks.Open(source)
    inputs = book.contents()
    assert press() == 0 and cli("solve", source, "-o", tmp_path / "file.xlsx")[0] == 0
    from_file = Application().Workbooks.Open(tmp_path / "file.xlsx").contents()
    assert book.contents() == inputs | {name: from_file[name] for name in RESULTS}
    assert excel.is_as_found() and excel.active == "Profit" and excel.Workbooks.Count == 1
    assert any("searching" in str(status) for status in excel.statuses)


def test_the_live_reader_sees_what_the_file_reader_sees(excel, tmp_path):
    def edit(workbook):
        sheet = workbook["Products"]
        sheet["G4"].number_format, workbook["Settings"]["B1"].number_format = "$0.00", "0%"
        sheet["F3"], sheet["A2"], sheet["A2"].number_format = time(1), 1, "000"
        sheet["N1"], sheet["N2"] = "Family", "Pumps"
        sheet.merge_cells("N2:N4")

    path = write_xlsx(
        tmp_path / "a.xlsx", example_rows(), edit, Settings=[["Lost-sale penalty", 0.5]]
    )
    excel.Workbooks.Open(path).Sheets("Products").formatted_to = 1_048_576
    live = Reader(live_book(attach.application(77).books[0])).single()[:2]
    assert live == remanelsp.read(path) and live[0].products[2].holding_cost == 0.00006


def test_bad_input_selects_the_first_fault_and_changes_nothing(excel, book, press):
    book.Sheets("Products").values |= {(8, 11): -2146826243, (3, 4): "fast"}
    before = book.contents()
    assert press() == 3 and book.contents() == before and excel.is_as_found()
    assert excel.selected == ("Products", 3, 4)
    assert (
        "D3" in excel.messages[0]
        and "K8: Acquisition cost per unit is the error #SPILL!" in excel.messages[0]
    )


def test_solving_again_replaces_results_and_keeps_formulas(book, press):
    press()
    mine, formula = book.Sheets("Mine"), "=Profit!B4+Charts!R5"
    mine.values[2, 1], mine.formulas[2, 1] = 0.0, formula
    book.Sheets("Schedule").AutoFilterMode = True
    products = book.Sheets("Products")
    products.values = {(r, c): v for (r, c), v in products.values.items() if r <= 4}
    assert press() == 0 and mine.formulas[2, 1] == formula
    assert [sheet.Name for sheet in book.Sheets] == ["Products", "Settings", "Mine", *RESULTS]
    assert max(book.Sheets("Schedule").values)[0] == 7 and book.Sheets("Charts").charts == 3


def test_the_users_own_schedule_sheet_is_never_overwritten(book, press):
    book.Sheets("Mine").Name = "SCHEDULE"
    for _ in range(2):
        assert press() == 0 and book.Sheets("SCHEDULE").values == {(1, 1): "note"}
    assert book.Sheets("Schedule (plan)").values[5, 2] == "1" and book.Sheets.Count == 9


@pytest.mark.parametrize("solved_before", [False, True])
def test_a_failure_at_any_step_leaves_the_workbook_as_it_was(solved_before, excel, book, press):
    if solved_before:
        press()
        book.Sheets("Mine").formulas[1, 1] = "=Charts!R5"
        book.Sheets("Products").values[2, 8] = 9.0
    before, step = book.contents(), 0
    while True:
        excel.changes, excel.fail_at = 0, (step := step + 1)
        if press() == 0:
            break
        assert book.contents() == before and excel.is_as_found() and excel.Workbooks.Count == 1
        assert str(home() / "remanelsp.log") in excel.messages[-1]
    assert step > 10 and "out of memory" in (home() / "remanelsp.log").read_text("utf-8")


@pytest.mark.parametrize(
    "obstacle", ["ProtectStructure", "Excel8CompatibilityMode", "ProtectContents"]
)
def test_a_workbook_that_cannot_take_results_gets_them_in_a_new_one(obstacle, excel, book, press):
    press()
    setattr(book.Sheets("Timing") if obstacle == "ProtectContents" else book, obstacle, True)
    before = book.contents()
    assert press() == 0 and book.contents() == before
    assert "new workbook" in excel.messages[0] and excel.Workbooks(2).Sheets(1).Name == "Profit"


def test_dates_follow_a_workbook_that_counts_from_1904(excel, press, tmp_path):
    workbook = load_workbook(ROOT / "excel" / "parts-plant.xlsx")
    workbook.epoch = CALENDAR_MAC_1904
    workbook.save(tmp_path / NAME)
    book = excel.Workbooks.Open(tmp_path / NAME)
    assert press() == 0 and book.Sheets("Schedule").values[5, 3] == 46391.25 - 1462


def test_a_cell_being_edited_gets_a_message(excel, press, monkeypatch):
    class Rejected(Exception):
        hresult = -2147418111

    def reject(window):
        raise Rejected

    monkeypatch.setattr(sys.modules["xlwings._xlwindows"], "get_xl_app_from_hwnd", reject)
    assert press() == 3 and "Finish editing" in excel.messages[0]


def test_xlwings_neither_kills_excel_nor_retries_for_ever(excel, monkeypatch):
    engine, removed = sys.modules["xlwings._xlwindows"], []
    monkeypatch.setattr(atexit, "unregister", removed.append)
    attach.application(77)
    assert removed == [engine.cleanup] and engine.N_COM_ATTEMPTS > 0


def test_runpython_takes_a_name_with_an_equals_sign(book, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["-c", f"--wb={NAME}", "--from_xl=1", "--hwnd=77"])
    remanelsp.solve_in_excel()
    assert book.Sheets("Profit").values[4, 2] == pytest.approx(32024.897, abs=1e-3)


def test_new_workbook_batch_and_help(excel, book, press, tmp_path, monkeypatch):
    assert press("--new") == 0 and excel.Workbooks(2).Sheets("Products").values[2, 3] == 210
    assert press(f"--batch={tmp_path}") == 0
    assert excel.Workbooks("summary.xlsx").Sheets(1).values[5, 2] == "solved"
    opened = []
    monkeypatch.setattr("remanelsp.excel.buttons.open_file", opened.append)
    assert press("--guide") == 0 and "Solve" in opened[0].read_text("utf-8")
