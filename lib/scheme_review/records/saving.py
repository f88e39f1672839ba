"""Put new files in `data/` all at once, and keep any that someone else wrote."""

from __future__ import annotations

import json
import shutil
import stat
from collections.abc import Iterator, Mapping
from contextlib import suppress
from hashlib import sha256
from itertools import count
from pathlib import Path

from scheme_review.loading.cells.sheets import ENDINGS
from scheme_review.records.settings import REPLACED, WRITTEN
from scheme_review.review.problems import InputError, Problem

ONLY_IF_ABSENT = {"classes.csv"}  # The analyst adds last year's rates to it.


def restore_data(folder: Path) -> None:
    """Undo a save that was killed between its two renames."""
    data, _, old = _folders(folder)
    if old.is_dir() and not data.exists():
        old.rename(data)


def save(folder: Path, files: Mapping[str, bytes]) -> list[str]:
    """`files` are by path under `data/`. Returns a line for each thing the analyst should know."""
    data, new, old = _folders(folder)
    written = _last_written(folder)
    theirs = {name for name in ONLY_IF_ABSENT for _ in _not_ours(data, name, written, files)}
    files = {name: content for name, content in files.items() if name not in theirs}
    found = {p.relative_to(data).as_posix() for p in data.glob("*/claimants/*.csv")}
    stale = sorted(({*written} - {*files} - theirs - ONLY_IF_ABSENT) | (found - {*files}))
    names = [*files, *stale]
    try:
        lines = _keep_copies(folder, [p for n in names for p in _not_ours(data, n, written, files)])
        gone = [name for name in stale if (data / name).is_file()]
        _stage(data, new, names, files)
        _swap(data, new, old)
    except OSError as error:
        message = f"Cannot be changed ({error.strerror}). Close its files in other programs."
        raise InputError(Problem("data", "", message)) from error
    finally:
        restore_data(folder)
        _remove(new)
    hashes = {name: _hash(content) for name, content in sorted(files.items())}
    (folder / WRITTEN).write_text(json.dumps(hashes, indent=1) + "\n", "utf-8", newline="\n")
    return [*lines, *(f"Removed data/{name}, which the records no longer give." for name in gone)]


def _folders(folder: Path) -> tuple[Path, Path, Path]:
    data = (folder / "data").resolve()
    return data, data.with_name(f".{data.name}.new"), data.with_name(f".{data.name}.old")


def _last_written(folder: Path) -> dict[str, str]:
    """The hashes of the files that are still there. With no usable list, none counts as ours."""
    try:
        hashes = dict(json.loads((folder / WRITTEN).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return {}
    there = {path.relative_to(folder / "data").as_posix() for path in folder.glob("data/**/*.csv")}
    return {name: digest for name, digest in hashes.items() if name in there}


def _forms(data: Path, name: str) -> list[Path]:
    """The table in each format that it is saved in. A review allows only one."""
    wanted = {Path(name).with_suffix(ending).name for ending in ENDINGS}
    return sorted(path for path in (data / name).parent.glob("*") if path.name.lower() in wanted)


def _not_ours(
    data: Path, name: str, written: Mapping[str, str], files: Mapping[str, bytes]
) -> Iterator[Path]:
    for path in _forms(data, name):
        content = path.read_bytes()
        is_template = path.suffix == ".csv" and len(content.strip().splitlines()) <= 1
        if not (is_template or content == files.get(name) or _hash(content) == written.get(name)):
            yield path


def _keep_copies(folder: Path, paths: list[Path]) -> list[str]:
    kept = next(f"{REPLACED}/{n}" for n in count(1) if not (folder / REPLACED / str(n)).exists())
    lines = []
    for path in paths:
        name = path.relative_to(_folders(folder)[0]).as_posix()
        (folder / kept / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(path, folder / kept / name)
        lines.append(f"Warning: data/{name} was not as aggregate left it. Moved it to {kept}/.")
    return lines


def _stage(data: Path, new: Path, names: list[str], files: Mapping[str, bytes]) -> None:
    _remove(new)
    if data.is_dir():
        shutil.copytree(data, new, symlinks=True)
    for name in names:
        for path in _forms(new, name):
            _unlink(path)
    for name, content in files.items():
        (new / name).parent.mkdir(parents=True, exist_ok=True)
        (new / name).write_bytes(content)


def _swap(data: Path, new: Path, old: Path) -> None:
    _remove(old)
    if data.is_dir():
        data.rename(old)
    new.rename(data)
    _remove(old)


def _unlink(path: Path) -> None:
    """Windows will not delete a read-only file."""
    if not path.is_symlink():
        path.chmod(stat.S_IRUSR | stat.S_IWUSR)
    path.unlink()


def _remove(folder: Path) -> None:
    """Delete a working copy of `data/`, whatever in it is read-only."""
    for path in (folder, *folder.rglob("*")):
        if not path.is_symlink():
            with suppress(OSError):
                path.chmod(stat.S_IRWXU)
    shutil.rmtree(folder, ignore_errors=True)


def _hash(content: bytes) -> str:
    return sha256(content).hexdigest()
