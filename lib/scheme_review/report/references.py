"""From the name of a chapter, subsection or exhibit to its number in this report."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from re import Match

from scheme_review.exhibits.exhibit import CITATION, name_of
from scheme_review.report.document import Block, Part, Span, blocks_in, passages_in, words_of

CALLED = {"table": "Table", "chart": "Chart", "heading": "Section"}


def names_of(block: Block) -> list[str]:
    """An exhibit answers to its name and to its title, and a subsection to its heading."""
    if block["kind"] == "heading":
        return [name_of(words_of(block["spans"]))]
    if block["kind"] not in CALLED:
        return []
    return [name_of(name) for name in (block.get("name"), block["title"]) if name]


def place_of(name: str, blocks: Sequence[Block]) -> int | None:
    """The first block with this name. An exhibit comes before a heading that shares it."""
    found = [place for place, block in enumerate(blocks) if name_of(name) in names_of(block)]
    return min(found, key=lambda place: blocks[place]["kind"] == "heading", default=None)


class Targets:
    """All that can be cited in a numbered report."""

    def __init__(self, parts: Iterable[Part]) -> None:
        self.parts = [part for part in parts if part.number]
        self.within = {part.id: _targets_in(part) for part in self.parts}

    def find(self, name: str, home: Part | None, anywhere: bool = False) -> Span | None:
        """A link to `name`, `section.name`, `section.portfolio.name`, or a whole chapter.

        A bare name is looked for in its `home` chapter, and only if asked in the others.
        """
        if home and (found := self.within.get(home.id, {}).get(name_of(name))):
            return found
        ours = home.portfolio if home else ""
        # A chapter on one portfolio never cites another's, unless it names that portfolio.
        near = [part for part in self.parts if not ours or part.portfolio in ("", ours)]
        section, _, rest = name.partition(".")
        portfolio, _, inner = rest.partition(".")
        for part in self.parts:
            if (part.section, part.portfolio) == (section, portfolio) and portfolio:
                return self._inside(part, inner)
        for part in near:
            if part.section == section:
                return self._inside(part, rest)
        others = (self.within[part.id].get(name_of(name)) for part in near if anywhere)
        return next(filter(None, others), None)

    def names(self) -> Iterator[str]:
        for part in self.parts:
            yield from (part.section, *self.within[part.id])

    def cite(self, blocks: list[Block], home: Part | None) -> None:
        """Fill in the notebooks' citations. A sentence is whole without one that is not here."""
        for passage in passages_in(blocks):
            passage[:] = [shown for span in passage for shown in self._cited(span, home)]
        in_words = partial(CITATION.sub, partial(self._in_words, home))
        for block in blocks_in(blocks):
            if "notes" in block:
                block["notes"] = list(map(in_words, block["notes"]))

    def _inside(self, part: Part, name: str) -> Span | None:
        if name:
            return self.within[part.id].get(name_of(name))
        called = "Appendix" if part.appendix else "Chapter"
        return {"text": f"{called}\u00a0{part.number}", "target": part.id}

    def _cited(self, span: Span, home: Part | None) -> list[Span]:
        if "cites" not in span:
            return [span]
        found = self.find(span["cites"], home)
        return [{"text": " ("}, found, {"text": ")"}] if found else []

    def _in_words(self, home: Part | None, citation: Match[str]) -> str:
        return words_of(self._cited({"cites": citation[1]}, home))


def _targets_in(part: Part) -> dict[str, Span]:
    targets: dict[str, Span] = {}
    for block in sorted(part.blocks, key=lambda block: block["kind"] == "heading"):
        for name in names_of(block) if "number" in block else ():
            text = f"{CALLED[block['kind']]}\u00a0{block['number']}"
            targets.setdefault(name, {"text": text, "target": block["id"]})
    return targets
