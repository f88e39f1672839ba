"""Which files belong to a review, and hashes of their contents."""

from __future__ import annotations

import hashlib
import json
import os
import stat
from collections.abc import Iterable, Iterator
from pathlib import Path

from scheme_review.review.problems import InputError, Problem

MOST_FILES = 10_000
MOST_BYTES = 500_000_000
_LITTER = {"thumbs.db", "desktop.ini", "__pycache__", ".ds_store", ".ipynb_checkpoints"}


def is_litter(name: str) -> bool:
    """Whether this is a file that an editor or a file browser leaves behind."""
    return name.lower() in _LITTER or name.startswith(("~$", ".~lock", "._")) or name.endswith("~")


def review_files(folder: Path) -> list[str]:
    """The files that a pack may carry, by path within the review: no records, nothing hidden."""
    if not (folder / "review.yml").is_file():
        raise InputError(Problem(str(folder / "review.yml"), "", "Not found. Start one with init."))
    folder = folder.resolve()
    names, problems, size = [], [], 0
    for path in _entries(folder):
        name = path.relative_to(folder).as_posix()
        if fault := _fault(path, folder):
            problems.append(Problem(name, "", fault))
            continue
        names.append(name)
        size += path.stat().st_size
        if len(names) > MOST_FILES or size > MOST_BYTES:
            message = (
                f"The review is past its limit of {MOST_FILES:,} files or {MOST_BYTES / 1e6:.0f} "
                "MB. Keep claim records in records/, and other files elsewhere."
            )
            raise InputError(Problem(name, "", message))
    if problems:
        raise InputError(*problems)
    return sorted(names)


def files_under(folder: Path, *parts: str) -> list[str]:
    """The files in some subfolders of a review that has yet to be started."""
    folder = folder.resolve()
    found = (path for part in parts if (folder / part).is_dir() for path in _entries(folder / part))
    return sorted(path.relative_to(folder).as_posix() for path in found if not _fault(path, folder))


def file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def file_hashes(folder: Path, names: Iterable[str]) -> dict[str, str]:
    return {name: file_hash(folder / name) for name in sorted(names)}


def digest(*parts: object) -> str:
    """One hash of any plain data."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def _is_private(name: str) -> bool:
    return name.startswith(".") or name.lower() == "records" or is_litter(name)


def _is_hidden(path: Path) -> bool:
    """As Windows and macOS mark a file, whatever its name."""
    status = path.lstat()
    on_windows = getattr(status, "st_file_attributes", 0) & stat.FILE_ATTRIBUTE_HIDDEN
    return bool(on_windows or getattr(status, "st_flags", 0) & stat.UF_HIDDEN)


def _entries(folder: Path) -> Iterator[Path]:
    """Everything below a folder except its plain subfolders. No link is followed."""
    for path in sorted(folder.iterdir()):
        if _is_private(path.name) or _is_hidden(path):
            continue
        if path.is_dir() and path.resolve() == path and os.access(path, os.R_OK):
            yield from _entries(path)
        else:
            yield path


def _fault(path: Path, folder: Path) -> str:
    target = Path(os.path.realpath(path))
    if target != path:
        inside = target.is_relative_to(folder) and target.is_file()
        if not inside or any(map(_is_private, target.relative_to(folder).parts)):
            return "A link may lead only to another of the review's inputs. Put a copy here."
    if not path.is_file() or not os.access(path, os.R_OK):
        return "Cannot be read as a file. Correct its permissions, or move it out of the review."
    return ""
