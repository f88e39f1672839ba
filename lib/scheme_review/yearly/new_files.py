"""Add files to a review folder: all of them or none, and never over one that is there."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from scheme_review.loading.cells.sheets import ENDINGS
from scheme_review.review.problems import InputError, Problem


def refuse_if_started(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(Problem(str(folder), "", "This is a file. Name a folder."))
    if (folder / "review.yml").exists():
        message = "A review is already here, and is never overwritten. Choose another folder."
        raise InputError(Problem(str(folder / "review.yml"), "", message))


def add_files(folder: Path, files: Mapping[str, bytes]) -> tuple[list[str], list[str]]:
    """The files written, and the user's own that were kept in place of the rest."""
    kept = {name: own for name in files if (own := _own_version(folder / name))}
    written = [name for name in files if name not in kept]
    undo: list[Callable[[], None]] = []
    try:
        # Last of all review.yml, so that a run that is killed can simply be repeated.
        for name in sorted(written, key=lambda name: name == "review.yml"):
            _create(folder / name, files[name], undo)
    except OSError as error:
        for step in reversed(undo):
            with suppress(OSError):
                step()
        message = f"Cannot be written ({error.strerror}). Nothing was changed."
        raise InputError(Problem(str(error.filename or folder), "", message)) from error
    return written, [own.relative_to(folder).as_posix() for own in kept.values()]


def _own_version(path: Path) -> Path | None:
    """A table counts as being there whichever way it was saved."""
    others = [path.with_suffix(ending) for ending in ENDINGS] if path.suffix in ENDINGS else []
    return next((each for each in (path, *others) if each.is_file()), None)


def _create(path: Path, content: bytes, undo: list[Callable[[], None]]) -> None:
    for parent in reversed(path.parents):
        if not parent.is_dir():
            parent.mkdir()
            undo.append(parent.rmdir)
    with path.open("xb") as file:
        undo.append(path.unlink)
        file.write(content)
