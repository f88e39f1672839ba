"""Random changes, saved and built, give the figures that were shown.

Set SCHEME_REVIEW_ROUNDS to try more seeds, and the other examples.
"""

import os
import random
import re
import shutil

import pytest

import scheme_review
from scheme_review.locations import EXAMPLES
from scheme_review.selecting.actions import read_action
from scheme_review.selecting.draft import Draft
from scheme_review.selecting.effects import price, provision
from scheme_review.selecting.headlines import figures, headlines
from scheme_review.selecting.screens.frame import frame, menu
from selecting.new_scheme import offers

ROUNDS = int(os.environ.get("SCHEME_REVIEW_ROUNDS", "1"))
NAMES = ["new", "nt/2018", *(["act/2021", "wa/2018", "wa/2004"] * (ROUNDS > 1))]
REASONS = ["As agreed.", "No: it's #1, {late} & “large”", "true", "<b>Māori</b> - 5%"]


def random_action(draft, chance):
    screens = [link["screen"] for heading in menu(draft.review) for link in heading["links"]]
    by_kind = {}
    for action, text in offers(draft, chance.choice([s for s in screens if s != "attention"])):
        by_kind.setdefault(action["kind"], []).append((action, text))
    action, text = chance.choice(chance.choice(list(by_kind.values())))
    if "last" in action and "texts" not in action:
        action["last"] += chance.choice([0, 0, 2])
    if text is not None:
        number = float(re.sub("[,%]", "", text.replace("−", "-")))
        texts = (number * chance.uniform(0.97, 1.03) for _ in range(chance.choice([1, 1, 2])))
        action["texts"] = [f"{each:,.4f}{'%' * ('%' in text)}" for each in texts]
    return read_action(action)


@pytest.mark.parametrize("seed", range(ROUNDS))
@pytest.mark.parametrize("name", NAMES)
def test_what_is_saved_and_built_is_what_was_shown(name, seed, scheme, tmp_path):
    folder = scheme if name == "new" else shutil.copytree(EXAMPLES / name, tmp_path / "example")
    draft, chance = Draft(folder), random.Random(f"{name} {seed}")
    comments = {
        path: re.findall(r"(?m)(?:^| )(# .*)", path.read_text(encoding="utf-8"))
        for path in folder.glob("basis/*.yml")
    }
    for _ in range(14 if name == "new" or ROUNDS > 1 else 5):
        action, before = random_action(draft, chance), draft.review
        promised = price(before, action)
        try:
            draft.add(action)
        except scheme_review.InputError:
            assert draft.review is before
            continue
        if draft.steps and draft.steps[-1].before is before and "premium" not in repr(action):
            change = abs(provision(draft.review) - provision(before))
            assert change == pytest.approx(promised["size"], abs=1e-4)
        if len(draft.steps) > 1 and chance.random() < 0.15:
            draft.remove([chance.choice(draft.choices).number])
    draft.remove([step.choice.number for step in draft.steps if step.fault])
    draft.give_reason(draft.lacking(), chance.choice(REASONS))
    assert frame(draft)["changes"]
    shown = figures(headlines(draft.review))
    draft.save()

    for path, had in comments.items():
        text = path.read_text(encoding="utf-8")
        assert all(comment in text for comment in had)
        assert "is to come" not in text
    built = {}
    for only in {"new": [None], "wa/2004": ["summary"]}.get(name, ["liabilities", "premium"]):
        built |= scheme_review.build(folder, tmp_path / "pack", formats=["json"], only=only).figures
    shown.pop("scheme.funding_ratio", None)  # It is in another section.
    assert shown == pytest.approx({key: built[key] for key in shown}, rel=1e-10)
