"""Follow docs/first-and-second-year.md to the letter, with the real commands."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from plain import edit
from scheme_review.loading.load import checked_review
from scheme_review.review.problems import InputError
from scheme_review.yearly.roll_forward import roll_forward

PAGE = Path(__file__).resolve().parents[2] / "docs/first-and-second-year.md"
# A fenced block, and the file that the sentence before it ends by naming.
BLOCK = re.compile(r"(?:`([^`\n]+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)


def run(line, folder):
    _, *arguments = shlex.split(line, comments=True)
    command = [sys.executable, "-m", "scheme_review", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == (2 if "Exits with 2" in line else 0), done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    """The folder worked in, and what each command printed."""
    folder, said = tmp_path_factory.mktemp("walk"), {}
    for file, kind, body in BLOCK.findall(PAGE.read_text(encoding="utf-8")):
        if kind == "sh":
            said |= {line: run(line, folder) for line in body.splitlines()}
        elif kind == "diff":
            for old, new in re.findall(r"^-(.*)\n\+(.*)", body, re.MULTILINE):
                edit(folder / file, old, new)
        else:
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            (folder / file).write_text(body, encoding="utf-8")
    return folder, said


def figures(pack):
    return json.loads((pack / "results.json").read_bytes())["figures"]


def test_check_names_each_file_that_lacks_the_new_year(followed):
    missing = next(words for line, words in followed[1].items() if "Exits with 2" in line)
    for file in ("payments_total", "claims_reported", "wage_index"):
        assert re.search(f"{file}.*2025", missing)


def test_the_second_year_starts_from_exactly_the_signed_results(followed):
    folder = followed[0]
    assert checked_review(folder / "fund/2025").prior.figures == figures(folder / "packs/2024")


def test_the_second_year_explains_its_change(followed):
    second = figures(followed[0] / "packs/2025")
    rolled = {
        key.split(".")[2]: second[key]
        for key in second
        if re.match(r"insurers\.reconciliation.*total", key)
    }
    assert rolled["payments"] == 27_000 + 71_000 + 207_000 + 521_000
    assert rolled["experience"] + rolled["real_rates"] + rolled["assumptions"] == pytest.approx(
        rolled["change"]
    )
    assert rolled["real_rates"] > 0  # The discount rate fell.
    assert (second["changes.assumptions"], second["changes.restated_cells"]) == (1, 1)


def test_a_folder_rolls_forward_as_its_pack_does(followed, tmp_path):
    roll_forward(followed[0] / "fund/2024", tmp_path)
    assert (tmp_path / "prior/results.csv").read_bytes() == (
        followed[0] / "fund/2025/prior/results.csv"
    ).read_bytes()


def test_an_altered_pack_is_not_rolled_forward(followed, tmp_path):
    edit(followed[0] / "packs/draft/inputs/data/insurers/payments_total.csv", "655000", "1")
    with pytest.raises(InputError, match="not as the build wrote it"):
        roll_forward(followed[0] / "packs/draft", tmp_path / "next")
    assert not (tmp_path / "next").exists()
