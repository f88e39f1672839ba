"""The examples' main bodies, as a reader meets them."""

import re
from collections import Counter

import pytest

from plain import example
from scheme_review.exhibits.exhibit import CITATION
from scheme_review.locations import examples
from scheme_review.running.outputs import exhibits, read_notebook
from scheme_review.sections import chapters

pytestmark = pytest.mark.parametrize("name", examples())

SOFTWARE = re.compile(r"\b(data|basis|prior|records)/|\.(ya?ml|csv)\b|roll-forward|\b[a-z]+_[a-z]+")


def printed(pack, chapter):
    notebooks = (read_notebook(pack / f"notebooks/{run.name}.ipynb") for run in chapter.runs)
    return [each for book in notebooks for _, _, each in exhibits(book) if not each["working"]]


def body(built, name):
    return [printed(built(name), c) for c in chapters(example(name)) if not c.section.appendix]


def prose(exhibit):
    """Its sentences and titles, without its cells."""
    items = [i if isinstance(i, str) else i.get("finding", "") for i in exhibit.get("items", ())]
    title = [exhibit["title"]] if exhibit["kind"] == "chart" else []
    return [*title, *items, *([exhibit["text"]] if exhibit["kind"] == "text" else [])]


def words(exhibit):
    rows = [[row["label"], *(c["text"] for c in row["cells"])] for row in exhibit.get("rows", ())]
    heads = [column["label"] for column in exhibit.get("columns", ())]
    rest = [exhibit.get("title", ""), exhibit.get("subtitle", ""), *exhibit.get("notes", ())]
    return CITATION.sub("", " ".join([*prose(exhibit), *heads, *rest, *map(" ".join, rows)]))


def test_a_sentence_cites_every_table_and_chart(built, name):
    for chapter in body(built, name):
        cited = {
            found for each in chapter for text in prose(each) for found in CITATION.findall(text)
        }
        assert [e["title"] for e in chapter if "name" in e and e["name"] not in cited] == []


def test_no_path_key_or_command_is_printed(built, name):
    texts = [words(each) for chapter in body(built, name) for each in chapter]
    assert [found[0] for text in texts if (found := SOFTWARE.search(text))] == []


def test_no_finding_is_said_twice(built, name):
    texts = [text for chapter in body(built, name) for each in chapter for text in prose(each)]
    sentences = [s.rstrip(".") for text in texts for s in CITATION.sub("", text).split(". ")]
    with_figures = Counter(s for s in sentences if re.search(r"\d", s))
    assert [sentence for sentence, times in with_figures.items() if times > 1] == []
