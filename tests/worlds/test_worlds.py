"""A seeded sample of known worlds. `benchmarks/known_worlds.py` runs a thousand."""

import pytest

from plain import figures_of
from scheme_review.valuation.models import MODELS
from worlds.judge import TOLERANCE, judge
from worlds.review import write_world
from worlds.scheme import draw

SEEDS = [*range(12), 488, 752, 801]  # The last three are rare kinds.


@pytest.mark.parametrize("seed", SEEDS)
def test_the_figures_are_true_and_a_year_as_expected_moves_nothing(seed, tmp_path):
    world = draw(seed)
    verdict = judge(world, tmp_path)
    assert not verdict.misses or (world.unknowable and verdict.warnings)


def test_the_sample_has_every_model():
    drawn = {
        model for seed in SEEDS for group in draw(seed).groups.values() for model in group.models
    }
    assert drawn == {name for name in MODELS if not name.endswith(("_paid", "_incurred"))}


def test_a_whole_report_gives_the_truth_and_its_back_test_finds_no_error(tmp_path):
    world = draw(1)
    figures = figures_of(write_world(world, tmp_path))
    truth = world.truth()
    assert {key: figures[key] for key in truth} == pytest.approx(truth, rel=TOLERANCE)
    assert figures["fund.sensitivity.payments_up"] == pytest.approx(0.1)
    assert figures["fund.cross_check.back_test.ratio.2023"] == pytest.approx(1, rel=TOLERANCE)
