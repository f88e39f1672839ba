"""One review shared by many notebooks, so that each result is worked out once.

A notebook is lent a copy, which costs little because pandas copies a table only when it is
written to. Results are worked out on the original, which no notebook holds, and lent in their
turn. So nothing that one notebook does can reach the next.
"""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from dataclasses import fields, is_dataclass
from functools import cache, lru_cache, wraps
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from pydantic import BaseModel

from scheme_review.review.memo import Memo

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])
Copies = dict[int, Any]  # By the identity of the original.

KEPT = 16
_PLAIN = frozenset({str, int, float, bool, type(None)})
_ORIGINALS: WeakKeyDictionary[Any, Any] = WeakKeyDictionary()


def lend(original: T) -> T:
    """A copy that its holder may alter freely."""
    return _copied(original, {})


def remembered(function: F) -> F:
    """`lru_cache` for a pure function of a review or portfolio, shared among their lent copies."""
    once = lru_cache(KEPT)(function)

    @wraps(function)
    @lru_cache(KEPT)
    def shared(*given: Any, **named: Any) -> Any:
        originals = [_ORIGINALS.get(each, each) if _is_entity(each) else each for each in given]
        copies: Copies = {}
        if not _alike(originals, list(given), copies):
            return function(*given, **named)
        result = once(*originals, **named)
        return _copied(result, copies) if copies else result

    return cast(F, shared)


def _is_entity(value: Any) -> bool:
    """Whether this is a dataclass that a cache knows by its identity, as it does a portfolio."""
    return is_dataclass(value) and type(value).__hash__ is object.__hash__


def _copied(original: Any, copies: Copies) -> Any:
    kind: Any = type(original)
    if kind in _PLAIN:
        return original
    if kind is Memo:  # It is of the original's data, which the copy may alter.
        return Memo()
    if _has_fields(kind):
        if id(original) not in copies:
            new = copies[id(original)] = copy(original)
            vars(new).update(_copied(vars(original), copies))
            if _is_entity(new):
                _ORIGINALS[new] = original
        return copies[id(original)]
    if isinstance(original, dict):
        new = original.copy()
        for name, part in original.items():
            if type(part) not in _PLAIN:
                new[name] = _copied(part, copies)
        return new
    if isinstance(original, list | tuple):
        return getattr(kind, "_make", kind)([_copied(part, copies) for part in original])
    if isinstance(original, pd.DataFrame | pd.Series):
        return original.copy(deep=False)
    return original.copy() if isinstance(original, np.ndarray | set) else original


@cache
def _has_fields(kind: type) -> bool:
    return is_dataclass(kind) or issubclass(kind, BaseModel)


def _alike(original: Any, lent: Any, copies: Copies) -> bool:
    """Whether a copy is still as it was lent. Notes its parts in `copies`."""
    if original is lent or isinstance(original, Memo):
        return True
    if type(original) is not type(lent):
        return False
    if isinstance(original, pd.DataFrame | pd.Series):
        return original.equals(lent)
    if isinstance(original, np.ndarray):
        return np.array_equal(original, lent)
    if isinstance(original, dict):
        return _alike([*original.items()], [*lent.items()], copies)
    if isinstance(original, list | tuple):
        pairs = zip(original, lent, strict=False)
        return len(original) == len(lent) and all(_alike(*pair, copies) for pair in pairs)
    if not _is_entity(original):
        return bool(original == lent)
    copies[id(original)] = lent
    names = [field.name for field in fields(original)]
    return all(_alike(getattr(original, name), getattr(lent, name), copies) for name in names)
