"""What a review inferred and did not observe, which the report must label."""

from __future__ import annotations

from scheme_review.review.review import Review


def inferred_settings(review: Review) -> dict[str, str]:
    """Each setting marked as inferred, by file and path, and how it was."""
    bases = {portfolio.key: portfolio.basis for portfolio in review.valued} | dict(review.bases)
    return {f"{name}: {setting}": how for name, basis in bases.items() for setting, how in basis.inferred.items()}


def inferred_files(review: Review) -> dict[str, str]:
    return {f"data/{name}": notes.inferred for name, notes in review.description.files.items() if notes.inferred}


def inferred_note(review: Review, name: str) -> str | None:
    """The note for an exhibit that shows this file, if its figures are inferred."""
    how = inferred_files(review).get(f"data/{name}")
    return how and f"Inferred figures. {how}"
