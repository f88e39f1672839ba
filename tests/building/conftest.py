import shutil

import pytest

from building.tiny import tiny_review
from scheme_review import build


@pytest.fixture(scope="session")
def tiny_pack(tmp_path_factory):
    """The tiny review's pack, in every format. Do not alter it."""
    folder = tmp_path_factory.mktemp("tiny")
    return build(tiny_review(folder / "review"), folder / "pack").folder


@pytest.fixture
def review(tmp_path):
    return tiny_review(tmp_path / "review")


@pytest.fixture
def pack(tiny_pack, tmp_path):
    """A last good pack, which a test may alter or build over."""
    return shutil.copytree(tiny_pack, tmp_path / "out" / "pack")
