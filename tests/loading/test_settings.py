from datetime import date

import pytest

from loading.saved import refusal
from made import DESCRIPTION, small_review
from scheme_review.loading.settings.yaml_text import load_yaml


def test_codes_stay_text():
    assert load_yaml("0111: [0112, 0o17, 12, 1.5]", "a.yml") == {"0111": ["0112", "0o17", 12, 1.5]}


def test_a_comma_between_braces_does_not_cut_a_value_short():
    document = load_yaml("a: {value: 23,616, reason: As adopted, with no rule., b: }", "a.yml")
    assert document["a"] == {"value": "23,616", "reason": "As adopted, with no rule.", "b": None}


def test_anchors_and_merges_work():
    assert load_yaml("a: &x {b: 1}\nc: {<<: *x, d: 2}", "a.yml")["c"] == {"b": 1, "d": 2}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a: 1\nb: 2\na: 3", "line 3: 'a' is also set on line 1"),
        ("3: 1\n'3': 2", "line 2: '3' is also set on line 1"),
        ("a:\n\tb: 1", "line 2: YAML does not allow a tab"),
        ("a: b: c", "line 1: Not valid YAML"),
        ("a: 1\nb: \x07", "line 2: Not valid YAML"),
        ("a: *nowhere", "Not valid YAML"),
        ("a: 1\n---\nb: 2", "Not valid YAML"),
        ("a: !!python/name:os.getcwd", "Tags are not read"),
        ("a: {{ key }}", "Put text that starts with { in quotes"),
        ("a: &a [*a]", "past the limit"),
    ],
)
def test_broken_yaml(text, expected):
    assert expected in refusal(load_yaml, text, "a.yml")


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("2024-06-30", "2024-06-31", "line 4 (valuation_date): '2024-06-31' is not a date"),
        ("2024-06-30", "30/06/2024", "Write it year first"),
        ("format: 1", "format: 3", "Format 3 is newer"),
        ("format: 1", "format: 1\nauthors: Me", "This should be a list"),
        ("name:", "nmae:", "Unknown setting 'nmae'. Did you mean 'name'?"),
        (DESCRIPTION, "- a list", "a block of settings"),
        (DESCRIPTION, "", "Add the setting 'scheme'"),
    ],
)
def test_a_broken_description(tmp_path, old, new, expected):
    assert expected in refusal(small_review, tmp_path, description=DESCRIPTION.replace(old, new))


def test_a_date_is_read_as_one(tmp_path):
    assert small_review(tmp_path).description.valuation_date == date(2024, 6, 30)
