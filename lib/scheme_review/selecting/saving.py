"""Write a draft's changes into `basis/`: only the lines concerned, and all of them or none."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from scheme_review.loading.cells.text import decode, read_bytes
from scheme_review.loading.settings.yaml_edits import rewritten, values_in, with_reason
from scheme_review.review.origins import Keys
from scheme_review.review.problems import InputError
from scheme_review.review.review import Review
from scheme_review.selecting import economy
from scheme_review.selecting.headlines import figures, headlines
from scheme_review.selecting.trials import Change, contents, is_rate, opened, with_change
from scheme_review.selecting.typed import refusal
from scheme_review.yearly.replacing import replace_files, saved_like


class Note(NamedTuple):
    """The reason for a setting that has no place for one."""

    keys: Keys
    reason: str


def save(
    folder: Path,
    hashes: Mapping[str, str],
    saved: Review,
    shown: Review,
    changes: Sequence[Change],
    notes: Sequence[Note],
) -> tuple[Review, dict[str, str]]:
    """The review as it is then read, with its files' hashes. Unless that gives the figures that
    were `shown`, the files are put back."""
    files, originals = {}, {}
    for name in dict.fromkeys(keys[0] for keys, _ in changes):
        own = [change for change in changes if change[0][0] == name]
        why = [note for note in notes if note.keys[0] == name]
        file = saved.shown(economy.TABLE) if is_rate(own[0]) else f"basis/{name}.yml"
        if is_rate(own[0]) and file.lower() != f"{economy.TABLE}.csv":
            raise economy.cannot_edit(file)
        originals[file] = read_bytes(folder / file, file) if file in hashes else b""
        text = decode(originals[file], file).replace("\r\n", "\n").replace("\r", "\n")
        new = _rates(text, saved, shown, why) if is_rate(own[0]) else _basis(text, saved, own, why)
        if new != text:
            files[file] = saved_like(originals[file], new)
    now = contents(folder)
    read = {hashlib.sha256(originals[file]).hexdigest() for file in files if file in hashes}
    if now != hashes or not read <= set(hashes.values()):
        raise refusal("Nothing was saved, as the review has just changed on disk. Look it over.")
    before = replace_files(folder, files)
    try:
        now, review = contents(folder), opened(folder)
        _require_same(shown, review)
    except BaseException as error:
        replace_files(folder, before)
        if isinstance(error, InputError):
            raise InputError(*refusal("Nothing was saved.").problems, *error.problems) from None
        raise
    return review, now


def _basis(text: str, saved: Review, changes: Sequence[Change], notes: Sequence[Note]) -> str:
    """From the file's own settings, so that a format 1 file gains no conventions."""
    settings = values_in(text)
    for change in changes:
        settings = with_change(saved, settings, change)
    text = rewritten(text, settings)
    for keys, reason in notes:
        text = with_reason(text, keys[1:], reason)
    return text


def _rates(text: str, saved: Review, shown: Review, notes: Sequence[Note]) -> str:
    by_year: dict[int, str] = {}
    for (_, *keys), reason in notes:
        year, column = economy.years_of(keys).start, min(set(keys) & set(economy.COLUMNS))
        by_year[year] = f"{by_year.get(year, '')} {column.capitalize()}: {reason}".strip()
    old, new = saved.tables.get(economy.TABLE), shown.tables[economy.TABLE]
    return economy.rewritten_rates(text, old, new, by_year, saved.shown(economy.TABLE))


def _require_same(shown: Review, read: Review) -> None:
    ours, theirs = figures(headlines(shown)), figures(headlines(read))
    for key in ours.keys() | theirs.keys():
        if not math.isclose(ours.get(key, math.inf), theirs.get(key, math.inf), rel_tol=1e-9):
            raise refusal(f"The files as edited would not give the {key} that is shown.")
