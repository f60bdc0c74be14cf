"""What ERP systems export under the name .xls."""

import quopri
import struct
from html import escape

import pytest

from remanelsp import read
from tests.cases import case
from tests.files import example_rows, faults, near_example, scaled, warnings, write_csv, write_xls

EXAMPLE = case("thesis-5-1")


def html(rows, cell="<td>{}</td>", end="</tr>"):
    lines = ("".join(cell.format("&nbsp;" if v is None else v) for v in row) for row in rows)
    return "<table>" + "".join(f"<tr>{line}{end}\n" for line in lines) + "</table>"


def mhtml(page):
    head = 'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\n'
    part = (
        'Content-Transfer-Encoding: quoted-printable\nContent-Type: text/html; charset="utf-8"\n\n'
    )
    return head + part + quopri.encodestring(page.encode()).decode() + "\n--b--\n"


def xml_2003(styles="", **sheets):
    def cell(index, value):
        kind, style = ("Number" if isinstance(value, float) else "String"), f"s{index}"
        return (
            f'<Cell ss:Index="{index}" ss:StyleID="{style}">'
            f'<Data ss:Type="{kind}">{escape(str(value))}</Data></Cell>'
        )

    def table(rows):
        cells = ("".join(cell(i, v) for i, v in enumerate(row, 1) if v is not None) for row in rows)
        return "".join(f"<Row>{row}</Row>" for row in cells)

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    body = "".join(
        f'<Worksheet ss:Name="{name}"><Table>{table(rows)}</Table></Worksheet>'
        for name, rows in sheets.items()
    )
    start = f'<?xml version="1.0"?>\n<Workbook xmlns="{space}" xmlns:ss="{space}">'
    return f"{start}<Styles>{styles}</Styles>{body}</Workbook>"


@pytest.fixture
def saved(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "a.xls").write_bytes(text.encode(encoding))
        return tmp_path / "a.xls"

    return write


TABLE = html(example_rows())


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TABLE, "utf-8"),
        (f"<div>{TABLE}</div>", "utf-16"),
        (f"Report 12\n{TABLE}", "utf-8-sig"),
        (f'<meta charset="windows-1253"><style>td {{}}</style><h1>Line</h1>{TABLE}', "cp1253"),
        (f"<!DOCTYPE html><table><tr><td>Logo</td></tr><tr><td>{TABLE}</td></tr></table>", "utf-8"),
        (html(example_rows(), "<TD nowrap><font><b>{}", ""), "utf-8"),
        (html(example_rows()[:1]) + html(example_rows()[1:]), "utf-8"),
        (TABLE.replace("<td>0.00031<", '<td x:num="3.1E-4">0.00<'), "utf-8"),
        (mhtml(TABLE), "ascii"),
        ("From: ERP\nSubject: Export\n" + mhtml(TABLE), "ascii"),
        (xml_2003(Data=example_rows()), "utf-8"),
        (xml_2003(Data=example_rows()).replace('"1.0"', '"1.0" encoding="UTF-16"'), "utf-16"),
    ],
    ids=range(12),
)
def test_markup(text, encoding, saved):
    assert read(saved(text, encoding))[0] == EXAMPLE


def test_html_keeps_spans_and_marks(saved):
    table = html(scaled(C=("Demand", 5), D=("Production rate", 5)))
    band = '<table><tr><td colspan="2"></td><td colspan="2">per week</td></tr>'
    assert near_example(saved(table.replace("<table>", band)))
    assert "footnote" in faults(saved(TABLE.replace("210.0", "210<sup>1</sup>")))["C2"]
    assert "struck through" in warnings(saved(TABLE.replace("<td>10<", "<td><s>10</s><")))


def test_xml_keeps_sheets_and_formats(saved):
    hours = '<Style ss:ID="s6"><NumberFormat ss:Format="0\\ &quot;h&quot;"/></Style>'
    text = xml_2003(hours, Products=scaled(F=("Setup time", 8)), Settings=[["Seed", 4.0]])
    problem, settings = read(saved(text))
    assert (problem, settings.seed) == (EXAMPLE, 4)


@pytest.mark.parametrize("error", [-3, 1, 500])
def test_an_xls_with_a_wrong_count_of_strings(error, tmp_path):
    path = write_xls(tmp_path / "a.xls", example_rows())
    data, true = path.read_bytes(), struct.pack("<ii", 28, 23)
    assert data.count(true) == 1
    path.write_bytes(data.replace(true, struct.pack("<ii", 28, 23 + error)))
    assert read(path)[0] == EXAMPLE


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("재생 펌프", "cp949"),
        ("ポンプ", "cp932"),
        ("發電機", "cp950"),
        ("泵", "gbk"),
        ("Αντλία", "cp1253"),
    ],
)
def test_our_greek_headers_in_a_code_page(name, encoding, tmp_path):
    rows = example_rows()
    rows[10][0] = name
    assert read(write_csv(tmp_path / "a.csv", rows, encoding=encoding))[0].products[-1].name == name
