"""A draft's last page: all that is for the analyst, and not for the reader of a final report."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from scheme_review.report.document import Block, Part, bullets, heading, paragraph, terms
from scheme_review.report.frame import pieces_of
from scheme_review.report.notebook_blocks import analyst_blocks
from scheme_review.review.description import Description
from scheme_review.review.review import Review


def analyst_notes(
    review: Review, parts: list[Part], written: Collection[str], notices: list[str]
) -> list[Block]:
    """Headings with nothing under them are for the caller to drop."""
    blocks = []
    for part in parts:
        found = [b for name, book in part.notebooks.items() for b in analyst_blocks(name, book)]
        found = [block | {"level": 3} if "level" in block else block for block in found]
        blocks += [heading(f"From “{part.title}”"), *found]
    if review.warnings:
        blocks += [heading("Warnings about the inputs"), bullets(map(str, review.warnings))]
    if notices:
        blocks += [heading("Commentary to look at"), bullets(notices)]
    if unwritten := list(_unwritten(review.description, written)):
        blocks += [
            heading("Parts that only the actuary can write"),
            paragraph("Each is left out until it is written. None stops the review being final."),
            terms(("Part", "Where it goes", "What it says"), unwritten),
        ]
    return blocks


def _unwritten(description: Description, written: Collection[str]) -> Iterator[tuple[str, ...]]:
    for name, piece in pieces_of(description).items():
        if name not in written:
            yield (
                piece.title,
                f"commentary/{name}.md",
                f"{piece.prompt[0].upper()}{piece.prompt[1:]}.",
            )
    if not description.signatories:
        yield "Signatories", "signatories: in review.yml", "Who signs the report."
    if not description.peer_reviewer:
        yield "Peer reviewer", "peer_reviewer: in review.yml", "Who reviewed it."
