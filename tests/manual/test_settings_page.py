"""docs/settings.md lists every setting with its default, and the examples of them are valid."""

import re
from collections import defaultdict
from typing import get_args, get_origin

import pytest

from scheme_review.loading.names import SCHEME_BASES
from scheme_review.loading.settings.yaml_edits import values_in
from scheme_review.locations import HOME
from scheme_review.records.settings import RecordSettings
from scheme_review.review.basis import Shock
from scheme_review.review.conventions import PremiumConventions, ValuationConventions
from scheme_review.review.description import Description
from scheme_review.review.fields import Settings
from scheme_review.review.file_notes import FileNotes
from scheme_review.review.premium import RateShock
from scheme_review.review.selection import Selection
from scheme_review.review.tails import RunOn, Tail, TailFactor
from scheme_review.valuation.models import MODELS, basis_class

# Each heading of the page, and the blocks whose settings are under it.
HEADINGS = {
    "review.yml": [Description],
    "An entry under files": [FileNotes],
    "A portfolio's basis": [basis_class()],
    "A model": list(MODELS.values()),
    "A selection": [Selection],
    "A tail": [Tail, TailFactor, RunOn],
    "A sensitivity": [Shock, RateShock],
    "Conventions": [ValuationConventions, PremiumConventions],
    **{f"basis/{name}.yml": [basis] for name, basis in SCHEME_BASES.items()},
    "records/settings.yml": [RecordSettings],
}
HEADED = {block for blocks in HEADINGS.values() for block in blocks}
_, *PARTS = re.split(
    r"^#{2,} (.*)\n", (HOME / "docs/settings.md").read_text(encoding="utf-8"), flags=re.MULTILINE
)
PAGE = dict(zip(PARTS[::2], PARTS[1::2], strict=True))


def blocks_in(annotation, path):
    """The blocks that a setting can hold, with a `*` for each mapping or list on the way."""
    if isinstance(annotation, type) and issubclass(annotation, Settings):
        yield path, annotation
    for inner in get_args(annotation):
        yield from blocks_in(inner, path + ".*" * (get_origin(annotation) in (dict, tuple)))


def in_code(block, above=""):
    """Each setting's path and default, and whether its own settings stand for it."""
    for name, field in block.model_fields.items():
        inside = list(blocks_in(field.annotation, above + name))
        if any(kind in MODELS.values() for _, kind in inside):
            continue
        opened = [(path, kind) for path, kind in inside if kind not in HEADED]
        yield above + name, default_of(field), bool(opened)
        for path, kind in opened:
            yield from in_code(kind, f"{path}.")


def default_of(field):
    if field.is_required():
        return "required"
    if field.default in (None, "", (), {}) or isinstance(field.default, Settings):
        return "unset"
    return as_read(str(field.default))


def as_read(text):
    text = text.strip("` ") or "unset"
    if re.fullmatch(r"[\d.]+%?", text) and text != ".":
        return float(text.rstrip("%")) / (100 if "%" in text else 1)
    return text.lower() if text in ("True", "False") else text


def on_page(text):
    for names, defaults, meaning in re.findall(r"^\| (`.*?) \|(.*?)\|(.*)\|$", text, re.MULTILINE):
        assert meaning.strip(), names
        paths = [
            stem + name
            for stem, last in re.findall(r"`([\w.*]+)(?:\{(.*?)\})?`", names)
            for name in last.split(", ")
        ]
        each = [set(map(as_read, one.split(" or "))) for one in defaults.split(",")]
        yield from zip(paths, each * len(paths) if len(each) == 1 else each, strict=True)


@pytest.mark.parametrize("heading", HEADINGS)
def test_the_page_has_each_setting_once_with_its_default(heading):
    rows = list(on_page(PAGE[heading]))
    listed, expected = dict(rows), defaultdict(set)
    for block in HEADINGS[heading]:
        for path, default, opened in in_code(block):
            if path in listed or not opened:
                expected[path].add(default)
    assert listed == expected
    assert len(rows) == len(listed)


def test_the_page_has_no_other_heading():
    assert set(PAGE) == set(HEADINGS)


# The least that each kind of file needs, to which a page's example is added.
LEAST = {
    Description: "{format: 2, scheme: A, valuation_date: 2024-06-30, portfolios: {a: {name: A}}}",
    basis_class(): "{groups: {}}",
    SCHEME_BASES["premium"]: "{}",
    SCHEME_BASES["classes"]: "{}",
}
EXAMPLES = {
    f"{page.stem} {number}": text
    for page in sorted(HOME.glob("docs/*.md"))
    for number, text in enumerate(
        re.findall(r"```yaml\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL), 1
    )
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_in_the_manual_is_valid(name):
    given = values_in(EXAMPLES[name])
    kind = next(kind for kind in LEAST if given.keys() <= kind.model_fields.keys())
    kind.model_validate(values_in(LEAST[kind]) | given)
