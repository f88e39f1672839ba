"""Give a YAML file new settings, and touch only the lines that must change."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ruamel.yaml import YAML, events

from scheme_review.loading.settings.file import plain
from scheme_review.loading.settings.yaml_text import Typed, load_yaml, with_plain_spaces
from scheme_review.review.origins import Keys
from scheme_review.review.problems import InputError

Edit = tuple[int, int, str]  # The text between two positions, and what replaces it.
MERGE = "<<"


def matching(values: Any, pattern: str) -> list[Keys]:
    """The settings at a dotted path, in which `*` stands for any name.

    >>> matching({"a": {"x": {"b": 1}, "y": {}}}, "a.*.b")
    [('a', 'x', 'b')]
    """
    found: list[tuple[Keys, Any]] = [((), values)]
    for part in pattern.split("."):
        found = [
            ((*path, key), value)
            for path, node in found
            if isinstance(node, dict)
            for key, value in node.items()
            if part in ("*", key)
        ]
    return [path for path, _ in found]


def values_in(text: str) -> Any:
    return plain(load_yaml(text, "") or {})


def rewritten(text: str, values: dict[str, Any]) -> str:
    r"""Text that reads as `values`, with this text's comments, order and layout.

    >>> text = "a: 1  # Why.\nb:\n  - 2\n# Next.\nc: {x: 3}\n"
    >>> rewritten(text, {"a": 5, "c": {"x": 3, "y": "4%"}})
    'a: 5  # Why.\n# Next.\nc: {x: 3, y: 4%}\n'
    """
    old = values_in(text)
    if old == values:
        return text
    if "\r" in text:
        return rewritten(re.sub("\r\n?", "\n", text), values).replace("\n", "\r\n")
    text = text if text.endswith("\n") or not text else f"{text}\n"
    root = _parsed(text)
    if root is None or root.kind != "map":
        return text + _block(values, 0)
    # An alias is written out if what it stands for changes. That may take away other anchors.
    editor, known = _Editor(text), None
    while known != (editor.touched, editor.lost):
        known = set(editor.touched), set(editor.lost)
        editor.moved.clear()
        edits = list(editor.edits(root, old, values))
    if reads_as(result := _edited(text, edits), values):
        return result
    comments = "".join(f"{each}\n" for each in _comments(text, root, 0, len(text)))
    return comments + _block(values, 0)


def with_reason(text: str, keys: Keys, reason: str) -> str:
    r"""With a comment above a setting that has no place for a reason. It replaces the last one.

    >>> with_reason("a:\n  # Reason for b: Old.\n  b: 1\n", ("a", "b"), "New.")
    'a:\n  # Reason for b: New.\n  b: 1\n'
    """
    node, starts = _parsed(text), []
    for name in keys:
        pairs = node.pairs if node and node.kind == "map" else []
        if found := next((pair for pair in pairs if pair[0].text == name), None):
            starts.append(text.rfind("\n", 0, found[0].start) + 1)
        node = found[1] if found else None
    words = " ".join("".join(c if c.isprintable() else " " for c in reason).split())
    head = f"# Reason for {keys[-1]}:"
    for start in reversed(starts):  # A line that begins within quotes cannot take a comment.
        indent = " " * (len(text[start:]) - len(text[start:].lstrip(" ")))
        old = rf"(?m)^ *{re.escape(head)}.*\n((?: *# Reason for .*\n)*)\Z"
        above = re.sub(old, r"\1", text[:start])
        if reads_as(result := f"{above}{indent}{head} {words}\n{text[start:]}", values_in(text)):
            return result
    return f"{head} {words}\n{text}"


def inline(value: Any) -> str:
    """A value on one line. Text that YAML might read as anything else is quoted.

    >>> inline({"9+": {"value": 1.5, "reason": "Large, and late."}, "years": [2020]})
    '{9+: {value: 1.5, reason: "Large, and late."}, years: [2020]}'
    """
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_key(key)}: {inline(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(inline, value)) + "]"
    words = r"(?!(?i:true|false|null)$)[A-Za-z]([\w .%()/'-]*[\w.%)])?|-?\d+(\.\d+)?%"
    words += r"|\d{4}-\d\d-\d\d"
    if isinstance(value, str) and re.fullmatch(words, value, re.ASCII):
        return value
    if isinstance(value, Typed):  # A code such as 1.10 keeps its text.
        return value.text
    if isinstance(value, float):
        return re.sub(r"^(-?\d+)e", r"\1.0e", repr(float(value)))
    escaped = json.dumps(value, ensure_ascii=False)
    return re.sub("[\x7f-\xa0\u2028\u2029\u202f\ufeff]", lambda c: f"\\u{ord(c[0]):04x}", escaped)


@dataclass
class _Node:
    """`kind` is `map`, `list`, `scalar` or `alias`. A map's `parts` are its keys and values in
    turn."""

    kind: str
    start: int
    end: int
    anchor: str | None
    text: str = ""
    flow: bool = False
    parts: list[_Node] = field(default_factory=list)

    @property
    def pairs(self) -> list[tuple[_Node, _Node]]:
        return list(zip(self.parts[::2], self.parts[1::2], strict=True))

    def walk(self) -> Iterator[_Node]:
        yield self
        for part in self.parts:
            yield from part.walk()


@dataclass
class _Editor:
    """`touched` gathers the anchors whose values change, and `lost` those that go. The first alias
    of a lost anchor takes it over, and it is then `moved`."""

    text: str
    touched: set[str] = field(default_factory=set)
    lost: set[str] = field(default_factory=set)
    moved: set[str] = field(default_factory=set)

    def edits(self, node: _Node, old: Any, new: Any, key: _Node | None = None) -> Iterator[Edit]:
        """`key` is given for a setting that starts a line, and so could open a block."""
        if old != new and node.anchor and node.kind != "alias":
            self.touched.add(node.anchor)
        if node.kind == "map" and isinstance(new, dict) and (new or node.flow or not old):
            yield from self._map_edits(node, old, new)
        elif node.kind == "list" and isinstance(new, list) and len(new) == len(node.parts):
            for part, before, after in zip(node.parts, old, new, strict=True):
                yield from self.edits(part, before, after)
        elif old != new:
            yield from self._replaced(node, new, key)
        elif self._is_stale(node):
            anchor = f"&{node.anchor}" if node.anchor in self.lost else ""
            self.moved |= {str(node.anchor)} & self.lost
            yield from self._replaced(node, new, key, anchor)

    def _is_stale(self, node: _Node) -> bool:
        return node.kind == "alias" and node.anchor in (self.touched | self.lost) - self.moved

    def _lose(self, node: _Node) -> None:
        self.lost |= {each.anchor for each in node.walk() if each.anchor and each.kind != "alias"}

    def _replaced(
        self, node: _Node, new: Any, key: _Node | None, anchor: str = ""
    ) -> Iterator[Edit]:
        self._lose(node)
        written = f"{anchor} {inline(new)}".lstrip()
        start = self.text.index(":", key.end) + 1 if key else node.start
        end = node.end if node.end > node.start else start
        comments = "".join(f"  {each}" for each in _comments(self.text, node, start, end))
        line_end = self._line_end(end) - 1
        if key and _is_nested(new):
            yield start, end, f" {anchor}".rstrip() + comments
            yield line_end + 1, line_end + 1, _block(new, self._column(key) + 2)
        elif key:
            yield start, end, f" {written}{comments}"
        else:
            yield start, end, f" {written}" if start == end else written
            yield line_end, line_end, comments

    def _map_edits(self, node: _Node, old: dict[str, Any], new: dict[str, Any]) -> Iterator[Edit]:
        written = {key.text: (key, value) for key, value in node.pairs}
        gone = [name for name in written if name in old and name not in new]
        merged = written.get(MERGE)
        if merged and (
            old.keys() - new.keys() or any(self._is_stale(each) for each in merged[1].walk())
        ):
            gone.append(MERGE)
        added = [
            name
            for name in new
            if name not in written and (MERGE in gone or old.get(name) != new[name])
        ]
        first = node.parts[0] if node.parts else node
        after_dash = bool(self.text[first.start - self._column(first) : first.start].strip())
        if not node.flow and after_dash and first.text in gone:
            yield from self._replaced(node, new, None)
            return
        inner: dict[str, list[Edit]] = {}
        for name, (key, value) in written.items():
            if name in gone:
                self._lose(value)
            elif name in new:
                opens = None if node.flow else key
                inner[name] = list(self.edits(value, old.get(name), new[name], opens))
        # Each new setting follows the one before it that stays. Blank stands for the start.
        following, before = dict[str, dict[str, Any]](), first.text * (after_dash > node.flow)
        for name in new:
            if name in added:
                following.setdefault(before, {})[name] = new[name]
            elif name in written:
                before = name
        if node.flow and (gone or added):
            yield from self._flow_edits(node, gone, inner, following)
            return
        yield from (edit for edits in inner.values() for edit in edits)
        yield from self._line_edits(node, gone, following) if gone or added else ()

    def _line_edits(
        self, node: _Node, gone: list[str], following: dict[str, dict[str, Any]]
    ) -> Iterator[Edit]:
        """Settings that stand in for one that goes take its place, and its comments."""
        indent = self._column(node.parts[0])
        at, waiting = node.parts[0].start - indent, following.get("", {})
        for key, value in node.pairs:
            start, end = key.start - self._column(key), self._line_end(self._end(key, value))
            if key.text in gone:
                comments = "".join(f"  {c}" for c in _comments(self.text, node, start, end))
                yield start, end, _block(waiting, indent).replace("\n", f"{comments}\n", 1)
                waiting = {}
            else:
                yield at, at, _block(waiting, indent)
                at, waiting = end, following.get(key.text, {})
        yield at, at, _block(waiting, indent)

    def _flow_edits(
        self,
        node: _Node,
        gone: list[str],
        inner: dict[str, list[Edit]],
        following: dict[str, dict[str, Any]],
    ) -> Iterator[Edit]:
        """Between braces. Each setting that stays keeps the space and comments before it."""
        start = at = self.text.index("{", node.start) + 1
        items, carried = [f" {inline({n: v})[1:-1]}" for n, v in following.get("", {}).items()], ""
        for key, value in node.pairs:
            lead, at = _without_comma(self.text[at : key.start]), self._end(key, value)
            if key.text in gone:
                carried += lead if "#" in lead else ""
                continue
            edits = inner.get(key.text, [])
            yield from (edit for edit in edits if edit[0] >= node.end)
            own = [(a - key.start, b - key.start, t) for a, b, t in edits if a < node.end]
            setting = re.sub(":$", ": ", _edited(self.text[key.start : at], own))
            items.append((carried + lead or " ") + setting)
            items += [f" {inline({n: v})[1:-1]}" for n, v in following.get(key.text, {}).items()]
            carried = ""
        body = ",".join(items) + carried + _without_comma(self.text[at : node.end - 1])
        spaced = self.text[start] == " " or body.lstrip(" ").startswith("#")
        yield start, node.end - 1, body if spaced else body.lstrip(" ")

    def _end(self, key: _Node, value: _Node) -> int:
        return value.end if value.end > value.start else key.end + (self.text[key.end] == ":")

    def _column(self, node: _Node) -> int:
        return node.start - self.text.rfind("\n", 0, node.start) - 1

    def _line_end(self, position: int) -> int:
        return self.text.index("\n", position - 1) + 1


def _edited(text: str, edits: list[Edit]) -> str:
    for start, end, new in reversed(sorted(edits, key=lambda edit: edit[:2])):
        text = text[:start] + new + text[end:]
    return text


def _without_comma(gap: str) -> str:
    return re.sub(r"(#.*)|,", r"\1", gap)


def _comments(text: str, node: _Node, start: int, end: int) -> list[str]:
    """Those between two positions. A # within one of the node's values starts none."""
    values = [(n.start, n.end, " " * (n.end - n.start)) for n in node.walk() if n.kind == "scalar"]
    return re.findall("#.*", _edited(text, values)[start:end])


def _rejoined(node: _Node, text: str) -> list[_Node]:
    """Between braces, words after a comma go on with the value before, as they do when read."""
    parts: list[_Node] = []
    for key, value in node.pairs:
        if parts and parts[-1].kind == "scalar" and not text[key.end :].lstrip().startswith(":"):
            parts[-1].end = key.end
        else:
            parts += [key, value]
    return parts


def _parsed(text: str) -> _Node | None:
    """The document as nodes that know where they are. Unlike ruamel's own, each alias is one."""
    top = _Node("list", 0, 0, None)
    open_nodes = [top]
    for event in YAML().parse(with_plain_spaces(text)):
        if isinstance(event, events.CollectionEndEvent):
            node = open_nodes.pop()
            filled = [part.end for part in node.parts if part.end > part.start]
            node.end = event.end_mark.index if node.flow else max(filled, default=node.start)
            node.end += not node.flow and text[node.end] == ":"  # Its last setting is blank.
            if node.flow and node.kind == "map":
                node.parts = _rejoined(node, text)
        elif isinstance(event, events.NodeEvent):
            kinds = {
                events.MappingStartEvent: "map",
                events.SequenceStartEvent: "list",
                events.AliasEvent: "alias",
            }
            start, end = event.start_mark.index, event.end_mark.index
            end = start + len(text[start:end].rstrip())
            node = _Node(kinds.get(type(event), "scalar"), start, end, event.anchor)
            node.text, node.flow = (
                getattr(event, "value", ""),
                bool(getattr(event, "flow_style", False)),
            )
            open_nodes[-1].parts.append(node)
            open_nodes += [node] if isinstance(event, events.CollectionStartEvent) else []
    return top.parts[0] if top.parts else None


def _block(values: dict[str, Any], indent: int) -> str:
    """A line for each setting. One that holds blocks of its own opens a block too."""
    lines = []
    for name, value in values.items():
        nested = _is_nested(value)
        rest = f"\n{_block(value, indent + 2)}" if nested else f" {inline(value)}\n"
        lines.append(f"{' ' * indent}{_key(name)}:{rest}")
    return "".join(lines)


def _is_nested(value: Any) -> bool:
    return isinstance(value, dict) and any(isinstance(each, dict) for each in value.values())


def _key(name: object) -> str:
    return str(name) if re.fullmatch(r"(0|[1-9]\d*)(\+|-\d+)?", str(name)) else inline(str(name))


def reads_as(text: str, values: Any) -> bool:
    try:
        return bool(values_in(text) == values)
    except InputError:
        return False
