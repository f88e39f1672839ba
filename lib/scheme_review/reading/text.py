"""Text files, however they were saved."""

from __future__ import annotations

import codecs
from pathlib import Path

from scheme_review.problems import InputError, Problem


def read_text(path: Path, shown: str) -> str:
    """Follow a byte-order mark; otherwise try strict UTF-8, then Windows-1252."""
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(Problem(shown, "", f"Cannot be read ({error.strerror}).")) from error
    wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if wide else ("utf-8-sig", "cp1252"):
        try:
            return raw.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise InputError(Problem(shown, "", "This is not text. Save it again as UTF-8."))
