"""Markdown as blocks and spans. Whatever is outside the subset stays as it was typed."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import Literal

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token

from scheme_review.report.document import Block, Span

# Only our own notebooks have formulas, because Typst evaluates what is made of them.
Dialect = Literal["commentary", "own notebook", "notebook"]

PLACEHOLDER = re.compile(r"\{\{[^{}]*\}\}|\{\{[^{}\n]*\}?")
MATHS = re.compile(r"\$\$[^$]+\$\$|\$(?!\s)[^$]+(?<!\s)\$(?!\d)")
DEEPEST = 16  # A list in a list is two levels deeper.


def parse(text: str, dialect: Dialect) -> list[Block]:
    """A placeholder becomes a span with the `line` that it is on.

    Raises `RecursionError` where lists are nested too deeply to set out.
    """
    text, lines = _without_comments(text.replace("\r\n", "\n").replace("\r", "\n"))
    tokens = _parser(dialect).parse(text)
    if any(token.level > DEEPEST for token in tokens):
        raise RecursionError
    return _blocks(iter(tokens), lines)


def _without_comments(text: str) -> tuple[str, list[int]]:
    """The text, and the number that each of its lines had in the file."""
    kept, lines, line = [], [1], 1
    while text:
        before, opened, rest = text.partition("<!--")
        comment, closed, text = rest.partition("-->")
        if not closed:
            before, comment = before + opened + rest, ""
        kept.append(before)
        lines += range(line + 1, line + 1 + before.count("\n"))
        line += before.count("\n") + comment.count("\n")
        if not before.rpartition("\n")[2].strip():
            lines[-1] = line
    return "".join(kept), lines


@cache
def _parser(dialect: Dialect) -> MarkdownIt:
    parser = MarkdownIt("zero", {"maxNesting": 2 * DEEPEST})
    parser.enable(["heading", "list", "emphasis", "newline", "escape"])
    if dialect == "commentary":
        parser.inline.ruler.before("escape", "placeholder", _rule("placeholder", PLACEHOLDER))
    else:
        parser.enable(["table", "backticks", "fence"])
    if dialect == "notebook":
        parser.inline.ruler.before("escape", "maths", _rule("maths", MATHS))
    return parser


def _rule(name: str, pattern: re.Pattern[str]) -> Callable[[StateInline, bool], bool]:
    def rule(state: StateInline, silent: bool) -> bool:
        found = pattern.match(state.src, state.pos)
        if found and not silent:
            token = state.push(name, "", 0)
            token.content, token.meta = found[0], {"line": state.src.count("\n", 0, state.pos)}
        if found:
            state.pos = found.end()
        return bool(found)

    return rule


def _blocks(tokens: Iterator[Token], lines: list[int]) -> list[Block]:
    """Read up to the token that closes the enclosing list item, or to the end."""
    blocks: list[Block] = []
    for token in tokens:
        if token.type == "list_item_close":
            break
        if token.type == "heading_open":
            spans = _spans(next(tokens), lines)
            blocks.append({"kind": "heading", "spans": spans, "level": int(token.tag[1])})
        elif token.type == "inline":
            blocks += _paragraphs(_spans(token, lines))
        elif token.type.endswith("_list_open"):
            start = token.attrs.get("start", 1) if token.tag == "ol" else None
            blocks.append({"kind": "list", "items": [], "start": start})
        elif token.type == "list_item_open":
            blocks[-1]["items"].append(_blocks(tokens, lines))
        elif token.type == "table_open":
            head, *rows = _rows(tokens, lines)
            blocks.append({"kind": "terms", "head": head, "rows": rows})
        elif token.type == "fence":
            blocks.append({"kind": "verbatim", "text": token.content.rstrip()})
    return blocks


def _rows(tokens: Iterator[Token], lines: list[int]) -> list[list[list[Span]]]:
    rows: list[list[list[Span]]] = []
    while (token := next(tokens)).type != "table_close":
        if token.type == "tr_open":
            rows.append([])
        elif token.type == "inline":
            rows[-1].append(_spans(token, lines))
    return rows


def _paragraphs(spans: list[Span]) -> list[Block]:
    """A displayed formula stands between the paragraphs before and after it."""
    blocks: list[Block] = []
    for span in spans:
        if span.get("maths") == "display":
            blocks.append({"kind": "formula", "latex": span["text"]})
        elif blocks and blocks[-1]["kind"] == "paragraph":
            blocks[-1]["spans"].append(span)
        elif span["text"].strip():
            blocks.append({"kind": "paragraph", "spans": [span]})
    return blocks


def _spans(inline: Token, lines: list[int]) -> list[Span]:
    spans, depth = [], {"strong": 0, "em": 0}
    for token in inline.children or ():
        if token.tag in depth:
            depth[token.tag] += token.nesting
            continue
        span: Span = {"text": " " if token.tag == "br" else token.content}
        if token.type == "maths":
            shown = "display" if token.content.startswith("$$") else "inline"
            span = {"text": token.content.strip("$").strip(), "maths": shown}
        elif token.type == "placeholder":
            span["line"] = lines[(inline.map or [0])[0] + token.meta["line"]]
        styles = {"bold": depth["strong"], "italic": depth["em"], "code": token.tag == "code"}
        if span["text"]:
            spans.append(span | {style: True for style, on in styles.items() if on})
    return spans
