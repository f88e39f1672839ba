"""Open whatever is in `records/`: a file, a workbook, an archive or a folder of any of them."""

from __future__ import annotations

import csv
import gzip
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory, mkdtemp
from urllib.parse import unquote

import duckdb

from scheme_review.loading.cells.workbooks import is_workbook, read_workbook
from scheme_review.loading.contents import is_litter
from scheme_review.records.columns import DATE_IN_NAME, plain
from scheme_review.records.sources.dates import date_in_name
from scheme_review.records.sources.parquet import logged_files, parquet_part
from scheme_review.records.sources.part import Part
from scheme_review.records.sources.text import BLOCK, sheet_part, text_part
from scheme_review.review.problems import Findings, InputError, Problem

TEXT = (".csv", ".tsv", ".txt", ".psv", ".tab", ".dat")
WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
ENDINGS = (*TEXT, *WORKBOOKS, ".parquet", ".gz", ".zip")
NOT_RECORDS = "Records must be text, a workbook or Parquet. Save it as one, or move it away."
DOCUMENTS = (".md", ".pdf", ".doc", ".docx", ".sql", ".log", ".lnk", ".url", ".crc")
WORKBOOK_SIZE = 40  # Times the limits on a table in data/.
DEEPEST_ARCHIVE = 3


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


def is_clutter(path: Path) -> bool:
    """Whether this is hidden, a note for people, or left by Spark, Excel or a file browser."""
    name = path.name.lower()
    is_note = path.suffix.lower() in DOCUMENTS or name.startswith(("readme", "read_me", "read me"))
    return is_note or name.startswith((".", "_")) or is_litter(name) or name == "icon\r"


def stem_of(name: str) -> str:
    """
    >>> stem_of("run 30.6.2018.csv.gz")
    'run 30.6.2018'
    """
    path = PurePosixPath(name)
    return stem_of(name.removesuffix(path.suffix)) if path.suffix.lower() in ENDINGS else name


@dataclass
class Opener:
    """Opens each thing in `records/` once. Copies that it has to make go in `work`."""

    folder: Path
    work: Path
    valuation_date: date
    _opened: dict[Path, list[Part]] = field(default_factory=dict)
    _connection: duckdb.DuckDBPyConnection | None = None

    def parts(self, entry: Path) -> list[Part]:
        if entry not in self._opened:
            found = self._open(entry.resolve(), f"records/{entry.name}", 0)
            self._opened[entry] = [self._dated(part) for part in found]
        return self._opened[entry]

    def _open(self, path: Path, shown: str, depth: int) -> list[Part]:
        try:
            if path.is_dir():
                return self._in_folder(path, shown, depth)
            return self._in_file(path, shown, depth)
        except (UnicodeError, csv.Error, duckdb.Error, gzip.BadGzipFile, EOFError, zlib.error):
            message = "This is damaged, or is not what its ending says. Export it again."
        except (zipfile.BadZipFile, RuntimeError):
            message = "This archive is damaged or has a password. Unpack it yourself."
        except OSError as error:
            message = f"Cannot be read ({error.strerror})."
        raise InputError(Problem(shown, "", message))

    def _in_file(self, path: Path, shown: str, depth: int) -> list[Part]:
        ending = path.suffix.lower()
        with path.open("rb") as file:
            start = file.read(4)
        if ending in (".gz", ".zip") and depth < DEEPEST_ARCHIVE:
            return self._open(self._unpacked(path), shown, depth + 1)
        if ending == ".parquet" or start == b"PAR1":
            config: dict = {"autoinstall_known_extensions": False}
            self._connection = self._connection or duckdb.connect(config=config)
            return [parquet_part(self._connection, path, shown)]
        if ending in (*TEXT, *WORKBOOKS) and is_workbook(start):
            grids = read_workbook(path.read_bytes(), shown, None, WORKBOOK_SIZE)
            return [sheet_part(grid, f"{shown}/{grid.sheet}", self._new_file) for grid in grids]
        if ending in WORKBOOKS and ending != ".xls":  # Some systems call text .xls.
            message = "This is damaged, or is not a workbook. Export it again."
            raise InputError(Problem(shown, "", message))
        if ending in (*TEXT, ".xls") or not ending[1:].isalpha():
            return [text_part(path, shown, self._new_file)]
        raise InputError(Problem(shown, "", NOT_RECORDS))

    def _in_folder(self, folder: Path, shown: str, depth: int) -> list[Part]:
        if (logged := logged_files(folder, shown)) is not None:
            return [
                _in_partition(part, partition)
                for path, partition in logged.items()
                for part in self._open(
                    path, f"{shown}/{path.relative_to(folder).as_posix()}", depth
                )
            ]
        findings, parts, seen = Findings(), [], dict[str, Path]()
        for path in sorted(folder.iterdir(), key=lambda path: path.name):
            if is_clutter(path) or (path.is_file() and not path.stat().st_size):
                continue
            if (first := seen.setdefault(stem_of(path.name).casefold(), path)) is not path:
                message = f"{path.name} has the same name. Keep only one."
                findings.error(f"{shown}/{first.name}", "", message)
            name, is_partition, value = map(unquote, path.name.partition("="))
            value = "" if value == "__HIVE_DEFAULT_PARTITION__" else value
            partition = {name: value} if is_partition and path.is_dir() else {}
            with findings.collecting():
                found = self._open(path, f"{shown}/{path.name}", depth)
                parts += [_in_partition(part, partition) for part in found]
        findings.stop_on_errors()
        return parts

    def _unpacked(self, path: Path) -> Path:
        target = Path(mkdtemp(dir=self.work))
        if path.suffix.lower() == ".zip":
            with zipfile.ZipFile(path) as archive:
                if (
                    sum(item.file_size for item in archive.infolist())
                    > shutil.disk_usage(target)[2]
                ):
                    raise OSError(0, "there is no room to unpack it")
                archive.extractall(target)
            return target
        target /= path.stem
        with gzip.open(path) as source, target.open("wb") as file:
            shutil.copyfileobj(source, file, BLOCK)
        return target

    def _new_file(self) -> Path:
        return Path(mkdtemp(dir=self.work)) / "copy.csv"

    def _dated(self, part: Part) -> Part:
        names = [stem_of(name) for name in reversed(part.shown.split("/")[1:])]
        names = [name for name in names if not name.startswith("part-")]  # Spark's are random.
        day = date_in_name(list(part.titles), names, self.valuation_date)
        return part.with_constant(DATE_IN_NAME, day.isoformat()) if day else part


def _in_partition(part: Part, partition: dict[str, str | None] | dict[str, str]) -> Part:
    for name, value in partition.items():
        if plain(name) not in map(plain, part.header):
            part = part.with_constant(name, value)
    return part
