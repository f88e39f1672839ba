"""What a release stored still opens. Never rebuild these archives: add one for each new format.

Each is a pack of the second year in docs/first-and-second-year.md, built with `--only movement
--format json`. Its `inputs/` is a review folder, with the `prior/` that `roll-forward` wrote.
"""

import shutil
from pathlib import Path

import pytest

from scheme_review import build, check
from scheme_review.commands.verify import verify
from scheme_review.pack.diff import diff
from scheme_review.pack.explain import explain
from scheme_review.yearly.roll_forward import roll_forward

PAID = "insurers.reconciliation.payments.total"


@pytest.fixture(params=["format-1"])
def pack(request, tmp_path):
    shutil.unpack_archive(Path(__file__).with_name(f"{request.param}.zip"), tmp_path / "pack")
    return tmp_path / "pack"


def test_a_stored_pack_verifies(pack):
    assert verify(pack).faults == []


def test_a_stored_figure_is_explained(pack):
    words = "\n".join(explain(pack, PAID))
    assert "826,000" in words  # 27,000 + 71,000 + 207,000 + 521,000.
    assert "movement" in words


def test_a_stored_review_builds_and_compares_with_its_pack(pack, tmp_path):
    assert not check(pack / "inputs")
    built = build(pack / "inputs", tmp_path / "new", formats=["json"], only="movement")
    assert built.figures[PAID] == 826_000
    assert "No result moved." in diff(pack, built.folder, 0.005, False)


def test_a_stored_pack_rolls_forward(pack, tmp_path):
    roll_forward(pack, tmp_path / "next")
    assert "2026-06-30" in (tmp_path / "next/review.yml").read_text(encoding="utf-8")
    assert PAID in (tmp_path / "next/prior/results.csv").read_text(encoding="utf-8")
