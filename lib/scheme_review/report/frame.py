"""The professional frame: the parts of a report that only its actuary can write."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from scheme_review.exhibits.exhibit import name_of
from scheme_review.report.document import Block, Part, end_of, heading
from scheme_review.report.references import names_of
from scheme_review.review.description import Description


class Piece(NamedTuple):
    """`within` is the subsection of the introduction that it ends, where there is one."""

    title: str
    prompt: str
    within: str = ""


PIECES = {
    "letter": Piece(
        "Covering letter",
        "what you were asked to do, and your answer. The address and signatures are added for you",
    ),
    "recommendations": Piece("Recommendations", "what you advise the reader to do"),
    "scope": Piece(
        "Scope and exclusions",
        "your terms of reference, and the employers, claims and costs that are not covered",
        "Purpose and scope",
    ),
    "data_opinion": Piece(
        "Opinion on the data",
        "who supplied the data and when, whether it is fit for this use, and what should improve",
        "Data and reliances",
    ),
    "standards": Piece(
        "Standards followed", "the professional standards that you followed, and any departure"
    ),
    "limits": Piece(
        "Limits on use", "who may rely on the report, for what, and who may be sent it"
    ),
    "background": Piece(
        "The scheme and its legislation",
        "how the scheme works, the Act that governs it, and the changes that bear on its cost",
    ),
}
CHAPTER_PROMPTS = {
    "key_findings": "your overall view of the scheme, and what to watch",
    "experience": "why claim numbers and payments moved as they did",
    "liabilities": "why the estimate is what it is",
    "assumptions": "why the methods and assumptions were chosen",
}
HOW = (
    "A comment like this is never shown, and a file with no other words is left out.\n"
    "{{ key | millions }} quotes a figure from results.json, and {{ see name }} cites an exhibit."
)
OPENINGS = ("key_findings", "summary")
INTRODUCTION = Part("introduction", "About this report", False, [], {})


def starting_commentary() -> dict[str, str]:
    """The files that a new review starts with, by path. Each holds only its prompt."""
    prompts = {name: f"{piece.title}: {piece.prompt}" for name, piece in PIECES.items()}
    prompts |= {name: f"For this chapter: {prompt}" for name, prompt in CHAPTER_PROMPTS.items()}
    return {
        f"commentary/{name}.md": f"<!--\n{textwrap.fill(prompt, 100)}.\n{HOW}\n-->\n"
        for name, prompt in prompts.items()
    }


def pieces_of(description: Description) -> dict[str, Piece]:
    """An own section keeps its name, and so its commentary."""
    return {name: piece for name, piece in PIECES.items() if name not in description.own_sections}


def letter(description: Description, words: Mapping[str, Block]) -> list[Block]:
    return [words["letter"], *_signatures(description)] if "letter" in words else []


def framed(parts: list[Part], description: Description, words: Mapping[str, Block]) -> list[Part]:
    """The chapters with each piece that is written. One is started if a piece has none to go in."""
    parts = list(parts)
    if not any(part.section == INTRODUCTION.section for part in parts):
        parts.insert(int(bool(parts) and parts[0].section in OPENINGS), INTRODUCTION)
    about = next(at for at, part in enumerate(parts) if part.section == INTRODUCTION.section)
    parts[about] = replace(parts[about], blocks=_about(parts[about].blocks, description, words))
    if "recommendations" in words:
        at = next((at for at, part in enumerate(parts) if part.section in OPENINGS), about)
        advice = words["recommendations"] | {"title": PIECES["recommendations"].title}
        blocks = parts[at].blocks
        top = sum(block["kind"] in ("headlines", "points") for block in blocks)
        parts[at] = replace(parts[at], blocks=[*blocks[:top], advice, *blocks[top:]])
    if "background" in words:
        title = PIECES["background"].title
        parts.insert(about + 1, Part("background", title, False, [words["background"]], {}))
    return [part for part in parts if part.blocks or part.notebooks]


def _about(
    blocks: list[Block], description: Description, words: Mapping[str, Block]
) -> list[Block]:
    blocks = list(blocks)
    for name in ("scope", "data_opinion", "standards", "limits"):
        if name in words:
            piece = PIECES[name]
            hosts = [at for at, b in enumerate(blocks) if names_of(b) == [name_of(piece.within)]]
            end = end_of(blocks, hosts[0]) if hosts else len(blocks)
            blocks[end:end] = [heading(piece.title, 3 if hosts else 2), words[name]]
    if "letter" not in words and (signatures := _signatures(description)):
        blocks += [heading("Signatures"), *signatures]
    return blocks


def _signatures(description: Description) -> list[Block]:
    signing = [("Signatory", person) for person in description.signatories]
    signing += [("Peer reviewer", person) for person in [description.peer_reviewer] if person]
    people = [
        {"role": role, "name": p.name, "lines": list(filter(None, (p.qualifications, p.position)))}
        for role, p in signing
    ]
    return [{"kind": "signatures", "people": people}] if people else []
