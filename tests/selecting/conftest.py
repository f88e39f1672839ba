import shutil

import pytest

from selecting.new_scheme import write_scheme


@pytest.fixture(scope="session")
def started(tmp_path_factory):
    folder = write_scheme(tmp_path_factory.mktemp("started") / "scheme")
    with (folder / "review.yml").open("a", encoding="utf-8") as file:
        file.write("\nsections: [liabilities, premium]\n")
    return folder


@pytest.fixture
def scheme(started, tmp_path):
    return shutil.copytree(started, tmp_path / "scheme")
