"""However a table is saved, it reads the same, or is refused with its place."""

from datetime import date

import pytest

from loading.saved import (
    CELLS,
    PAID,
    TRIANGLE,
    WORKBOOKS,
    cells_of,
    changed,
    paid,
    read,
    refusal,
    text_of,
)

TITLED = [["Payments – all insurers, café"], [], *TRIANGLE, [], ["Source: returns; 30 June 2024"]]


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_and_delimiters(tmp_path, encoding, delimiter):
    assert cells_of(paid(tmp_path, text_of(TITLED, delimiter).encode(encoding))) == CELLS


@pytest.mark.parametrize(
    "name",
    ["Реестр".encode("cp1251"), "Bäckerei Müller".encode() + b" \xe9"],
    ids=["other", "mixed"],
)
def test_text_in_no_known_encoding_is_refused(tmp_path, name):
    message = refusal(read, tmp_path, "data/divisions.csv", b"division,name\nA," + name)
    assert "line 2" in message and "Save the file as UTF-8" in message


@pytest.mark.parametrize("heading", ["AY", "Injury Year", "Year of accident"])
def test_other_names_for_the_accident_year(tmp_path, heading):
    table = [[heading, *TRIANGLE[0][1:]], *TRIANGLE[1:]]
    assert cells_of(paid(tmp_path, text_of(table, ",").encode())) == CELLS


LAYOUTS = {
    "offset": [
        [],
        ["", "", "Title"],
        *(["", "", *row] for row in TRIANGLE),
        ["A note, at the left"],
    ],
    "blank rows": [TRIANGLE[0], [], TRIANGLE[1], ["", "", "", ""], *TRIANGLE[2:]],
    "newest first": [TRIANGLE[0], *TRIANGLE[:0:-1]],
    "columns reversed": [row[::-1] for row in TRIANGLE],
    "headings": changed(TRIANGLE, A1=" Accident  YEAR ", B1="DY0", C1="Dev 1", D1="Year 2"),
    "two header rows": [["Accident year", "Development year"], ["", 0, 1, 2], *TRIANGLE[1:]],
    "years": changed(TRIANGLE, A2="2021/22", A3="2022-23", A4="FY24"),
    "dates": changed(TRIANGLE, A2=date(2022, 6, 30), A3="1 July 2022", A4="30/06/2024"),
    "money": changed(TRIANGLE, B2="$2,000", D2="($500)", C3="-", B4="$ 6,000.50", B3="4 000"),
    "minus": changed(TRIANGLE, D2="−500", B2="2E+03", C3=" $ -   "),
    "nil future": changed(TRIANGLE, D3=0, C4="-", D4="0.00"),
    "next year's row": [*TRIANGLE, [2025, "", 0, ""]],
    "spare columns": [[*TRIANGLE[0], 3, "4+"], *TRIANGLE[1:]],
    "side remark": [*TRIANGLE[:3], [*TRIANGLE[3], "", "provisional"]],
    "notes": [*TRIANGLE, ["Prepared by: Finance", 2024], ["* Net of GST"], ["2024 is provisional"]],
    "totals": [
        [*row, total]
        for row, total in zip(
            [*TRIANGLE, ["Total", 12000.5, 1000, -500]],
            ["TOTAL", 2500, 4000, 6000.5, 12500.5],
            strict=True,
        )
    ],
    "financial years": [["financial_year", 0, 1, 2]]
    + [[year, *("" if cell is None else cell for cell in row)] for year, row in CELLS.items()],
    "long": [["Amount", "Accident year", "Development year"]]
    + [[cell, row[0], age] for row in TRIANGLE[1:] for age, cell in enumerate(row[1:])]
    + [[12500.5, "Total", ""]],
    "long by two years": [["accident_year", "financial_year", "paid"]]
    + [[r[0], r[0] + age, c] for r in TRIANGLE[1:] for age, c in enumerate(r[1:]) if c != ""],
}


@pytest.mark.parametrize("ending", ["csv", *WORKBOOKS])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(tmp_path, layout, ending):
    rows = LAYOUTS[layout]
    triangle = paid(tmp_path, rows if ending == "csv" else WORKBOOKS[ending](A=rows), ending=ending)
    assert cells_of(triangle) == CELLS
    assert not triangle.open_ended


def test_decimal_commas(tmp_path):
    text = "sep=;\naccident_year;0;1;2\n2022;2.000;1.000,00;-500\n2023;4000;0;\n2024;6.000,5;;\n"
    assert cells_of(paid(tmp_path, text)) == CELLS


AMBIGUOUS = "accident_year;0;1\n2023;1,234;5\n2024;7;\n"


def test_an_ambiguous_mark_between_semicolons_must_be_declared(tmp_path):
    message = refusal(paid, tmp_path, AMBIGUOUS)
    assert "cell B2" in message and "may mean 1234 or 1.234" in message
    assert cells_of(paid(tmp_path, AMBIGUOUS, 'decimal: ","'))[2023][0] == 1.234
    assert cells_of(paid(tmp_path, AMBIGUOUS, 'decimal: "."'))[2023][0] == 1234


def test_an_ambiguous_mark_between_tabs_gets_a_warning(tmp_path):
    triangle = paid(tmp_path, AMBIGUOUS.replace(";", "\t"), warning="It is read as 1234")
    assert cells_of(triangle)[2023][0] == 1234


def test_a_factor_is_never_in_the_thousands(tmp_path):
    review, warnings = read(tmp_path, "data/wage_index.csv", "year;payment_factor\n2024;1,014\n")
    assert (review.tables["data/wage_index"]["payment_factor"][2024], warnings) == (1.014, [])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "accident_year;0;1\n2023;1,5;2,5\n2024;7.5;\n",
            "'7.5' is not a number with a decimal comma",
        ),
        ('accident_year,0\n2024,"12,34"\n', "'12,34' is not a number with a decimal point"),
        ("accident_year,0\n2024,1,234\n", "cell C2: '234' has no heading"),
        ("financial_year,0,1,2\n2023,1,234,,\n2024,1,2,3\n", "more cells than the header"),
        ('accident_year,0\n2023,"5\n2024,6\n', "row 2: A cell opens a quote"),
        ("", "The file is empty"),
        ("a,b\n\0\0", "not text"),
    ],
)
def test_broken_text(tmp_path, text, expected):
    assert expected in refusal(paid, tmp_path, text)


IN_THOUSANDS = changed(TRIANGLE, B2=2, C2=1, D2=-0.5, B3=4, B4=6.0005)


def test_a_unit_is_declared_or_stated_in_the_heading(tmp_path):
    stated = changed(IN_THOUSANDS, A1="Accident year ($'000)")
    assert cells_of(paid(tmp_path, IN_THOUSANDS, "unit: thousands")) == CELLS
    assert cells_of(paid(tmp_path, stated)) == CELLS
    assert cells_of(paid(tmp_path, stated, "unit: thousands")) == CELLS
    assert "review.yml says millions" in refusal(paid, tmp_path, stated, "unit: millions")


@pytest.mark.parametrize(
    "title", ["Paid ($000)", "Paid, $'000s", "In thousands", "Paid ($m)", "'000"]
)
def test_a_title_that_speaks_of_a_unit_needs_a_declaration(tmp_path, title):
    assert "cell A1: This suggests that amounts are in" in refusal(
        paid, tmp_path, [[title], *TRIANGLE]
    )
    assert cells_of(paid(tmp_path, [[title], *TRIANGLE], "unit: units")) == CELLS


def test_an_amount_in_a_title_is_not_a_unit(tmp_path):
    title = "Without claims over $1m, $2 million, $500,000 or $500 000"
    assert cells_of(paid(tmp_path, [[title], *TRIANGLE])) == CELLS


def test_a_wrong_total_is_refused_and_a_rounded_one_is_not(tmp_path):
    rows = [["accident_year", 0], [2023, 1204], [2024, 3104]]
    assert cells_of(paid(tmp_path, [*rows, ["Total", 4309]])) == {2023: [1204], 2024: [3104]}
    message = refusal(paid, tmp_path, [*rows, ["Total", 4408]])
    assert "cell B4: The total is 4,408, but its figures add to 4,308" in message


def test_figures_above_the_header_get_a_warning(tmp_path):
    paid(tmp_path, [[2021, 5, 6, 7], *TRIANGLE], warning="cell A1: This row of figures is above")


def test_a_file_in_two_formats(tmp_path):
    paid(tmp_path, TRIANGLE)
    message = refusal(paid, tmp_path, WORKBOOKS["xlsx"](A=TRIANGLE), ending="xlsx")
    assert f"{PAID}.csv: {PAID}.xlsx has the same name" in message


def test_the_case_of_a_file_name_is_ignored(tmp_path):
    review, _ = read(tmp_path, "data/insurers/Payments_Total.CSV", TRIANGLE)
    assert cells_of(review.insured.triangles["payments_total"]) == CELLS


def test_a_header_alone_is_an_unfilled_template(tmp_path):
    assert not read(tmp_path, f"{PAID}.csv", TRIANGLE[:1])[0].insured.triangles
