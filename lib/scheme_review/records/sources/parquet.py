"""Parquet files, and the tables that keep a log of which of their files count."""

from __future__ import annotations

import json
from pathlib import Path
from urllib.parse import unquote

import duckdb

from scheme_review.records.sources.part import INSTANT, Part, literal_path
from scheme_review.review.problems import InputError, Problem

EXPORT = "Export it to plain Parquet or CSV."
# What marks a folder whose loose files may include rows that were deleted or replaced.
OTHER_LOGS = {
    "metadata/*.metadata.json*": "an Iceberg table",
    "metadata/*.avro": "an Iceberg table",
    ".hoodie": "a Hudi table",
    "_spark_metadata": "the output of a Spark stream",
}
HARMLESS_FEATURES = {"timestampNtz", "deletionVectors", "vacuumProtocolCheck"}


def parquet_part(connection: duckdb.DuckDBPyConnection, path: Path, shown: str) -> Part:
    table = connection.sql(f"FROM read_parquet({literal_path(path)}, hive_partitioning=false)")
    schema = connection.sql(
        f"SELECT name, type, logical_type FROM parquet_schema({literal_path(path)})"
    ).fetchall()
    # Spark's INT96 is a time in UTC, though nothing in the file says so.
    in_utc = {name for name, stored, _ in schema if stored == "INT96"}
    types = [
        INSTANT if name in in_utc else str(kind)
        for name, kind in zip(table.columns, table.types, strict=True)
    ]
    rows = table.limit(1).select("CAST(COLUMNS(*) AS STRING)").fetchall()
    logical = " ".join(str(kind) for *_, kind in schema)
    awkward = any(word in logical for word in ("NanoSeconds", "TimeType", "UUID", "NullType"))
    examples = tuple(value or "" for value in (rows[0] if rows else [""] * len(types)))
    return Part(
        path, shown, None, tuple(table.columns), tuple(types), examples, spark_can_read=not awkward
    )


def logged_files(folder: Path, shown: str) -> dict[Path, dict[str, str | None]] | None:
    """A Delta table's current files, each with its partition. None if the folder has no log."""
    for pattern, what in OTHER_LOGS.items():
        if any(folder.glob(pattern)):
            message = f"This is {what}, whose loose files may hold old rows. {EXPORT}"
            raise InputError(Problem(shown, "", message))
    if not (folder / "_delta_log").is_dir():
        return None
    try:
        files = _replay(sorted((folder / "_delta_log").glob("[0-9]" * 20 + ".json")))
        paths = {folder / unquote(name): values for name, values in sorted(files.items())}
        if not all(p.is_file() and p.resolve().is_relative_to(folder.resolve()) for p in paths):
            raise LookupError("one of its files is not here")
    except (LookupError, ValueError, TypeError) as error:
        why = error if type(error) is LookupError else "its log is damaged"
        message = f"This Delta table cannot be read through its log, as {why}. {EXPORT}"
        raise InputError(Problem(shown, "", message)) from error
    return paths


def _replay(commits: list[Path]) -> dict[str, dict[str, str | None]]:
    if not commits or [int(path.stem) for path in commits] != list(range(len(commits))):
        raise LookupError("its first commits have been cleaned away")
    files: dict[str, dict] = {}
    for commit in commits:
        lines = commit.read_text(encoding="utf-8").splitlines()
        actions = [json.loads(line) for line in lines if line.strip()]
        for removed in (action["remove"] for action in actions if action.get("remove")):
            files.pop(removed["path"], None)
        for action in actions:
            features = (action.get("protocol") or {}).get("readerFeatures") or ()
            settings = (action.get("metaData") or {}).get("configuration") or {}
            renames = settings.get("delta.columnMapping.mode", "none") != "none"
            if renames or set(features) - HARMLESS_FEATURES:
                raise LookupError("it uses column mapping or a newer feature")
            if added := action.get("add"):
                files[added["path"]] = added
    if any(added.get("deletionVector") for added in files.values()):
        raise LookupError("it has deletion vectors")
    return {name: added.get("partitionValues") or {} for name, added in files.items()}
