"""Each example's results against the figures of the report that it recomputes."""

import csv
import json

import pytest

from plain import example
from scheme_review.locations import EXAMPLES, HOME
from scheme_review.review import keys

PUBLISHED_ROWS = {"nt/2018": 937, "wa/2018": 1286, "wa/2004": 28, "act/2021": 541}


def results_of(pack):
    return json.loads((pack / "results.json").read_text(encoding="utf-8"))["figures"]


@pytest.mark.parametrize("name", PUBLISHED_ROWS)
def test_every_published_figure_is_within_its_tolerance(built, name):
    results = results_of(built(name))
    with (EXAMPLES / name / "published.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    misses = {
        row["key"]: (results.get(row["key"]), row["expected"])
        for row in rows
        if row["key"] not in results
        or abs(results[row["key"]] - float(row["expected"])) > float(row["tolerance"])
    }
    assert len(rows) == PUBLISHED_ROWS[name]
    assert misses == {}


@pytest.mark.parametrize("name", PUBLISHED_ROWS)
def test_every_result_has_a_documented_key(built, name):
    assert [key for key in results_of(built(name)) if not keys.is_known(key, example(name))] == []


def test_the_docs_list_every_key():
    page = (HOME / "docs" / "results.md").read_text(encoding="utf-8")
    assert page.endswith(
        "".join(f"| `{key}` | {meaning} |\n" for key, meaning in keys.MEANINGS.items())
    )
