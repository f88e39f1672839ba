"""Which of the things in `records/` hold which kind of record."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path

from scheme_review.records.columns import COLUMNS, plain
from scheme_review.records.settings import OUR_FILES, SETTINGS, RecordSettings
from scheme_review.records.sources.extract import Extract
from scheme_review.records.sources.forms import ENDINGS, Opener, is_clutter, stem_of
from scheme_review.records.sources.parquet import logged_files
from scheme_review.records.sources.part import Part
from scheme_review.review.problems import Findings, InputError, Problem


def entries_of(folder: Path) -> list[Path]:
    """The files and folders that the user has put in `records/`."""
    paths = sorted((folder / "records").glob("*"), key=lambda path: path.name)
    return [p for p in paths if not is_clutter(p) and f"records/{p.name}" not in OUR_FILES]


def may_hold_records(entry: Path) -> bool:
    if entry.is_dir():
        return any(path.is_file() and not is_clutter(path) for path in entry.rglob("*"))
    return entry.suffix.lower() in ENDINGS


def entry_named(entries: Iterable[Path], file: str) -> Path | None:
    """The entry with our own name for a kind of file."""
    named = [path for path in entries if plain(path.name.split(".")[0]) == plain(file)]
    usable = [path for path in named if plain(stem_of(path.name)) == plain(file)]
    if len(usable) > 1:
        message = f"Found as {' and '.join(path.name for path in usable)}. Keep only one."
        raise InputError(Problem(f"records/{file}", "", message))
    unknown = (path for path in named if path.suffix.lower() not in ENDINGS)
    return next(iter(usable), None) or next(unknown, None)


def matches(pattern: str, name: str) -> bool:
    """Whether a name under `records/` is, or is inside, what a pattern names.

    >>> matches("Run *.xlsx", "run 2018.xlsx/Sheet1"), matches("run", "runs/2018.csv")
    (True, False)
    """
    text = re.escape(pattern.replace("\\", "/").strip("/")).replace(r"\*", "[^/]*")
    return bool(re.fullmatch(f"{text}(/.*)?", name, re.IGNORECASE))


def open_extract(opener: Opener, settings: RecordSettings) -> Extract:
    """The parts of each kind of file, as `files` lists them or else by our own names."""
    if logged_files(opener.folder / "records", "records") is not None:
        raise InputError(Problem("records", "", "This is a Delta table. Put it in a folder here."))
    findings, entries, found = Findings(), entries_of(opener.folder), {}
    listed = [pattern for patterns in settings.files.values() for pattern in patterns]
    unlisted = [path for path in entries if not any(matches(p, path.name) for p in listed)]
    for file in COLUMNS:
        with findings.collecting():
            if file in settings.files:
                parts = [p for each in settings.files[file] for p in _listed(opener, entries, each)]
            else:
                entry = entry_named(unlisted, file)
                parts = opener.parts(entry) if entry else []
            if parts:
                found[file] = list({part.shown: part for part in parts}.values())
    findings.stop_on_errors()
    if not {"payments", "loss_runs"} & set(found):
        there = ", ".join(path.name for path in entries[:10]) or "nothing"
        message = (
            "Not found. Add the payments or loss runs. If their headings are not the usual ones, "
            f"give their files' names under files in {SETTINGS}. In records/ there is: {there}."
        )
        raise InputError(Problem("records/payments", "", message))
    return Extract(found, settings, opener.valuation_date).without_other_sheets()


def passed_over(opener: Opener, extract: Extract) -> list[str]:
    """A warning for each table in `records/` that is not read."""
    read = {part.shown for parts in extract.parts.values() for part in parts}
    opened = {name.split("/")[1] for name in read}
    declined = {plain(file) for file, patterns in extract.settings.files.items() if not patterns}
    names = []
    for entry in filter(may_hold_records, entries_of(opener.folder)):
        if entry.name in opened:
            names += [part.shown for part in opener.parts(entry) if part.shown not in read]
        elif plain(stem_of(entry.name)) not in declined:
            names.append(f"records/{entry.name}")
    return [
        f"{name} was not read. To read it, list it under files in {SETTINGS}." for name in names
    ]


def _listed(opener: Opener, entries: list[Path], pattern: str) -> list[Part]:
    first = pattern.replace("\\", "/").strip("/").split("/")[0]
    parts = [part for path in entries if matches(first, path.name) for part in opener.parts(path)]
    if found := [part for part in parts if matches(pattern, part.shown.removeprefix("records/"))]:
        return found
    message = f"Not found. Add it, or correct its name under files in {SETTINGS}."
    raise InputError(Problem(f"records/{pattern}", "", message))
