"""What differs between two packs: the inputs, the assumptions and the results."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from itertools import zip_longest
from pathlib import Path
from typing import Any

import pandas as pd

from scheme_review.loading.folder import LAST_YEAR
from scheme_review.pack.manifest import differing_software
from scheme_review.pack.opened import OpenedPack, open_pack
from scheme_review.pack.plain_text import number, setting, under
from scheme_review.review.review import Review
from scheme_review.running.outputs import agree

ROWS_NAMED = 4


def diff(first: Path, second: Path, threshold: float, every: bool = False) -> list[str]:
    """Lines to print. Of the results other than headlines, only moves of `threshold` are listed."""
    a, b = open_pack(first), open_pack(second)
    names = _headlines(a.review) | _headlines(b.review)
    shared = [key for key in a.figures if key in b.figures]
    moved = [key for key in shared if not agree(a.figures[key], b.figures[key])]
    others = {
        key: abs(_relative(a.figures[key], b.figures[key])) for key in moved if key not in names
    }
    material = [key for key, size in others.items() if size >= threshold]
    material.sort(key=lambda key: (key.rpartition(".")[2].isdigit(), -round(others[key], 6), key))
    top = [f"{name}, {_move(key, a, b)}" for key, name in names.items() if key in shared]
    changes = [
        *under("Assumptions and settings changed", list(_changed_settings(a, b))),
        *under("Input files changed", list(_changed_files(a, b, every))),
        *under("Software changed", differing_software(a.manifest, b.manifest)),
    ]
    limit, unlisted = f"{threshold * 100:g}%", len(others) - len(material)
    small = f", {unlisted:,} of them by under {limit}" if unlisted else ""
    return [
        f"From {first} ({a.manifest['fingerprint']}) to {second} ({b.manifest['fingerprint']})",
        *under("Headline figures", top),
        *(changes or ["The inputs and the software are the same."]),
        *under(
            f"Other results that moved by {limit} or more",
            [_move(k, a, b) for k in material],
            every,
        ),
        *under(f"Results only in {first}", sorted(a.figures.keys() - b.figures.keys()), every),
        *under(f"Results only in {second}", sorted(b.figures.keys() - a.figures.keys()), every),
        f"{len(moved):,} of {len(shared):,} results moved{small}." if moved else "No result moved.",
    ]


def _headlines(review: Review) -> dict[str, str]:
    """The keys that a reader looks for first, with their names."""
    measures = {
        "outstanding.discounted.total": "discounted estimate",
        "provision.central": "central estimate",
        "provision.total": "provision",
        "funding_ratio": "funding ratio",
    }
    return {
        f"{portfolio.key}.{key}": f"{portfolio.name}: {name}"
        for portfolio in review.portfolios.values()
        for key, name in measures.items()
    } | {"premium.forecast.premium": "Premium", "premium.forecast.rate": "Premium rate"}


def _relative(before: float, after: float) -> float:
    return (after - before) / abs(before) if before else math.inf


def _move(key: str, a: OpenedPack, b: OpenedPack) -> str:
    before, after = a.figures[key], b.figures[key]
    if agree(before, after):
        return f"{key}: unchanged at {number(after)}"
    relative = f" ({_relative(before, after):+.2%})" if before else ""
    return f"{key}: {number(before)} to {number(after)}{relative}"


def _changed_settings(a: OpenedPack, b: OpenedPack) -> Iterator[str]:
    for name, now in b.inputs.settings.items():
        if before := a.inputs.settings.get(name):
            for path, old, new in _differences((), before.document, now.document):
                yield f"{now.file}, {'.'.join(path)}: {setting(old)} to {setting(new)}"


def _differences(
    path: tuple[str, ...], old: Any, new: Any
) -> Iterator[tuple[tuple[str, ...], Any, Any]]:
    if isinstance(old, dict) and isinstance(new, dict):
        for name in {**new, **old}:
            yield from _differences((*path, str(name)), old.get(name), new.get(name))
    elif isinstance(old, list) and isinstance(new, list):
        for place, pair in enumerate(zip_longest(old, new), 1):
            yield from _differences((*path, str(place)), *pair)
    elif old != new:
        yield path, old, new


def _changed_files(a: OpenedPack, b: OpenedPack, every: bool) -> Iterator[str]:
    before, after = a.manifest["inputs"], b.manifest["inputs"]
    old, new = a.tables(), b.tables()
    files = [file for file in sorted({*before, *after}) if before.get(file) != after.get(file)]
    frozen = [] if every else [file for file in files if file.startswith(LAST_YEAR)]
    for file in (file for file in files if file not in frozen):
        held = [name for name, source in b.review.origins.tables.items() if source == file]
        names = [name for name in held if name in old and name in new]
        # A file that replaces one of another name, such as last year's, is compared with it.
        if file not in after or (file not in before and not names):
            yield f"{file}: {'added' if file in after else 'removed'}"
        elif names:
            cells = [
                f"{name}, {cell}" if len(held) > 1 else cell
                for name in names
                for cell in _changed_cells(old[name], new[name], every)
            ]
            yield from under(file, cells or ["saved again, with the same values"], every)
        else:
            yield file
    if frozen:
        yield f"{LAST_YEAR}: {len(frozen):,} of last year's files"


def _changed_cells(before: pd.DataFrame, after: pd.DataFrame, every: bool) -> Iterator[str]:
    """Whole rows that come or go are only named, so that a new year hides no restatement."""
    if not every:
        for verb, table, other in (("added", after, before), ("removed", before, after)):
            rows = [_row_name(table, row) for row in table.index if row not in other.index]
            if rows:
                more = f" and {len(rows) - ROWS_NAMED:,} more" if len(rows) > ROWS_NAMED else ""
                yield f"{verb}: {'; '.join(rows[:ROWS_NAMED])}{more}"
        before, after = (
            before[before.index.isin(after.index)],
            after[after.index.isin(before.index)],
        )
    old, new = _cells(before), _cells(after)
    for place in {**new, **old}:
        if old.get(place) != new.get(place):
            yield f"{place}: {_shown(old.get(place))} to {_shown(new.get(place))}"


def _row_name(table: pd.DataFrame, row: Any) -> str:
    names = (str(name or "row").replace("_", " ") for name in table.index.names)
    labels = row if isinstance(row, tuple) else (row,)
    return ", ".join(f"{name} {label}" for name, label in zip(names, labels, strict=True))


def _cells(table: pd.DataFrame) -> Mapping[str, Any]:
    return {
        f"{_row_name(table, row)}, {column}": value
        for row, values in zip(table.index, table.to_numpy(dtype=object), strict=True)
        for column, value in zip(table.columns, values, strict=True)
        if pd.notna(value)
    }


def _shown(value: Any) -> str:
    return "blank" if value is None else number(value) if isinstance(value, float) else str(value)
