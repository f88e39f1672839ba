"""Placeholders and carried-over commentary."""

from datetime import date

import pytest

from made import write_review
from plain import edit, example
from scheme_review.loading.checks.sign_off import carried_over, placeholders, unfinished
from scheme_review.loading.load import checked_review
from scheme_review.locations import examples
from scheme_review.yearly.init import init_review

SET_TO_NIL = {
    ("review.yml", "scheme"): ("Unnamed scheme", "Test scheme"),
    ("review.yml", "authors"): ("authors: []", "authors: [The actuary]"),
    ("basis/insurers.yml", "groups.total.ppci.tail"): ("tail: ", "tail: none"),
    ("basis/insurers.yml", "indexing"): ("indexing: ", "indexing: none"),
    ("basis/insurers.yml", "provision.claims_handling"): ("handling: ", "handling: 0%"),
    ("basis/insurers.yml", "provision.risk_margin"): ("risk_margin: ", "risk_margin: none"),
    ("basis/economic.csv", ""): ("inflation\n", "inflation\n1,0,0\n"),
    ("basis/premium.yml", "expenses"): ("\nexpenses: ", "\nexpenses: {}"),
    ("basis/premium.yml", "margin"): ("\nmargin: ", "\nmargin: 0%"),
}


@pytest.fixture
def new(tmp_path):
    files = {
        "review.yml": None,
        "basis/insurers.yml": None,
        "data/exposure.csv": "year,wages\n2024,1000000\n",
    }
    init_review(write_review(tmp_path, files=files), date(2024, 6, 30))
    return tmp_path


@pytest.mark.parametrize("name", examples())
def test_the_examples_have_no_placeholder(name):
    assert placeholders(example(name)) == []


def test_each_placeholder_is_listed_until_it_is_set_even_to_nil(new):
    left = list(SET_TO_NIL)
    for (file, place), (old, nil) in SET_TO_NIL.items():
        assert [(each.file, each.place) for each in placeholders(checked_review(new))] == left
        edit(new / file, old, nil)
        left.remove((file, place))
    assert unfinished(checked_review(new), new) == []


def test_a_refusal_gives_each_placeholders_line(new):
    lined = [each for each in unfinished(checked_review(new), new) if each.place]
    assert len(lined) == len(SET_TO_NIL) - 1
    for problem in lined:
        lines = (new / problem.file).read_text(encoding="utf-8").splitlines()
        assert "PLACEHOLDER" in lines[int(problem.place.split()[1]) - 1]


def test_commentary_is_flagged_until_it_is_edited_or_confirmed(tmp_path):
    last = {
        "experience": "Claims rose.\n",
        "liabilities": "It fell.",
        "data": "Sound.",
        "introduction": "<!-- Hint -->",
    }
    now = last | {
        "experience": "Claims\r\nrose.",
        "liabilities": "It rose.",
        "data": "<!-- Confirmed -->\nSound.",
    }
    write_review(
        tmp_path / "prior/review", files={f"commentary/{n}.md": text for n, text in last.items()}
    )
    write_review(tmp_path, files={f"commentary/{n}.md": text for n, text in now.items()})
    review = checked_review(tmp_path)
    assert carried_over(review) == {"experience"}
    assert unfinished(review, tmp_path)[-1].file == "commentary/experience.md"
