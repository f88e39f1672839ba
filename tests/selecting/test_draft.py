import json

import pytest

from made import CHAIN_LADDER, DESCRIPTION, write_review
from scheme_review import InputError
from scheme_review.selecting.actions import read_action
from scheme_review.selecting.draft import UNSAVED, Draft
from scheme_review.selecting.effects import price, provision
from scheme_review.selecting.screens import screen_of
from scheme_review.selecting.screens.frame import frame
from selecting.new_scheme import do

# Per claim, development 0 has paid 100, 100 and 100; 1 has paid 50 and 80; and 2 has paid 25.
PAYMENTS = "accident_year,0,1,2\n2022,2000,1000,500\n2023,4000,3200,\n2024,6000,,\n"
BASIS = f"""{CHAIN_LADDER}groups:
  total:
    ppci:  # Per claim.
      select:
        0+: {{average: all}}  # For now.
      tail: none
"""
SET = {"portfolio": "insurers", "name": "total.ppci"}
SAVED = 60 * 70 + 100 * 25


def review(folder, basis=BASIS, **files):
    files = {"data/insurers/payments_total.csv": PAYMENTS} | files
    return write_review(folder, basis, files, DESCRIPTION.replace("format: 1", "format: 2"))


@pytest.fixture
def draft(tmp_path):
    return Draft(review(tmp_path))


def basis_of(draft):
    return (draft.folder / "basis/insurers.yml").read_text(encoding="utf-8")


def edit_on_disk(draft, old, new):
    (draft.folder / "basis/insurers.yml").write_text(basis_of(draft).replace(old, new), "utf-8")


def test_the_screen_shows_each_average_and_what_adopting_it_would_do(draft):
    grid = screen_of(draft.review, draft.saved, "set/insurers/total.ppci")["grid"]
    assert [cell.get("text") for cell in grid["body"][1]["cells"]] == ["100", "80", None]
    second = {(row.get("manner"), row["label"]): row["cells"][1] for row in grid["foot"]}
    assert second["weighted", "All years"]["text"] == second[None, "Adopted"]["text"] == "70"
    assert second["simple", "All years"]["text"] == "65"
    latest = read_action(SET | second["weighted", "Latest"]["do"] | {"first": 1, "last": 1})
    assert price(draft.review, latest) == {"text": "+600", "size": pytest.approx(60 * 10)}


@pytest.mark.parametrize(
    ("left_out", "average"),
    [
        ({"setting": "without_cells", "year": 2024, "column": 1}, 50),
        ({"setting": "without_years", "year": 2023}, 80),
        ({"setting": "without_accident_years", "year": 2023}, 50),
    ],
)
def test_a_cell_a_year_or_a_diagonal_is_left_out_and_taken_back(draft, left_out, average):
    do(draft, "leave_out", **SET, **left_out)
    assert provision(draft.review) == pytest.approx(60 * average + 100 * 25)
    with pytest.raises(InputError, match="missing reason"):
        draft.save()
    draft.give_reason(draft.lacking(), "One large claim.")
    draft.save()
    do(draft, "leave_out", **SET, **left_out, back=True)
    draft.save()
    assert basis_of(draft) == BASIS


def test_saving_edits_only_the_lines_concerned(draft):
    do(draft, "values", "Agreed: see #4", **SET, first=1, last=1, texts=["$1,200.5"])
    do(draft, "set", "Wages <b>plus</b>.", path="insurers.groups.total.ppci.superimposed", text="2", unit="rate")  # fmt: skip
    draft.save()
    assert basis_of(draft) == BASIS.replace(
        "0+: {average: all}  # For now.\n      tail: none\n",
        '0: {average: all}  # For now.\n        1: {value: 1200.5, reason: "Agreed: see #4"}\n'
        "        2+: {average: all}\n      tail: none\n"
        "      # Reason for superimposed: Wages <b>plus</b>.\n      superimposed: 2%\n",
    )
    assert sorted(path.name for path in (draft.folder / "basis").iterdir()) == ["insurers.yml"]


def test_a_format_1_file_gains_no_conventions(tmp_path):
    draft = Draft(write_review(tmp_path))
    do(draft, "adopt", **SET, first=1, last=1, average=1)
    draft.save()
    assert "conventions" not in basis_of(draft)
    assert "1: {average: 1}" in basis_of(draft)


def test_changes_have_their_effects_and_any_one_can_be_undone(draft):
    do(draft, "values", **SET, first=1, last=1, texts=["10", "20"])
    do(draft, "adopt", **SET, first=1, last=1, average=1)
    assert [each["effect"] for each in frame(draft)["changes"]] == ["−4.10k", "+4.20k"]
    draft.remove([draft.choices[0].number])
    assert provision(draft.review) == pytest.approx(SAVED + 600)
    assert not draft.lacking()
    draft.undo()
    assert provision(draft.review) == pytest.approx(60 * 80 + 100 * 20)
    draft.redo()
    do(draft, "adopt", **SET, first=1, last=1, average="all")
    assert not draft.steps


@pytest.mark.parametrize(
    ("texts", "words"),
    [(["lots"], "not a number"), (["1", "2", "3"], "past the last"), (["1", ""], "not a number")],
)
def test_a_bad_value_changes_nothing(draft, texts, words):
    with pytest.raises(InputError, match=words):
        do(draft, "values", **SET, first=1, last=1, texts=texts)
    assert not draft.steps


def test_unsaved_work_survives_a_restart(draft):
    do(draft, "values", "Why.", **SET, first=1, last=1, texts=["10"])
    again = Draft(draft.folder)
    assert frame(again)["changes"] == frame(draft)["changes"]
    assert basis_of(draft) == BASIS
    (draft.folder / UNSAVED).write_text(json.dumps([1]), encoding="utf-8")
    with pytest.raises(InputError, match="cannot be read"):
        Draft(draft.folder)


def test_a_file_changed_on_disk_loses_neither_version(draft):
    do(draft, "values", "Ours.", **SET, first=1, last=1, texts=["10"])
    edit_on_disk(draft, "0+: {average: all}", "0+: {value: 7, reason: Theirs.}")
    theirs = basis_of(draft)
    with pytest.raises(InputError, match="changed on disk"):
        draft.save()
    assert basis_of(draft) == theirs
    assert "basis/insurers.yml changed on disk" in draft.notice
    assert frame(draft)["changes"][0]["clash"] == "7.00"
    draft.save()
    assert provision(draft.saved) == pytest.approx(60 * 10 + 100 * 7)


def test_a_broken_file_keeps_the_work_until_it_is_mended(draft):
    do(draft, "leave_out", "Why.", **SET, setting="without_cells", year=2024, column=1)
    edit_on_disk(draft, "select:\n", "selct:\n")
    with pytest.raises(InputError, match="changed on disk"):
        draft.save()
    assert "Did you mean 'select'" in str(frame(draft)["broken"])
    edit_on_disk(draft, "selct:\n        0+: {average: all}", "select:\n        0+: {value: 1, reason: A}")  # fmt: skip
    draft.look_at_disk()
    assert "No average is adopted" in draft.steps[0].fault
    with pytest.raises(InputError, match="no longer apply"):
        draft.save()


def test_selections_give_way_to_a_tail_and_come_back(draft):
    do(draft, "adopt", **SET, first=2, last=2, average=1)
    do(draft, "tail", **SET, tail={"after": "1", "until": "2", "decay": "0.5"})
    assert provision(draft.review) == pytest.approx(60 * 70 + 100 * 35)
    assert draft.lacking()
    do(draft, "set", path="insurers.indexing", text="none")
    do(draft, "tail", **SET, tail="none")
    assert provision(draft.review) == pytest.approx(SAVED)
    assert not draft.lacking()


def test_a_model_is_added_and_weighted_and_an_ultimate_selected(draft):
    group = {"portfolio": "insurers", "group": "total"}
    do(draft, "add_model", **group, model="chain_ladder")
    do(draft, "weights", "Half.", **group, model="chain_ladder", first=1, last=1, texts=["50"])
    # On 2023, the chain ladder expects 7,200 x 500 / 3,000 and the other model 40 x 25.
    assert provision(draft.review) == pytest.approx(SAVED + (1200 - 1000) / 2)
    do(draft, "ultimates", "Known.", **group, first=0, last=0, texts=["10,000"])
    draft.save()
    assert provision(draft.saved) == pytest.approx(4000 + 1100)
    assert "# Reason for 1: Half.\n      1: {ppci: 50%, chain_ladder: 50%}" in basis_of(draft)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (None, "years_ahead,discount,inflation,note\n1,0.1,0.0,Discount: Bonds.\n2,0.0,0.0,\n"),
        (
            "Years ahead;Discount;Inflation\n1;0,0%;0,0%\n",
            "Years ahead;Discount;Inflation;note\n1;10%;0,0%;Discount: Bonds.\n2;0%;0,0%;\n",
        ),
    ],
)
def test_rates_are_saved_in_their_files_own_form(tmp_path, before, after):
    draft = Draft(review(tmp_path, **{"basis/economic.csv": before}))
    do(draft, "rates", "Bonds.", of="discount", first=1, last=1, texts=["10%"])
    draft.save()
    assert (tmp_path / "basis/economic.csv").read_text(encoding="utf-8") == after
    assert provision(draft.saved) == pytest.approx((60 * 70 + 40 * 25) / 1.1**0.5 + 60 * 25 / 1.1)


def test_last_years_amounts_stay_indexed_and_a_typed_one_is_not(tmp_path):
    basis = BASIS.replace("0+: {average: all}", "0-2: {value: 100, reason: A}")
    basis = basis.replace("      tail", "      superimposed: 10%\n      tail")
    last = review(tmp_path / "prior/review", basis, **{
        "data/insurers/payments_total.csv": "accident_year,0,1,2\n2021,1,1,1\n2022,2000,1000,\n2023,4000,,\n",
        "data/insurers/claims_reported.csv": "accident_year,0,1,2\n2021,1,1,0\n2022,10,10,\n2023,20,,\n",
    })  # fmt: skip
    (last / "review.yml").write_text(DESCRIPTION.replace("2024", "2023"), encoding="utf-8")
    draft = Draft(review(tmp_path, basis))

    def row(label):
        foot = screen_of(draft.review, draft.saved, "set/insurers/total.ppci")["grid"]["foot"]
        return [c["text"] for each in foot if each["label"] == label for c in each["cells"]]

    assert row("Last year") == row("Adopted") == ["110"] * 3
    do(draft, "values", **SET, first=1, last=1, texts=["100"])
    assert row("Adopted") == ["110", "100", "110"]
    do(draft, "values", **SET, first=0, last=2, texts=["100"])
    assert row("Adopted") == ["100"] * 3
    do(draft, "last_year", **SET, first=2, last=2)
    assert row("Adopted") == ["100", "100", "110"]


def test_a_setting_that_is_chosen_is_no_longer_inferred(tmp_path):
    inferred = (
        "inferred:\n  groups.total.ppci.select.0+: Fitted.\n  groups.total.ppci.tail: Read.\n"
    )
    draft = Draft(review(tmp_path, BASIS + inferred))
    do(draft, "adopt", **SET, first=1, last=1, average=1)
    draft.save()
    assert basis_of(draft).endswith("inferred:\n  groups.total.ppci.tail: Read.\n")
