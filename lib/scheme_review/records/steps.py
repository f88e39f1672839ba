"""A script's queries, each run as soon as the tables that it reads are ready."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

import pandas as pd

from scheme_review.records.engine import Engine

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
    """Each step in order once it is done, with its rows if it is a total."""
    pool, started = ThreadPoolExecutor(AT_ONCE), dict[Step, Future]()
    try:
        for step in steps:
            words = set(re.findall(r"\w+", step.sql))
            needs = [job for s, job in started.items() if s.kind != "total" and s.name in words]
            started[step] = pool.submit(_run, engine, step, needs)
        for step, job in started.items():
            yield step, job.result()
    finally:
        pool.shutdown(cancel_futures=True)


def _run(engine: Engine, step: Step, needs: list[Future]) -> pd.DataFrame | None:
    for need in needs:
        need.result()
    if step.kind == "total":
        return engine.fetch(step.sql)
    (engine.table if step.kind == "table" else engine.view)(step.name, step.sql)
    return None
