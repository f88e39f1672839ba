"""Spark, for records that are already on a cluster. Only totals and odd records come back."""

from __future__ import annotations

import csv
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from pathlib import Path, PurePath
from tempfile import mkdtemp
from typing import TYPE_CHECKING

import pandas as pd

from scheme_review.records.engines.duck import open_duck
from scheme_review.records.engines.engine import as_frame, batches
from scheme_review.records.sources.part import INSTANT, Part, literal_path
from scheme_review.review.problems import InputError, Problem

if TYPE_CHECKING:
    from pyspark.sql import DataFrame, SparkSession

MASTER_VARIABLE = "SPARK_MASTER"
LOOPBACK = "127.0.0.1"

SQL_SETTINGS = {
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.ansi.enabled": "true",
    "spark.sql.legacy.timeParserPolicy": "CORRECTED",
    "spark.sql.parquet.int96RebaseModeInRead": "CORRECTED",
    "spark.sql.parquet.datetimeRebaseModeInRead": "CORRECTED",
    "spark.sql.csv.parser.columnPruning.enabled": "false",  # Or a ragged row could pass.
}
LOCAL_SETTINGS = {
    "spark.driver.host": LOOPBACK,
    "spark.driver.bindAddress": LOOPBACK,
    "spark.ui.enabled": "false",
    "spark.sql.shuffle.partitions": str(2 * (os.cpu_count() or 1)),
}


class Spark:
    def __init__(self, session: SparkSession, work: Path) -> None:
        self.session, self.work = session, work

    def scan(self, name: str, parts: Sequence[Part], first: int | None = None) -> None:
        from pyspark.sql.functions import lit, monotonically_increasing_id

        frames = []
        for batch, start in batches(parts, first):
            constants = enumerate(batch[0].constants, batch[0].width)
            columns = [lit(value).cast("string").alias(f"c{at}") for at, value in constants]
            if first is not None:
                columns.append((monotonically_increasing_id() + start).alias("row_order"))
            frames.append(self._read(batch).select("*", *columns))
        reduce(lambda one, other: one.union(other), frames).createOrReplaceTempView(name)

    def _read(self, parts: Sequence[Part]) -> DataFrame:
        paths = [hadoop_path(p.path if p.spark_can_read else self._plainer(p)) for p in parts]
        names = [f"c{position}" for position in range(parts[0].width)]
        reader = self.session.read.option("recursiveFileLookup", True)  # So it finds no partitions.
        if delimiter := parts[0].delimiter:
            schema = ", ".join(f"{name} STRING" for name in names)
            return reader.csv(
                paths, schema, delimiter, header=True, escape='"', multiLine=True, mode="FAILFAST"
            )
        return reader.parquet(*paths).toDF(*names)

    def _plainer(self, part: Part) -> Path:
        """A copy of Parquet without the types that Spark refuses, such as pandas's nanoseconds."""
        path, columns = Path(mkdtemp(dir=self.work)) / "copy.parquet", []
        for at, kind in enumerate(part.types[: part.width]):
            if kind.startswith("TIMESTAMP"):
                kind = kind if kind == INSTANT else "TIMESTAMP"
            elif kind.startswith(("TIME", "UUID")) or "NULL" in kind:
                kind = "VARCHAR"
            else:
                kind = ""
            columns.append(f"CAST(#{at + 1} AS {kind}) AS c{at}" if kind else f"#{at + 1} AS c{at}")
        source = f"read_parquet({literal_path(part.path)}, hive_partitioning=false)"
        with open_duck(self.work) as duck:
            duck.connection.execute("SET preserve_insertion_order = true")
            duck.connection.sql(f"SELECT {', '.join(columns)} FROM {source}").write_parquet(
                str(path)
            )
        return path

    def date(self, text: str, format: str) -> str:
        pattern = format.replace("YYYY", "yyyy").replace("MM", "M").replace("DD", "d")
        return f"CAST(try_to_timestamp({text}, '{pattern}') AS DATE)"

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
        yield Spark(session, work)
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


def hadoop_path(path: PurePath) -> str:
    r"""A path as Spark takes it, with nothing in it read as a wildcard.

    >>> from pathlib import PureWindowsPath as Windows
    >>> hadoop_path(Windows(r"C:\claims.csv")), hadoop_path(Windows(r"\\server\share\claims.csv"))
    ('file:///C:/claims.csv', 'file:////server/share/claims.csv')
    """
    text = re.sub(r"([\[\]{}*?])", r"\\\1", path.as_posix())
    return f"file://{text}" if text.startswith("/") else f"file:///{text}"
