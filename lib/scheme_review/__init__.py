"""Scheme Review: the annual actuarial report of a workers' compensation scheme.

`build` makes a review's pack, `check` reads its inputs and `what_if` tries other settings. They
raise `InputError`, which lists every `Problem`. These names are the public interface, with those
that `notebook` lists for an analyst's own sections. Every other module is private.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from scheme_review.commands.build import build
    from scheme_review.commands.check import check
    from scheme_review.commands.what_if import what_if
    from scheme_review.review.problems import InputError, Problem

__version__ = "1.0.0"
__all__ = ["InputError", "Problem", "build", "check", "what_if"]

_MODULES = {
    "InputError": "review.problems",
    "Problem": "review.problems",
    "build": "commands.build",
    "check": "commands.check",
    "what_if": "commands.what_if",
}


def __getattr__(name: str) -> Any:
    """Import a name on first use, so that the command line starts without pandas."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
