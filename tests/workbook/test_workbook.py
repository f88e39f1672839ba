"""The file as a whole: its tables, its index, its names and users' text."""

from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

from scheme_review.exhibits.tables import Column, by_column
from workbook.made_up import SCHEMES, write_review
from workbook.spreadsheets import formulas_of, parts_of, row_of, sheets_of, written

AWKWARD = ["=1+1", "{=1+1}", "+1", "@SUM(A1)", "https://example.com", "<r>a & b</r>", "0111"]


def table(section="Claims", title="Outstanding", number="4.2", words="Steady"):
    columns = [
        Column("Estimate", pd.Series({2023: 31_234_567.8, 2024: 4e7})),
        Column("Share", pd.Series({2023: 0.25}), "percent"),
        Column("Remark", pd.Series({2023: words}), "text", note=words.strip("{}")),
    ]
    exhibit = by_column(title, columns, "$", "Accident year", True, {})
    return exhibit | {"number": number, "section": section}


@pytest.fixture
def review(tmp_path):
    return write_review(tmp_path / "review", SCHEMES["one paid triangle"])


def test_a_table_keeps_whole_values_and_shows_them_as_the_report_does(review, tmp_path):
    sheet = openpyxl.load_workbook(written(tmp_path / "a.xlsx", review, [table()]))["4 Claims"]
    assert sheet["A3"].value == "Table 4.2  Outstanding"
    assert sheet["B4"].value == "Estimate ($m) (a)"
    assert (sheet["B5"].value, sheet["B5"].number_format) == (31_234_567.8, "#,##0.0,,")
    assert (sheet["C5"].value, sheet["C5"].number_format) == (0.25, "#,##0.0%")
    assert sheet["C6"].value is None
    assert (sheet["B7"].value, sheet["B7"].font.bold) == (71_234_567.8, True)


def test_the_index_links_to_every_sheet_and_table(review, tmp_path):
    tables = [table(), table(title="Paid", number="4.3"), table("Premium", "Rate", "5.1")]
    book = openpyxl.load_workbook(written(tmp_path / "a.xlsx", review, tables))
    links = {c.value: c.hyperlink.location.split("!") for c in book["Index"]["B"] if c.hyperlink}
    assert {sheet.strip("'") for sheet, _ in links.values()} == set(book.sheetnames[1:])
    assert {"Outstanding", "Paid", "Rate", "Fund: Provision"} <= set(links)
    for title, (sheet, cell) in links.items():
        assert book[sheet.strip("'")][cell].value.endswith(title)


def test_inputs_are_coloured_and_formulas_are_not(tmp_path):
    review = write_review(tmp_path / "review", SCHEMES["one year"])
    path = written(tmp_path / "a.xlsx", review)
    book, rows = openpyxl.load_workbook(path), sheets_of(path)["Fund paid"]
    factor = book["Fund paid"].cell(row_of(rows, "Tail factor") + 1, 2)
    assert (factor.value, factor.fill.fgColor.rgb) == (1.8, "FFFFF4CC")
    cells = [cell for sheet in book.worksheets[1:] for row in sheet for cell in row]
    blue = [cell for cell in cells if cell.font.color and cell.font.color.rgb == "FF0000FF"]
    assert factor in blue
    assert {cell.data_type for cell in blue} == {"n"}


@pytest.mark.parametrize("text", AWKWARD)
def test_users_text_stays_text(text, tmp_path):
    def build(words, name):
        tail = {"factor": 1.1, "reason": words}
        select = {"0+": {"value": 1.2, "reason": words}}
        scheme = replace(
            SCHEMES["one paid triangle"],
            basis={"groups": {"total": {"chain_ladder": {"select": select, "tail": tail}}}},
            description={"portfolios": {"fund": {"name": words, "groups": {"total": words}}}},
        )
        review = write_review(tmp_path / name, scheme)
        return written(tmp_path / f"{name}.xlsx", review, [table(words, words, words=words)])

    path = build(text, "awkward")
    assert formulas_of(path) == formulas_of(build("Plain", "plain"))
    assert not any("External" in xml for xml in parts_of(path).values())
    *_, rows = sheets_of(path).values()
    assert rows[0][0].strip() == rows[4][3].strip() == text


def test_sheet_names_are_valid_and_unique(review, tmp_path):
    long = "A section with a very long name indeed"
    sections = [
        "index",
        "History",
        "'a/b: [c]?*\\'",
        "???",
        long,
        f"{long} too",
        "😀" * 20,
        "Economy",
    ]
    path = written(tmp_path / "a.xlsx", review, [table(section, number="") for section in sections])
    assert list(sheets_of(path))[-len(sections) :] == [
        "index 2",
        "History 2",
        "a b c",
        "Sheet",
        "A section with a very long name",
        "A section with a very long 2",
        "😀" * 15,
        "Economy 2",
    ]


def test_the_same_review_gives_the_same_bytes(review, tmp_path):
    first, second = (written(tmp_path / name, review, [table()]) for name in ("a.xlsx", "b.xlsx"))
    assert first.read_bytes() == second.read_bytes()
    assert "2024-06-30T00:00:00Z" in parts_of(first)["docProps/core.xml"]
