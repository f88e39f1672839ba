"""A script's queries, each run as soon as the tables that it reads are ready."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from graphlib import TopologicalSorter

import pandas as pd

from scheme_review.records.engines.engine import Engine

AT_ONCE = 3  # Few queries keep every core busy alone.


@dataclass(frozen=True)
class Step:
    """`kind` is `table` or `view`, which stay in the engine, or `total`, which comes back."""

    kind: str
    name: str
    sql: str


def steps_of(script: str) -> list[Step]:
    """
    >>> steps_of("-- total one\\nSELECT 1")
    [Step(kind='total', name='one', sql='\\nSELECT 1')]
    """
    _, *parts = re.split(r"^-- (table|view|total) (\w+)$", script, flags=re.MULTILINE)
    return [Step(*parts[start : start + 3]) for start in range(0, len(parts), 3)]


def run_steps(engine: Engine, steps: Sequence[Step]) -> Iterator[tuple[Step, pd.DataFrame | None]]:
    """Each step once it is done, with its rows if it is a total."""
    order = TopologicalSorter({step: _needs(step, steps[:at]) for at, step in enumerate(steps)})
    order.prepare()
    pool, running = ThreadPoolExecutor(AT_ONCE), dict[Future, Step]()
    try:
        while order.is_active():
            running |= {pool.submit(_run, engine, step): step for step in order.get_ready()}
            for job in wait(running, return_when=FIRST_COMPLETED).done:
                yield running[job], job.result()
                order.done(running.pop(job))
    finally:
        pool.shutdown(cancel_futures=True)


def _needs(step: Step, earlier: Sequence[Step]) -> list[Step]:
    words = set(re.findall(r"\w+", step.sql))
    return [other for other in earlier if other.kind != "total" and other.name in words]


def _run(engine: Engine, step: Step) -> pd.DataFrame | None:
    if step.kind == "total":
        return engine.fetch(step.sql)
    (engine.table if step.kind == "table" else engine.view)(step.name, step.sql)
    return None
