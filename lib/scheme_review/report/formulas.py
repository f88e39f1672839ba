"""A notebook's LaTeX as MathML for the web, and as plain data that the PDF's template sets out.

Nothing is evaluated. A node is a list: its kind, and then its text or its own nodes.
"""

from __future__ import annotations

from functools import cache
from typing import Any
from xml.etree.ElementTree import Element, fromstring

Node = list[Any]

ROWS = {"math", "mrow", "mstyle", "mpadded", "mtd"}
PARTS = dict.fromkeys(("mfrac", "mroot", "msub", "msup", "munder", "mover"), 2)
PARTS |= {"msubsup": 3, "munderover": 3}
ACCENTS = {"¯": "\u0304", "^": "\u0302", "~": "\u0303", "˙": "\u0307", "→": "\u20d7"}
OVERLINE = "―"


@cache
def mathml(latex: str, display: str) -> str:
    from latex2mathml.converter import convert

    return convert(latex, display=display)


def formula_tree(latex: str, display: str = "block") -> Node:
    """Raises `ValueError` for what the template cannot set out.

    >>> formula_tree("x^2")
    ['msup', ['symbol', 'x'], ['text', '2']]
    """
    try:
        return _node(fromstring(mathml(latex, display)))
    except Exception as error:  # The converter's errors have no common class.
        raise ValueError(f"The formula {latex} cannot be set out: {error!r}") from error


def _node(element: Element) -> Node:
    tag, text = element.tag.rpartition("}")[2], element.text or ""
    if tag == "mtable":
        return [tag, *([_node(cell) for cell in row] for row in element)]
    inner = [_node(child) for child in element]
    if tag in ROWS or tag == "msqrt":
        fenced = any(child.get("fence") for child in element)
        row = inner[0] if len(inner) == 1 else ["fenced" if fenced else "row", *inner]
        return [tag, row] if tag == "msqrt" else row
    if tag == "mover" and (mark := element[1].text) in (*ACCENTS, OVERLINE):
        return ["overline", inner[0]] if mark == OVERLINE else ["accent", inner[0], ACCENTS[mark]]
    if PARTS.get(tag) == len(inner) and element.get("linethickness") is None:
        return [tag, *inner]
    if tag == "mspace":
        return ["space", float(element.get("width", "0").removesuffix("em"))]
    if tag not in ("mi", "mo", "mn", "mtext") or (len(text) > 1 and text.startswith("\\")):
        raise ValueError(text or tag)
    if tag in ("mn", "mtext") or not text:
        return ["text", text]
    if len(text) > 1:
        return ["operator", text]
    return ["upright" if element.get("mathvariant") == "normal" else "symbol", text]
