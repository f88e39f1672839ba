"""A unit is used or asked about, wherever and however it is written."""

import pytest

from loading.saved import CELLS, TRIANGLE, cells_of, changed, ods, paid, read, refusal, xls, xlsx
from scheme_review.loading.cells.units import unit_in

WRITTEN = {
    "thousands": "Payments in $1,000s|Amounts in 1000s|Paid (x1000)|($ x 1,000)|(in $1000)|k€|TEUR"
    "|Paid, $ thous.|Paid (AUD 000)|AUD000|(A$’000)|$000's|(1.000 €)|paid_000|in thousand dollars"
    "|Tsd. EUR|($1,000)|(k$)|$k|Paid, k€|Paid 2024 k€|Paid 2024 in $1000|'000$",
    "millions": "$ mil|Payments, $mill|($MM)|$'000,000|$000 000|x 1,000,000|Mio. €|M€|in $1m|AUDm",
    "billions": "$bn|Wages ($b)|in billions",
    "hundreds": "Amounts in hundreds",
    None: "Excess of $1,000|Rate per $1000|A 1 in 1000 event|Over 500 k€|$2m AUD|Class 0001|HK$"
    "|See (b)|From $B$2|Hundreds of claims|Sawmill|Amateur sport|Max $ paid|1000|$1,000,000 cap"
    "|2 x $1,000|Over 2 million dollars|Table 1.000|Fraud m|CHF 500'000",
}
IN_THOUSANDS = changed(TRIANGLE, B2=2, C2=1, D2=-0.5, B3=4, B4=6.0005)


@pytest.mark.parametrize(
    ("text", "unit"), [(text, unit) for unit in WRITTEN for text in WRITTEN[unit].split("|")]
)
def test_ways_to_write_a_unit(text, unit):
    assert unit_in(text) == unit


def exposure(folder, text):
    return read(folder, "data/exposure.csv", text)[0].tables["data/exposure"].loc[2024].tolist()


@pytest.mark.parametrize(
    "text",
    [
        'Year,Wages ($bn),"Premium ($1,000s)"\n2024,1.2,20000',
        "Year,Wages,Premium\n,$m,$\n2024,1200,20000000",
        "Year,Wages,Premium\nUnit,$000,$000\n2024,1200000,20000",
    ],
)
def test_each_column_has_its_own_unit(tmp_path, text):
    assert exposure(tmp_path, text) == [1_200_000_000, 20_000_000]


def test_a_unit_that_may_span_two_columns_is_not_guessed(tmp_path):
    message = refusal(exposure, tmp_path, "Year,Wages,Premium\n,$m,\n2024,1200,20")
    assert "cell B2: This suggests that amounts are in millions" in message


def test_billions_in_a_title_are_declared_in_the_heading(tmp_path):
    text = "In $bn\nYear,Wages{}\n2024,2"
    assert "add (billions) to the heading" in refusal(exposure, tmp_path, text.format(""))
    assert exposure(tmp_path, text.format(" (billions)")) == [2_000_000_000]


def test_a_unit_in_a_sheets_name_or_a_column_of_notes(tmp_path):
    book = xlsx(**{"Paid $'000": IN_THOUSANDS})
    assert "its name: This suggests" in refusal(paid, tmp_path / "a", book, ending="xlsx")
    assert cells_of(paid(tmp_path / "a", book, "unit: thousands", "xlsx")) == CELLS
    rows = changed([[*row, ""] for row in IN_THOUSANDS], E1="Notes", E2="All amounts in $'000")
    assert "cell E2: This suggests" in refusal(paid, tmp_path / "b", rows)


def test_a_sheets_name_may_suggest_running_totals(tmp_path):
    paid(tmp_path, xlsx(Cumulative=TRIANGLE), ending="xlsx", warning="its name: This suggests")


@pytest.mark.parametrize("notes", ["", "unit: thousands"])
@pytest.mark.parametrize("units", [["$'000"] * 3, ["$000"], ["000"] * 3])
def test_a_row_of_units(tmp_path, units, notes):
    rows = [TRIANGLE[0], ["", *units], *IN_THOUSANDS[1:]]
    assert cells_of(paid(tmp_path, rows, notes)) == CELLS


def test_a_row_of_units_must_agree_and_claims_must_declare_theirs(tmp_path):
    rows = [TRIANGLE[0], ["", "$'000", "$'000", "$"], *TRIANGLE[1:]]
    assert "cell D2: This says units, but cell B2 says thousands" in refusal(paid, tmp_path, rows)
    claims = "accident_year,0\n,'000\n2024,2"
    message = refusal(read, tmp_path / "b", "data/insurers/claims_reported.csv", claims)
    assert "cell B2: This suggests" in message


def test_a_currency_alone_does_not_overrule_a_title(tmp_path):
    rows = [["In thousands"], TRIANGLE[0], ["", *"$$$"], *IN_THOUSANDS[1:]]
    assert "cell A1: This suggests" in refusal(paid, tmp_path, rows)
    assert cells_of(paid(tmp_path, rows, "unit: thousands")) == CELLS


def shown_as(ending, rows, address, code, **in_ods):
    """A workbook with one cell formatted."""
    if ending == "ods":
        return ods(A=changed(rows, **{address: in_ods}))
    return {"xlsx": xlsx, "xls": xls}[ending]({address: code}, A=rows)


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_cells_shown_in_thousands_are_not_multiplied_again(tmp_path, ending):
    def book(rows):
        return shown_as(ending, rows, "B2", "#,##0,", valuetype="float", value=2000, shown="2")

    headed = book(changed(TRIANGLE, A1="Accident year ($000)"))
    assert "This holds 2,000, and only its format" in refusal(paid, tmp_path, headed, "", ending)
    assert "cell B2" in refusal(paid, tmp_path, book(TRIANGLE), "unit: thousands", ending)
    assert cells_of(paid(tmp_path, book(TRIANGLE), "", ending)) == CELLS


@pytest.mark.parametrize("code", ["#,##0", '_($* #,##0.00_);_($* (#,##0.00);_($* "-"??_)'])
def test_an_ordinary_format_takes_a_unit(tmp_path, code):
    book = xlsx({"B2": code}, A=IN_THOUSANDS)
    assert cells_of(paid(tmp_path, book, "unit: thousands", "xlsx")) == CELLS


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
@pytest.mark.parametrize("rate", [0.04, 0])
def test_a_percent_format_under_a_percent_heading(tmp_path, ending, rate):
    rows = [["Years ahead", "Discount (%)", "Inflation (%)"], [1, rate, 3.5]]
    book = shown_as(ending, rows, "B2", "0.00%", valuetype="percentage", value=rate)
    review, _ = read(tmp_path, f"basis/economic.{ending}", book)
    assert review.tables["basis/economic"].loc[1].tolist() == [rate, 0.035]


def test_an_extra_tables_unit_leaves_a_formatted_percentage_alone(tmp_path):
    book = xlsx({"C2": "0%"}, A=[["Age", "Paid", "Share"], ["Young", 3, 0.4]])
    settings = "extra_tables: {ages: {title: A}}\nfiles: {extra/ages: {unit: thousands}}"
    review, _ = read(tmp_path, "data/extra/ages.xlsx", book, settings)
    assert review.tables["data/extra/ages"].loc["Young"].tolist() == [3000, 0.4]
