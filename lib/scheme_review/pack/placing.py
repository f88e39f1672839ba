"""Where a pack goes, and how it gets there whole or not at all.

A build works in a hidden folder of its own beside the pack, and swaps it in at the end. So two
builds never mix, and one that stops leaves the last pack as it was.
"""

from __future__ import annotations

import ctypes
import os
import platform
import re
import shutil
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import mkdtemp

import psutil

from scheme_review.loading.contents import digest
from scheme_review.pack.manifest import MANIFEST, files_in, listed_files, read_manifest
from scheme_review.review.problems import InputError, Problem
from scheme_review.running.failure import BuildError

FAILED_MARK = ".failed-build"
PAUSES = (0.1, 0.2, 0.4, 0.8, 1.5, 2.0, 3.0)  # Seconds between tries to move a locked folder.


def default_out(folder: Path, year: int) -> Path:
    """`outputs/<scheme>/<year>` here, or beside the review if here is inside it."""
    folder = folder.resolve()
    base = folder.parent if Path.cwd().is_relative_to(folder) else Path()
    if folder.name.isdecimal():
        return base / "outputs" / folder.parent.name / folder.name
    return base / "outputs" / folder.name / str(year)


def require_replaceable(out: Path, folder: Path) -> None:
    """Refuse a place where a pack would overwrite anything but an earlier pack."""
    if fault := _overlap(out.resolve(), folder.resolve()) or _occupied(out):
        raise InputError(Problem(str(out), "", fault))


@contextmanager
def staging(out: Path) -> Iterator[Path]:
    """An empty folder to build in. Whatever is not put in place is removed afterwards."""
    made = [parent for parent in out.parents if not parent.exists()]
    out.parent.mkdir(parents=True, exist_ok=True)
    work = Path(mkdtemp(prefix=f"{_prefix(out)}{os.getpid()}-", dir=out.parent))
    try:
        # On Windows mkdtemp's folder is private, and a pack made in it would stay so.
        work.rmdir()
        (work / "pack").mkdir(parents=True)
        yield work / "pack"
    finally:
        _clear(work, out)
        with suppress(OSError):
            for parent in made:
                parent.rmdir()


def clear_killed_builds(out: Path) -> None:
    """Remove what builds on this machine left when they were killed."""
    for path in out.parent.glob(".*"):
        found = re.fullmatch(rf"{re.escape(_prefix(out))}(\d+)-\w+", path.name)
        if found and not psutil.pid_exists(int(found[1])):
            _clear(path, out)


def put_in_place(pack: Path, out: Path) -> None:
    try:
        if not _exchange(pack, out):
            if out.exists():
                _move(out, pack.with_name("previous"))
            _move(pack, out)
    except OSError as error:
        raise BuildError(
            f"{out} could not be replaced ({error.strerror}). Close any of its files that are "
            "open, such as the PDF or the workbook, and build again."
        ) from error
    _remove_failed(out)


def keep_failed(pack: Path, out: Path, name: str, text: str) -> Path:
    """Save a failed notebook beside the pack, with the inputs that it needs to run again."""
    _remove_failed(out)
    kept = _failed(out)
    if kept.exists():
        kept = Path(mkdtemp(prefix=f"{kept.name}-", dir=out.parent))
    (kept / "notebooks").mkdir(parents=True)
    (kept / FAILED_MARK).touch()
    _move(pack / "inputs", kept / "inputs")
    path = kept / "notebooks" / f"{name}.ipynb"
    path.write_bytes(text.encode())
    return path


def _overlap(out: Path, folder: Path) -> str:
    if out.is_relative_to(folder):
        return "A pack cannot go inside the review folder. Choose another --out."
    if folder.is_relative_to(out):
        return "The review is inside this folder, which a build replaces. Choose another --out."
    if Path.cwd().is_relative_to(out):
        return "A build replaces this folder, so run it from outside, or choose another --out."
    return ""


def _occupied(out: Path) -> str:
    if not out.exists() or (out.is_dir() and all(_is_browsers(p.name) for p in out.iterdir())):
        return ""
    try:
        ours = {MANIFEST, *listed_files(read_manifest(out))}
    except InputError:
        return "This exists and is not a pack, so it is left alone. Choose another --out."
    if others := [name for name in files_in(out) if name not in ours]:
        return (
            f"This pack holds files that no build wrote ({', '.join(others[:5])}). "
            "Move them out, or choose another --out."
        )
    return ""


def _is_browsers(name: str) -> bool:
    """Whether a file browser wrote this, in a folder that its user takes to be empty."""
    return name.lower() in (".ds_store", "desktop.ini", "thumbs.db")


def _prefix(out: Path) -> str:
    return f".{out.name}.building-{digest(platform.node())[:4]}-"


def _clear(work: Path, out: Path) -> None:
    """If the last pack was moved aside and nothing took its place, put it back first."""
    if (work / "previous").exists() and not out.exists():
        _move(work / "previous", out)
    _remove(work)


def _move(path: Path, target: Path) -> None:
    """On Windows a virus scanner or OneDrive holds a new file for a moment, and so its folder."""
    for pause in PAUSES:
        with suppress(PermissionError):
            path.rename(target)
            return
        time.sleep(pause)
    path.rename(target)


def _remove(folder: Path) -> None:
    """Windows will not delete a read-only file. A later build clears any that is still locked."""
    shutil.rmtree(folder, ignore_errors=True)
    for path in (folder, *folder.rglob("*")):
        with suppress(OSError):
            if not path.is_symlink():
                path.chmod(stat.S_IRWXU)
    shutil.rmtree(folder, ignore_errors=True)


def _exchange(one: Path, other: Path) -> bool:
    """Swap two folders in a single step, where the system can."""
    if sys.platform != "linux" or not (rename := getattr(ctypes.CDLL(None), "renameat2", None)):
        return False
    from_here, exchange = -100, 2  # AT_FDCWD and RENAME_EXCHANGE
    return rename(from_here, os.fsencode(one), from_here, os.fsencode(other), exchange) == 0


def _failed(out: Path) -> Path:
    return out.with_name(f"{out.name}.failed")


def _remove_failed(out: Path) -> None:
    if (_failed(out) / FAILED_MARK).is_file():
        _remove(_failed(out))
