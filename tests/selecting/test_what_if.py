import json

import pytest
from click.testing import CliRunner

import scheme_review
from made import CHAIN_LADDER, write_review
from scheme_review.commands.cli import commands
from scheme_review.commands.what_if import read_changes, tried
from scheme_review.loading.contents import file_hashes, review_files
from scheme_review.selecting import trials

SELECT, TOTAL = "insurers.groups.total.ppci.select", "insurers.outstanding.current.total"
# 60 claims have yet to be paid 50 and 25 each, and 40 claims 25 each.
SAVED = 60 * 75 + 40 * 25


@pytest.fixture
def folder(tmp_path):
    return write_review(tmp_path / "review")


@pytest.mark.parametrize(
    ("setting", "total"),
    [
        ("1={value: 80}", 60 * 105 + 40 * 25),
        ("1=80", 60 * 105 + 40 * 25),
        ("1.value=80", 60 * 105 + 40 * 25),
        ("1-2=[10, 20]", 60 * 30 + 40 * 20),
        ("1+={value:0}", 0),
        ("1={average: 1, uplift: 10%}", 60 * 80 + 40 * 25),
    ],
)
def test_a_trial_splits_its_span_and_needs_no_reason(folder, setting, total):
    hashes = file_hashes(folder, review_files(folder))
    run = CliRunner().invoke(
        commands, ["what-if", str(folder), "--set", f"{SELECT}.{setting}", "--json"]
    )
    found = json.loads(run.stdout)
    assert list(found) == ["before", "after"]
    assert (found["before"][TOTAL], found["after"][TOTAL]) == pytest.approx((SAVED, total))
    assert file_hashes(folder, review_files(folder)) == hashes


def test_later_settings_go_on_top_of_earlier_ones(folder):
    settings = [f"{SELECT}.1=1", f"{SELECT}.1-2=[2, 3]", f"{SELECT}.1=4"]
    assert tried(folder, read_changes(settings)).after[TOTAL] == pytest.approx(60 * 7 + 40 * 3)


def test_forward_rates_can_be_tried(folder):
    found = scheme_review.what_if(folder, {"economic.discount.1": "10%"})
    assert found.after["insurers.outstanding.discounted.total"] == pytest.approx(
        (60 * 50 + 40 * 25) / 1.1**0.5 + 60 * 25 / 1.1
    )
    assert "−" in str(found)


def test_a_value_typed_now_is_in_this_years_money(tmp_path):
    basis = "groups: {total: {ppci: {superimposed: 10%, select: {0+: {value: 1, money_of: 2023, reason: Old.}}}}}"
    folder = write_review(tmp_path, CHAIN_LADDER + basis)
    ratio = scheme_review.what_if(folder, {f"{SELECT}.0+.value": 2})
    assert ratio.after[TOTAL] / ratio.before[TOTAL] == pytest.approx(2 / 1.1)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("insurer.indexing=none", "Did you mean 'insurers'"),
        ("insurers.groups.total.ppci.selct.1=5", "Did you mean 'select'"),
        (f"{SELECT}.x=5", "not a development period"),
        (f"{SELECT}.1={{average", "Not valid YAML"),
        (f"{SELECT}.1=lots", "valid number"),
        (f"{SELECT}.1", "PATH=VALUE"),
        ("insurers.nothing=null", "no such setting"),
        ("economic.discount=4", "write 4%"),
        ("economic.interest=4%", "Name discount or inflation"),
    ],
)
def test_a_bad_path_or_value_is_bad_input(folder, setting, words):
    with pytest.raises(scheme_review.InputError, match=words):
        tried(folder, read_changes([setting]))


def test_the_folder_is_read_again_only_when_it_changes(folder, monkeypatch):
    reads, read = [], trials.checked_review
    monkeypatch.setattr(trials, "checked_review", lambda path: reads.append(path) or read(path))
    for _ in range(2):
        assert scheme_review.what_if(folder, {}).before[TOTAL] == pytest.approx(SAVED)
    assert len(reads) == 1
    payments = folder / "data/insurers/payments_total.csv"
    payments.write_bytes(payments.read_bytes().replace(b",500", b",600"))
    assert scheme_review.what_if(folder, {}).before[TOTAL] == pytest.approx(SAVED + 100 * 5)


@pytest.mark.parametrize("name", ["nt/2018", "wa/2018", "wa/2004", "act/2021"])
def test_the_figures_are_those_of_a_build(built, name):
    results = json.loads((built(name) / "results.json").read_bytes())["figures"]
    before = scheme_review.what_if(name, {}).before
    assert any(key.startswith("premium.forecast.") for key in before)
    assert before == pytest.approx({key: results[key] for key in before}, rel=1e-11)


def test_a_review_with_no_wages_has_no_rate():
    before = scheme_review.what_if("wa/2004", {}).before
    assert before == {"premium.forecast.loss_ratio": pytest.approx(0.807, abs=0.0013)}
