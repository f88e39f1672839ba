"""Files of a review that the report carries as they are: its pictures and fonts."""

from __future__ import annotations

import os
from pathlib import Path


def read_own_file(folder: Path, name: str, largest: int) -> bytes:
    """Raises `ValueError`, with the fix, unless the file is one that goes into the pack."""
    if "\\" in name:
        raise ValueError("Write its path with /, which works on every system")
    top = folder.resolve()
    # By its name alone at first, so that a path to another machine is never opened.
    path = Path(os.path.normpath(top / name))
    if not path.is_relative_to(top) or not path.resolve().is_relative_to(top):
        raise ValueError("It is outside the review folder. Copy it in, and give its name")
    if any(part[0] == "." or part.lower() == "records" for part in path.relative_to(top).parts):
        raise ValueError("A pack leaves out records/ and hidden files. Move it")
    try:
        if path.stat().st_size > largest:
            raise ValueError(f"It is too large. Use a file of under {largest // 10**6} MB")
        return path.read_bytes()
    except OSError:
        raise ValueError("There is no such file in the review folder. Add it") from None
