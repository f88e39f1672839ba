"""The claimants' tables and the continuance model, by hand. Each claimant comes five times."""

import shutil

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from plain import exhibits_of, figures_of
from records.small_scheme import aggregated, rows
from scheme_review.analysis.experience import continuance
from scheme_review.analysis.experience.claimants import commonest, compare_insurers, largest_only
from scheme_review.loading.load import checked_review
from scheme_review.records.totals.privacy import pooled, to_blank, without_small_cells

CLAIMS = [
    "a,2022-07-04,2022-07-11,2023-01-01,North,175,1997-07-05",
    "b,2022-07-04,2022-07-12,,North,0101,1997-07-04",
    "c,2022-07-04,2022-07-04,,South,,1957-10-01",
    "d,2024-04-01,2024-04-01,,South,175,",
]
PAYMENTS = [
    # a: weeks 0-12 with an overlap, and a spell that is reversed.
    "a,2022-08-01,weekly,100,2022-07-04,2022-08-31",
    "a,2022-10-05,weekly,60,2022-08-29,2022-10-02",
    "a,2023-01-05,weekly,40,2023-01-02,2023-01-08",
    "a,2023-01-06,weekly,-40,2023-01-02,2023-01-08",
    # b: weeks 0-12, then one day of a much later week. Its common law was a mistake.
    "b,2022-09-30,weekly,100,2022-07-04,2022-10-02",
    "b,2023-04-04,weekly,10,2023-04-03,2023-04-03",
    "b,2024-01-01,common law,60000,,",
    "b,2024-01-02,common law,-60000,,",
    "b,2024-01-02,commutation,60000,,",
    # c: more is recovered than was paid, at the time of turning 65.
    "c,2022-09-30,weekly,100,2022-09-26,2022-09-30",
    "c,2022-11-01,weekly,-150,2022-10-24,2022-10-30",
    "d,2024-06-28,weekly,200,2024-06-01,2024-06-28",
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    def five_of(header, lines):
        return header + "".join(f"\n{n}{line}" for n in range(5) for line in lines)

    return aggregated(
        tmp_path_factory.mktemp("claimants"),
        settings="injury_groups: {Burns: ['171-179'], Head: ['101']}\n",
        claims=five_of(
            "claim_id,accident_date,report_date,finalised_date,insurer,injury,birth_date", CLAIMS
        ),
        payments=five_of(
            "claim_id,payment_date,payment_type,amount,period_start,period_end", PAYMENTS
        ),
    )


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("weeks_off_work", ["2023,14 to 26 weeks,5", "2023,Up to 13 weeks,10"]),
        ("exits", ["2023,Lump sum,5", "2023,Retirement age,5", "2023,Return to work,5"]),
        ("injuries", ["2023,Burns,5", "2023,Head,5", "2023,Other,5", "2024,Burns,5"]),
        (
            "ages",
            ["2023,25 to 34,5", "2023,55 and over,5", "2023,Under 25,5", "2024,Not recorded,5"],
        ),
        ("report_delays", ["2023,8 to 30 days,5", "2023,Within a week,10", "2024,Within a week,5"]),
        ("lump_sums", ["2024,Commutation,5,300000"]),
        ("settlements", ["2024,Commutation only,5,300550"]),
        ("sizes", ["2024,50,001 to 100,000,5,300550"]),
        (
            "continuance",
            ["2023,1,0,15,1500,1", "2023,1,1,5,300,1", "2023,1,3,5,50,1", "2024,4,0,5,1000,1"],
        ),
    ],
)
def test_tables(folder, name, expected):
    assert [",".join(row) for row in rows(folder, f"insurers/claimants/{name}")] == expected


def test_continuance(folder):
    portfolio = checked_review(folder).insured
    active = continuance.active_claims(portfolio)
    rates = continuance.adopted(continuance.continuance_ratios(active))
    assert rates[[1, 2]].tolist() == pytest.approx([5 / 15, 0])
    # Five claims are active. A third go on for one more quarter, at 60 each.
    figures = figures_of(folder, "continuance")
    assert figures["insurers.continuance.outstanding.total"] == pytest.approx(100)


def test_insurers_are_compared_on_the_same_accident_years(folder):
    table = compare_insurers(checked_review(folder).insured)
    north, south, newest = 5 * (160 + 60110), 5 * -50, 5 * 200
    average = (north + south) / 15
    assert table["cost_ratio"].to_dict() == pytest.approx(
        {"North": north / (10 * average), "South": (south + newest) / (5 * average + newest)}
    )
    assert table.loc["North", ["days_to_report", "active_ratio"]].tolist() == [7.5, 0.75]


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.dictionaries(st.sampled_from("abcdef"), st.integers(1, 12), min_size=1))
def test_no_cell_is_small_and_none_can_be_worked_out(counts):
    kept = without_small_cells({(2020, name): [count] for name, count in counts.items()})
    total = sum(counts.values())
    assert all(count >= 5 for _, _, count in kept)
    assert sum(count for _, _, count in kept) == (total if total >= 5 else 0)
    assert all(counts[name] == count for _, name, count in kept if name in counts)


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1, max_size=5))
def test_open_and_closed_claims_are_not_shown_or_left_over_in_small_numbers(counts):
    blank = to_blank(counts)
    shown = [row for number, row in enumerate(counts) if number not in blank]
    left_over = [sum(counts[number][side] for number in blank) for side in (0, 1)] if shown else []
    assert not [n for n in (*left_over, *(n for row in shown for n in row)) if 0 < n < 5]


@settings(derandomize=True, max_examples=100, deadline=None)
@given(
    st.dictionaries(st.tuples(st.integers(0, 7), st.integers(0, 3)), st.integers(1, 9), min_size=1)
)
def test_continuance_is_pooled_to_five_claims_and_keeps_its_totals(active):
    pools = list(pooled({cell: (count, 100 * count) for cell, count in active.items()}, 11))
    for pool in pools:
        spanned = [(pool.last - n, pool.development) for n in range(pool.quarters)]
        assert pool.paid / 100 == pool.active == sum(active.get(cell, 0) for cell in spanned) >= 5
    for development in range(4):
        counts = [count for cell, count in active.items() if cell[1] == development]
        if sum(counts) >= 5 and len(counts) > 1:
            assert sum(p.active for p in pools if p.development == development) == sum(counts)


def test_pooled_quarters_are_spread_evenly(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "review")
    cells = "accident_year,quarter,development_quarter,active,paid,quarters\n2024,1,0,6,60,3\n"
    (copy / "data/insurers/claimants/continuance.csv").write_text(cells, encoding="utf-8")
    active = continuance.active_claims(checked_review(copy).insured)
    assert active.cells[0].tolist() == [0, 0, 2, 2, 2, 0, 0, 0]


def test_a_year_that_is_all_combined_does_not_lower_a_share(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "review")
    cells = "2022,Combined,100\n2023,Up to 13 weeks,90\n2023,14 to 26 weeks,10\n"
    path = copy / "data/insurers/claimants/weeks_off_work.csv"
    path.write_text("accident_year,category,claims\n" + cells, encoding="utf-8")
    chart = next(e for e in exhibits_of(copy, "claimants") if e["kind"] == "chart")
    assert chart["title"].endswith("up to 13 weeks, for 90% of claimants in the years that show it")
    assert any(note.startswith("Combined holds") for note in chart["notes"])


def test_no_category_is_called_the_commonest_if_a_hidden_one_may_be():
    counts = pd.DataFrame({"a": [10, 20], "b": [24, None], "Combined": [None, 6]})
    assert commonest(counts) == ("a", 30 / 60, True)
    assert commonest(counts.assign(Combined=[None, 7])) is None  # b may have 24 + 7.
    assert commonest(counts[["Combined"]]) is None
    assert commonest(pd.DataFrame()) is None


def test_the_combined_cell_is_not_put_among_all_others():
    counts = pd.DataFrame([[9, 8, 7, 6, 5, 5, 11]], columns=[*"abcdef", "Combined"])
    expected = {"a": 9, "b": 8, "c": 7, "d": 6, "All others": 10, "Combined": 11}
    assert largest_only(counts).iloc[0].to_dict() == expected


def test_an_insurer_that_is_partly_hidden_has_no_share(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "review")
    cells = "2023,North,20,1\n2023,South,10,1\n2024,North,12,1\n2024,Combined,8,1\n"
    path = copy / "data/insurers/claimants/insurers.csv"
    path.write_text("accident_year,category,claims,paid\n" + cells, encoding="utf-8")
    shares = compare_insurers(checked_review(copy).insured)["share"]
    assert shares.dropna().to_dict() == {"North": 32 / 50, "Combined": 8 / 50}
