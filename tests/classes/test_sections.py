"""The two class sections, on the examples and on made-up schemes."""

import re
from functools import cache

import pandas as pd
import pytest
from pytest import approx

from plain import copy_of, edit, example, exhibits_of, figures_of
from scheme_review.loading.load import checked_review
from scheme_review.pricing.classes.rates import class_rates
from scheme_review.pricing.forecast import forecast

SECTIONS = "class_rates", "class_schedule"


@cache
def shown(name):
    return exhibits_of(name, *SECTIONS)


def figures_in(exhibits):
    return {key: figure["value"] for e in exhibits for key, figure in e["figures"].items()}


def schedule(exhibits):
    (table,) = (e for e in exhibits if e.get("file") == "class_rates.csv")
    cells = {row["label"]: [cell["text"] for cell in row["cells"]] for row in table["rows"]}
    return pd.DataFrame(cells, [column["label"] for column in table["columns"]]).T


@pytest.mark.parametrize(("name", "rows"), [("wa/2018", 516), ("act/2021", 275)])
def test_every_published_class_figure_is_matched(name, rows):
    published = example(name).tables["published"].filter(regex=r"^classes\.", axis=0)
    ours = pd.Series(figures_in(shown(name))).reindex(published.index)
    assert ((ours - published["expected"]).abs() <= published["tolerance"]).sum() == rows
    assert len(published) == rows


def test_the_steps_match_other_printed_figures():
    """From the WA report's key findings and its tables 2.2, 5.2 and C2.1."""
    figures = figures_in(shown("wa/2018"))
    printed = {
        "capped.movement": (62, 0),
        "self_rating.claims": (742, 0.5),
        "self_rating.average_wage": (88_403, 44),
        "large_claim_cap.minimum.2013": (402_000, 500),
        "large_claim_cap.maximum.2017": (6_331_000, 500),
        "development.2018": (1.460, 0.0005),
        "count.subdivision": (86, 0),
        "count.group": (214, 0),
        "credibility.full": (46, 0),
        "division_rate.B": (0.0141, 0.0001),
    }
    for key, (value, tolerance) in printed.items():
        assert figures[f"classes.{key}"] == approx(value, abs=tolerance), key


def test_the_schedule_lists_every_class_with_its_zeros_and_rates_only_some():
    table = schedule(shown("wa/2018"))
    assert (len(table), table.index[0], (table["Rate"] != "").sum()) == (517, "01110", 513)
    assert table.loc["72121", "Remark"] == "Host's rate"
    assert table["Remark"].str.endswith("capped").sum() == 62


def test_inferred_wages_are_labelled_wherever_shown():
    for name, label in (("wa/2018", "Inferred wages"), ("act/2021", "Wages")):
        heads = [column["label"] for e in shown(name) for column in e.get("columns", ())]
        assert {head for head in heads if head in ("Wages", "Inferred wages")} == {label}


def test_the_rates_follow_a_change_in_the_premium_basis(tmp_path):
    folder = copy_of("wa/2018", tmp_path)
    edit(folder / "basis/premium.yml", "margin: 11%", "margin: 15%")
    review = checked_review(folder)
    wages = review.tables["data/class_wages"]["wages"]
    raised = (class_rates(review).final.rates * wages).sum()
    assert raised / wages.sum() == approx(forecast(review).rate)
    assert forecast(review).rate > 0.017


def test_this_years_results_are_next_years_base(scheme, simulated):
    tables, _ = simulated
    first = figures_of(scheme("source: experience", **tables), "class_rates")
    prior = pd.Series(first).rename_axis("key").rename("value").reset_index()
    basis = "source: experience\nmovement_cap: 10%\nrelativity_cap: 10%"
    second = figures_of(scheme(basis, "2.16%", prior, **tables), "class_rates")
    assert second["classes.movement.capped.increase.to_10"] == 120
    assert second["classes.movement.level_capped.unchanged"] == 120
    assert second["classes.division_change.A"] == approx(0.08)
    assert second["classes.capped.movement"] == second["classes.step.raised.selected"] == 0


def test_suggested_against_achieved_by_hand(scheme):
    # Charged 3% and 1% about an average of 1.5%. Suggested 3 to 2, about an average of 2.25.
    rows = "code,year,wages,cost,premium\n0111,2024,100,1,3\n0211,2024,300,1,3\n"
    classes = "code,division,relativity\n0111,A,1.5\n0211,B,1\n"
    folder = scheme("source: relativities", None, classes=classes, class_experience=rows)
    figures = figures_of(folder, *SECTIONS)
    assert figures["classes.average_rate"] == approx(0.015)
    for key, row in (("division_relativity", "A"), ("class_relativity", "0111")):
        found = [figures[f"classes.{key}.{of}.{row}"] for of in ("suggested", "achieved", "gap")]
        assert found == approx([4 / 3, 2, 0.5])


HEAD = "code,year,wages,cost,claims\n"
AWKWARD = {
    "one class": (
        "source: experience",
        {"classes": "code\n1\n", "class_experience": HEAD + "1,2023,9,1,1\n1,2024,9,2,1\n"},
    ),
    "one year": ("source: experience", {"class_experience": HEAD + "0111,2024,9,1,1\n"}),
    "no variation": (
        "source: experience",
        {"class_experience": HEAD + "0111,2023,9,1,1\n0111,2024,9,1,1\n0211,2024,9,1,1\n"},
    ),
    "a blank division": (
        "source: experience",
        {"classes": "code,division\n0111,A\n0112,\n0211,\n"},
    ),
    "every limit": (
        "source: experience\nlevels: {group: 2}\nlarge_claims: {maximum: 90}\nmovement_cap: 0%\n"
        "minimum_rate: 1%\nmaximum_rate: 3%\nself_rating: {claims: 50}",
        {
            "classes": "code,prior_rate\n0111,0.02\n0112,0.02\n0211,0.02\n",
            "class_large_claims": "code,year,amount\n0111,2023,180\n",
        },
    ),
    "old experience beside supplied rates": (
        "source: rates",
        {"classes": "code,uncapped_rate\n1,0.01\n", "class_experience": HEAD + "1,2010,9,1,1\n"},
    ),
    "glm": ("source: glm", {}),
}


@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_schemes_raise_the_target_and_read_cleanly(scheme, case):
    if case == "glm":
        pytest.importorskip("glum")
    basis, tables = AWKWARD[case]
    exhibits = exhibits_of(scheme(basis, **tables), *SECTIONS)
    figures = figures_in(exhibits)
    assert figures["classes.premium"] == approx(0.02 * figures["classes.wages"])
    words = [e.get(part) or "" for e in exhibits for part in ("text", "title", "items", "notes")]
    assert not re.search(r"\b(nan|None|False|inf|unknown\.? of)\b", str(words))
    assert (schedule(exhibits)["Rate"] != "").all()


def test_a_class_at_the_ceiling_is_not_counted_as_held_by_the_movement_cap(scheme):
    # 0111 is held at the ceiling. Capping 0112's rise then pushes it against the ceiling again.
    classes = "code,uncapped_rate,prior_rate\n0111,0.09,0.05\n0112,0.04,0.02\n0211,0.01,0.017\n"
    basis = "source: rates\nmaximum_rate: 5%\nmovement_cap: 10%"
    figures = figures_of(scheme(basis, classes=classes), "class_rates")
    held = {key.split(".")[-1]: n for key, n in figures.items() if ".lowered." in key}
    assert held == {"bounds": 1, "movement": 1}


def test_an_introduction_promises_only_the_sections_chosen(tmp_path):
    folder = copy_of("wa/2018", tmp_path)
    edit(folder / "review.yml", "format: 2", "format: 2\nsections: [summary, introduction]")
    assert "It estimates the premium for the coming year." in str(
        exhibits_of(folder, "introduction")
    )
