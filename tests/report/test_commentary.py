from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from report.made_report import AWKWARD, cell, chapter, figures, png, review, stitched, text
from scheme_review.report.checks import check_report
from scheme_review.report.commentary import check_commentary
from scheme_review.report.document import spans_in, words_of
from scheme_review.report.markdown import parse
from scheme_review.review.problems import InputError

KEY = "insurers.provision.total"


def commentary(words, value=1.0, **options):
    made = chapter("liabilities", cell(text("Body")), cell(figures({KEY: value})))
    (part,) = stitched(made, of=review({"liabilities": words}), **options).chapters
    return part.blocks[0].get("blocks", [])


@pytest.mark.parametrize(
    ("filter", "value", "shown"),
    [
        ("| money", 4_641_000, "$4.64m"),
        ("| millions", -422_866_000, "−$422.9m"),
        ("| millions(0)", 422_866_000, "$423m"),
        ("| thousands", 1_234_567, "$1,235k"),
        ("| amount", 54_049.4, "$54,049"),
        ("| count", 2416.6, "2,417"),
        ("| percent", 0.0218, "2.2%"),
        ("|percent( 3 )", 0.0218, "2.180%"),
        ("| change", 0.037, "+3.7%"),
        ("| abs | percent", -0.037, "3.7%"),
        ("| ratio", 1.016, "1.02"),
        ("| moved", -0.037, "fell by 3.7%"),
        ("| direction", 0.1, "rose"),
        ("| direction", 0.0, "was unchanged"),
        ('| direction("above", "below", "level with")', -3, "below"),
        ("", 0.97041, "0.9704"),
        ("\n| count", 3, "3"),
    ],
)
def test_filters(filter, value, shown):
    (span,) = spans_in(commentary(f"{{{{ {KEY} {filter} }}}}", value))
    assert (span["text"], span["cell"]) == (shown, "liabilities-cell-2")


def test_the_markdown_subset():
    title, words, items = commentary("# Title\n\n**Bold** *italic*\n\n3. One\n   - Two\n4. Three")
    assert title["kind"] == "heading"
    assert words["spans"] == [
        {"text": "Bold", "bold": True},
        {"text": " "},
        {"text": "italic", "italic": True},
    ]
    assert (items["start"], words_of(spans_in([items]))) == (3, "OneTwoThree")


@pytest.mark.parametrize(
    "words",
    [
        AWKWARD,
        "![a](b.png) [c](d) `e` $$f$$ | g |",
        "[name]: address",
        "<!-- unclosed",
        "[a](javascript:alert(1)) <file:///b> [c](data:text/html,d)",
    ],
)
def test_everything_else_stays_as_typed(words):
    assert words_of(spans_in(commentary(words))) == words


def test_comments_add_nothing_and_escaped_braces_are_text():
    assert commentary("<!-- {{ wrong }}\n\nmore -->\n") == []
    assert words_of(spans_in(commentary(r"a <!-- b -->\{{ c }}"))) == "a {{ c }}"


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.text(alphabet="ab #*_-+\n\\<>[]()`$|&!:", max_size=60))
def test_no_letter_is_lost(words):
    if "<!--" not in words:
        shown = words_of(spans_in(commentary(words)))
        assert [c for c in shown if c.isalpha()] == [c for c in words if c.isalpha()]


def test_check_lists_every_problem_with_its_line():
    lines = [
        "<!-- A comment",
        "over two lines -->",
        "{{ insurers.provison.total | money }}",
        f"{{{{ {KEY} | milions }}}}",
        "",
        "- {{ ''.__class__ }}",
        f"  {{{{ {KEY} | percent(x) }}}}",
        f"- {{{{ {KEY} | money }}",
    ]
    files = {"liabilities_insurers": "\r\n".join(lines), "liabilites": ""}
    found = {(p.file, p.place): p.message for p in check_commentary(review(files))}
    assert "Did you mean 'liabilities'?" in found.pop(("commentary/liabilites.md", ""))
    by_line = {place: message for (_, place), message in found.items()}
    assert sorted(by_line) == ["line 3", "line 4", "line 6", "line 7", "line 8"]
    assert f"Did you mean '{KEY}'?" in by_line["line 3"]
    assert "Did you mean 'millions'?" in by_line["line 4"]


def test_lists_nested_too_deeply_are_refused():
    (problem,) = check_commentary(review({"liabilities": "- " * 50 + "word"}))
    assert "nested too deeply" in problem.message


def test_a_figure_that_the_results_lack_stops_a_whole_build_but_not_an_extract():
    words = "First\n{{ insurers.provision.net | money }}"
    with pytest.raises(InputError, match=rf"liabilities\.md, line 2.*Did you mean '{KEY}'"):
        commentary(words)
    assert "not in this extract" in words_of(spans_in(commentary(words, only="liabilities")))


def test_a_sections_file_goes_to_its_first_chapter_and_a_portfolios_to_its_own():
    files = {"liabilities": "All", "liabilities_self_insurers": "Own", "premium": "Absent"}
    made = [chapter("liabilities", portfolio=name) for name in ("insurers", "self_insurers")]
    report = stitched(*made, of=review(files))
    assert [words_of(spans_in(c.blocks[0]["blocks"])) for c in report.chapters] == ["All", "Own"]
    (notice,) = report.notices
    assert "commentary/premium.md is not shown" in notice


def test_unedited_commentary_is_flagged_in_a_draft():
    last_year = review({"premium": "Same", "data": "Old"})
    of = replace(review({"premium": "Same", "data": "New"}), last_year=last_year)
    report = stitched(chapter("premium"), chapter("data"), of=of)
    assert [bool(part.blocks[0]["flag"]) for part in report.chapters] == [True, False]


def test_a_table_holds_placeholders_and_sets_its_figures_on_the_right():
    rows = [
        "Item | Cost | Why",
        "-|-|-",
        f"**All** | {{{{ {KEY} | money }}}} | a \\| b",
        "Part | $1",
    ]
    (table,) = commentary("\n".join(rows), 4_641_000)
    assert [list(map(words_of, row)) for row in table["rows"]] == [
        ["All", "$4.64m", "a | b"],
        ["Part", "$1", ""],
    ]
    assert table["aligns"] == ["left", "right", "left"]


def test_links_to_the_web():
    spans = spans_in(commentary("[The *Act*](https://example.org/a_b) <https://example.org>"))
    assert [(span["text"], span.get("link")) for span in spans] == [
        ("The ", "https://example.org/a_b"),
        ("Act", "https://example.org/a_b"),
        (" ", None),
        ("https://example.org", "https://example.org"),
    ]


@pytest.mark.parametrize("name", ["a%20(1).png", "<a (1).png>", "commentary/a (1).png"])
def test_a_picture_is_found_beside_its_file(tmp_path, name):
    (tmp_path / "commentary").mkdir()
    (tmp_path / "commentary" / "a (1).png").write_bytes(png())
    _, picture = commentary(f"Above\n![Cost {{{{ {KEY} }}}}]({name})", 3, folder=tmp_path)
    assert (picture["alt"], words_of(picture["spans"])) == ("Cost", "Cost 3")
    assert "data:image/png" in picture["svg"]


@pytest.mark.parametrize(
    ("words", "line", "said"),
    [
        ("![a](none.png)", 1, "no such file"),
        ("\n![a](../../outside.png)", 2, "outside commentary/"),
        ("![a](.hidden/b.png)", 1, "hidden files"),
        ("![a](https://example.org/b.png)", 1, "fetches nothing"),
        ("<!--\n-->\n| a |\n|---|\n| b |\n| c | d |", 6, "more cells"),
    ],
)
def test_a_faulty_picture_or_table_is_refused_but_format_1_shows_it_as_typed(
    tmp_path, words, line, said
):
    (problem,) = check_report(review({"liabilities": words}), tmp_path).errors
    assert (problem.place, said in problem.message) == (f"line {line}", True)
    old = review({"liabilities": words}, format=1)
    found = check_report(old, tmp_path)
    assert (found.errors, found.warnings) == ([], [problem])
    (part,) = stitched(chapter("liabilities"), of=old, folder=tmp_path).chapters
    assert words_of(spans_in(part.blocks)).split() == words.split("-->")[-1].split()


def test_lines_are_counted_past_placeholders_that_span_them():
    text = "{{ a\n| b }} <!-- c\nd --> e\n{{ f }}\n\n- {{\ng }} {{ h }}"
    assert [s["line"] for s in spans_in(parse(text, "commentary")) if "line" in s] == [1, 4, 6, 7]
