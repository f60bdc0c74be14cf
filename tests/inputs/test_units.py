"""Whatever could change a figure's meaning is understood, or refused with its cell."""

import pytest

from remanelsp import read
from tests.files import example_rows, faults, near_example, scaled, warnings, write_csv, write_xlsx

DEMAND, RATE, SETUP_COST, SETUP, HOLDING, PRICE = "CDEFGH"


@pytest.fixture
def csv(tmp_path):
    return lambda rows: write_csv(tmp_path / "a.csv", rows)


@pytest.fixture
def xlsx(tmp_path):
    def write(rows, merge=(), formats=()):
        def edit(workbook):
            for area in merge:
                workbook.active.merge_cells(area)
            for column, code in dict(formats).items():
                for cell in workbook.active[column][1:]:
                    cell.number_format = code

        return write_xlsx(tmp_path / "a.xlsx", rows, edit)

    return write


def weekly():
    return scaled(C=("Demand", 5), D=("Production rate", 5))


def beside(rows, after, title, cell):
    at = ord(after) - 64
    return [[*r[:at], cell if n else title, *r[at:]] for n, r in enumerate(rows)]


def headers(column, factor, *titles):
    return [(column, title, factor) for title in titles]


# fmt: off
UNDERSTOOD = [
    *headers(DEMAND, 240, "Demand [pcs/a]", "Demand p.a.", "Demand (Stk/Jahr)", "Demand (pcs/an)",
             "Demand (uds/año)", "Demand (szt./rok)", "Demand (個/年)", "Demand (шт/год)",
             "Demand (per annum)", "Demand (units a year)", "Demand (jährlich)", "Demand/yr",
             "Demand (last 12 months)", "Demand (Jahresbedarf)", "Demand (St./a)"),
    *headers(DEMAND, 20, "Demand (4 weeks)", "Demand per 4 weeks", "4-week demand",
             "Demand (units/4 wks)", "Demand (pièces par mois)", "Demand (개/월)",
             "Demand (pcs/mon)",
             "Demand (per 20 working days)", "Demand (per 28 calendar days)", "Demand (mensual)"),
    *headers(DEMAND, 20, "Demand (4-weekly)", "Demand (per four weeks)"),
    *headers(DEMAND, 240, "Demand (pcs·a⁻¹)"),
    *headers(PRICE, 144, "Price per gross"),
    *headers(HOLDING, 240, "Holding cost (€/(pc·a))"),
    *headers(DEMAND, 10, "Demand (per fortnight)", "Fortnightly demand"),
    *headers(DEMAND, 5, "Demand p.w.", "Demand (per calendar week)", "Demand (Stück pro Woche)"),
    *headers(DEMAND, 5 / 7, "Demand per calendar day", "Demand (Stk/Kalendertag)",
             "Demand (units/cal. day)"),
    *headers(DEMAND, 1 / 12, "Demand (cases of 12 per day)", "Demand (dozen/day)",
             "Demand (12-packs/day)", "Demand (cases/day, 12 pcs per case)"),
    *headers(DEMAND, 1, "Demand (units/day)*", "Demand¹ (units/day)", "Demand (units per workday)",
             "Demand (forecast 2027, units/day)", "Demand (bottles)", "Demand (customer orders)",
             "Demand (units/day) (1)", "Demand (2027)", "Demand (kg/day)"),
    *headers(RATE, 1, "Production rate (units per 8 h)", "Production rate (units per 8-hour shift)",
             "Production rate (units/day, 2 shifts)", "Production rate (nominal)"),
    *headers(RATE, 1 / 8, "Production rate (UPH)", "Production rate (Stk./Std.)",
             "Production rate (p/h)", "Production rate (pièces/heure)"),
    *headers(SETUP_COST, 1e-3, "Setup cost (kEUR)", "Setup cost (k€)", "Setup cost TEUR",
             "Setup cost ($000)", "Setup cost (£'000)", "Setup cost (USD thousands)",
             "Setup cost [T€]",
             "Setup cost ($K)", "Setup cost (x1000)", "Setup cost (1,000 EUR)",
             "Setup cost (10³ €)",
             "Setup cost (Tsd. EUR)", "Setup cost (千元)", "Setup cost (tkr)", "Setup cost (000s)",
             "Setup cost in KUSD", "Setup cost (EURk)"),
    *headers(SETUP_COST, 1e-6, "Setup cost (MEUR)", "Setup cost ($m)", "Setup cost (Mio. €)"),
    *headers(SETUP_COST, 1e-5, "Setup cost (₹ lakh)"),
    *headers(SETUP_COST, 1, "Setup cost (per setup)", "Setup cost (SEK)", "Setup cost (labour)",
             "Setup cost ($ per changeover)"),
    *headers(PRICE, 12, "Price (per case of 12)", "Price per case of 12", "Price per dozen",
             "Price (€/12 pcs)", "Price (12-pack)", "Price per box (12)"),
    *headers(PRICE, 100, "Price (cents)", "Price (per 100)", "Price (€/100 St)", "Price (pence)",
             "Price per hundred"),
    *headers(PRICE, 1000, "Price (per 1,000)", "Price ($/1000 units)", "Price per thousand"),
    *headers(PRICE, 1, "Price (net)", "Price (excl. VAT)", "Price (2027)", "Price (per item)"),
    *headers(HOLDING, 240, "Holding cost (€/pc/a)", "Holding cost (per unit p.a.)"),
    *headers(HOLDING, 24_000, "Holding cost (per 100 units per year)", "Holding cost (ct/unit/yr)"),
    *headers(HOLDING, 5 / 7, "Holding cost (per unit per calendar day)"),
    *headers(SETUP, 1, "Setup time (s)"),
    *headers(SETUP, 8 * 3600, "Setup time (s)", "Setup time [s]"),
    *headers(SETUP, 8, "Setup time (Std.)", "Setup time (heures)", "Setup time [godz.]",
             "Setup time (hours per setup)", "Setup hour(s)", "Setup time (시간)"),
]
REFUSED = [
    (DEMAND, "Demand (pcs/m)"), (DEMAND, "Demand (pcs/j)"), (DEMAND, "Demand (kpl/vrk)"),
    (DEMAND, "Demand (per 30 days)"), (DEMAND, "Demand (biweekly)"), (DEMAND, "Demand (YTD)"),
    (DEMAND, "Demand (half-year)"), (DEMAND, "Demand (per 1000 pcs)"),
    (DEMAND, "Demand (avg last 12 months)"), (DEMAND, "Demand (EUR/day)"),
    (DEMAND, "Demand (100 pcs/day)"), (DEMAND, "Demand (per period)"),
    (RATE, "Production rate (pallets/day)"), (RATE, "Production rate (per 24 h)"),
    (RATE, "Production rate (Stk/Schicht)"), (RATE, "Production rate (per batch)"),
    (SETUP, "Setup time (shifts)"), (SETUP, "Setup time (1/100 h)"), (SETUP, "Setup time (0.1 h)"),
    (SETUP, "Setup time (half days)"), (SETUP, "Setup time (TMU)"),
    (SETUP_COST, "Setup cost (per hour)"), (SETUP_COST, "Setup cost (per unit)"),
    (PRICE, "Price (per case)"), (PRICE, "Price (per lot)"), (PRICE, "Price (1000)"),
    (PRICE, "Price (x100)"), (HOLDING, "Holding cost (per pallet per day)"),
    (DEMAND, "Demand (x12)"), (DEMAND, "Demand (M pcs)"), (DEMAND, "Demand (LTM)"),
    (SETUP, "Setup time (m)"), (SETUP_COST, "Setup cost (M)"), (PRICE, "Price (p)"),
    ("I", "Return fraction (‰)"), ("I", "Return fraction (ppm)"),
]
# fmt: on


@pytest.mark.parametrize(("column", "title", "factor"), UNDERSTOOD)
def test_the_words_of_a_header_are_understood(column, title, factor, csv):
    assert near_example(csv(scaled(**{column: (title, factor)})))


@pytest.mark.parametrize(("column", "title"), REFUSED)
def test_words_that_cannot_be_converted_are_refused(column, title, csv):
    assert f"{column}1" in faults(csv(scaled(**{column: (title, 1)})))


def test_a_word_that_is_not_known_is_named(csv):
    assert '"vuodessa" (C1)' in warnings(csv(scaled(C=("Demand (vuodessa)", 1))))


def test_measures_are_converted_and_a_table_in_cases_stays_in_cases(csv):
    kilos = {"C": ("Demand (kg/day)", 1), "D": ("Production rate (t/day)", 1e-3)}
    assert near_example(csv(scaled(**kilos, H=("Price (€/t)", 1000))))
    cases = {"C": ("Demand (cases/day)", 1), "D": ("Production rate (cases/day)", 1)}
    cases["M"] = "Raw holding cost", 1
    price, holding = ("Price (per case of 12)", 1), ("Holding cost (per case per day)", 1)
    assert near_example(csv(scaled(**cases, G=holding, H=price)))
    assert "a pack or a piece" in faults(csv(scaled(**cases, H=price)))["G1"]
    assert near_example(csv(scaled(**cases)))


@pytest.mark.parametrize(
    "band", ["Units per week", "Weekly", "pcs/wk", "Menge pro Woche", "per week"]
)
def test_a_merged_band_above_or_below(band, xlsx):
    header, *rows = weekly()
    assert near_example(xlsx([[None, None, band], header, *rows], ["C1:D1"]))
    assert near_example(xlsx([[None, None, band], [], header, *rows], ["C1:D1"]))
    assert near_example(xlsx([header, [None, None, band], *rows], ["C2:D2"]))


def test_rows_of_units_and_translations_in_any_order(csv):
    header, *rows = scaled(
        C=("Demand", 5), D=("Production rate", 5), E=("Setup cost", 1e-3), F=("Setup time", 8)
    )
    units = ["Unit", None, "pcs/week", "pcs/week", "kEUR", "h"]
    german = ["Artikel", "Ursprung", "Bedarf", "Leistung", "Rüstkosten", "Rüstzeit", "Lagerkosten"]
    both = [*german[:2], "Wochenbedarf", "Leistung (Stk/Woche)", "Rüstkosten T€", "Rüstzeit (Std)"]
    for top in (
        [units, header],
        [header, units],
        [header, [], units],
        [header, german, units],
        [header, units, german],
        [german, header, units],
        [units, german, header],
        [header, [*both, "Lagerkosten"]],
        [both, header],
        [list("ABCDEFGHIJKLM"), header, units],
        [["i", None, *"dpashσξλαβ"], header, units],
        [header, units, ["i", None, *"dpashσξλαβ"]],
    ):
        assert near_example(csv([*top, *rows])), top


def test_a_band_that_is_unclear_or_contradicted_is_refused(csv, xlsx):
    assert "Production rate" in faults(csv([[None, None, "per week"], *weekly()]))["C1"]
    found = faults(xlsx([[None, None, "per week"], *example_rows()], ["C1:D1"]))
    assert "two units of time" in found["C2"]


def test_a_header_that_goes_on_from_a_band(xlsx):
    header, *rows = scaled(E=("Cost", 1), F=("Time (h)", 8))
    assert near_example(xlsx([[None] * 4 + ["Setup"], header, *rows], ["E1:F1"]))


@pytest.mark.parametrize(
    ("rows", "caption"),
    [
        (weekly(), "All quantities per week"),
        (weekly(), "Demand and production rate in units per week"),
        (weekly(), "Period: week"),
        (weekly(), "Line 3 (volumes per week)"),
        (scaled(F=("Setup time", 8)), "All times in hours"),
        (scaled(F=("Setup time", 480)), "Note: setup times are in minutes."),
        (scaled(F=("Setup time", 8)), "Alle Zeiten in Stunden"),
        (scaled(E=("Setup cost", 1e-3)), "Setup costs in kEUR"),
        (scaled(C=("Demand*", 240)), "* per year"),
        (scaled(C=("Demand²", 20)), "² monthly"),
        (example_rows(), "Weekly production plan"),
        (example_rows(), "Demand per week is in the other file"),
        (scaled(C=("Demand", 1), F=("Setup time", 1)), "Annual production plan 2027"),
        (scaled(C=("Demand", 1), F=("Setup time", 1)), "Reviewed once per month by Ann"),
        (scaled(C=("Demand", 1), F=("Setup time", 1)), "3 shifts, 5 days per week"),
        (scaled(C=("Demand", 1), F=("Setup time", 1)), "Printed 12/03/2026 14:00 h, page 1/2"),
    ],
)
def test_a_title_or_a_footnote(rows, caption, csv):
    assert near_example(csv([[caption], *rows]))
    assert near_example(csv([*rows, [], [caption]]))


@pytest.mark.parametrize(
    "caption",
    [
        *("Week 12", "Year: 2027", "Shift A", "Pallet line 2", "Rev. 2/3", "Second quarter"),
        *("Contact: Mo", "5 days a week", "Source: SAP, last 12 months", "Capacity 16 h/day"),
        *("Setup cost = 60 EUR/h x setup time", "Holding cost is 20% per year of unit cost"),
    ],
)
def test_words_that_change_nothing_are_no_cause_for_refusal(caption, csv):
    header, *rows = scaled(C=("Demand", 1), F=("Setup time", 1), G=("Holding cost", 1))
    assert near_example(csv([[caption], header, *rows[:5], [caption], *rows[5:], [caption]]))
    assert near_example(csv([[None, None, caption], header, *rows]))


@pytest.mark.parametrize("caption", ["All amounts in kEUR", "Budget Werk 2 in T€", "Weekly demand"])
def test_a_title_that_may_change_figures_is_refused(caption, csv):
    assert "may give the unit" in faults(csv([[caption], *scaled(C=("Demand", 1))]))["A1"]


@pytest.mark.parametrize(
    ("rows", "after", "title", "cell"),
    [
        (scaled(H=("Price", 100)), PRICE, "Per", 100),
        (scaled(H=("Price", 1000)), "M", "Price unit", 1000),
        (scaled(H=("Price", 100)), "M", "PE", 100),
        (scaled(H=("Price", 100)), "A", "Per", 100),
        (scaled(H=("Price", 100)), HOLDING, "Per", 100),
        (scaled(H=("Price", 100)), PRICE, "Basis", "100 PC"),
        (scaled(H=("Price", 12)), PRICE, "UoM", "case of 12"),
        (scaled(C=("Demand", 5)), DEMAND, "Unit", "pcs/week"),
        (scaled(C=("Demand", 20)), DEMAND, "Period", "Month"),
        (scaled(C=("Demand", 20)), DEMAND, None, "per month"),
        (scaled(C=("Demand", 240)), "M", "Demand unit", "EA/year"),
        (scaled(F=("Setup time", 480)), SETUP, "Einheit", "MIN"),
        (scaled(F=("Setup time", 8)), "M", "Time unit", "h"),
        (scaled(E=("Setup cost", 1e-3)), SETUP_COST, "Currency", "kEUR"),
        (example_rows(), "A", "UoM", "EA"),
        (example_rows(), DEMAND, "UoM", "CS"),
        (example_rows(), PRICE, "UoM", "CT"),
        (scaled(C=("Demand", 1)), DEMAND, "Delivery", "weekly"),
    ],
)
def test_a_column_of_units(rows, after, title, cell, csv):
    assert near_example(csv(beside(rows, after, title, cell)))


def test_a_column_of_units_that_is_unclear_or_wrong_is_refused(csv):
    assert "not clear" in faults(csv(beside(weekly(), RATE, "Period", "week")))["E1"]
    assert "or divide" in faults(csv(beside(example_rows(), PRICE, "Price factor", 100)))["I1"]
    assert "not known" in faults(csv(beside(weekly(), DEMAND, "Unit", "pcs/shift")))["D2"]


@pytest.mark.parametrize(
    ("column", "title", "factor", "code"),
    [
        (SETUP, "Setup time", 8, '0.0 "h"'),
        (SETUP, "Setup time", 480, r"0\ \m\i\n"),
        (SETUP, "Setup time (hours)", 8, 'General" Std."'),
        (DEMAND, "Demand", 240, '#,##0" p.a.";[Red]-#,##0'),
        (DEMAND, "Demand", 1, '#,##0.0,"k"'),
        (DEMAND, "Demand", 1, '0 "Stk"'),
        (SETUP_COST, "Setup cost", 1e-3, '0.00 "kEUR"'),
        (SETUP_COST, "Setup cost", 1, '_-* #,##0.00\\ [$€-407]_-;-* #,##0.00;_-* "-"??'),
        (SETUP_COST, "Setup cost", 1, '"R$" #,##0.00'),
        (SETUP_COST, "Setup cost", 1, '#,##0.00 "Ft"'),
        (PRICE, "Price", 100, '0.00" €/100"'),
        ("I", "Return fraction", 100, '0"%"'),
    ],
)
def test_a_unit_in_a_number_format(column, title, factor, code, xlsx):
    assert near_example(xlsx(scaled(**{column: (title, factor)}), formats={column: code}))


@pytest.mark.parametrize(("column", "code"), [(SETUP, '0 "h"'), (DEMAND, '0 "cases"')])
def test_a_format_that_contradicts_its_header_is_refused(column, code, xlsx):
    assert f"{column}2" in faults(xlsx(example_rows(), formats={column: code}))


@pytest.mark.parametrize(
    "text", ["210 EA", "210 Stk.", "210PC", "210 ST", "210 個", "0.21k", "1050 pcs/week", "210*"]
)
def test_a_unit_typed_in_a_cell(text, csv):
    rows = example_rows()
    rows[1][2] = text
    assert near_example(csv(rows))


@pytest.mark.parametrize(
    "text", ["210¹", "18 cases", "210 max", "2 of 10", "210 (1)", "7 h", "210-250"]
)
def test_other_text_in_a_cell_is_refused(text, csv):
    rows = example_rows()
    rows[1][2] = text
    assert list(faults(csv(rows))) == ["C2"]


def test_a_setting_with_its_unit_beside_it(tmp_path):
    rows = [["Fixed cycle", 4, "weeks"], ["Horizon", "weeks", 6], ["Time limit", 2, "min"]]
    settings = read(write_xlsx(tmp_path / "a.xlsx", example_rows(), Settings=rows))[1]
    assert (settings.fixed_cycle_days, settings.horizon_days, settings.time_limit) == (20, 30, 120)
