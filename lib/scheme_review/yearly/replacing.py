"""Replace files of a review folder: all of them or none."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from scheme_review.review.problems import InputError, Problem


def saved_like(original: bytes, text: str) -> bytes:
    """As UTF-8, with the line ends that the file had."""
    text = text.replace("\r\n", "\n")
    return (text.replace("\n", "\r\n") if b"\r" in original else text).encode()


def replace_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Each is written beside its place first, so that a full disk changes nothing."""
    before = {name: (folder / name).read_bytes() for name in files}
    drafts = {name: (folder / name).with_name(f".{Path(name).name}.new") for name in files}
    replaced = []
    try:
        for name, content in files.items():
            drafts[name].write_bytes(content)
        for name in files:
            drafts[name].replace(folder / name)
            replaced.append(name)
    except OSError as error:
        for name in replaced:
            (folder / name).write_bytes(before[name])
        message = f"Cannot be written ({error.strerror}). Nothing was changed."
        raise InputError(Problem(str(error.filename or folder), "", message)) from error
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
