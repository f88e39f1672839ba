"""Headers of two rows, and the notes below a table."""

from datetime import date

import pytest

from loading.saved import CELLS, TRIANGLE, cells_of, paid, read, refusal, xlsx

NOTES = [
    [["Excludes GST"]],
    [["Unaudited"]],
    [["", "Net amounts"]],
    [[], ["Page 1"]],
    [[], ["Version 2.1"], ["(3 rows)"]],
    [[], ["Version", 2.1]],
    [[], ["v2"]],
    [[], ["Run date", date(2024, 7, 15)], ["Checked by", "J Smith"]],
    [[], ["Notes"], [1, "Gross of reinsurance"], [2, "Excludes GST"]],
    [["(1)", "Gross of reinsurance"], ["(2)", "Excludes GST"]],
    [["Notes:"], [2024, "Provisional"]],
]


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.parametrize("notes", NOTES)
def test_notes_below_a_triangle(tmp_path, notes, ending):
    rows = [*TRIANGLE, *notes]
    assert cells_of(paid(tmp_path, rows if ending == "csv" else xlsx(A=rows), "", ending)) == CELLS


@pytest.mark.parametrize("gap", [[], [[]]])
@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (["2O21", 5, 6, 7], "'2O21' is not a year"),
        (["Yaer 2021", 5], "'Yaer 2021' is not a year"),
        (["Oldest", "-", "-"], "'Oldest' is not a year"),
        ([2021, "not known"], "'not known' is not a number"),
        (["30 June 2021", "5k"], "'5k' is not a number"),
        (["FY21", "not known"], "'not known' is not a number"),
    ],
)
def test_a_faulty_last_row_is_not_a_note(tmp_path, gap, row, expected):
    assert expected in refusal(paid, tmp_path, [*TRIANGLE, *gap, row, ["Excludes GST"]])


@pytest.mark.parametrize(
    "notes", ["Excludes GST", "\nPage 1", "\nRun date,15 July", "Notes\n1,From 2006\n2,Unaudited"]
)
def test_notes_below_a_table_of_words(tmp_path, notes):
    review, _ = read(tmp_path, "data/classes.csv", f"code,name\n1,Farms\n\n2,Mines\n{notes}")
    assert review.tables["data/classes"]["name"].to_dict() == {"1": "Farms", "2": "Mines"}


@pytest.mark.parametrize("title", ["Year,2024", "Period,Annual,Quarter,4", "As at,30/06/2024"])
def test_a_title_about_periods_is_not_the_header(tmp_path, title):
    text = f"{title}\naccident_year,dev,paid\n2024,0,5\n\nChecked by,Jo\nVersion,2"
    assert cells_of(paid(tmp_path, text)) == {2024: [5]}


ROWS = [[*row, total] for row, total in zip(TRIANGLE[1:], [2500, 4000, 6000.5], strict=True)]


@pytest.mark.parametrize(
    "header",
    [
        [["Accident year", "Development year", "", "", "Total"], ["", 0, 1, 2]],
        [["Accident year", "", "Development year", "", "Total", "Notes"], ["", 0, 1, 2]],
        [["", "Development year", "", "", "Total"], ["Accident year", 0, 1, 2]],
        [["Accident year", "Development", "", "", "Total"], ["", 0, 1, 2], ["", *"$$$$"]],
    ],
)
def test_two_header_rows_with_a_total(tmp_path, header):
    assert cells_of(paid(tmp_path, [*header, *ROWS])) == CELLS
    wrong = [*header, *ROWS[:2], [2024, 6000.5, "", "", 7000]]
    assert "The total is 7,000" in refusal(paid, tmp_path, wrong)
