"""Every format gives the same problem, and no format turns an error cell into a zero."""

import re
from datetime import time
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from remanelsp import InputError, read
from remanelsp.formats import files, grid, package
from tests.cases import case
from tests.files import (
    example_rows,
    faults,
    rewrite,
    warnings,
    write_csv,
    write_xls,
    write_xlsb,
    write_xlsx,
)

EXAMPLE = case("thesis-5-1")


def strict(name, content):
    content = content.replace(
        b"schemas.openxmlformats.org/spreadsheetml/2006/main",
        b"purl.oclc.org/ooxml/spreadsheetml/main",
    )
    return content.replace(
        b"schemas.openxmlformats.org/officeDocument/2006/", b"purl.oclc.org/ooxml/officeDocument/"
    )


def prefixed(name, content):
    if "worksheets" not in name:
        return content
    return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", content).replace(b"xmlns=", b"xmlns:x=")


def formatted_to_the_last_row(name, content):
    if "worksheets" not in name:
        return content
    rows = b"".join(b'<row r="%d"><c r="A%d" s="0"/></row>' % (r, r) for r in range(12, 1_048_577))
    return content.replace(b"</sheetData>", rows + b"</sheetData>")


@pytest.mark.parametrize(
    "change",
    [
        strict,
        prefixed,
        formatted_to_the_last_row,
        lambda name, content: re.sub(rb'<dimension ref="[^"]*"', b'<dimension ref="A1"', content),
        lambda name, content: re.sub(rb"<fills.*</fills>", b"<fills><fill/></fills>", content),
        lambda name, content: b"<broken" if "styles" in name and "rels" not in name else content,
        lambda name, content: re.sub(rb'<row r="\d+"', b"<row", content),
    ],
)
def test_workbooks_of_other_programs(change, tmp_path):
    assert read(rewrite(write_xlsx(tmp_path / "a.xlsx", example_rows()), change))[0] == EXAMPLE


@pytest.mark.parametrize("kind", ["xls", "ods", "xlsx", "xlsm"])
def test_what_libreoffice_saves(kind, convert, tmp_path):
    rows = example_rows()
    rows[0][5], rows[1][2] = "Setup time (hours)", "=200+10"
    for row in rows[1:]:
        row[5] = time(int(row[5] * 8))

    def percent(workbook):
        workbook["Settings"]["B1"].number_format = "0%"

    source = write_xlsx(tmp_path / "a.xlsx", rows, percent, Settings=[["Lost-sale penalty", 0.5]])
    problem, settings = read(convert(source, kind))
    assert (problem, settings.lost_sale_penalty) == (EXAMPLE, 0.5)
    rows[7][10] = "=NA()"
    assert "#N/A" in faults(convert(write_xlsx(source, rows), kind))["K8"]


def test_binary_workbook(tmp_path):
    rows = example_rows()
    rows[0][8] = "Return fraction (%)"
    assert read(write_xlsb(tmp_path / "a.xlsb", rows, percent_column=8))[0] == EXAMPLE
    assert "struck through" in warnings(write_xlsb(tmp_path / "a.xlsb", rows, 8, struck_row=10))
    rows[7][10] = "#N/A"
    assert list(faults(write_xlsb(tmp_path / "a.xlsb", rows, percent_column=8))) == ["K8"]


def test_old_workbook_under_any_name(tmp_path):
    write_xls(tmp_path / "a.csv", example_rows())
    assert read(tmp_path / "a.csv")[0] == EXAMPLE


@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|", " "])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_text_files(delimiter, encoding, tmp_path):
    assert read(write_csv(tmp_path / "a.txt", example_rows(), delimiter, encoding))[0] == EXAMPLE


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Gehäuse Öl", "cp1252"),
        ("Насос", "cp1251"),
        ("發電機", "cp950"),
        ("发电机", "gb18030"),
        ("ポンプ", "cp932"),
    ],
)
def test_names_in_a_code_page_are_read_with_a_warning(name, encoding, tmp_path):
    rows = example_rows()
    rows[0][8:10], rows[10][0] = ["Return fraction", "Consumption"], name
    path = write_csv(tmp_path / "a.csv", rows, encoding=encoding)
    assert read(path)[0].products[-1].name == name and "not in UTF-8" in warnings(path)


@pytest.mark.parametrize("stored", [b"<v />", b"", b"<v>0</v>"])
def test_a_formula_that_was_never_calculated(stored, tmp_path):
    rows = example_rows()
    rows[7][11] = "=25*2"
    path = write_xlsx(tmp_path / "a.xlsx", rows)
    rewrite(path, lambda name, content: re.sub(rb"(?<=</f>)<v ?(/>|></v>)", stored, content))
    assert "no stored value" in faults(path)["L8"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"PK\x03\x04 cut short", "damaged"),
        (bytes(range(256)) * 9, "damaged|neither"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b"<html>\n<table></table></html>", "web page"),
    ],
)
def test_files_that_cannot_be_read(content, message, tmp_path):
    (tmp_path / "a.xlsx").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read(tmp_path / "a.xlsx")


def test_limits_on_size(tmp_path, monkeypatch):
    workbook, text = (
        write_xlsx(tmp_path / "a.xlsx", example_rows()),
        write_csv(tmp_path / "a.csv", example_rows()),
    )
    for module, limit, path in (
        (files, "MOST_TEXT_BYTES", text),
        (files, "MOST_BYTES", workbook),
        (grid, "MOST_CELLS", text),
    ):
        with monkeypatch.context() as patch, pytest.raises(InputError, match="limit"):
            patch.setattr(module, limit, 50)
            read(path)
    with ZipFile(workbook, "a", ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(2**21))
    monkeypatch.setattr(package, "MOST_UNPACKED", 2**20)
    with pytest.raises(InputError, match="unpacks to 2 MB"):
        read(workbook)
