"""Run many notebooks at once on a few kernels."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from pathlib import Path

from tqdm import tqdm

from scheme_review.running.execute import execute
from scheme_review.running.executed import Notebook, notebook_text
from scheme_review.running.kernel import Kernel
from scheme_review.running.plan import Job

MOST_KERNELS = 4  # Each takes about 200 MB.
JOBS_A_KERNEL = 6  # Starting a kernel takes about as long as this many notebooks.


def run_notebooks(jobs: Sequence[Job], folder: Path, progress: bool) -> None:
    """Write each executed notebook into `folder`, which is also where it runs."""
    with tqdm(total=len(jobs), unit="notebook", leave=False, disable=not progress) as bar:

        def keep(job: Job, notebook: Notebook) -> None:
            (folder / job.file).write_bytes(notebook_text(notebook).encode())
            bar.update()

        if ours := [job for job in jobs if not job.own]:
            _run_together(ours, folder, keep)
        # An analyst's notebook may change the library's state, so it shares no kernel.
        for job in jobs:
            if job.own:
                _run_together([job], folder, keep)


def _run_together(jobs: Sequence[Job], folder: Path, keep: Callable[[Job, Notebook], None]) -> None:
    waiting = deque(jobs)
    kernels = [Kernel(folder) for _ in range(_kernel_count(len(jobs)))]
    with ThreadPoolExecutor(len(kernels)) as pool:
        try:
            workers = [pool.submit(_work, kernel, waiting, keep) for kernel in kernels]
            # Windows delivers Ctrl+C only between waits.
            while not all(worker.done() for worker in workers):
                for worker in wait(workers, 0.5, FIRST_EXCEPTION).done:
                    worker.result()
            for worker in workers:
                worker.result()
        finally:
            waiting.clear()
            for kernel in kernels:
                kernel.kill()


def _work(kernel: Kernel, waiting: deque[Job], keep: Callable[[Job, Notebook], None]) -> None:
    try:
        while job := _next(waiting):
            keep(job, execute(job.source, job.run.name, job.parameters, kernel))
    finally:
        kernel.close()


def _next(waiting: deque[Job]) -> Job | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def _kernel_count(jobs: int) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, min(cores or 1, MOST_KERNELS, jobs // JOBS_A_KERNEL))
