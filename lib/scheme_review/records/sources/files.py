"""Find the files of records and their columns, without reading the rows."""

from __future__ import annotations

import codecs
import csv
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

import duckdb

from scheme_review.records.columns import COLUMNS, ESSENTIAL_FILES, REQUIRED, plain
from scheme_review.records.settings import KNOWN_FUTURE, ODD_RECORDS, SETTINGS
from scheme_review.review.problems import Findings, InputError, Problem, suggestion

ENDINGS = (".csv", ".parquet")
DELIMITERS = ",;\t|"
BLOCK = 1 << 22


@dataclass(frozen=True)
class Part:
    """One file. `path` is UTF-8 or Parquet, and `types` are DuckDB's names for its columns'."""

    path: Path
    shown: str
    delimiter: str | None
    header: tuple[str, ...]
    types: tuple[str, ...]

    @property
    def shape(self) -> tuple[object, ...]:
        return self.delimiter, self.header, self.types

    def positions(self, file: str, names: Mapping[str, str]) -> dict[str, int]:
        """Where this file has each of our columns. `names` gives those that it names otherwise."""
        headers = [plain(header) for header in self.header]
        wanted = {column: plain(names.get(column, column)) for column in COLUMNS[file]}
        return {c: headers.index(name) for c, name in wanted.items() if name and name in headers}


Sources = Mapping[str, list[Part]]


@contextmanager
def work_folder(folder: Path) -> Iterator[Path]:
    """Room for working files. It is beside the records because it holds the same details."""
    if not (folder / "records").is_dir():
        raise InputError(Problem("records", "", "Not found. Put claims and payments in it."))
    try:
        work = TemporaryDirectory(
            prefix=".working-", dir=(folder / "records").resolve(), ignore_cleanup_errors=True
        )
    except OSError as error:
        message = f"Cannot be written to ({error.strerror}). Use a folder that you can change."
        raise InputError(Problem("records", "", message)) from error
    with work as path:
        yield Path(path)


def find_sources(folder: Path, work: Path) -> Sources:
    """The parts of each file of records that is present."""
    findings, paths, sources = Findings(), [], dict[str, list[Part]]()
    for file in COLUMNS:
        with findings.collecting():
            paths += [(file, path) for path in _paths(folder, file)]
    with duckdb.connect(config={"autoinstall_known_extensions": False}) as connection:
        for file, path in paths:
            with findings.collecting():
                shown = path.relative_to(folder).as_posix()
                sources.setdefault(file, []).append(_part(connection, path, shown, work))
    findings.stop_on_errors()
    return sources


def column_problems(sources: Sources, names: Mapping[str, Mapping[str, str]]) -> Iterator[Problem]:
    """Columns that are needed, named in the settings or found in another part, and are absent."""
    for file, parts in sources.items():
        given = names.get(file, {})
        found = [part.positions(file, given) for part in parts]
        needed = {*REQUIRED[file], *(c for c in given if given[c]), *(c for f in found for c in f)}
        for part, positions in zip(parts, found, strict=True):
            headers = [plain(header) for header in part.header]
            for column in (c for c in COLUMNS[file] if c in needed):
                name = given.get(column) or column
                if column not in positions:
                    fix = f"Add it, or give its name under columns: {file}: {column} in {SETTINGS}."
                    near = suggestion(name, part.header)
                    yield Problem(part.shown, "header", f"No column '{name}'. {fix} {near}")
                elif headers.count(plain(name)) > 1:
                    yield Problem(part.shown, "header", f"'{name}' appears twice. Rename one.")


def passed_over(folder: Path, sources: Sources) -> list[str]:
    """Tables in `records/` that are not read, as a misnamed one would not be."""
    read = {part.shown for parts in sources.values() for part in parts}
    tables = (path for path in (folder / "records").iterdir() if path.suffix.lower() in ENDINGS)
    names = {f"records/{path.name}" for path in tables if path.is_file()}
    return sorted(names - read - {ODD_RECORDS, KNOWN_FUTURE})


def literal_path(path: Path) -> str:
    """A path as DuckDB's SQL takes it, with nothing in it read as a wildcard."""
    text = "".join(f"[{c}]" if c in "[*?" else c for c in path.as_posix())
    return "'" + text.replace("'", "''") + "'"


def _paths(folder: Path, file: str) -> list[Path]:
    named = [
        path
        for path in sorted((folder / "records").iterdir())
        if plain(path.name.split(".")[0]) == plain(file)
    ]
    usable = [path for path in named if path.is_dir() or _is_records(path, whole_name=True)]
    if len(usable) > 1:
        message = f"Found as {' and '.join(path.name for path in usable)}. Keep only one."
        raise InputError(Problem(f"records/{file}", "", message))
    paths = _inside(usable[0]) if usable and usable[0].is_dir() else usable or named
    if others := [path for path in paths if not _is_records(path, whole_name=not usable)]:
        message = "Records must be .csv or .parquet. Save it as one of those, or move it away."
        raise InputError(*(Problem(p.relative_to(folder).as_posix(), "", message) for p in others))
    if twice := list(_in_two_formats(folder, paths)):
        raise InputError(*twice)
    if not paths and file in ESSENTIAL_FILES:
        message = f"Not found. Add {file}.csv, {file}.parquet, or a folder {file}/ of them."
        raise InputError(Problem(f"records/{file}", "", message))
    return paths


def _in_two_formats(folder: Path, paths: list[Path]) -> Iterator[Problem]:
    """Parts with one name are copies, and would be counted twice."""
    seen: dict[str, Path] = {}
    for path in paths:
        first = seen.setdefault(path.with_suffix("").as_posix().casefold(), path)
        if first is not path:
            message = f"{path.name} has the same name. Keep only one."
            yield Problem(first.relative_to(folder).as_posix(), "", message)


def _is_records(path: Path, whole_name: bool) -> bool:
    return ("".join(path.suffixes) if whole_name else path.suffix).lower() in ENDINGS


def _inside(folder: Path) -> list[Path]:
    """Every file but the hidden ones and the markers that Spark and Excel leave."""
    files = sorted((p for p in folder.rglob("*") if p.is_file()), key=Path.as_posix)
    return [
        path
        for path in files
        if not any(name.startswith((".", "_", "~$")) for name in path.relative_to(folder).parts)
    ]


def _part(connection: duckdb.DuckDBPyConnection, path: Path, shown: str, work: Path) -> Part:
    try:
        if path.suffix.lower() == ".parquet":
            return _parquet_part(connection, path.resolve(), shown)
        return _csv_part(_as_utf8(path.resolve(), work), shown)
    except OSError as error:
        raise InputError(Problem(shown, "", f"Cannot be read ({error.strerror}).")) from error
    except (UnicodeError, csv.Error, duckdb.Error) as error:
        message = "This is damaged, or is not what its ending says. Export it again."
        raise InputError(Problem(shown, "", message)) from error


def _parquet_part(connection: duckdb.DuckDBPyConnection, path: Path, shown: str) -> Part:
    table = connection.sql(f"FROM read_parquet({literal_path(path)}, hive_partitioning=false)")
    return Part(path, shown, None, tuple(table.columns), tuple(map(str, table.types)))


def _csv_part(path: Path, shown: str) -> Part:
    with path.open(encoding="utf-8-sig", newline="") as file:
        line = file.readline()
    if not line.strip():
        raise InputError(Problem(shown, "row 1", "This is blank. Start with the column names."))
    delimiter = max(DELIMITERS, key=line.count)
    header = tuple(name.strip() for name in next(csv.reader([line], delimiter=delimiter)))
    return Part(path, shown, delimiter, header, ("VARCHAR",) * len(header))


def _as_utf8(path: Path, work: Path) -> Path:
    """The file itself if it is UTF-8, or else a copy of it that is."""
    with path.open("rb") as file:
        wide = file.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
    if not wide and _is_utf8(path):
        return path
    copy = Path(mkdtemp(dir=work)) / "copy.csv"
    with (
        path.open(encoding="utf-16" if wide else "cp1252") as source,
        copy.open("w", encoding="utf-8", newline="") as target,
    ):
        shutil.copyfileobj(source, target, BLOCK)
    return copy


def _is_utf8(path: Path) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        with path.open("rb") as file:
            while block := file.read(BLOCK):
                decoder.decode(block)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True
