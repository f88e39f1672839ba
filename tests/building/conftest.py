import shutil

import pytest

from building.tiny import run, tiny_review


@pytest.fixture(scope="session")
def tiny_pack(tmp_path_factory):
    """The tiny review's pack, in every format, from a fresh kernel. Do not alter it."""
    folder = tmp_path_factory.mktemp("tiny")
    done = run("build", tiny_review(folder / "review"), "--out", folder / "pack")
    assert (done.returncode, done.stderr) == (0, "")
    return folder / "pack"


@pytest.fixture
def review(tmp_path):
    return tiny_review(tmp_path / "review")


@pytest.fixture
def pack(tiny_pack, tmp_path):
    """A last good pack, which a test may alter or build over."""
    return shutil.copytree(tiny_pack, tmp_path / "out" / "pack")
