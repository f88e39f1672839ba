"""Is the data there for the class rates, and can their limits be met?"""

from __future__ import annotations

from scheme_review.reading.folder import Folder
from scheme_review.review.review import Review


def check_classes(folder: Folder, review: Review) -> None:
    """Add to `folder.findings`. The rest of the review is already known to be sound."""
