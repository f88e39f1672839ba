import io
import shutil
import subprocess

import pytest
import xlsxwriter

from loading.saved import (
    CELLS,
    PAID,
    TRIANGLE,
    WORKBOOKS,
    cells_of,
    changed,
    ods,
    paid,
    read,
    refusal,
    xlsx,
)

each_format = pytest.mark.parametrize("ending", WORKBOOKS)


@each_format
@pytest.mark.parametrize("address", ["C2", "D4", "A3"])
def test_an_error_cell_is_not_a_blank(tmp_path, ending, address):
    book = WORKBOOKS[ending](Paid=changed(TRIANGLE, **{address: "#DIV/0!"}))
    message = refusal(paid, tmp_path, book, ending=ending)
    assert f"{PAID}.{ending}, sheet 'Paid', cell {address}" in message
    assert "holds #DIV/0!" in message


def with_formula(**value):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(TRIANGLE):
            sheet.write_row(number, 0, row)
        sheet.write_formula("C2", "=B2/2", **value)
    return file.getvalue()


@pytest.mark.parametrize(
    ("ending", "book"),
    [
        ("xlsx", lambda: xlsx(A=changed(TRIANGLE, C2="=B2/2"))),
        ("xlsx", with_formula),
        ("ods", lambda: ods(A=changed(TRIANGLE, C2={"formula": "of:=[.B2]/2"}))),
    ],
)
def test_a_formula_needs_a_saved_value(tmp_path, ending, book):
    message = refusal(paid, tmp_path, book(), ending=ending)
    assert "cell C2" in message and "a formula with no saved value" in message


def test_a_formula_gives_its_saved_value(tmp_path):
    assert cells_of(paid(tmp_path, with_formula(value=1000), ending="xlsx")) == CELLS


@each_format
def test_several_sheets(tmp_path, ending):
    book = WORKBOOKS[ending](Old=changed(TRIANGLE, B2=1), New=TRIANGLE, Blank=[])
    assert "several sheets ('Old', 'New')" in refusal(paid, tmp_path, book, ending=ending)
    assert cells_of(paid(tmp_path, book, "sheet: new", ending)) == CELLS
    assert "Did you mean 'New'?" in refusal(paid, tmp_path, book, "sheet: News", ending)


@each_format
def test_the_only_sheet_with_the_table_is_read_with_a_warning(tmp_path, ending):
    book = WORKBOOKS[ending](About=[["From the insurers"]], Paid=TRIANGLE)
    assert cells_of(paid(tmp_path, book, ending=ending, warning="sheet 'Paid': Only this")) == CELLS


@each_format
def test_a_damaged_workbook(tmp_path, ending):
    book = WORKBOOKS[ending](A=TRIANGLE)
    assert "damaged" in refusal(paid, tmp_path, book[:600], ending=ending)
    assert "not a workbook" in refusal(paid, tmp_path, "<html>", ending=ending)


def test_a_workbook_is_known_by_its_contents(tmp_path):
    assert cells_of(paid(tmp_path, xlsx(A=TRIANGLE), ending="xls")) == CELLS


def codes(folder, ending, book):
    return list(
        read(folder, f"data/class_wages.{ending}", book)[0].tables["data/class_wages"].index
    )


WAGES = [["code", "wages"], ["0111", 5], [2412, 6]]


@each_format
def test_codes_keep_their_zeros_or_are_refused(tmp_path, ending):
    assert codes(tmp_path, ending, WORKBOOKS[ending](A=WAGES)) == ["0111", "2412"]
    message = refusal(codes, tmp_path, ending, WORKBOOKS[ending](A=changed(WAGES, A2=111)))
    assert "cell A2" in message and "may have lost a leading zero" in message


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
@each_format
def test_workbooks_saved_by_a_real_spreadsheet(tmp_path, ending):
    books = {
        "formulas": xlsx(A=changed(TRIANGLE, C2="=B2/2", C3="=B3-B3", D4='=""')),
        "error": xlsx(A=changed(TRIANGLE, D4="=1/0")),
        "codes": xlsx({"A2": "0000"}, A=changed(WAGES, A2=111)),
    }
    for name, book in books.items():
        (tmp_path / f"{name}.xlsx").write_bytes(book)
    profile = f"-env:UserInstallation={(tmp_path.parent / 'office').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", ending, "--outdir", "saved"]
    files = [f"{name}.xlsx" for name in books]
    subprocess.run([*command, *files], cwd=tmp_path, check=True, capture_output=True, timeout=300)
    saved = {name: (tmp_path / f"saved/{name}.{ending}").read_bytes() for name in books}
    assert cells_of(paid(tmp_path / "a", saved["formulas"], ending=ending)) == CELLS
    assert "holds #DIV/0!" in refusal(paid, tmp_path / "b", saved["error"], ending=ending)
    assert codes(tmp_path / "c", ending, saved["codes"]) == ["0111", "2412"]
