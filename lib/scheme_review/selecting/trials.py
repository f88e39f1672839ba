"""A review held in memory, and that review with settings tried on it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel

from scheme_review.loading.contents import file_hashes, review_files
from scheme_review.loading.load import changed, checked_review, last_development
from scheme_review.loading.names import SCHEME_BASES
from scheme_review.loading.settings.changes import with_setting
from scheme_review.loading.settings.file import plain
from scheme_review.loading.settings.yaml_text import load_yaml
from scheme_review.review.origins import Keys
from scheme_review.review.paths import setting_at
from scheme_review.review.problems import InputError, Problem
from scheme_review.review.review import Review
from scheme_review.selecting import economy
from scheme_review.valuation.models import basis_class

Change = tuple[Keys, Any]  # A basis file's name and its keys, and the new value. None removes it.

TRIAL = "A trial value."
AMOUNTS = ("value", "values", "total")


def opened(folder: Path) -> Review:
    """The checked review, read again only if a file's contents have changed."""
    return _read(folder.resolve(), tuple(contents(folder).items()))


def contents(folder: Path) -> dict[str, str]:
    return file_hashes(folder, review_files(folder))


@lru_cache(maxsize=4)
def _read(folder: Path, hashes: object) -> Review:
    return checked_review(folder)


def applied(review: Review, changes: Sequence[Change]) -> Review:
    """The review with these changes, checked as a build would check it."""
    review, blocks = _with_rates(review, changes), dict[Keys, Any]()
    files = files_of(review)
    for keys, given in (change for change in changes if not is_rate(change)):
        try:  # By whole blocks, as `changed` takes each path once and these may repeat.
            name, block, *_ = keys
            files[name] = with_change(review, files[name], (keys, given))
            blocks[name, block] = setting_at(files[name], [block])
        except (KeyError, ValueError):
            blocks[keys] = given  # `changed` says what is wrong with the path.
    return changed(review, blocks) if blocks else review


def unchecked(review: Review, changes: Sequence[Change]) -> Review:
    """The same, more quickly, to price a candidate. It leaves the review's memos as they are."""
    review, files = _with_rates(review, changes), files_of(review)
    portfolios, bases, names = dict(review.portfolios), dict(review.bases), set()
    for change in (change for change in changes if not is_rate(change)):
        names.add(name := change[0][0])
        files[name] = with_change(review, files[name], change)
    for name in names & portfolios.keys():
        memo = portfolios[name].memo
        portfolios[name] = replace(
            portfolios[name],
            basis=basis_class().model_validate(files[name]),
            memo=replace(memo, results=dict(memo.results)),
        )
    bases |= {n: SCHEME_BASES[n].model_validate(files[n]) for n in names - portfolios.keys()}
    return replace(review, portfolios=portfolios, bases=bases)


def files_of(review: Review) -> dict[str, Any]:
    """The plain settings of each basis file, by its name."""
    return {n: each.values for n, each in review.origins.settings.items() if n != "review"}


def with_change(review: Review, settings: Any, change: Change) -> Any:
    (name, *keys), given = change
    return with_setting(settings, keys, plain(given), last_development(review, name, keys))


def kind_of(name: str) -> type[BaseModel]:
    return SCHEME_BASES.get(name) or basis_class()


def _with_rates(review: Review, changes: Sequence[Change]) -> Review:
    for keys, given in filter(is_rate, changes):
        review = economy.with_rate(review, keys[1:], given)
    return review


def is_rate(change: Change) -> bool:
    return change[0][0] == economy.NAME


def completed(review: Review, given: Sequence[Change], reason: str = TRIAL) -> list[Change]:
    """Changes as they are typed, with what they leave unsaid.

    A bare number is a value, and a value gets a reason. It replaces an average, and is in this
    year's money.
    """
    files = files_of(review)
    changes: list[Change] = []
    for (name, *keys), typed in given:
        if name not in files or not keys:
            changes.append(((name, *keys), typed))
            continue
        before, kind = files[name], kind_of(name)
        steps = [*_displaced(kind, keys, {path[1:] for path, _ in given}), (keys, plain(typed))]
        with suppress(ValueError):  # `changed` will say why the path leads nowhere.
            for path, value in steps:
                files[name] = with_change(review, files[name], ((name, *path), value))
            if typed is None and files[name] == before:
                message = "There is no such setting to remove."
                raise InputError(Problem(f"basis/{name}.yml", ".".join(keys), message))
            whole = _filled(kind, files[name], before, reason)
            steps += list(_differences(files[name], whole))
            files[name] = whole
        changes += [((name, *path), value) for path, value in steps]
    return changes


def keys_of(path: str | Sequence[object]) -> Keys:
    parts = path.split(".") if isinstance(path, str) else path
    return tuple(str(part).strip() for part in parts) or ("",)


def typed_value(text: str, shown: str) -> Any:
    """A value as a basis file would have it. A colon needs no space after it.

    >>> typed_value("{average:2}", ""), typed_value("2.5%", "")
    ({'average': 2}, '2.5%')
    """
    spaced = re.sub(r"([{,]\s*[\w+-]+:)(?=\S)", r"\1 ", text.strip())
    try:
        return plain(load_yaml(spaced, shown))
    except InputError as error:
        raise InputError(*(replace(each, place="") for each in error.problems)) from None


def block_at(kind: Any, keys: Sequence[str]) -> type[BaseModel] | None:
    """The kind of block that a path leads to, if it is one."""
    for key in keys:
        kind = _inside(kind, key)
    return next((each for each in _forms(kind) if _is_block(each)), None)


def _displaced(kind: Any, keys: Sequence[str], typed: set[Keys]) -> Iterator[tuple[list[str], Any]]:
    """What a setting leaves no room for in its block, unless that is typed too."""
    *above, last = keys
    block = block_at(kind, above)
    fields = set(block.model_fields if block else ())
    gone = {"money_of"} if last in AMOUNTS else set()
    if {"average", "value"} <= fields and last == "average":
        gone = {"value", "values", "money_of"}
    elif {"average", "value"} <= fields and last in AMOUNTS:
        gone = fields - {"label", "reason", "by_year", "trend", last}
    yield from (([*above, n], None) for n in sorted(gone & fields) if (*above, n) not in typed)


def _filled(kind: Any, new: Any, old: Any, reason: str) -> Any:
    if new == old:
        return new
    block = block_at(kind, ())
    fields = block.model_fields if block else {}
    if "value" in fields and not isinstance(new, dict | bool):
        new = {"values" if isinstance(new, list) else "value": new}
    if isinstance(new, list):
        known = old if isinstance(old, list) else []
        return [n if n in known else _filled(_inside(kind, ""), n, None, reason) for n in new]
    if not isinstance(new, dict):
        return new
    new = {k: _filled(_inside(kind, k), v, setting_at(old, [k]), reason) for k, v in new.items()}
    stated = fields.keys() & new.keys() & {*AMOUNTS, "factor", "by_year"}
    needed = "reason" in fields and (fields["reason"].is_required() or stated)
    return new | {"reason": reason} if needed and "reason" not in new else new


def _differences(old: Any, new: Any, above: Keys = ()) -> Iterator[tuple[list[str], Any]]:
    if isinstance(old, dict) and isinstance(new, dict):
        for key, each in new.items():
            yield from _differences(old.get(key), each, (*above, key))
    elif old != new:
        yield list(above), new


def _inside(kind: Any, key: str) -> Any:
    for form in _forms(kind):
        if _is_block(form):
            return form.model_fields[key].annotation if key in form.model_fields else None
        if get_origin(form) in (dict, tuple, Mapping):
            return get_args(form)[get_origin(form) is not tuple]
    return None


def _forms(kind: Any) -> Iterator[Any]:
    if get_origin(kind) is Annotated:
        yield from _forms(get_args(kind)[0])
    elif get_origin(kind) in (Union, UnionType):
        for each in get_args(kind):
            yield from _forms(each)
    else:
        yield kind


def _is_block(kind: Any) -> bool:
    return get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, BaseModel)
