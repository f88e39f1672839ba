"""Run many notebooks at once on a few kernels."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from scheme_review.running.kernel import Kernel
    from scheme_review.running.plan import Job

MOST_KERNELS = 4  # Each takes about 200 MB.
JOBS_A_KERNEL = 6  # Starting a kernel takes about as long as this many notebooks.


class Pool:
    """Kernels, each with a thread that feeds it. A pool serves one `run`, which ends them.

    Jupyter is imported only once a kernel is wanted, so a build from the cache does without it.
    """

    def __init__(self) -> None:
        self._threads = ThreadPoolExecutor(MOST_KERNELS)
        self._tasks: SimpleQueue[Callable[[Kernel], None] | None] = SimpleQueue()
        self._workers: dict[Kernel, Future[None]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        for kernel in self._workers:
            kernel.kill()
            self._tasks.put(None)
        self._threads.shutdown()

    def warm_up(self) -> None:
        """Start a kernel now, which imports the library while it waits for a notebook."""
        self._tasks.put(lambda kernel: kernel.warm_up())
        self._add_kernel()

    def _add_kernel(self) -> None:
        from scheme_review.running.kernel import Kernel

        kernel = Kernel()
        self._workers[kernel] = Future()  # So that it is ended even if Ctrl+C comes just now.
        self._workers[kernel] = self._threads.submit(self._work, kernel)

    def run(self, jobs: Sequence[Job], folder: Path, progress: bool = False) -> None:
        """Write each executed notebook into `folder`, which is also where it runs."""
        from tqdm import tqdm

        with tqdm(total=len(jobs), unit="notebook", leave=False, disable=not progress) as bar:
            self._share([job for job in jobs if not job.own], folder, bar.update)
            # An analyst's notebook may change the library's state, so it shares no kernel.
            for job in jobs:
                if job.own:
                    Pool()._share([job], folder, bar.update)

    def _share(self, jobs: Sequence[Job], folder: Path, tick: Callable[[], object]) -> None:
        with self:
            if not jobs:
                return
            from scheme_review.running.engine import run_job

            while len(self._workers) < _kernel_count(len(jobs)):
                self._add_kernel()

            def task(job: Job, kernel: Kernel) -> None:
                run_job(job, folder, kernel)
                tick()

            # The longest first, so that no kernel is left with one at the end.
            for job in sorted(jobs, key=lambda job: -job.source.stat().st_size):
                self._tasks.put(partial(task, job))
            for _ in self._workers:
                self._tasks.put(None)
            running = set(self._workers.values())
            while running:  # Windows delivers Ctrl+C only between waits.
                done, running = wait(running, 0.5, FIRST_EXCEPTION)
                for worker in done:
                    worker.result()

    def _work(self, kernel: Kernel) -> None:
        try:
            kernel.start()
            while (task := self._tasks.get()) and not kernel.killed:
                task(kernel)
        finally:
            kernel.close()


def _kernel_count(jobs: int) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, min(cores or 1, MOST_KERNELS, jobs // JOBS_A_KERNEL))
