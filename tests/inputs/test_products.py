"""Product tables as people keep them."""

from datetime import datetime, time

import pytest

from remanelsp import read
from tests.cases import case
from tests.files import example_rows, faults, warnings, write_csv, write_xlsx

EXAMPLE = case("thesis-5-1")


@pytest.fixture(params=["csv", "xlsx"])
def saved(request, tmp_path):
    write = write_csv if request.param == "csv" else write_xlsx
    return lambda rows: write(tmp_path / f"a.{request.param}", rows)


def with_header(header):
    return [header.split(","), *example_rows()[1:]]


def with_cells(**cells):
    rows = example_rows()
    for address, value in cells.items():
        rows[int(address[1:]) - 1][ord(address[0]) - 65] = value
    return rows


def report():
    header, *rows = example_rows()
    body = [
        [
            *r[:2],
            f"{r[2]:,.0f}",
            f"{r[3]:,.0f}",
            f"${r[4]:.2f}",
            *r[5:8],
            *([f"{r[8]:.0%}", *r[9:]] if r[1] else "-----"),
            "ok",
        ]
        for r in rows
    ]
    return [
        ["Line 3"],
        [],
        [f"{h.upper()} " for h in header] + ["Notes"],
        *body,
        [],
        ["Total", None, "22,790"],
    ]


def mixed_units():
    rows = with_cells(
        C1="Annual demand",
        D1="Production rate [units/hr]",
        F1="Setup time\n(minutes)",
        G1="Holding cost ($/unit/month)",
    )
    for row in rows[1:]:
        row[2], row[3], row[5], row[6] = row[2] * 240, row[3] / 8, row[5] * 480, row[6] * 20
    return rows


def symbols():
    rows = [[row[0], *(value or 0 for value in row[2:])] for row in example_rows()[1:]]
    return [[*list("idpashσξλαβ"), "h̄"], *rows]


def clock_times():
    rows = with_cells(F1="Setup time (hours)")
    for row in rows[1:]:
        row[0], row[5] = int(row[0]), time(int(row[5] * 8))
    return rows


def units_row():
    rows = mixed_units()
    rows[0][2:7] = "Demand", "Production rate", "Setup cost", "Setup time", "Holding cost"
    return [rows[0], [None, None, "units/year", "per hour", "$", "min", "$/unit/month"], *rows[1:]]


def sections():
    header, *rows = example_rows()
    subtotal = ["Regular total", None, *(sum(r[c] for r in rows[:5]) for c in range(2, 8))]
    return [header, ["Regular"], *rows[:5], subtotal, [], header, *rows[5:], [], ["Source: ERP"]]


@pytest.mark.parametrize(
    "rows",
    [
        report(),
        mixed_units(),
        symbols(),
        clock_times(),
        units_row(),
        sections(),
        [example_rows()[0], [*"----$--$--$$-"], *example_rows()[1:]],
        with_cells(I1="Return fraction î"),
        with_header(
            "產品,來源產品,需求率,生產率,整備成本,整備時間,存貨持有成本,售價,回收參數,消耗參數,變動取得成本,固定取得成本,原料存貨成本"
        ),
        with_header(
            "SKU,made_from,DailyDemand,Run rate,Set-up cost,Changeover days,"
            "Carrying cost,Selling price,Return rate,Returns per unit,Core cost,"
            "Acquisition cost (per batch),Core holding cost"
        ),
        [[]] * 40 + [[None] * 5 + row[::-1] for row in example_rows()],
        [list(column) for column in zip(*example_rows(), strict=True)],
        with_cells(
            C2=" 210 pcs", D3="108 000", E2="€ 100", F2="7 h", F3="60 min", H3="1.50 USD", B2="-"
        ),
    ],
)
def test_the_same_table_in_another_form(rows, saved):
    assert read(saved(rows))[0] == EXAMPLE


def test_decimal_commas(tmp_path):
    rows = [
        [f"{v:,.6f}".translate(str.maketrans(",.", ".,")) if isinstance(v, float) else v for v in r]
        for r in example_rows()
    ]
    rows[1][3], rows[1][5] = "7.000", "0,875"
    assert read(write_csv(tmp_path / "a.csv", rows, ";", "cp1252"))[0] == EXAMPLE


def test_a_separator_that_could_be_either_is_settled_by_sense_or_refused(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", with_cells(D2="7,000"))
    assert read(path)[0] == EXAMPLE and "is read as 7000" in warnings(path)
    assert "1250 or 1.25" in faults(write_xlsx(path, with_cells(E2="1,250")))["E2"]


def test_all_faults_come_at_once_with_their_cells(saved):
    rows = with_cells(
        C2=None, E3="n/a", D4=1000, H5=-1, A6="4", I7=40, K8="#N/A", B9="33", B10="6", G11="20%"
    )
    found = faults(saved(rows))
    assert list(found) == ["C2", "E3", "D4", "H5", "A6", "I7", "K8", "B9", "B10", "B11", "G11"]
    assert "type 40% or 0.4" in found["I7"] and '"33"' in found["B9"]


@pytest.mark.parametrize(
    ("cells", "cell", "words"),
    [
        ({"C1": "Demand (units/shift)"}, "C1", "not known"),
        ({"C1": "Demand (M pcs)"}, "C1", "scales"),
        ({"D1": "Production rate (min/unit)"}, "D1", "time per unit"),
        ({"G1": "Holding cost (% per year)"}, "G2", "0.00031% or 0.031%"),
        ({"C1": "Demnad"}, "C1", 'Is it "Demnad"?'),
        ({"K1": "Price ($)"}, "K1", "both look like Price"),
        ({"I1": "Return fraction (%)"}, "I7", "0.4% or 40%"),
        ({"F1": "Setup time (minutes)", "F2": "1:30"}, "F2", "minutes and seconds"),
        ({"I7": None}, "I7", "blank"),
        ({"B7": None}, "B7", "Remanufactured from is blank"),
        ({"C2": "2½"}, "C2", "not a number"),
        ({"C2": "1,2,3"}, "C2", "not a number"),
    ],
)
def test_what_would_be_a_guess_is_refused(cells, cell, words, saved):
    assert words in faults(saved(with_cells(**cells)))[cell]


def test_a_code_that_became_a_date_is_refused(tmp_path):
    assert (
        "Format the cell as Text"
        in faults(write_xlsx(tmp_path / "a.xlsx", with_cells(A11=datetime(2027, 1, 2))))["A11"]
    )


def test_an_unquoted_thousands_separator_does_not_shift_a_row(tmp_path):
    path = write_csv(tmp_path / "a.csv", example_rows())
    path.write_bytes(path.read_bytes().replace(b"4000.0,70000.0", b"4000.0,70,000"))
    assert "14 fields" in faults(path)["N8"]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (report(), 'ignored columns: "Notes"'),
        (with_cells(L1="Aquisition cost per bach"), 'Did you mean "Acquisition cost per batch"?'),
        (with_cells(G2=0.05), "above a tenth of the price"),
        (with_cells(K8=None), "K8: Acquisition cost per unit is blank"),
        ([["Hours per day", 16], *example_rows()], "only from a sheet called Settings"),
        (sections(), '"Source: ERP" is skipped'),
    ],
)
def test_warnings(rows, words, saved):
    assert words in warnings(saved(rows))


def test_a_product_called_total_is_a_product(saved):
    assert read(saved(with_cells(A11="Total")))[0].products[-1].name == "Total"


def test_the_table_is_found_on_any_sheet_unless_two_could_be_meant(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", Cover=[["Plan 2027"]], Data=example_rows())
    assert read(path)[0] == EXAMPLE
    assert (
        "each hold a product table"
        in faults(write_xlsx(path, A=example_rows(), B=example_rows()))["A1"]
    )


def test_merged_cells_and_padded_codes(tmp_path):
    def edit(workbook):
        sheet = workbook.active
        sheet["N1"], sheet["N2"], sheet["A2"], sheet["A2"].number_format = (
            "Family",
            "Pumps",
            1,
            "000",
        )
        sheet.merge_cells("N2:N4")

    products = read(write_xlsx(tmp_path / "a.xlsx", example_rows(), edit))[0].products
    assert [p.family for p in products[:4]] == ["Pumps"] * 3 + [None]
    assert products[0].name == products[5].source == "001"


def test_a_thousand_products_is_the_limit(saved):
    header, first, *_ = example_rows()
    rows = [header, *([f"P{n}", *first[1:]] for n in range(1001))]
    assert len(read(saved(rows[:-1]))[0].products) == 1000
    assert "limit is 1,000" in faults(saved(rows))["A1002"]


def test_columns_may_differ_in_their_decimal_mark(tmp_path):
    rows = with_cells(H2="0,2675", H6="2,785", G2="0.00031")
    assert read(write_xlsx(tmp_path / "a.xlsx", rows))[0] == EXAMPLE


def test_a_family_is_one_family_in_any_letter_case(tmp_path):
    families = "Family", "Cast", "CAST", "Pumps", "Pmups", *"------"
    rows = [[*row, family] for row, family in zip(example_rows(), families, strict=True)]
    listed = [["From", "To", "Setup cost"], ["cast", "Pumps", 9]]
    path = write_xlsx(tmp_path / "a.xlsx", rows, Changeovers=listed)
    problem = read(path)[0]
    assert problem.setup(*problem.products[1:3])[1] == 9 and '"Pmups"' in warnings(path)
