import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from filelock import FileLock

from scheme_review.running.pool import Pool


@pytest.fixture(scope="session", autouse=True)
def kept_kernel(tmp_path_factory):
    """Builds in this process run their standard notebooks on one kernel, which is kept for all.

    Starting a kernel is most of a small build. The command line, and own sections, start their own.
    """
    kept, run_on_pool = [], Pool.run

    def run_on_kept(jobs, folder):
        from scheme_review.running.engine import run_job
        from scheme_review.running.kernel import Kernel

        if not kept:
            kept.append(Kernel())
            kept[0].start()
        try:
            for job in jobs:
                run_job(job, folder, kept[0])
        finally:
            kept[0].ready(tmp_path_factory.getbasetemp())  # Windows cannot move a folder in use.

    def run(pool, jobs, folder, progress=False):
        if ours := [job for job in jobs if not job.own]:
            thread.submit(run_on_kept, ours, folder).result()
        run_on_pool(pool, [job for job in jobs if job.own], folder, progress)

    with ThreadPoolExecutor(1) as thread, pytest.MonkeyPatch.context() as patch:
        patch.setattr(Pool, "run", run)
        yield kept
        for kernel in kept:
            thread.submit(kernel.close).result()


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
