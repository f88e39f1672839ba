"""Prove a pack."""

from __future__ import annotations

from pathlib import Path

from scheme_review.commands.check import publishable_review
from scheme_review.pack.verify import Verdict, verdict_on


def verify(out: Path, progress: bool = False) -> Verdict:
    return verdict_on(out, publishable_review, progress)
