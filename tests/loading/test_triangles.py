import pytest

from loading.saved import CELLS, TRIANGLE, cells_of, changed, paid, read, refusal


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (changed(TRIANGLE, C2=""), "cell C2 (accident year 2022, development 1): This is blank"),
        (changed(TRIANGLE, D2=""), "cell D2 (accident year 2022, development 2): This is blank"),
        (changed(TRIANGLE, B3="n/a"), "cell B3 (accident year 2023, development 0): 'n/a' is not"),
        (changed(TRIANGLE, B3="NaN"), "'NaN' is not a number"),
        (changed(TRIANGLE, B3="1e400"), "too large"),
        (changed(TRIANGLE, B3="5%"), "is a percentage"),
        (changed(TRIANGLE, B3="(-5)"), "is not a number"),
        (
            changed(TRIANGLE, C4=7),
            "cell C4 (accident year 2024, development 1): This falls in 2025",
        ),
        (changed(TRIANGLE, A3="2021/22"), "cell A3: 2021/22 appears twice, here and in A2"),
        (changed(TRIANGLE, A3="2022/24"), "'2022/24' is not a year"),
        (changed(TRIANGLE, A3=45107), "'45107' is not a year"),
        (changed(TRIANGLE, A3="2023-12-31"), "does not mark a year that ends on 30 Jun"),
        (changed(TRIANGLE, A2="2022 and prior"), "cannot pool its rows"),
        (changed(TRIANGLE, A1="acident_year"), "Did you mean 'accident_year'?"),
        (changed(TRIANGLE, B1=1, C1=2, D1=3), "set development_from: 1"),
        (changed(TRIANGLE, B1=24, C1=36, D1=48), "must start in the accident period"),
        (changed(TRIANGLE, B1=6, C1=18, D1=30), "its accident years do not end"),
        (changed(TRIANGLE, D1=3), "Development 2 is missing"),
        (changed(TRIANGLE, D1="DY1"), "cell D1: The column 'DY1' appears twice"),
        (changed(TRIANGLE, C1="1+"), "Only the last development period"),
        ([*TRIANGLE[:2], TRIANGLE[3]], "Add the accident year 2023."),
        (TRIANGLE[:3], "Add the accident year 2024."),
        ([TRIANGLE[0], [2023, "", ""], [2024]], "It has no figures up to 2024"),
        ([["financial_year", 0], [2021, 5]], "Add the financial years 2022 to 2024."),
        ([["financial_year", 0], [2023, 5], [2024, ""]], "The row for 2024 is blank"),
        ([["financial_year", 0], [2024, 5], [2025, 6]], "or set data_to"),
        ("accident_year,dev,paid\n2024,0,1\n2024,0,2", "same cell of the triangle as C2"),
        (
            "accident_year,dev,paid\n2022,0,1\n2022,1,1\n2023,0,1\n2024,0,2",
            "year 2023, development 1",
        ),
        ("accident_year,dev,paid,incurred\n2024,0,1,2", "columns: {amount: NAME}"),
    ],
)
def test_refusals(tmp_path, rows, expected):
    assert expected in refusal(paid, tmp_path, rows)


def test_last_years_file_says_exactly_what_is_missing(tmp_path):
    message = refusal(paid, tmp_path, TRIANGLE, valuation_date="2025-06-30")
    assert [line.partition(": ")[2] for line in message.splitlines()] == [
        "Add the accident year 2025.",
        "No row has figures for 2025. Add the latest diagonal: the next cell of each row.",
    ]


@pytest.mark.parametrize(
    ("year", "valuation_date"),
    [
        *(
            (text, "2024-06-30")
            for text in ("FY 2023-24", "2023–2024", "23/24", "2024.0", "Jun-24")
        ),
        *((text, "2024-06-30") for text in ("6/30/2024", "2023-07-01", "2024-06-30 00:00:00")),
        ("2024-01-01", "2024-12-31"),
        ("31 December 2024", "2024-12-31"),
        ("2011-12", "2011-12-31"),
        ("2011-12", "2012-06-30"),
        ("6 April 2023", "2024-04-05"),
        ("1999/00", "2000-03-31"),
    ],
)
def test_a_year_is_named_by_its_end(tmp_path, year, valuation_date):
    triangle = paid(tmp_path, [["accident_year", 0], [year, 5]], valuation_date=valuation_date)
    assert cells_of(triangle) == {int(valuation_date[:4]): [5]}


def test_a_calendar_year_cannot_span_two(tmp_path):
    assert "cell A2" in refusal(
        paid, tmp_path, "accident_year,0\n2023/24,5", valuation_date="2024-12-31"
    )


@pytest.mark.parametrize("last", ["2+", "2 onwards", "DY2 +", "2 and over", ">=2"])
def test_an_open_ended_column(tmp_path, last):
    triangle = paid(tmp_path, changed(TRIANGLE, D1=last))
    assert triangle.open_ended and cells_of(triangle) == CELLS


def test_an_open_ended_column_by_accident_year_warns_once_it_mixes_years(tmp_path):
    rows = "accident_year,0,1+\n2022,9,5\n2023,9,3\n2024,9,\n"
    paid(tmp_path, rows, warning="cell C1: By accident year, an open-ended column mixes")


def test_blanks_from_before_records_began_are_unknown(tmp_path):
    by_financial_year = "financial_year,0,1,2,3+\n2022,9,5,,\n2023,9,5,2,\n2024,9,5,2,1\n"
    by_accident_year = "accident_year,0,1,2,3+\n2021,,5,2,1\n2022,9,5,2\n2023,9,5\n2024,9\n"
    expected = {2022: [9, 5, None, None], 2023: [9, 5, 2, None], 2024: [9, 5, 2, 1]}
    assert cells_of(paid(tmp_path, by_financial_year)) == expected
    assert cells_of(paid(tmp_path, by_accident_year, warning="taken as unknown")) == expected
    pool_stops = by_financial_year.replace("2022,9,5,,", "2022,9,5,,4")
    assert "cell E3 (financial year 2023, development 3)" in refusal(paid, tmp_path, pool_stops)


QUARTERS = "accident_quarter,0,1\n2023-12,8,3\nMar-24,9,2\n30/06/2024,7,{}\n"


def test_quarters_may_run_on_to_data_to(tmp_path):
    file, late = "data/insurers/claims_reported.csv", QUARTERS.format(4)
    assert "This falls in 2024-09" in refusal(read, tmp_path, file, late)
    review, _ = read(tmp_path, file, late, "data_to: 2024-09-30")
    cells = cells_of(review.insured.triangles["claims_reported"])
    assert list(cells.values()) == [[8, None], [9, 3], [7, 2], [None, 4]]
    assert len(paid(tmp_path, late, settings="data_to: 2024-09-30\n").cells) == 3


@pytest.mark.parametrize("quarter", ["2024-02", "2024Q1", "2024"])
def test_a_doubtful_quarter_is_refused(tmp_path, quarter):
    text = QUARTERS.format("").replace("Mar-24", quarter)
    assert f"cell A3: '{quarter}' is not a quarter" in refusal(paid, tmp_path, text)


def running_totals(years):
    totals = [100, 160, 190, 200, 204, 204]
    return [["accident_year", *range(years)]] + [
        [2025 - age, *totals[:age]] for age in range(years, 0, -1)
    ]


def test_cumulative_figures_must_be_declared(tmp_path):
    assert "look cumulative" in refusal(paid, tmp_path, running_totals(6))
    paid(tmp_path, running_totals(3), warning="look cumulative")
    assert cells_of(paid(tmp_path, running_totals(6), "cumulative: true"))[2024] == [
        100,
        60,
        30,
        10,
        4,
        0,
    ]
    assert cells_of(paid(tmp_path, running_totals(3), "cumulative: false"))[2024] == [100, 160, 190]


def test_doubts_about_a_declaration(tmp_path):
    paid(tmp_path, TRIANGLE, "cumulative: true", warning="most of its figures fall")
    paid(tmp_path, [["Cumulative payments"], *TRIANGLE], warning="cell A1: This suggests")


def test_cumulative_financial_years_keep_their_opening_totals(tmp_path):
    text = "financial_year,0,1,2\n2023,10,25,42\n2024,11,16,27\n"
    triangle = paid(tmp_path, text, "cumulative: true", warning="cannot be dated")
    assert cells_of(triangle) == {2023: [10, None, None], 2024: [11, 6, 2]}
    assert triangle.to_date().to_dict() == {2021: 42, 2022: 27, 2023: 16, 2024: 11}
    assert triangle.up_to(2023).to_date().to_dict() == {2021: 42, 2022: 25, 2023: 10}
    assert triangle.with_cells(triangle.cells * 2).to_date().dropna().to_dict() == {
        2023: 32,
        2024: 22,
    }


@pytest.mark.parametrize(("last", "warning"), [(106, None), (211, "all the years that it pools")])
def test_a_cumulative_open_ended_column(tmp_path, last, warning):
    text = f"financial_year,0,1+\n2022,100,\n2023,100,105\n2024,100,{last}\n"
    cells = cells_of(paid(tmp_path, text, "cumulative: true", warning=warning))
    assert cells == {2022: [100, None], 2023: [100, 5], 2024: [100, 6]}


@pytest.mark.parametrize("word", ["NA", "NaN", "NULL"])
def test_a_word_for_no_value_is_blank_only_in_the_future(tmp_path, word):
    future = changed(TRIANGLE, D3=word, C4=word, D4=word)
    assert cells_of(paid(tmp_path / "future", future)) == CELLS
    assert "cell C3" in refusal(paid, tmp_path / "past", changed(TRIANGLE, C3=word))
