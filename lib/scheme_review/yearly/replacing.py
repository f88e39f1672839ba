"""Replace files of a review folder: all of them or none."""

from __future__ import annotations

import codecs
import errno
import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from scheme_review.review.problems import InputError, Problem


def saved_like(original: bytes, text: str) -> bytes:
    """As UTF-8, with the line ends and any byte-order mark that the file had."""
    text = text.replace("\r\n", "\n")
    mark = codecs.BOM_UTF8 if original.startswith(codecs.BOM_UTF8) else b""
    return mark + (text.replace("\n", "\r\n") if b"\r" in original else text).encode()


def replace_files(folder: Path, files: Mapping[str, bytes | None]) -> dict[str, bytes | None]:
    """Returns what the files held, with `None` for no file. Passing that back undoes it.

    Each is written beside its place first, so that a full disk changes nothing.
    """
    before: dict[str, bytes | None] = {}
    replaced: list[str] = []
    try:
        for name, content in files.items():
            before[name] = (folder / name).read_bytes() if (folder / name).exists() else None
            _prepare(folder / name, content)
        for name, content in files.items():
            _put(folder / name, content)
            replaced.append(name)
    except BaseException as error:  # Ctrl+C too.
        for each in replaced:
            _prepare(folder / each, before[each])
            _put(folder / each, before[each])
        if not isinstance(error, OSError):
            raise
        message = f"Cannot be written ({error.strerror}). Nothing was changed."
        raise InputError(Problem(str(folder / name), "", message)) from error
    finally:
        for name in files:
            with suppress(OSError):
                _draft(folder / name).unlink()
    return before


def _draft(path: Path) -> Path:
    return path.with_name(f".{path.name}.new")


def _prepare(path: Path, content: bytes | None) -> None:
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "it is read-only")
    if content is not None:
        _draft(path).unlink(missing_ok=True)
        with _draft(path).open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(path, _draft(path))


def _put(path: Path, content: bytes | None) -> None:
    if content is None:
        path.unlink(missing_ok=True)
    else:
        _draft(path).replace(path)
