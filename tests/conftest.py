import os
import subprocess
import sys

import pytest
from filelock import FileLock


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """`built("scheme/year")` is that example's pack, built once for all tests. Do not alter it."""
    shared = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        shared = shared.parent

    def pack(name):
        out = shared / "packs" / name
        out.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(out.with_suffix(".lock")):
            if not out.exists():
                command = [sys.executable, "-m", "scheme_review", "build", name, "--out", str(out)]
                done = subprocess.run(
                    command, capture_output=True, encoding="utf-8", errors="replace"
                )
                assert done.returncode == 0, done.stderr
        return out

    return pack
