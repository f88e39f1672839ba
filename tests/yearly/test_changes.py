"""This year's basis and data beside last year's."""

import json

import pandas as pd
import pytest

from made import CHAIN_LADDER, DESCRIPTION, PAYMENTS, write_review
from plain import exhibits_of

NEXT_YEAR = {
    "review.yml": DESCRIPTION.replace("2024", "2025"),
    "data/insurers/claims_reported.csv": "accident_year,0,1,2,3\n2022,10,10,0,0\n2023,20,20,0,\n2024,30,30,,\n2025,40,,,\n",
    "data/insurers/payments_total.csv": "accident_year,0,1,2,3\n2022,2000,1000,500,0\n2023,4000,2000,1000,\n2024,6000,3600,,\n2025,8000,,,\n",
}


def basis(select="0+: {average: all}", more=""):
    return f"{CHAIN_LADDER}groups: {{total: {{ppci: {{select: {{{select}}}}}}}}}\n{more}"


def shown(folder, last=None, now=None, last_files=None, files=None):
    write_review(folder / "prior/review", last or basis(), last_files)
    return exhibits_of(
        write_review(folder, now or last or basis(), NEXT_YEAR | (files or {})), "changes"
    )


def rows(exhibits, title, working=False):
    tables = [e for e in exhibits if title in e.get("title", "") and e["working"] == working]
    return [
        [row["label"], *(cell["text"] for cell in row["cells"])]
        for t in tables
        for row in t["rows"]
    ]


def test_with_nothing_changed_the_section_says_so(tmp_path):
    words = json.dumps(shown(tmp_path))
    for sentence in (
        "basis is the same",
        "No judgement has been carried",
        "No past data has been restated",
    ):
        assert sentence in words


def test_changed_assumptions_are_listed_by_what_they_mean(tmp_path):
    last = basis(
        "0: {value: 100, reason: Old.}, 1+: {average: all}", "provision: {claims_handling: 5%}"
    )
    now = basis(
        "0: {value: 100, reason: Reworded.}, 1: {average: all}, 2+: {average: 3}",
        "provision: {claims_handling: 0.06, risk_margin: {coefficient_of_variation: 20%}}",
    )
    exhibits = shown(
        tmp_path,
        last,
        now,
        files={"basis/economic.csv": "years_ahead,discount,inflation\n1,0.04,0\n"},
    )
    assert rows(exhibits, "Changes in the basis") == [
        ["Discount rates", "0.00% a year", "4.00% a year"],
        [
            "Insurers: all payments, PPCI, development 2+",
            "All-year weighted average",
            "3-year weighted average",
        ],
        ["Insurers: provision, claims handling", "5%", "6%"],
        ["Insurers: provision, risk margin", "not set", "coefficient of variation 20%"],
    ]


def test_a_judgement_carried_over_stands_beside_this_years_experience(tmp_path):
    select = "0: {value: %s, reason: Why.}, 1: {value: 40, reason: Why.}, 2+: {average: all}"
    older = "older_years: {amount: 5000, reason: Given.}"
    exhibits = shown(tmp_path, basis(select % 90, older), basis(select % 95, older))
    # Development 1 paid 3,600 on 60 claims this year, and 6,600 on 120 in all years.
    assert rows(exhibits, "Amounts per claim") == [
        ["All payments, PPCI, development 1", "40", "60", "55", "+50.0%"]
    ]
    assert rows(exhibits, "Other judgements") == [
        ["Insurers: older years", "amount 5,000", "Given."]
    ]


def test_restated_cells_are_named_and_the_new_year_is_not(tmp_path):
    last = {
        "data/insurers/payments_total.csv": PAYMENTS.replace("4000,2000", "4000,2150"),
        "data/exposure.csv": "year,wages\n2023,900\n2024,1000\n",
        "data/wage_index.csv": "year,payment_factor\n2022,1\n2023,1\n2024,1\n",
    }
    files = {
        "data/exposure.csv": "year,wages\n2023,900\n2024,1040\n2025,1100\n",
        "data/wage_index.csv": "year,payment_factor\n2022,1.1\n2023,1.1\n2024,1.1\n2025,1\n",
    }
    assert rows(shown(tmp_path, last_files=last, files=files), "Restated cells") == [
        ["Exposure", "2024", "Wages", "1,000", "1,040", "40"],
        [
            "Payments",
            "2024",
            "Accident year 2023, development 1",
            "2,150",
            "2,000",
            "−150",
        ],
    ]


def test_an_accident_year_that_is_dropped_is_not_restated(tmp_path):
    files = {
        "data/insurers/claims_reported.csv": "accident_year,0,1,2\n2023,20,20,0\n2024,30,30,\n2025,40,,\n",
        "data/insurers/payments_total.csv": "accident_year,0,1,2\n2023,4000,2000,1000\n2024,6000,3600,\n2025,8000,,\n",
    }
    assert rows(shown(tmp_path, files=files), "Restated cells") == []


def test_restated_class_wages_are_named_and_developing_cost_is_not(tmp_path):
    classes = {"data/classes.csv": "code,name\n0110,Farms\n0220,Mines\n"}
    head, file = "code,year,wages,cost\n", "data/class_experience.csv"
    last = {file: head + "0110,2024,500,10\n0220,2024,700,20\n"}
    now = {file: head + "0220,2024,730,25\n0110,2024,500,14\n0110,2025,520,6\n0220,2025,750,9\n"}
    exhibits = shown(tmp_path, last_files=classes | last, files=classes | now)
    assert rows(exhibits, "Restated cells") == [
        ["Class experience", "2024", "Class 0220, wages", "700", "730", "30"]
    ]


def test_a_wholesale_restatement_is_summarised_and_the_workings_have_every_cell(tmp_path):
    def files(year, scale):
        table = pd.DataFrame(
            {
                y: {d: scale * 1000 / (d + 1) for d in range(year - y + 1)}
                for y in range(1975, year + 1)
            }
        )
        text = table.T.rename_axis("accident_year").to_csv()
        return dict.fromkeys(
            ["data/insurers/payments_total.csv", "data/insurers/claims_reported.csv"], text
        )

    exhibits = shown(tmp_path, last_files=files(2024, 1), files=files(2025, 2))
    assert len(rows(exhibits, "Restated cells", working=True)) == 2 * (50 * 51 // 2)
    assert len(rows(exhibits, "largest restated")) == 15
    assert [row[1] for row in rows(exhibits, "by table")] == ["1,275", "1,275"]


def test_adopted_values_move_as_the_average_takes_in_the_new_year(tmp_path):
    table = next(e for e in shown(tmp_path) if "values adopted" in e.get("title", ""))
    assert [cell["value"] for cell in table["rows"][-1]["cells"]] == pytest.approx(
        [0, 55 / 50 - 1, 0]
    )


@pytest.mark.parametrize(("now", "changes"), [("1,0.03,0\n2,0.04,0", 0), ("1,0.03,0\n2,0.05,0", 1)])
def test_a_curve_that_only_rolled_forward_is_no_change(tmp_path, now, changes):
    last, this = (
        {"basis/economic.csv": f"years_ahead,discount,inflation\n{rates}\n"}
        for rates in ("1,0.02,0\n2,0.03,0\n3,0.04,0", now)
    )
    exhibits = shown(tmp_path, last_files=last, files=this)
    assert len(rows(exhibits, "Changes in the basis")) == changes
