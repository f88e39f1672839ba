"""Format 1 to format 2: the files change, and the figures and comments do not."""

import re

import pytest

from made import CHAIN_LADDER, DESCRIPTION, PPCI, write_review
from plain import copy_of, edit, example
from scheme_review import InputError, check
from scheme_review.commands.upgrade import upgrade
from scheme_review.loading.load import checked_review
from scheme_review.pricing.forecast import forecast
from scheme_review.valuation.valuation import value


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def headlines(review):
    return [forecast(review).premium, *(value(each).provision.total for each in review.valued)]


def in_format_1(name, tmp_path):
    folder = copy_of(name, tmp_path)
    edit(folder / "review.yml", "format: 2", "format: 1")
    for path in (folder / "basis").glob("*.yml"):
        text = re.sub(r"(?m)^conventions:.*\n(  .*\n)+", "", path.read_text(encoding="utf-8"))
        path.write_text(text, encoding="utf-8")
    return folder


@pytest.mark.parametrize("name", ["wa/2018", "wa/2004", "act/2021"])
def test_a_published_review_in_format_1_has_its_figures_without_naming_a_convention(name, tmp_path):
    stored = checked_review(in_format_1(name, tmp_path))
    assert headlines(stored) == pytest.approx(headlines(example(name)), rel=1e-12)


def test_an_upgrade_keeps_the_figures_and_every_line(tmp_path):
    folder = in_format_1("nt/2018", tmp_path)
    before = contents(folder)
    upgrade(folder)
    assert headlines(checked_review(folder)) == pytest.approx(
        headlines(example("nt/2018")), rel=1e-12
    )
    for path, content in contents(folder).items():
        assert content.startswith(before[path].replace(b"format: 1", b"format: 2").rstrip())


def test_line_ends_are_kept_and_a_second_upgrade_changes_nothing(tmp_path):
    folder = write_review(tmp_path, files={"basis/premium.yml": "{}"})
    (folder / "basis/insurers.yml").write_bytes(
        (CHAIN_LADDER + PPCI).replace("\n", "\r\n").encode()
    )
    upgrade(folder)
    assert b"\n" not in (folder / "basis/insurers.yml").read_bytes().replace(b"\r\n", b"")
    before = contents(folder)
    assert upgrade(folder) == ["This review is already in format 2."]
    assert contents(folder) == before


def test_what_format_2_refuses_is_named_and_nothing_is_changed(tmp_path):
    folder = write_review(tmp_path, CHAIN_LADDER + PPCI + "last_cash_flow_year: 200\n")
    before = contents(folder)
    with pytest.raises(InputError, match="last_cash_flow_year"):
        upgrade(folder)
    assert contents(folder) == before


def test_a_tail_that_format_1_did_not_ask_for_is_written_out(tmp_path):
    basis = "indexing: none\ngroups:\n  total:\n    pce:\n      development: {1+: {average: all}}  # Why.\n      payout: {1+: {average: all}}\n"
    files = {
        "data/insurers/case_estimates.csv": "accident_year,0,1,2\n2022,1500,900,300\n2023,3000,1800,\n2024,4500,,\n",
        "basis/economic.csv": "years_ahead,discount,inflation\n1,0,0\n",
    }
    folder = write_review(
        tmp_path, basis, files, DESCRIPTION + "status: final\nauthors: [The actuary]\n"
    )
    upgrade(folder)
    assert (
        (folder / "basis/insurers.yml")
        .read_text(encoding="utf-8")
        .startswith(f"{basis}      tail: repeat\n")
    )
    assert "repeats for ever" not in str(check(folder))
