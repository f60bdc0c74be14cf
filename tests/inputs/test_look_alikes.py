"""Words that look like a unit and are none, and those that look harmless and are not."""

import pytest

from remanelsp import read
from tests.files import example_rows, faults, near_example, scaled, warnings, write_csv, write_xlsx


@pytest.fixture
def csv(tmp_path):
    return lambda rows: write_csv(tmp_path / "a.csv", rows)


def with_column(rows, at, title, cell):
    return [[*r[:at], cell if n else title, *r[at:]] for n, r in enumerate(rows)]


@pytest.mark.parametrize(
    ("column", "title", "factor"),
    [
        ("E", "Setup cost (incl. 2 rolls)", 1),
        ("E", "Setup cost (Plant 1000)", 1),
        ("E", "Setup cost (Schedule K)", 1),
        ("E", "Setup cost (plant 1000, kEUR)", 1e-3),
        ("E", "Setup cost (whole line) (1000)", 1e-3),
        ("C", "Demand (line 2, weekly)", 5),
        ("C", "Demand (customer 2, weekly)", 5),
        ("C", "Demand (incl. 2 weeks buffer)", 1),
        ("C", "Demand (units/day, best case)", 1),
        ("D", "Production rate (units/day at 85% OEE)", 1),
        ("F", "Setup time (h, incl. 15 min cleaning)", 8),
        ("F", "Setup time (incl. cleaning, min)", 480),
        ("F", "Setup time (Sek.)", 8 * 3600),
        ("H", "Price (per order line)", 1),
        ("H", "Price (excl. 19% VAT)", 1),
        ("H", "Price (rev. C)", 1),
        ("H", "Price (as per order)", 1),
        ("H", "Price (as at 31/12/2026)", 1),
        ("H", "Price (11/2026)", 1),
        ("H", "Price (last 12 months)", 1),
        ("H", "Price (pack line)", 1),
        ("H", "Price (Case 2)", 1),
        ("H", "Price (C. Diaz)", 1),
        ("H", "Price (size M)", 1),
        ("E", "Setup cost (K. Lee)", 1),
        ("E", "Setup cost (T. Euro)", 1e-3),
        ("E", "Setup cost (M1)", 1),
        ("C", "Demand (H1)", 1),
        ("C", "Demand (H. Meier)", 1),
        ("C", "Demand (last year)", 240),
        ("C", "Demand (last 4 weeks)", 20),
        ("C", "Demand (per week, last 12 months)", 5),
        ("C", "Demand (as per week)", 5),
        ("C", "Demand (units/day, first half)", 1),
        ("C", "Demand (units/day, 2nd half)", 1),
        ("C", "Demand (units/day) (C)", 1),
        ("C", "Demand (units/week, semi-finished)", 5),
        ("C", "Demand (year end)", 1),
        ("D", "Production rate (85% OEE)", 1),
        ("D", "Production rate (second quality)", 1),
        ("D", "Production rate (24/7)", 1),
        ("F", "Setup time (std min)", 480),
        ("F", "Setup time (hours, last year)", 8),
        ("G", "Holding cost (std cost)", 1),
        ("G", "Holding cost (n/a)", 1),
        ("G", "Holding cost (per unit per year, 20%)", 240),
    ],
)
def test_an_aside_in_a_header_changes_no_figure(column, title, factor, csv):
    assert near_example(csv(scaled(**{column: (title, factor)})))


@pytest.mark.parametrize(
    ("column", "title"),
    [
        ("C", "Demand (first half year)"),
        ("C", "Demand (semi-annual)"),
        ("C", "Demand (p/m)"),
        ("F", "Setup time (last year)"),
        ("F", "Setup time (full year)"),
        ("F", "Setup time (1/100 h)"),
        ("F", "Setup time (3/4 h)"),
        ("G", "Holding cost (20% p.a.)"),
        ("H", "Price (case 12)"),
        ("H", "Price (case, line 2)"),
        ("H", "Price (p)"),
    ],
)
def test_what_only_looks_like_an_aside_is_refused(column, title, csv):
    assert f"{column}1" in faults(csv(scaled(**{column: (title, 1)})))


def test_a_range_of_percentages_is_a_unit(csv):
    assert near_example(csv(scaled(I=("Return fraction (0-100%)", 100))))


def test_an_aside_is_named(csv):
    assert '"order line" (H1)' in warnings(csv(scaled(H=("Price (per order line)", 1))))


@pytest.mark.parametrize(
    "text",
    ["Production 24 h", "Case 2", "Second shift", "5 days", "H1", "Year 1", "100%", "C", "n/a"],
)
@pytest.mark.parametrize("column", [2, 5, 6, 7])
def test_a_remark_over_a_header_is_not_its_unit(text, column, csv):
    assert near_example(csv([[None] * column + [text], *example_rows()]))


@pytest.mark.parametrize("text", ["Production 24 h", "Year 1", "last year", "C"])
def test_a_remark_that_might_be_a_unit_gets_a_note(text, csv):
    rows = [[None, None, text], *scaled(C=("Demand", 1))]
    assert f'C1: "{text}" is not taken as the unit' in warnings(csv(rows))


def test_a_column_of_single_letters(csv):
    assert near_example(csv(with_column(example_rows(), 3, "Unit", "H")))
    assert near_example(csv(with_column(example_rows(), 6, None, "S")))
    assert "G2" in faults(csv(with_column(example_rows(), 6, "Unit", "H")))
    hourly = csv(with_column(scaled(D=("Production rate", 1 / 8)), 4, "Unit", "H"))
    assert near_example(hourly) and "E1: The letters" in warnings(hourly)


def test_a_column_that_gives_the_period_of_demand(csv):
    assert near_example(csv(with_column(scaled(C=("Demand", 5)), 13, "Demand period", "week")))


@pytest.mark.parametrize(
    ("title", "factor"),
    [
        ("Demand (thousands)", 1e-3),
        ("Demand ('000)", 1e-3),
        ("Demand (kpcs/week)", 5e-3),
        ("Demand in 1000 pcs per year", 0.24),
        ("需求(萬件/年)", 0.024),
    ],
)
def test_a_count_in_thousands_is_converted_with_a_note(title, factor, csv):
    path = csv(scaled(C=(title, factor)))
    assert near_example(path) and f'C1: "{title}" is multiplied by 1' in warnings(path)


def test_a_bare_deviation_is_in_the_thousands_of_its_demand(csv):
    rows = with_column(scaled(C=("Demand (thousands)", 1e-3)), 3, "Std dev", 0.05)
    assert read(csv(rows))[0].products[0].demand_deviation == 50


@pytest.mark.parametrize(("column", "title"), [("C", "Demand ('000)"), ("E", "Setup cost (kEUR)")])
def test_thousands_that_the_format_makes_are_not_multiplied_again(column, title, tmp_path):
    def edit(workbook):
        for cell in workbook.active[column][1:]:
            cell.number_format = "#,##0.0,"

    assert near_example(write_xlsx(tmp_path / "a.xlsx", scaled(**{column: (title, 1)}), edit))


@pytest.mark.parametrize(
    "title",
    [
        *("Stock (max)", "Stock (in transit)", "Stock on hand (EUR)", "Safety stock (DOS)"),
        *("Demand deviation (CV)", "Std dev (lead time)", "Lot multiple (cases/pallet)"),
    ],
)
def test_another_figure_under_a_newer_name_is_ignored_with_one_note(title, csv):
    path = csv(with_column(example_rows(), 13, title, 5))
    assert near_example(path) and len(warnings(path).splitlines()) == 1
    assert "N1" in warnings(path)


def test_another_figure_is_refused_in_a_workbook_of_this_format(tmp_path):
    rows = with_column(example_rows(), 13, "Demand deviation (CV)", 0.2)
    settings = [["Format version", 2], ["Service level (fill rate)", 95]]
    assert set(faults(write_xlsx(tmp_path / "a.xlsx", rows, Settings=settings))) == {"N1", "B2"}


def test_pieces_per_pallet_are_a_lot_multiple(csv):
    rows = with_column(example_rows(), 13, "Lot multiple (pcs/pallet)", 48)
    assert read(csv(rows))[0].products[0].lot_multiple == 48


@pytest.mark.parametrize("title", ["Changeover times Line 2 (hours)", "Setup times L2 (h)"])
def test_a_number_in_the_title_of_a_matrix_does_not_hide_its_unit(title, tmp_path):
    matrix = [[title], [None, "1", "2"], ["1", None, 8], ["2", 16, None]]
    problem, _ = read(write_xlsx(tmp_path / "a.xlsx", example_rows(), Changeovers=matrix))
    assert [changeover.setup_days for changeover in problem.changeovers] == [1, 2]
