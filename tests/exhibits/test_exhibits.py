import math

import pandas as pd
import pytest

from scheme_review.exhibits import tables
from scheme_review.exhibits.html import notebook_html
from scheme_review.exhibits.tables import Column
from scheme_review.findings.words import against, moved
from scheme_review.review.formats import choose, money

AMOUNTS = pd.Series({"earlier": 1e6, 2024: 2.5e6})


def table_of(*columns, title="Title"):
    return tables.by_column(title, columns, "$", "Year", True, {})


def test_totals_are_added_and_recorded_for_money_but_not_for_ratios():
    table = table_of(
        Column("Paid", AMOUNTS, key="p.paid"),
        Column("Share", AMOUNTS / 3.5e6, "percent", "p.share"),
    )
    assert [cell["text"] for cell in table["rows"][-1]["cells"]] == ["3,500", ""]
    assert table["columns"][0]["unit"] == "$000"
    assert table["figures"]["p.paid.total"]["value"] == 3.5e6
    assert "p.share.total" not in table["figures"]


def test_formulas_follow_the_letters_when_an_empty_column_drops_out():
    table = table_of(
        Column("A", AMOUNTS),
        Column("B", AMOUNTS * math.nan),
        Column("C", AMOUNTS),
        Column("D", AMOUNTS * 2, note="= {0} + {2}."),
    )
    assert table["notes"] == ["(c) = (a) + (b)."]


def test_braces_in_a_users_reason_stay_text():
    reason = "See {note} and {0.__class__} or }{."
    assert table_of(Column("A", AMOUNTS, key="a", note=reason))["notes"] == [f"A {reason}"]


def test_markup_stays_text_in_the_notebook():
    html = notebook_html(table_of(Column("<script>", AMOUNTS), title="<b>x"))
    assert "<script>" not in html and "&lt;b&gt;x" in html


@pytest.mark.parametrize(
    ("new", "old", "move", "gap"),
    [
        (110, 100, "rose by 10.0%", "10.0% above"),
        (-110, -100, "fell by 10.0%", "10.0% below"),
        (100.001, 100, "did not change", "level with"),
        (0, 0, "did not change", "level with"),
        (5, 0, "rose from nil", "above"),
    ],
)
def test_direction_words_are_true(new, old, move, gap):
    assert (moved(new, old), against(new, old)) == (move, gap)


def test_a_figure_that_rounds_to_nil_has_no_sign():
    assert (money(-0.2, "$"), choose("percent", [])(-1e-6)) == ("$0", "0.0%")
