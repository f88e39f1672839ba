"""Spark, for records that are already on a cluster. Only totals and odd records come back."""

from __future__ import annotations

import csv
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from scheme_review.records.dates import FORMATS
from scheme_review.records.engines.engine import as_frame
from scheme_review.records.sources.files import Part
from scheme_review.review.problems import InputError, Problem

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

MASTER_VARIABLE = "SPARK_MASTER"
LOOPBACK = "127.0.0.1"

SQL_SETTINGS = {
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.ansi.enabled": "true",
    "spark.sql.legacy.timeParserPolicy": "CORRECTED",
    "spark.sql.csv.parser.columnPruning.enabled": "false",  # Or a ragged row could pass.
}
LOCAL_SETTINGS = {
    "spark.driver.host": LOOPBACK,
    "spark.driver.bindAddress": LOOPBACK,
    "spark.ui.enabled": "false",
    "spark.sql.shuffle.partitions": str(2 * (os.cpu_count() or 1)),
}


class Spark:
    def __init__(self, session: SparkSession) -> None:
        self.session = session

    def scan(self, name: str, parts: Sequence[Part], numbered: bool = False) -> None:
        # Spark reads these characters in a path as wildcards.
        paths = ["file:" + re.sub(r"([\[\]{}*?])", r"\\\1", _rooted(p.path)) for p in parts]
        names = [f"c{position}" for position in range(len(parts[0].header))]
        if delimiter := parts[0].delimiter:
            schema = ", ".join(f"{name} STRING" for name in names)
            rows = self.session.read.csv(
                paths, schema, delimiter, header=True, escape='"', multiLine=True, mode="FAILFAST"
            )
        else:
            rows = self.session.read.parquet(*paths)
            rows = rows.toDF(*(f"c{position}" for position in range(len(rows.columns))))
        order = ["monotonically_increasing_id() AS row_order"] if numbered else []
        rows.selectExpr(*names, *order).createOrReplaceTempView(name)

    def date(self, text: str, format: str) -> str:
        return f"CAST(try_to_timestamp({text}, '{FORMATS[format][1]}') AS DATE)"

    def view(self, name: str, sql: str) -> None:
        self.session.sql(sql).createOrReplaceTempView(name)

    def table(self, name: str, sql: str, values: Sequence[object] = ()) -> None:
        rows = self.session.sql(sql, list(values) or None)
        rows.localCheckpoint().createOrReplaceTempView(name)

    def fetch(self, sql: str) -> pd.DataFrame:
        rows = self.session.sql(sql)
        return as_frame(rows.collect(), rows.columns)

    def export(self, sql: str, path: Path) -> None:
        rows = self.session.sql(sql)
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(rows.columns)
            writer.writerows(rows.toLocalIterator())


@contextmanager
def open_spark(work: Path) -> Iterator[Spark]:
    """Use the session that is running, or start one on `SPARK_MASTER` or else on this machine."""
    try:
        from pyspark.sql import SparkSession
    except ImportError:
        message = "Spark is not installed. Run: pip install 'scheme-review[spark]'."
        raise InputError(Problem("--engine spark", "", message)) from None
    running = SparkSession.getActiveSession()
    started = running or _start(work)
    try:
        session = started.newSession()  # Our views and settings stay out of the caller's session.
        for name, value in SQL_SETTINGS.items():
            session.conf.set(name, value)
        yield Spark(session)
    finally:
        if not running:
            started.stop()


def _start(work: Path) -> SparkSession:
    import pyspark
    from pyspark.errors import PySparkRuntimeError

    master = os.environ.get(MASTER_VARIABLE) or "local[*]"
    builder = pyspark.sql.SparkSession.Builder().appName("Scheme Review").master(master)
    builder.config("spark.ui.showConsoleProgress", "false").config("spark.log.level", "ERROR")
    if master.startswith("local"):
        os.environ.setdefault("SPARK_LOCAL_IP", LOOPBACK)
        os.environ.setdefault("SPARK_HOME", str(Path(pyspark.__file__).parent))
        folders = {"spark.local.dir": str(work), "spark.sql.warehouse.dir": work.as_uri()}
        builder.config(map={**LOCAL_SETTINGS, **folders})
    try:
        return builder.getOrCreate()
    except PySparkRuntimeError as error:
        message = "Spark did not start. It needs Java 17 or later, on the PATH or in JAVA_HOME."
        raise InputError(Problem("--engine spark", "", message)) from error


def _rooted(path: Path) -> str:
    return "/" + path.as_posix().lstrip("/")
