import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from report.made_report import (
    cell,
    chapter,
    figures,
    grid,
    heading,
    markdown,
    png,
    review,
    stitched,
    text,
)
from scheme_review.report.document import spans_in, words_of
from scheme_review.review.description import Brand, OwnSection, Source
from scheme_review.review.problems import InputError


def kinds(part):
    return [block["kind"] for block in part.blocks]


def test_a_chapter_opens_with_tiles_then_all_its_points_then_commentary():
    first, second = ({"kind": "points", "items": [words]} for words in ("One", "Two"))
    tiles = {"kind": "headlines", "items": [{"label": "A", "value": "1", "note": ""}]}
    made = chapter("premium", cell(text("Body"), first), cell(second, tiles))
    (part,) = stitched(made, of=review({"premium": "Mine"})).chapters
    assert kinds(part) == ["headlines", "points", "commentary", "paragraph"]
    assert [words_of(item) for item in part.blocks[1]["items"]] == ["One", "Two"]


def test_numbers_skip_working_tables_and_empty_chapters():
    hidden = grid("Hidden") | {"working": True}
    report = stitched(
        chapter("empty", cell(heading("Nothing"), hidden)),
        chapter("body", cell(grid("First"), hidden, grid("Second"))),
        chapter("data", cell(grid("Third")), appendix=True),
    )
    assert [part.number for part in report.chapters] == ["1", "A"]
    assert [(t["number"], t["title"], t["section"]) for t in report.tables] == [
        ("1.1", "First", "Body"),
        ("1.2", "Second", "Body"),
        ("A.1", "Third", "Data"),
    ]


def test_headings_with_nothing_under_them_are_dropped():
    shown = [heading("a"), heading("b", 3), heading("c"), heading("d", 3), heading("e", 3)]
    (part,) = stitched(chapter("body", cell(*shown, text("f"), heading("g")))).chapters
    assert words_of(spans_in(part.blocks)) == "cef"


def test_figures_in_a_sentence_are_traced_and_dates_are_not():
    sentence = "At 30 June 2018 it was −$4.64m, up 1.3% on 2017/18, for 2,018 claims."
    (part,) = stitched(chapter("body", markdown("Hidden"), cell(text(sentence)))).chapters
    spans = list(spans_in(part.blocks))
    assert words_of(spans) == sentence
    traced = {span["text"]: span["cell"] for span in spans if "cell" in span}
    assert traced == dict.fromkeys(["−$4.64m", "1.3%", "2,018"], "body-cell-2")


def test_only_markdown_tagged_report_is_in_the_report():
    tagged = "## Method\n\nFrom $5 to $6, with $x_1$:\n$$a = b$$\n\n| T | M |\n|-|-|\n| a | b |"
    (part,) = stitched(chapter("methods", markdown("Hidden"), markdown(tagged, "report"))).chapters
    assert kinds(part) == ["heading", "paragraph", "formula", "terms"]
    assert [span["text"] for span in spans_in(part.blocks) if "maths" in span] == ["x_1"]


def test_an_own_section_shows_plain_outputs_but_no_html_or_formula():
    outputs = [
        {"output_type": "stream", "name": "stdout", "text": ["printed\n"]},
        {"output_type": "stream", "name": "stderr", "text": "a warning"},
        {"output_type": "execute_result", "data": {"text/html": "<b>", "text/plain": "plain"}},
    ]
    own = review(own_sections={"mine": OwnSection(title="Mine", notebook="mine.ipynb")})
    made = chapter("mine", markdown("# Title\n\n$$x$$"), cell(outputs=outputs))
    (part,) = stitched(made, of=own).chapters
    assert [b.get("text") or words_of(b["spans"]) for b in part.blocks] == [
        "$$x$$",
        "printed",
        "plain",
    ]


def test_the_last_appendix_counts_matches_by_status_and_lists_misses():
    published = pd.DataFrame(
        {
            "expected": [2e6, 10.0, 5.0, 1.0],
            "tolerance": [500.0, 1.0, 0.1, 1.0],
            "status": ["derived", "derived", "calibrated", "corrected"],
        },
        index=["a", "b", "c", "d"],
    )
    source = Source(title="T", authors="A", headlines={"a": "Provision"})
    of = review(tables={"published": published}, source=source)
    made = chapter("body", cell(text("Words"), figures({"a": 2_000_400, "b": 11.5, "c": 5})))
    headlines, counts, misses = (
        {row["label"]: [c["text"] for c in row["cells"][:3]] for row in table["rows"]}
        for table in stitched(made, of=of).tables
    )
    assert headlines == {"Provision ($m)": ["2.00", "2.00", "0.00"]}
    assert counts == {
        "Derived": ["2", "1", "1"],
        "Fitted": ["1", "1", "0"],
        "Corrected": ["1", "0", "1"],
        "Total": ["4", "2", "2"],
    }
    assert list(misses) == ["b"]
    assert not stitched(made, of=of, only="body").tables


def test_only_a_computed_figure_that_agrees_with_print_counts_as_matched():
    statuses = ["derived", "calibrated", "corrected", "derived", "stated"]
    keys = ["a", "b", "c", "given.1", "e"]
    published = pd.DataFrame({"expected": 1.0, "tolerance": 0.0, "status": statuses}, index=keys)
    source = Source(title="T", authors="A", stated=["given.*"], left_out={"Rates": "They differ."})
    of = review(tables={"published": published}, source=source)
    report = stitched(chapter("body", cell(figures(dict.fromkeys(keys, 1)))), of=of)
    (counts,) = report.tables
    assert {row["label"]: [c["value"] for c in row["cells"][:4]] for row in counts["rows"]} == {
        "Derived": [1, 1, 0, 0],
        "Fitted": [1, 1, 0, 0],
        "Corrected": [1, 0, 0, 1],
        "Stated": [2, 0, 0, 2],
        "Total": [5, 2, 0, 3],
    }
    said = words_of(spans_in(report.chapters[0].blocks))
    assert "5 published figures listed for comparison, this report matches 1 from" in said
    assert "RatesThey differ." in said


def test_a_pale_brand_colour_is_darkened_for_text_only():
    colours = stitched(of=review(brand=Brand(colour="#FFFF00"))).cover.colours
    assert colours["brand"] == "#FFFF00"
    assert colours["on_brand"] != "#FFFFFF"
    assert max(bytes.fromhex(colours["heading"][1:])) < 0x80


LINKED = b'<svg xmlns="http://www.w3.org/2000/svg"><image href="other.png"/></svg>'


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("../logo.png", png(), "outside the review folder"),
        ("logo.png", png()[:45], "cannot be read"),
        ("logo.svg", b"<svg", "cannot be read"),
        ("logo.svg", LINKED, "another file"),
        ("logo.gif", b"", "PNG, JPEG or SVG"),
    ],
    ids=["outside", "cut short", "not svg", "linked", "gif"],
)
def test_an_unusable_logo_is_refused(tmp_path, name, content, said):
    folder = tmp_path / "review"
    folder.mkdir()
    (folder / name).write_bytes(content)
    with pytest.raises(InputError, match=rf"review\.yml, brand\.logo.*{said}"):
        stitched(of=review(brand=Brand(logo=name)), folder=folder)


def test_the_html_is_written_without_typst(tmp_path):
    code = (
        "import sys, pathlib; sys.modules['typst'] = None\n"
        "from report.made_report import *\n"
        "from scheme_review.report.html import write_report_html\n"
        "report = stitched(chapter('methods', markdown('$$x^2$$', 'report')))\n"
        "write_report_html(report, pathlib.Path(sys.argv[1]))"
    )
    tests = Path(__file__).parents[1]
    subprocess.run([sys.executable, "-c", code, tmp_path / "report.html"], cwd=tests, check=True)
    assert "<msup>" in (tmp_path / "report.html").read_text(encoding="utf-8")
