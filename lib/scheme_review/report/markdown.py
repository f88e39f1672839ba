"""Markdown as blocks and spans. Whatever is outside the subset stays as it was typed.

Reading takes time in step with the length of the text, whatever is left unclosed in it.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Literal
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.rules_block.table import escapedSplit
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token

from scheme_review.report.document import Block, Span, words_of

# Only our own notebooks have formulas. Anyone else's dollar signs are money.
Dialect = Literal["commentary", "own notebook", "notebook"]

PLACEHOLDER = re.compile(r"\\.|(\{\{[^{}]*\}\}|\{\{[^{}\n]*\}?)")  # Or an escaped character.
NUMBERED = re.compile(r"(\{\{#[0-9]+\}\})")
MATHS = re.compile(r"\$\$[^$]+\$\$|\$(?!\s)[^$]+(?<!\s)\$(?!\d)")
PICTURE = re.compile(r"!\[(?P<caption>[^\[\]]*)\]\((?P<file>.+)\)")
WEB = re.compile(r"(https?://|mailto:)(?!.*%7B%7B).", re.IGNORECASE)  # With no placeholder in it.
FIGURE = re.compile(r"[-+−(]?[$£€]?\d[\d,.]*[%mk]?\)?|\{\{(?!\s*see\s).*", re.DOTALL)
DEEPEST = 16  # A list in a list is two levels deeper.


@dataclass
class Source:
    """`lines` gives the number in the file of each line of the `text`."""

    text: str
    lines: list[int]
    placeholders: dict[str, Span] = field(default_factory=dict)


def parse(text: str, dialect: Dialect) -> list[Block]:
    """A placeholder becomes a span with the `line` that it is on.

    A picture has its `line`, its `file` and how it was `typed`. A table that would lose a cell is
    a paragraph, as it was typed, with the `line` at fault.
    Raises `RecursionError` where lists are nested too deeply to set out.
    """
    source = without_comments(text)
    if dialect == "commentary":
        source = _with_placeholders_numbered(source)
    tokens = _parser(dialect).parse(source.text)
    if any(token.level > DEEPEST for token in tokens):
        raise RecursionError
    return _blocks(iter(tokens), source, source.text.split("\n"))


def without_comments(text: str) -> Source:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    kept, lines, line, at = [], [1], 1, 0
    while at < len(text):
        opened = text.find("<!--", at)
        closed = text.find("-->", opened + 4) if opened >= 0 else -1
        if closed < 0:
            opened = closed = len(text)
        before = text[at:opened]
        kept.append(before)
        lines += range(line + 1, line + 1 + before.count("\n"))
        line += text.count("\n", at, closed)
        if not before.rpartition("\n")[2].strip():
            lines[-1] = line
        at = closed + 3
    return Source("".join(kept), lines)


def _with_placeholders_numbered(source: Source) -> Source:
    """Each becomes `{{#0}}`, `{{#1}}` and so on, so that its `|` does not end a table's cell."""
    text, found, kept, lines = source.text, dict[str, Span](), [], source.lines[:1]
    at = row = 0
    for match in PLACEHOLDER.finditer(text):
        if match[1]:
            before = text[at : match.start()]
            lines += source.lines[row + 1 : row + 1 + before.count("\n")]
            row += before.count("\n")
            kept += [before, f"{{{{#{len(found)}}}}}"]
            found[kept[-1]] = {"text": match[1], "line": source.lines[row]}
            at, row = match.end(), row + match[1].count("\n")
    return Source("".join([*kept, text[at:]]), lines + source.lines[row + 1 :], found)


class _Parser(MarkdownIt):
    def validateLink(self, url: str) -> bool:
        return bool(WEB.match(url))


@cache
def _parser(dialect: Dialect) -> MarkdownIt:
    parser = _Parser("zero", {"maxNesting": 2 * DEEPEST})
    parser.enable(["heading", "list", "emphasis", "newline", "escape", "table", "link", "autolink"])
    parser.inline.ruler.before("text", "set_aside", _set_aside)
    if dialect == "commentary":
        parser.inline.ruler.before("escape", "placeholder", _placeholder)
        parser.block.ruler.before("heading", "picture", _picture, {"alt": ["paragraph"]})
    else:
        parser.enable(["backticks", "fence"])
    if dialect == "notebook":
        parser.inline.ruler.before("escape", "maths", _maths)
    return parser


def _set_aside(state: StateInline, silent: bool) -> bool:
    """The parser copies its pending text for each mark that it adds, so that is kept short."""
    if not silent and len(state.pending) > 2000:
        state.pushPending()
    return False


def _placeholder(state: StateInline, silent: bool) -> bool:
    return _take("placeholder", NUMBERED, state, silent)


def _maths(state: StateInline, silent: bool) -> bool:
    return _take("maths", MATHS, state, silent)


def _take(name: str, pattern: re.Pattern[str], state: StateInline, silent: bool) -> bool:
    if found := pattern.match(state.src, state.pos, state.posMax):
        if not silent:
            state.push(name, "", 0).content = found[0]
        state.pos = found.end()
    return bool(found)


def _picture(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    """A picture has a line to itself."""
    typed = state.src[state.bMarks[line] + state.tShift[line] : state.eMarks[line]].rstrip()
    found = PICTURE.fullmatch(typed)
    if found and not silent:
        token = state.push("picture", "", 0)
        token.content, token.meta, token.map = typed, found.groupdict(), [line, line + 1]
        state.line = line + 1
    return bool(found)


def _blocks(tokens: Iterator[Token], source: Source, typed: list[str]) -> list[Block]:
    """Read up to the token that closes the enclosing list item, or to the end."""
    blocks: list[Block] = []
    for token in tokens:
        first, last = token.map or (0, 0)
        if token.type == "list_item_close":
            break
        if token.type == "heading_open":
            if words_of(spans := _spans(next(tokens), source)).strip():
                blocks.append({"kind": "heading", "spans": spans, "level": int(token.tag[1])})
        elif token.type == "inline":
            blocks += _paragraphs(_spans(token, source))
        elif token.type.endswith("_list_open"):
            start = token.attrs.get("start", 1) if token.tag == "ol" else None
            blocks.append({"kind": "list", "items": [], "start": start})
        elif token.type == "list_item_open":
            blocks[-1]["items"].append(_blocks(tokens, source, typed))
        elif token.type == "table_open":
            blocks.append(_table(tokens, source, typed[first:last], source.lines[first:last]))
        elif token.type == "picture":
            blocks.append(_picture_block(token, source, source.lines[first]))
        elif token.type == "fence":
            blocks.append({"kind": "verbatim", "text": token.content.rstrip()})
    return blocks


def _picture_block(token: Token, source: Source, line: int) -> Block:
    file = unquote(token.meta["file"].partition(' "')[0].strip("<> "))
    spans, typed = (_as_typed(text, source) for text in (token.meta["caption"], token.content))
    return {"kind": "picture", "file": file, "spans": spans, "typed": typed, "line": line}


def _table(tokens: Iterator[Token], source: Source, typed: list[str], lines: list[int]) -> Block:
    rows: list[list[list[Span]]] = []
    given = []
    while (token := next(tokens)).type != "table_close":
        if token.type == "tr_open":
            rows.append([])
        elif token.type == "th_open":
            given.append(str(token.attrs.get("style", "")).removeprefix("text-align:"))
        elif token.type == "inline":
            rows[-1].append(_spans(token, source))
    head, *body = rows
    for text, line in zip(typed[2:], lines[2:], strict=True):
        if "".join(escapedSplit(text.strip().removeprefix("|"))[len(head) :]).strip():
            return {"kind": "paragraph", "spans": _as_typed(" ".join(typed), source), "line": line}
    aligns = [side or _side(body, column) for column, side in enumerate(given)]
    return {"kind": "terms", "head": head, "rows": body, "aligns": aligns}


def _side(rows: list[list[list[Span]]], column: int) -> str:
    """Figures go on the right, but for the labels of the rows."""
    texts = [text for row in rows if (text := words_of(row[column]))]
    return "right" if column and texts and all(map(FIGURE.fullmatch, texts)) else "left"


def _as_typed(text: str, source: Source) -> list[Span]:
    """No Markdown is read, but placeholders are."""
    pieces = enumerate(NUMBERED.split(text))
    return [
        _restored(piece, source) if at % 2 else {"text": piece} for at, piece in pieces if piece
    ]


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


def _spans(inline: Token, source: Source) -> list[Span]:
    spans, depth, link = [], {"strong": 0, "em": 0}, None
    for token in inline.children or ():
        if token.tag in depth:
            depth[token.tag] += token.nesting
            continue
        span: Span = {"text": " " if token.tag == "br" else token.content}
        if token.tag == "a":
            link = token.attrs.get("href")
        elif token.type == "maths":
            shown = "display" if token.content.startswith("$$") else "inline"
            span = {"text": token.content.strip("$").strip(), "maths": shown}
        elif token.type == "placeholder":
            span = _restored(token.content, source)
        styles = {"bold": depth["strong"], "italic": depth["em"], "code": token.tag == "code"}
        if span["text"]:
            span |= {style: True for style, on in styles.items() if on}
            spans.append(span | ({"link": link} if link else {}))
    return spans


def _restored(numbered: str, source: Source) -> Span:
    return dict(source.placeholders.get(numbered) or {"text": numbered})
