"""Seeded: the readers give the right table or a clean error."""

import math
import random

import pytest

from loading.saved import TRIANGLE, WORKBOOKS, cells_of, paid, text_of
from made import (
    ACTIVE,
    CHAIN_LADDER,
    CLAIMS,
    DESCRIPTION,
    FINALISATION,
    PAYMENTS,
    PPCI,
    write_review,
)
from scheme_review.loading.load import checked_review
from scheme_review.review.problems import InputError
from scheme_review.valuation.valuation import value

YEARS = [
    str,
    lambda y: f"{y - 1}/{y % 100:02}",
    lambda y: f"FY{y % 100:02}",
    lambda y: f"{y}-06-30",
]
AMOUNTS = [
    lambda a: a,
    lambda a: f"{a:,.2f}",
    lambda a: "-" if a == 0 else f"(${-a:,.2f})" if a < 0 else f"${a:,.2f}",
]


def made_up(chance):
    """Amounts by accident year and development."""
    years = chance.randint(1, 12)
    width = chance.randint(1, years)
    return {
        (2024 - back, age): chance.choice([0, 1, 1, 1, -1]) * chance.randint(1, 10**8) / 100
        for back in range(years)
        for age in range(min(back + 1, width))
    }


def saved(amounts, chance):
    """In any orientation, order, spelling and format."""
    kind, ending = (
        chance.choice(["accident_year", "financial_year"]),
        chance.choice(["csv"] * 3 + [*WORKBOOKS]),
    )
    delimiter, year, written = chance.choice(",;\t"), chance.choice(YEARS), chance.choice(AMOUNTS)
    marks = str.maketrans(".,", ",." if (ending, delimiter) == ("csv", ";") else ".,")
    cells = {
        (accident + age * (kind == "financial_year"), age): str(written(amount)).translate(marks)
        if ending == "csv"
        else written(amount)
        for (accident, age), amount in amounts.items()
    }
    if chance.random() < 0.5:
        header, rows = (
            [kind, "development", "paid"],
            [[year(y), a, c] for (y, a), c in cells.items()],
        )
    else:
        ages = sorted({age for _, age in cells})
        header = [kind, *(f"DY{age}" for age in ages)]
        rows = [
            [year(y), *(cells.get((y, a), "") for a in ages)] for y in sorted({y for y, _ in cells})
        ]
    chance.shuffle(rows)
    margin, order = [""] * chance.randint(0, 2), chance.sample(range(len(header)), len(header))
    rows = [margin + [row[i] for i in order] for row in (header, *rows)]
    rows = [["Payments, by year"], []] * chance.randint(0, 1) + rows + [["Source: made up"]]
    if ending == "csv":
        return ending, text_of(rows, delimiter).encode(chance.choice(["utf-8-sig", "utf-16"]))
    return ending, WORKBOOKS[ending](A=rows)


@pytest.mark.parametrize("seed", range(80))
def test_order_orientation_and_format_change_nothing(tmp_path, seed):
    chance = random.Random(seed)
    amounts = made_up(chance)
    ending, content = saved(amounts, chance)
    found = cells_of(paid(tmp_path, content, "cumulative: false", ending))
    assert amounts == {
        (year - age, age): amount
        for year, row in found.items()
        for age, amount in enumerate(row)
        if amount is not None
    }


FILES = {
    "review.yml": DESCRIPTION,
    "basis/insurers.yml": CHAIN_LADDER + FINALISATION + PPCI,
    "basis/premium.yml": "claims: {frequency_years: 2}\nmargin: 10%\n",
    "basis/economic.csv": "years_ahead,discount,inflation\n1,0.02,0.03\n2,0.02,0.03\n",
    "data/exposure.csv": "year,wages,premium\n2023,900000,9000\n2024,1000000,9500\n",
    "data/wage_index.csv": "year,payment_factor\n2022,1.1\n2023,1.05\n2024,1.01\n",
    "data/insurers/held.csv": "accident_year,estimate\nearlier,5\n2024,9\n",
    "data/insurers/claims_reported.csv": CLAIMS,
    "data/insurers/claims_active.csv": ACTIVE,
    "data/insurers/payments_total.csv": PAYMENTS,
}
SLIPS = [
    "",
    "",
    "0",
    "-",
    ",",
    ";",
    "\n",
    '"',
    "%",
    "(",
    "{",
    ":",
    "+",
    "e9",
    "nan",
    "²",
    "total",
    "\t",
    "*",
]


def spoilt(text, chance):
    for _ in range(chance.randint(1, 2)):
        at = chance.randrange(len(text) + 1)
        text = text[:at] + chance.choice(SLIPS) + text[at + chance.choice([0, 1, 1, 4, 12]) :]
    return text


def test_the_review_is_sound_before_it_is_spoilt(tmp_path):
    assert not checked_review(write_review(tmp_path, files=FILES)).warnings


@pytest.mark.parametrize("seed", range(100))
def test_a_spoilt_review_gives_a_finite_result_or_a_clean_error(tmp_path, seed):
    chance = random.Random(seed)
    name = chance.choice(list(FILES))
    folder = write_review(tmp_path, files=FILES | {name: spoilt(FILES[name], chance)})
    try:
        review = checked_review(folder)
    except InputError as error:
        assert all(p.file and p.message and "Error:" not in p.message for p in error.problems)
    else:
        assert math.isfinite(value(review.insured).provision.total)


@pytest.mark.parametrize("ending", WORKBOOKS)
def test_a_damaged_workbook_gives_a_table_or_a_clean_error(tmp_path, ending):
    chance, book, refused = random.Random(1), WORKBOOKS[ending](A=TRIANGLE), 0
    for _ in range(30):
        at = chance.randrange(min(len(book), 2000))
        try:
            paid(tmp_path, book[:at] + chance.randbytes(8) + book[at + 8 :], ending=ending)
        except InputError as error:
            refused += 1
            assert all(problem.file.endswith(ending) for problem in error.problems)
    assert refused
