"""YAML text to a document that keeps its lines, within limits and without YAML's surprises."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.constructor import RoundTripConstructor
from ruamel.yaml.error import YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from scheme_review.loading.cells import limits
from scheme_review.review.problems import InputError, Problem

STANDARD = "tag:yaml.org,2002:"
KINDS = {"map", "seq", "str", "int", "float", "bool", "null", "timestamp", "merge"}
DECIMAL = re.compile(r"-?(0|[1-9][0-9]{0,30})")


class Typed(float):
    """A number that gives back its own text where a setting wants text, so 1.10 is not 1.1."""

    text: str

    def __str__(self) -> str:
        return self.text


class _Constructor(RoundTripConstructor):
    def construct_typed(self, node: ScalarNode) -> Typed:
        number = Typed(self.construct_yaml_float(node))
        number.text = node.value
        return number


_Constructor.add_constructor(f"{STANDARD}float", _Constructor.construct_typed)


def with_plain_spaces(text: str) -> str:
    """Pasting leaves no-break spaces, which YAML takes for letters. Those between words stay."""
    return re.sub(r"(?<![\w$])[\xa0\u202f]|[\xa0\u202f](?!\w)", " ", text)


@lru_cache(maxsize=32)
def load_yaml(text: str, shown: str) -> Any:
    """Parsing is slow and every notebook asks for it, so the result is shared: never change it."""
    # The parser is very slow to get to the bottom of deep brackets.
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in re.findall(r"[][{}]", text))
    if max(depths, default=0) > limits.SETTINGS_DEPTH:
        raise InputError(Problem(shown, "", _too_deep()))
    yaml, text = YAML(), with_plain_spaces(text)
    try:
        with warnings.catch_warnings(action="ignore"):
            if (root := yaml.compose(text)) is None:
                return None
            if faults := _faults(root, text):
                raise InputError(*(Problem(shown, _line(node), why) for node, why in faults))
            return _Constructor(loader=yaml).construct_document(root)
    except RecursionError:
        raise InputError(Problem(shown, "", _too_deep())) from None
    except (YAMLError, ValueError, AssertionError, LookupError) as error:
        raise InputError(_not_yaml(error, text, shown)) from None


def _not_yaml(error: Exception, text: str, shown: str) -> Problem:
    mark = getattr(error, "problem_mark", None)
    cause = " ".join(str(getattr(error, "problem", None) or error).split())[:200]
    if "'\\t'" in cause:
        message = "YAML does not allow a tab here. Use spaces."
    else:
        message = f"Not valid YAML: {cause}. Check the indents, and quote text that holds a colon."
    line = mark.line if mark else text.count("\n", 0, getattr(error, "position", 0))
    return Problem(shown, f"line {line + 1}", message)


def _line(node: Node) -> str:
    return f"line {node.start_mark.line + 1}"


def _too_deep() -> str:
    return (
        f"Settings are nested past the limit of {limits.SETTINGS_DEPTH} levels. Check the brackets."
    )


def _faults(root: Node, text: str) -> list[tuple[Node, str]]:
    """Walk the document as it would be with every alias written out, mending it on the way."""
    faults: list[tuple[Node, str]] = []
    waiting, seen, values = [(root, 0)], set(), 0
    while waiting:
        node, depth = waiting.pop()
        if depth > limits.SETTINGS_DEPTH:
            return [(node, _too_deep())]
        if (values := values + 1) > limits.SETTINGS_VALUES:
            limit = f"{limits.SETTINGS_VALUES:,}"
            return [(root, f"It expands past the limit of {limit} values. Check its aliases.")]
        if id(node) not in seen:
            seen.add(id(node))
            faults += _inspect(node, text)
        if isinstance(node, MappingNode):
            waiting += [(part, depth + 1) for pair in node.value for part in pair]
        elif isinstance(node, SequenceNode):
            waiting += [(item, depth + 1) for item in node.value]
    return sorted(faults, key=lambda fault: fault[0].start_mark.index)


def _inspect(node: Node, text: str) -> Iterator[tuple[Node, str]]:
    kind = str(node.tag).removeprefix(STANDARD)
    if kind not in KINDS:
        yield node, "Tags are not read. If this is text, put it in quotes."
    elif kind == "timestamp" or (kind == "int" and not DECIMAL.fullmatch(node.value)):
        # A code such as 0111 stays as it is, and a date is read where its setting is known.
        node.tag = f"{STANDARD}str"
    elif isinstance(node, MappingNode):
        if node.flow_style:
            _rejoin(node, text)
        first: dict[str, Node] = {}
        for key, _ in node.value:
            if key.tag == f"{STANDARD}float":  # Else the codes 1.1 and 1.10 would be one key.
                key.tag = f"{STANDARD}str"
            if not isinstance(key, ScalarNode):
                yield key, "A setting's name must be plain. Put text that starts with { in quotes."
            elif first.setdefault(key.value, key) is not key:
                yield key, f"'{key.value}' is also set on {_line(first[key.value])}. Remove one."


def _rejoin(node: MappingNode, text: str) -> None:
    """Between braces YAML ends a value at a comma, and would read `{value: 23,616}` as 23."""
    pairs: list[tuple[Node, Node]] = []
    for key, value in node.value:
        no_colon = not re.match(r"\s*:", text[key.end_mark.index : key.end_mark.index + 80])
        if no_colon and pairs and isinstance(before := pairs[-1][1], ScalarNode):
            start, end = before.start_mark, key.end_mark
            whole = " ".join(text[start.index : end.index].split())
            pairs[-1] = pairs[-1][0], ScalarNode(f"{STANDARD}str", whole, start, end)
        else:
            pairs.append((key, value))
    node.value = pairs
