import difflib
import os
import random
from pathlib import Path

import pytest

from scheme_review import InputError
from scheme_review.loading.settings.changes import with_setting
from scheme_review.loading.settings.yaml_edits import rewritten, values_in, with_reason
from scheme_review.locations import EXAMPLES
from scheme_review.yearly.replacing import replace_files, saved_like

ROUNDS = int(os.environ.get("SCHEME_REVIEW_ROUNDS", "1"))
# No edit reaches this line, and writing the file afresh would lose its spacing.
WITNESS = "witness  :   'kept'   # As it was.\n"
LAYOUTS = {
    "blocks": "a:\n    select:   # One.\n        # Two.\n        '1-3':\n            average: 3  # Three.\n\n        \"4+\": {average: 5}\n    tail:  # Blank.\nb:\n- x: 1\n  y: [1, 2]\n-   x: 2\n    z: {q: 1}\nc:\n  - 1  # Four.\n  - 2\n",
    "braces": "a: {select: {1-3: {average: 3}, 4+: {value: 2, reason: Large, and late}}, n: 1}  # One.\nb: {  # Two, with a comma.\n  x: 1,  # Three.\n  y: { p: 1, q: 2 },\n  z: [1,\n    2],\n  }\nc: {}\nd: {e: , f: 1}\n",
    "anchors": "a: &a\n  select: &s\n    0+: {value: 1, reason: &r 'Why # not'}\n  n: 1\nb: *a\nc:\n  <<: *a\n  n: 2\nd: {select: *s, reason: *r}\ne: [*r, *r]\nf: {<<: *a, m: *r}\n",
    "words": '---\na:\n  reason: >-\n    Folded # words\n\n    over lines.\n\n  # One.\n  b: plain words\n    that run on\nc: |\n  Kept.\nd: "Māori 🙂\n  again"\ne :  1.10\n',
}
VALUES = [None, None, 3, 0.25, 1e-7, "2.5%", "none", "no", "null", "a: b, #c", "'\"\\\n<b>", "1.10", "é\u2028", [], [1, 2.5], {}, {"average": 2}, {"value": 5, "reason": "As agreed."}, {"1": {"average": 1}, "2+": {"without_cells": [{"year": 2020, "development": 1}]}}]  # fmt: skip


def paths_in(node, above=()):
    for key, each in node.items() if isinstance(node, dict) else enumerate(node):
        yield (*above, str(key))
        if isinstance(each, dict | list):
            yield from paths_in(each, (*above, str(key)))


def changed_at_random(values, chance):
    for _ in range(chance.randint(1, 3)):
        *above, last = chance.choice([p for p in paths_in(values) if p != ("witness",)] or [("a",)])
        if chance.random() < 0.4:
            last = str(chance.randint(0, 9)) if last[0].isdigit() else "added"
        try:
            values = with_setting(values, [*above, last], chance.choice(VALUES))
        except ValueError:
            continue
    return values


def check_edits(text, rounds, seed):
    chance, start = random.Random(seed), text + WITNESS
    for number in range(rounds):
        text = text if number % 3 else start
        values = changed_at_random(values_in(text), chance)
        before, text = text, rewritten(text, values)
        assert values_in(text) == values, before
        assert WITNESS in text, (before, values)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_edit_of_an_odd_layout_reads_back_and_is_made_in_place(layout):
    check_edits(LAYOUTS[layout], 24 * ROUNDS, layout)


@pytest.mark.parametrize("file", ["nt/2018/basis/self_insurers", "act/2021/basis/premium"])
def test_so_is_any_edit_of_an_example(file):
    check_edits((EXAMPLES / f"{file}.yml").read_text(encoding="utf-8"), 6 * ROUNDS, file)


def differences(text, path, value):
    new = rewritten(text, with_setting(values_in(text), path.split("."), value))
    return [d for d in difflib.ndiff(text.split("\n"), new.split("\n")) if d[0] in "+-"]


def test_a_split_span_keeps_its_place_and_its_comments():
    text = (
        "s:\n  0: {average: 1}\n  # Steady.\n  1-3: {average: 3}  # Agreed.\n  4+: {average: 5}\n"
    )
    assert rewritten(text, with_setting(values_in(text), ["s", "2"], {"average": 2})) == (
        "s:\n  0: {average: 1}\n  # Steady.\n  1: {average: 3}  # Agreed.\n  2: {average: 2}\n  3: {average: 3}\n  4+: {average: 5}\n"
    )


def test_an_anchor_that_goes_moves_to_its_first_alias():
    text = "a: {value: 1, reason: &r Why.}\nb: {value: 2.50, reason: *r}\nc: {reason: *r}\n"
    assert sorted(differences(text, "a", {"average": 3})) == [
        "+ a: {average: 3}",
        "+ b: {value: 2.50, reason: &r Why.}",
        "- a: {value: 1, reason: &r Why.}",
        "- b: {value: 2.50, reason: *r}",
    ]


def test_comments_outlive_the_block_that_held_them():
    text = "tail:  # One.\r\n  decay: 0.5  # Two.\r\nblank:  # Three.\r\n"
    values = {"tail": "none", "blank": {"x": {"y": 1}}}
    assert rewritten(text, values) == (
        "tail: none  # One.  # Two.\r\nblank:  # Three.\r\n  x: {y: 1}\r\n"
    )


def test_a_reason_stays_a_comment():
    text = with_reason("a: {b: 1, c: 2}\n", ("a", "b"), "Why\nd: 3\u2028e: 4")
    text = with_reason(with_reason(text, ("a", "c"), "Other."), ("a", "c"), "Newer.")
    assert text == "# Reason for b: Why d: 3 e: 4\n# Reason for c: Newer.\na: {b: 1, c: 2}\n"


def test_a_file_keeps_its_mark_and_line_ends():
    assert saved_like(b"\xef\xbb\xbfa\r\n", "b\nc\n") == b"\xef\xbb\xbfb\r\nc\r\n"


@pytest.mark.parametrize("failure", [PermissionError(13, "In use"), KeyboardInterrupt()])
def test_files_are_replaced_all_or_none(tmp_path, monkeypatch, failure):
    (tmp_path / "a").write_bytes(b"1"), (tmp_path / "c").write_bytes(b"3")
    replace = Path.replace

    def locked(draft, path):
        if path.name == "c":
            raise failure
        return replace(draft, path)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises((InputError, KeyboardInterrupt)):
        replace_files(tmp_path, {"a": b"x", "b": b"y", "c": b"z"})
    assert {p.name: p.read_bytes() for p in tmp_path.iterdir()} == {"a": b"1", "c": b"3"}
