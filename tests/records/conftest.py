import shutil

import pytest

from records.small_scheme import ALL_FILES, END, aggregated
from scheme_review.records.simulate import simulate


@pytest.fixture(scope="session")
def small(tmp_path_factory):
    """The hand-worked scheme, aggregated. Do not change it."""
    return aggregated(tmp_path_factory.mktemp("small"), **ALL_FILES)


@pytest.fixture
def copy(small, tmp_path):
    return shutil.copytree(small, tmp_path / "review")


@pytest.fixture(scope="session")
def made_up(tmp_path_factory):
    """A simulated scheme, aggregated. Do not change it."""
    folder = tmp_path_factory.mktemp("made_up")
    simulate(folder, claims=12000, seed=3, valuation_date=END)
    return aggregated(folder)
