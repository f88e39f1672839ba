"""Text files, however they were saved."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

from scheme_review.loading.cells import limits
from scheme_review.review.problems import InputError, Problem

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # Before UTF-16, whose mark it starts with.
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def read_text(path: Path, shown: str, most_bytes: int = limits.FILE_BYTES) -> str:
    """`shown` is the name that messages give the file."""
    return decode(read_bytes(path, shown, most_bytes), shown)


def read_bytes(path: Path, shown: str, most_bytes: int = limits.FILE_BYTES) -> bytes:
    try:
        if path.stat().st_size <= most_bytes:
            return path.read_bytes()
    except OSError as error:
        message = f"Cannot be read ({error.strerror}). Close any program that has it open."
        raise InputError(Problem(shown, "", message)) from error
    message = (
        f"Larger than the limit of {most_bytes // 1000:,} kB. Keep only what the review needs."
    )
    raise InputError(Problem(shown, "", message))


def decode(raw: bytes, shown: str) -> str:
    """Follow a byte-order mark; otherwise try strict UTF-8, then Windows-1252.

    >>> decode("café".encode("cp1252"), "a.csv"), decode("café".encode("utf-16"), "a.csv")
    ('café', 'café')
    """
    for encoding in encodings(raw):
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding == "cp1252":
            _refuse_other_encodings(raw, shown)
        if "\0" not in text:
            return text.lstrip("\ufeff").removesuffix("\x1a")
    raise InputError(Problem(shown, "", "This is not text. Save it again as UTF-8."))


def _refuse_other_encodings(raw: bytes, shown: str) -> None:
    """Windows-1252 reads almost any bytes, even damaged UTF-8 or another alphabet."""
    as_utf8 = raw.decode("utf-8", "replace")
    bad = as_utf8.count("\ufffd")
    mostly_utf8 = len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) > 2 * bad
    runs = (run for run in re.finditer(rb"[\x80-\xff]{4,}", raw) if len(set(run[0])) > 3)
    if mostly_utf8:
        line = as_utf8.count("\n", 0, as_utf8.index("\ufffd"))
    elif run := next(runs, None):
        line = raw.count(b"\n", 0, run.start())
    else:
        return
    message = "The characters here are neither UTF-8 nor Windows-1252. Save the file as UTF-8."
    raise InputError(Problem(shown, f"line {line + 1}", message))


def encodings(raw: bytes) -> tuple[str, ...]:
    for mark, encoding in MARKS.items():
        if raw.startswith(mark):
            return (encoding,)
    if b"\0" in raw[:2]:  # UTF-16 with no mark: half of a plain character is nil.
        return ("utf-16-le",) if raw[0] else ("utf-16-be",)
    return "utf-8", "cp1252"
