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
    text = text if text.endswith("\n") or not text else f"{text}\n"
    root = _parsed(text)
    if root is None or root.kind != "map":
        return text + _block(values, 0)
    # An alias is written out if what it stands for changes, or loses its anchor.
    changed = _Editor(text, {})
    list(changed.edits(root, old, values))
    for anchors in (changed.touched, changed.anchors):
        edits = sorted(_Editor(text, anchors).edits(root, old, values), key=lambda edit: edit[:2])
        result = text
        for start, end, new in reversed(edits):
            result = result[:start] + new + result[end:]
        if reads_as(result, values):
            return result
    comments = "".join(f"{line}\n" for line in text.splitlines() if line.lstrip().startswith("#"))
    return comments + _block(values, 0)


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

    def anchors(self) -> Iterator[str]:
        if self.anchor and self.kind != "alias":
            yield self.anchor
        for part in self.parts:
            yield from part.anchors()


@dataclass
class _Editor:
    """Aliases of the anchors in `expand` are written out. `touched` gathers those that need it."""

    text: str
    expand: Any
    touched: set[str] = field(default_factory=set)
    anchors: set[str] = field(default_factory=set)

    def edits(self, node: _Node, old: Any, new: Any, after_colon: int = -1) -> Iterator[Edit]:
        self.anchors |= set(node.anchors())
        if old != new and node.anchor and node.kind != "alias":
            self.touched.add(node.anchor)
        if (
            node.kind == "map"
            and isinstance(old, dict)
            and isinstance(new, dict)
            and (new or node.flow)
        ):
            yield from self._map_edits(node, old, new)
        elif node.kind == "list" and isinstance(new, list) and len(new) == len(node.parts):
            for part, before, after in zip(node.parts, old, new, strict=True):
                yield from self.edits(part, before, after)
        elif old != new or (node.kind == "alias" and node.anchor in self.expand):
            self.touched |= set(node.anchors())
            is_block = node.kind in ("map", "list") and not node.flow
            if after_colon >= 0 and (is_block or node.start == node.end):
                yield after_colon, node.end if is_block else after_colon, f" {inline(new)}"
            else:
                yield node.start, node.end, inline(new)

    def _map_edits(self, node: _Node, old: dict[str, Any], new: dict[str, Any]) -> Iterator[Edit]:
        pairs = list(zip(node.parts[::2], node.parts[1::2], strict=True))
        written = {key.text: (key, value) for key, value in pairs}
        ends = {key.text: self._end(key, value) for key, value in pairs}
        gone = [name for name in written if name in old and name not in new]
        added = [name for name in new if name not in written and old.get(name) != new[name]]
        for name in gone:
            self.touched |= set(written[name][1].anchors())
        if node.flow and (gone or (added and not pairs)):
            self.touched |= set(node.anchors())
            yield node.start, node.end, inline(new)
            return
        for name, (key, value) in written.items():
            if name in new:
                yield from self.edits(
                    value, old.get(name), new[name], self.text.index(":", key.end) + 1
                )
        lines = {
            name: (self._line_start(written[name][0].start), self._line_end(ends[name]))
            for name in written
        }
        if (
            pairs
            and gone[:1] == [pairs[0][0].text]
            and self.text[lines[gone[0]][0] : node.start].strip()
        ):
            yield node.start, node.end, inline(new)  # It shares its first line with a list's dash.
            return
        yield from ((*lines[name], "") for name in gone)
        indent = pairs[0][0].start - self._line_start(pairs[0][0].start) if pairs else 0
        order, inserts = list(new), dict[int, str]()
        for name in added:
            before = next((n for n in reversed(order[: order.index(name)]) if n in written), None)
            if node.flow:
                at, line = (ends[before], ", {}") if before else (pairs[0][0].start, "{}, ")
                inserts[at] = inserts.get(at, "") + line.format(
                    f"{_key(name)}: {inline(new[name])}"
                )
            else:
                at = lines[before][1] if before else lines[pairs[0][0].text][0]
                inserts[at] = inserts.get(at, "") + _block({name: new[name]}, indent)
        yield from ((at, at, text) for at, text in inserts.items())

    def _end(self, key: _Node, value: _Node) -> int:
        return value.end if value.end > value.start else key.end + (self.text[key.end] == ":")

    def _line_start(self, position: int) -> int:
        return self.text.rfind("\n", 0, position) + 1

    def _line_end(self, position: int) -> int:
        return self.text.index("\n", position - 1) + 1


def _parsed(text: str) -> _Node | None:
    """The document as nodes that know where they are. Unlike ruamel's own, each alias is one."""
    top = _Node("list", 0, 0, None)
    open_nodes = [top]
    for event in YAML().parse(with_plain_spaces(text)):
        if isinstance(event, events.CollectionEndEvent):
            node = open_nodes.pop()
            filled = [part.end for part in node.parts if part.end > part.start]
            node.end = event.end_mark.index if node.flow else max(filled, default=node.start)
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
        nested = isinstance(value, dict) and any(isinstance(each, dict) for each in value.values())
        rest = f"\n{_block(value, indent + 2)}" if nested else f" {inline(value)}\n"
        lines.append(f"{' ' * indent}{_key(name)}:{rest}")
    return "".join(lines)


def _key(name: object) -> str:
    return str(name) if re.fullmatch(r"(0|[1-9]\d*)(\+|-\d+)?", str(name)) else inline(str(name))


def reads_as(text: str, values: Any) -> bool:
    try:
        return bool(values_in(text) == values)
    except InputError:
        return False
