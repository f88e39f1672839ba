"""Mistakes in the class files are refused or warned of, with the file and the fix."""

import sys

import pytest

from scheme_review.loading.load import checked_review
from scheme_review.review.problems import InputError

OWN = "source: experience\n"
HEAD = "code,year,wages,cost\n"
ONE_YEAR = HEAD + "0111,2024,100,5\n0211,2024,100,9\n"
TWO_YEARS = ONE_YEAR + "0111,2023,100,5\n0211,2023,100,9\n"


def classes(column, *values):
    rows = zip(("0111", "0112", "0211"), values, strict=True)
    return {"classes": f"code,{column}\n" + "".join(f"{code},{value}\n" for code, value in rows)}


def experience(text):
    return {"class_experience": text}


REFUSED = [
    (OWN, {"classes": None}, "data/classes.csv", "Add this file"),
    (OWN, experience(None), "class_experience.csv", "Add this file"),
    ("source: rates", {}, "data/classes.csv", "Add the column 'uncapped_rate'"),
    (
        "source: rates",
        classes("uncapped_rate,name", "0.01,a", ",b", "0.02,c"),
        "classes.csv",
        "0112",
    ),
    ("source: rates", classes("uncapped_rate", 1.5, 2, 3), "classes.csv", "150%"),
    ("source: relativities", classes("relativity", 214, 90, 100), "classes.csv", "2.14"),
    ("source: relativities", classes("relativity", 0, 0, 0), "classes.yml", "nil relativity"),
    ("source: relativities", classes("relativity", 1, -1, 1), "classes.csv", "0112 is negative"),
    (OWN, classes("not_rated", "Fee", "Fee", "Fee"), "class_experience.csv", "No rated class"),
    (OWN, classes("credibility", 40, 1, 1), "classes.csv", "above 100%"),
    (OWN, {"class_wages": "code,wages\n111,5\n0112,5\n"}, "class_wages.csv", "Leading zeros"),
    (OWN, {"class_large_claims": "code,year,amount\n0119,2024,5\n"}, "large_claims.csv", "0119"),
    (OWN, {"divisions": "division,name\nA,Farms\n"}, "divisions.csv", "Add a row for B"),
    (OWN, experience(HEAD + "0111,2022,9,1\n0111,2023,9,1\n"), "experience.csv", "cost for 2024"),
    (OWN, experience(HEAD + "0111,2023,9,0\n0111,2024,9,0\n"), "experience.csv", "both wages"),
    (OWN, experience(HEAD + "0111,2025,9,1\n"), "experience.csv", "No rated class"),
    (OWN, experience(ONE_YEAR), "classes.yml", "self_rating: wages"),
    (OWN + "credibility: buhlmann_straub", experience(ONE_YEAR), "classes.yml", "two years"),
    ("source: glm", experience(TWO_YEARS), "experience.csv", "need claims"),
    (OWN, {"average": None}, "classes.yml", "Add average_rate"),
    (OWN + "weights: {0+: 0}", {}, "classes.yml", "any weight"),
    (OWN + "exempt: [111]", {}, "classes.yml", "Leading zeros"),
    (OWN + 'exempt: ["0121"]', {}, "classes.yml", "Did you mean"),
    (OWN + 'pools: {a: ["0111", "0112"], b: ["0111", "0211"]}', {}, "classes.yml", "only once"),
    (OWN + "levels: {group: 4}", {}, "classes.yml", "whole code"),
    (OWN + "minimum_rate: 3%\nmaximum_rate: 2%", {}, "classes.yml", "above maximum_rate"),
    (OWN + "large_claims: {maximum: 9, weekly_earnings: 9}", {}, "classes.yml", "2023, 2024"),
    (OWN + "self_rating: {weekly_earnings: [900]}", {}, "classes.yml", "workers"),
]

WARNED = [
    (OWN, {"class_wages": "code,wages\n0111,5\n0211,5\n"}, "No row for 0112"),
    (OWN + "movement_cap: 50%", classes("prior_rate,name", "0.03,a", ",b", "0.02,c"), "for 0112"),
    (OWN + "movement_cap: 50%", {"prior": "key,value\nclasses.rate.111,0.02\n"}, "for 0111"),
    (OWN, experience(TWO_YEARS + "0112,2024,0,7\n"), "no wages"),
    (OWN, experience(TWO_YEARS + "0112,2024,50,-7\n"), "negative cost"),
    (OWN + "large_claims: {maximum: 50}", {}, "none is capped"),
    (
        OWN + "large_claims: {maximum: 50}",
        {"class_large_claims": "code,year,amount\n0111,2024,70\n"},
        "0111 in 2024",
    ),
    (OWN + "penalties: {size: 5}", {}, "no effect"),
    ("source: relativities", classes("relativity", 0, 1, 1), "0111 is nil"),
]


@pytest.mark.parametrize(("basis", "files", "file", "words"), REFUSED)
def test_refusal(scheme, basis, files, file, words):
    with pytest.raises(InputError) as refusal:
        checked_review(scheme(basis, **files))
    assert any(p.file.endswith(file) and words in p.message for p in refusal.value.problems)


@pytest.mark.parametrize(("basis", "files", "words"), WARNED)
def test_warning(scheme, basis, files, words):
    assert any(words in p.message for p in checked_review(scheme(basis, **files)).warnings)


def test_sound_files_draw_no_warning(scheme):
    assert checked_review(scheme(OWN + "movement_cap: 25%")).warnings == ()


def test_the_glms_say_what_to_install(scheme, monkeypatch):
    monkeypatch.setitem(sys.modules, "glum", None)
    with pytest.raises(InputError, match=r"line 1 \(source\).*pip install glum"):
        checked_review(scheme("source: glm"))


def test_faults_in_several_files_are_listed_together(scheme):
    folder = scheme(OWN + 'exempt: ["9"]', class_wages="code,wages\n0111,-5\n7,9\n")
    with pytest.raises(InputError) as refusal:
        checked_review(folder)
    assert {problem.file for problem in refusal.value.problems} == {
        "basis/classes.yml",
        "data/class_wages.csv",
    }


def test_a_missing_year_of_experience_is_listed_with_faults_elsewhere(scheme):
    stale = HEAD + "0111,2022,9,1\n0111,2023,9,1\n"
    folder = scheme(OWN, class_experience=stale, exposure="year,wages\n2023,9\n")
    with pytest.raises(InputError) as caught:
        checked_review(folder)
    problems = {problem.file: problem.message for problem in caught.value.problems}
    assert set(problems) == {"data/exposure.csv", "data/class_experience.csv"}
    assert all("for 2024" in message for message in problems.values())
