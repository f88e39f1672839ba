"""A setting's place within parsed settings."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from pydantic import BaseModel

Path = tuple[Any, ...]  # Names of settings, keys of blocks and positions in lists.


def setting_at(settings: Any, path: Sequence[Any]) -> Any:
    """The setting at a path, or `None` if there is none.

    >>> setting_at({"a": (5, 6)}, ["a", 1]), setting_at({"a": 1}, ["b", "c"])
    (6, None)
    """
    for key in path:
        if isinstance(settings, BaseModel):
            settings = getattr(settings, key, None)
        elif isinstance(settings, dict | tuple):
            settings = (settings if isinstance(settings, dict) else dict(enumerate(settings))).get(
                key
            )
        else:
            return None
    return settings


def with_setting(settings: Any, path: Sequence[Any], value: object) -> Any:
    """A copy of nested settings with one replaced. Nothing is checked.

    >>> with_setting({"a": {"b": 1, "c": 2}}, ["a", "b"], 3)
    {'a': {'b': 3, 'c': 2}}
    """
    if not path:
        return value
    first, *rest = path
    changed = with_setting(setting_at(settings, [first]), rest, value)
    if isinstance(settings, BaseModel):
        return settings.model_copy(update={first: changed})
    if isinstance(settings, tuple):
        return (*settings[:first], changed, *settings[first + 1 :])
    return {**settings, first: changed}
