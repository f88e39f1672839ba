from datetime import date

import pytest

from loading.saved import refusal
from made import DESCRIPTION, small_review
from scheme_review.loading.settings.file import SettingsFile
from scheme_review.loading.settings.yaml_edits import rewritten, values_in
from scheme_review.loading.settings.yaml_text import load_yaml
from scheme_review.review.classes import ClassesBasis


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
        ("2024-06-30", "01/06/2024", "may be 2024-01-06 or 2024-06-01"),
        ("format: 1", "format: 3", "Format 3 is newer"),
        ("format: 1", "format: 1\nauthors: Me", "This should be a list"),
        ("name:", "nmae:", "Unknown setting 'nmae'. Did you mean 'name'?"),
        (DESCRIPTION, "- a list", "a block of settings"),
        (DESCRIPTION, "", "Add the setting 'scheme'"),
    ],
)
def test_a_broken_description(tmp_path, old, new, expected):
    assert expected in refusal(small_review, tmp_path, description=DESCRIPTION.replace(old, new))


@pytest.mark.parametrize(
    "text",
    ["2024-06-30", "30 June 2024", "30/06/2024", "6/30/2024", "30\xa0Jun 2024", "'2024.6.30'"],
)
def test_a_date_that_can_be_read_one_way(tmp_path, text):
    review = small_review(tmp_path, description=DESCRIPTION.replace("2024-06-30", text))
    assert review.description.valuation_date == date(2024, 6, 30)


def test_settings_as_people_type_them(tmp_path):
    description = DESCRIPTION.replace("format: 1", 'format: "1"') + "status:\xa0DRAFT\xa0\n"
    basis = (
        'groups:\n\xa0\xa0total:\n    chain_ladder: {select: {1: {average: ALL}, 2+: {average: "2"}},'
        " tail: None}\nprovision: {claims_handling: 5.50\xa0%}"
    )
    review = small_review(tmp_path, basis, description=description + "sections: [Liabilities]")
    model = review.insured.basis.groups["total"].chain_ladder
    assert [each.average for each in model.select.values()] == ["all", 2] and model.tail == "none"
    assert (review.description.status, review.description.sections) == ("draft", ("liabilities",))
    assert review.insured.basis.claims_handling == 0.055


def test_an_unquoted_code_is_never_rewritten():
    text = "source: rates\nexempt: [1.10, 1.1, 12E3, 1_0]\npools: {1.10: [2.50, 3], 1.1: [1e5, 4]}\nminimum_rate: 0.010"
    basis = SettingsFile("a.yml", load_yaml(text, "a.yml")).parse(ClassesBasis)
    assert basis.exempt == ("1.10", "1.1", "12E3", "1_0") and basis.minimum_rate == 0.01
    assert basis.pools == {"1.10": ("2.50", "3"), "1.1": ("1e5", "4")}


def test_an_edit_to_a_list_keeps_the_codes_in_it():
    text = "exempt: [1.10, 12E3, 0111]\n"
    codes = values_in(text)["exempt"]
    assert rewritten(text, {"exempt": codes[:2]}) == "exempt: [1.10, 12E3]\n"
