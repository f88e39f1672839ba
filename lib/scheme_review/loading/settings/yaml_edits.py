"""Change a few settings in a YAML file, and leave its comments and layout as they are."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Mapping
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

Setting = tuple[str, ...]


def matching(document: Any, pattern: str) -> list[Setting]:
    """The settings that a file has at a dotted path, in which `*` stands for any name.

    >>> matching({"a": {"x": {"b": 1}, "y": {"b": None}}}, "a.*.b")
    [('a', 'x', 'b')]
    """
    found: list[tuple[Setting, Any]] = [((), document)]
    for part in pattern.split("."):
        found = [
            ((*path, key), value)
            for path, node in found
            if isinstance(node, dict)
            for key, value in node.items()
            if part in ("*", key) and value is not None
        ]
    return [path for path, _ in found]


def edited(text: str, changes: Mapping[Setting, object]) -> str:
    r"""Give settings that the file has a new plain value, or remove those given `None`.

    Only their own lines are touched. Where that cannot work, as within `{...}` or where an
    anchor is removed, the file is written afresh with its comments.

    >>> edited("a: 1  # Why.\nb:\n  - 2\n# Next.\nc: 3\n", {("a",): 5, ("b",): None})
    'a: 5  # Why.\n# Next.\nc: 3\n'
    """
    yaml = _round_trip()
    document, lines = yaml.load(text), text.split("\n")
    new_lines = dict(enumerate(lines))
    for block, key, value in list(_located(document, changes)):
        first, indent = block.lc.key(key)
        if value is None:
            block.pop(key, None)
            for number in _lines_of(lines, first, indent):
                new_lines.pop(number, None)
        else:
            block[key] = value
            new_lines[first] = re.sub(r"(:\s+)[^\s#]+", rf"\g<1>{value}", lines[first], count=1)
    by_line = "\n".join(new_lines.values())
    if _reads_as(by_line, document):
        return by_line
    yaml.dump(document, afresh := io.StringIO())
    return afresh.getvalue()


def _round_trip() -> YAML:
    yaml = YAML()
    yaml.preserve_quotes, yaml.width = True, 10_000
    yaml.indent(mapping=2, sequence=4, offset=2)
    return yaml


def _located(document: Any, changes: Mapping[Setting, object]) -> Iterator[tuple[Any, str, object]]:
    for (*parents, key), value in changes.items():
        block = document
        for parent in parents:
            block = block[parent]
        if key in (block.lc.data or {}):  # One merged in with << is changed where it is written.
            yield block, key, value


def _lines_of(lines: list[str], first: int, indent: int) -> range:
    """A setting's lines, without the comments that follow it."""
    last = first
    for number, line in enumerate(lines[first + 1 :], first + 1):
        content = line.lstrip()
        if not content or content.startswith("#"):
            continue
        if len(line) - len(content) + content.startswith("- ") <= indent:
            break
        last = number
    return range(first, last + 1)


def _reads_as(text: str, document: Any) -> bool:
    try:
        return bool(_round_trip().load(text) == document)
    except YAMLError:
        return False
