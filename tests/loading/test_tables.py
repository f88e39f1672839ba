import pytest

from loading.saved import WORKBOOKS, read, refusal

EXPOSURE = {2023: {"wages": 1_500_000, "workers": 20}, 2024: {"wages": 2_250_000, "workers": 30}}


def table(folder, name, content, settings=""):
    review, warnings = read(folder, f"{name}.csv", content, settings)
    assert not warnings
    tables = {f"data/insurers/{key}": each for key, each in review.insured.tables.items()}
    return (tables | review.tables)[name]


@pytest.mark.parametrize(
    "text",
    [
        "year,wages,workers\n2024,2250000,30\n2023,1500000,20\n",
        'Year\nWages, by year\n\nWORKERS, Wages ,Year\n20,"$1,500,000",2022/23\n30,2250000,FY24\n',
        "Year;Wages ($m);Workers\n2023;1,5;20\n2024;2,25;30\nTotal;3,75;50\n\nSource: returns\n",
        "year,wages $000,workers\n2023,1500,20\n2024,2250,30\nAll years,3750,25\nThese are all "
        "unaudited",
        "year,wages,workers,total\n2023,1500000,20,1500000\n2024,2250000,30,2250000\n",
    ],
)
def test_forms_of_one_table(tmp_path, text):
    found = table(tmp_path, "data/exposure", text)
    assert list(found.index) == [2023, 2024]
    assert found.to_dict("index") == EXPOSURE


def test_a_declared_unit_scales_only_money(tmp_path):
    text, declared = (
        "year,wages,workers\n2023,1.5,20\n2024,2.25,30\n",
        "files: {exposure: {unit: millions}}",
    )
    assert table(tmp_path, "data/exposure", text, declared).to_dict("index") == EXPOSURE


@pytest.mark.parametrize(
    "text",
    [
        "years_ahead,discount,inflation\n1,1.5%,(0.25%)\n",
        "Years ahead;Discount;Inflation\n1;0,015;-0,25 %\n",
        "years_ahead,discount (%),inflation\n1,1.5,-.0025\n",
    ],
)
def test_rates(tmp_path, text):
    assert table(tmp_path, "basis/economic", text).loc[1].tolist() == [0.015, -0.0025]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (
            "data/exposure",
            "year,wagse\n2024,1",
            "cell B1: Unknown column 'wagse'. Did you mean 'wages'?",
        ),
        ("data/exposure", "year,written_wages\n2024,1", "Add a column of wages or"),
        (
            "data/exposure",
            "year,wages,Wages\n2024,1,2",
            "cell C1: The column 'Wages' appears twice",
        ),
        ("data/exposure", "year,wages\n2023,1\n2024", "cell B3: The wages is blank"),
        ("data/exposure", "year,wages\n2024,1\nFY24,2", "cell A3: 2024 appears twice"),
        ("data/exposure", "year,wages\n2021,1\n2023,2", "Add a row for 2022, 2024."),
        ("data/exposure", "year,wages\n2023,1\n2O24,2", "'2O24' is not a year"),
        ("data/exposure", "year,wages\n2023,11\n2024,12\nTotal,33", "its figures add to 23"),
        ("data/exposure", "year,wages\nTotal,33", "a total but no rows"),
        ("data/exposure", "Wages in $000\nyear,wages\n2024,3", "exposure: {unit: thousands}"),
        ("data/exposure", "year,wages,workers (000)\n2024,3,4", "takes no unit"),
        ("data/interest_rates", "year,rate\n2024,2.5", "'2.5' means 250%"),
        ("data/interest_rates", "year,rate (%)\n2024,0.5", "percentages or fractions"),
        ("data/wage_index", "year,payment_factor\n2024,0", "must be above 0"),
        ("data/insurers/held", "accident_year,estimate\nearlier,1", "Add a row for 2024."),
        (
            "data/insurers/held",
            "accident_year,estimate\n2024,1\n2025,1",
            "after the valuation date",
        ),
        ("data/insurers/held", "accident_year,estimate\n2022 & prior,1\n2024,1", "should be 2023"),
    ],
)
def test_refusals(tmp_path, name, text, expected):
    message = refusal(table, tmp_path, name, text)
    assert message.startswith(f"{name}.csv") and expected in message


def test_an_earlier_row_comes_first(tmp_path):
    text = "accident_year,estimate\n2024,1\n2022 and earlier,4\n2023,2\n"
    held = table(tmp_path, "data/insurers/held", text)
    assert list(held["estimate"].items()) == [("earlier", 4), (2023, 2), (2024, 1)]


def test_held_may_be_a_lone_total(tmp_path):
    review, _ = read(tmp_path, "data/insurers/held.csv", "accident_year,estimate\ntotal,70\n")
    assert review.insured.tables["held_totals"].to_dict() == {"estimate": {2024: 70}}


def test_rows_of_words_are_not_taken_for_notes(tmp_path):
    text = 'code,name\n="0111",Nursery; flowers; bulbs\nOTHER,Other trades\n0299\nCodes are from 2006\n'
    names = table(tmp_path, "data/classes", text)["name"]
    assert names.to_dict() == {
        "0111": "Nursery; flowers; bulbs",
        "OTHER": "Other trades",
        "0299": "",
    }


EXTRA = "extra_tables: {ages: {title: Ages}}"
AGES = [["Claims by age"], ["", 2024, "Risk"], ["Under 25", "40%", "Low"], ["Total", 1, "-"]]


@pytest.mark.parametrize("ending", ["csv", *WORKBOOKS])
def test_an_extra_table_is_kept_as_it_is(tmp_path, ending):
    content = AGES if ending == "csv" else WORKBOOKS[ending](A=AGES)
    review, _ = read(tmp_path, f"data/extra/ages.{ending}", content, EXTRA)
    assert review.tables["data/extra/ages"].to_dict("index") == {
        "Under 25": {"2024": 0.4, "Risk": "Low"},
        "Total": {"2024": 1, "Risk": "-"},
    }


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Age,Claims\nYoung,4\nOld,many", "cell B3 (Claims): 'many' is not a number"),
        ("Age,Claims\nYoung,4\nYoung,5", "cell A3: The label 'Young' appears twice"),
        ("Age,Claims\n", "data/extra/ages.csv is missing or empty"),
    ],
)
def test_extra_table_refusals(tmp_path, text, expected):
    assert expected in refusal(table, tmp_path, "data/extra/ages", text, EXTRA)
