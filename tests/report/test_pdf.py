import io
import json
import re
from base64 import b64encode

import pandas as pd
import pypdfium2
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from PIL import Image

from report.made_report import (
    AWKWARD,
    cell,
    chapter,
    chart,
    grid,
    heading,
    markdown,
    png,
    review,
    stitched,
    text,
)
from scheme_review.exhibits import charts, tables
from scheme_review.locations import NOTEBOOKS
from scheme_review.report.checks import check_report
from scheme_review.report.formulas import formula_tree
from scheme_review.report.markdown import MATHS
from scheme_review.report.pdf import write_pdf
from scheme_review.report.table_fitting import fitted
from scheme_review.review.description import Brand, OwnSection, Signatory, Source
from scheme_review.review.formats import FORMATS
from scheme_review.running.outputs import exhibits, read_notebook

pytest.importorskip("typst")
MARGIN = 56  # Points.
NOTES = "Notes for the analyst"


@pytest.fixture
def printed(tmp_path):
    def document(*chapters, **options):
        report = stitched(*chapters, folder=tmp_path, **options)
        assert write_pdf(report, tmp_path / "report.pdf") == []  # So it meets both standards.
        return pypdfium2.PdfDocument((tmp_path / "report.pdf").read_bytes())

    return document


def texts(document):
    return [" ".join(page.get_textpage().get_text_range().split()) for page in document]


def assert_within_margins(document):
    for page in document:
        letters = page.get_textpage()
        for box in map(letters.get_rect, range(letters.count_rects())):
            assert MARGIN - 2 < box[0] < box[2] < page.get_width() - MARGIN + 2


def test_users_text_stays_text(printed):
    table = tables.by_column(
        AWKWARD, [tables.Column("Reason", pd.Series([AWKWARD]), "text")], "$", "", False, {}
    )
    of = review({"premium": AWKWARD}, prepared_for=AWKWARD)
    pages = texts(printed(chapter("premium", cell(text(AWKWARD), table)), of=of))
    squeezed = re.sub(r"[\s\u200b]", "", "".join(pages))
    assert squeezed.count(AWKWARD.replace(" ", "")) == 5


def test_draft_and_made_up_are_on_every_page_and_final_on_none(printed):
    made = chapter("body", cell(grid("Long", rows=120)))
    pages = texts(printed(made, of=review(made_up=True)))
    assert len(pages) > 4
    assert all("Draft" in page and "Made-up data" in page for page in pages)
    assert not any("Draft" in page for page in texts(printed(made, of=review(status="final"))))


def test_an_examples_cover_credits_its_source(printed):
    of = review(source=Source(title="The first report", authors="Its authors"))
    cover = texts(printed(of=of))[0]
    for words in ("The first report", "Its authors", "recomputation", "not the work"):
        assert words in cover
    assert "0123456789" not in cover


@pytest.mark.parametrize(("rows", "columns"), [(29, 29), (12, 11), (130, 20), (3, 90)])
def test_no_figure_of_a_wide_table_is_lost_or_runs_into_another(printed, rows, columns):
    table = grid("Wide", rows, columns)
    document = printed(chapter("body", cell(heading("Above"), table)))
    shown = [word for page in texts(document) for word in page.split() if re.match(r"\d+,", word)]
    assert sorted(shown) == sorted(c["text"] for row in table["rows"] for c in row["cells"])
    assert all("Wide" in page and "Corner" in page for page in texts(document) if "Row" in page)
    assert_within_margins(document)


def test_short_tables_keep_their_title_and_rows_on_one_page(printed):
    made = cell(*(grid(f"Short {rows}", rows) for rows in range(5, 16)))
    for page in texts(printed(chapter("body", made))):
        titled = sum(map(int, re.findall(r"Short (\d+)", page)))
        assert titled == page.count("Row ")


def test_long_words_wrap(printed):
    word = "W" * 150
    words = [tables.Column(word[:40], pd.Series([word], index=[word]), "text")] * 3
    table = tables.by_column(word, words, "$", "", False, {}) | {"notes": [word]}
    made = chapter("premium", cell(heading(word), table))
    assert_within_margins(printed(made, of=review({"premium": word}, scheme=word)))


def test_contents_and_bookmarks_give_the_right_pages(printed):
    document = printed(
        chapter("body", cell(grid("Long", rows=120), heading("Later"), text("Words"))),
        chapter("methods", markdown(r"$$\frac{a}{b} \times \sqrt{c}$$", "report"), appendix=True),
    )
    pages = texts(document)
    marks = {mark.get_title(): mark.get_dest().get_index() for mark in document.get_toc()}
    assert list(marks) == ["Contents", "1 Body", "1.1 Later", "Appendix A Methods", NOTES]
    for title, index in list(marks.items())[1:-1]:
        assert title in pages[index]
        assert f"{title.removeprefix('Appendix ')} {index + 1}" in pages[1]
    assert "×" in pages[-2]


def test_characters_that_no_font_has_are_shown_by_number_and_announced(printed):
    of = review({"premium": "Māori Москва ∮ 保\a险"})
    pages = texts(printed(chapter("premium"), of=of))
    assert "Māori Москва ∮ [U+4FDD] [U+9669]" in pages[1]
    assert "fonts lack some characters" in pages[1]


@pytest.mark.parametrize("name", ["logo.png", "logo.jpg", "logo.svg"])
def test_the_logo_and_colour_are_on_the_cover(printed, tmp_path, name):
    Image.new("RGB", (60, 20), "#00ff00").save(tmp_path / name.replace("svg", "png"))
    (tmp_path / "logo.svg").write_bytes(
        b'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 3 1">'
        b'<rect width="3" height="1" fill="#00ff00"/></svg>'
    )
    cover = printed(of=review(brand=Brand(logo=name, colour="#800000")))[0].render().to_pil()
    assert cover.getpixel((80, 48))[:3] == pytest.approx((0, 255, 0), abs=3)
    assert cover.getpixel((20, 200))[:3] == (128, 0, 0)


def test_the_same_report_gives_the_same_bytes(tmp_path, monkeypatch):
    svg = charts.lines(pd.DataFrame({"a": [1.0, 2.0]}), FORMATS["count"], "$")
    report = stitched(chapter("body", cell(chart("T", "t", svg), grid("Table"))))
    write_pdf(report, tmp_path / "a.pdf")
    monkeypatch.setenv("TZ", "Pacific/Auckland")
    write_pdf(report, tmp_path / "b.pdf")
    assert (tmp_path / "a.pdf").read_bytes() == (tmp_path / "b.pdf").read_bytes()


def test_an_own_sections_plain_outputs_are_printed(printed):
    picture = io.BytesIO()
    Image.new("RGB", (2000, 3000), "#00ff00").save(picture, "PNG")
    outputs = [
        {"output_type": "stream", "name": "stdout", "text": f"{AWKWARD} " * 3},
        {
            "output_type": "display_data",
            "data": {"image/png": b64encode(picture.getvalue()).decode()},
        },
    ]
    words = markdown("$#panic()$ `code`\n\n- ```\n  fenced\n  ```\n-\n\n##\n\n| a |\n|-|\n| |")
    own = review(own_sections={"mine": OwnSection(title="Mine", notebook="mine.ipynb")})
    document = printed(chapter("mine", words, cell(outputs=outputs)), of=own)
    assert "$#panic()$ code" in texts(document)[1]
    page = document[len(document) - 2].render().to_pil().convert("RGB")
    assert dict(map(reversed, page.getcolors(10**6)))[0, 255, 0] == pytest.approx(240 * 360, 0.02)
    assert_within_margins(document)


def test_an_empty_table_and_empty_commentary_items_are_printed(printed):
    made = chapter("premium", cell(grid("No rows") | {"rows": []}, grid("Bare", 1, 1)))
    assert "No rows" in texts(printed(made, of=review({"premium": "#\n\n-\n- a"})))[1]


def test_the_pdf_is_for_archives_and_screen_readers_whatever_commentary_holds(printed, tmp_path):
    (tmp_path / "commentary").mkdir()
    (tmp_path / "commentary/a.png").write_bytes(png())
    words = (
        "### Deep\n\n- ###### Deeper\n\n![](a.png)\n\n|  | b |\n|-|-:|\n| {{ see paid }} | |\n\n"
        "[A link](https://example.org) to {{ see trend }}, {{ see premium }} and {{ see Costs }}"
    )
    people = {"signatories": (Signatory(name="A name", position="A post"),)}
    of = review(dict.fromkeys(("letter", "recommendations", "premium"), words), **people)
    tests = {"kind": "tests", "items": [{"finding": "Short ([[paid]])", "response": "Agreed"}]}
    noted = grid("Noted") | {"analyst": True, "working": True}
    shown = [heading("Costs"), tests, grid("Paid", 40, 30), chart("Trend", "trend"), noted]
    said = " ".join(texts(printed(chapter("premium", cell(*shown)), of=of)))
    assert said.count("A link to Chart 2.1, Chapter 2 and Section 2.1") == 3
    for words in ("Short (Table 2.1) The actuary's response: Agreed", "A name A post", "Noted"):
        assert words in said
    content = (tmp_path / "report.pdf").read_bytes()
    assert b"<pdfaid:part>2<" in content
    assert b"<pdfuaid:part>1<" in content


def test_every_notebooks_formulas_are_set_out(printed, built):
    found = set()
    for path in NOTEBOOKS.glob("*.ipynb"):
        cells = json.loads(path.read_bytes())["cells"]
        prose = ("".join(c["source"]) for c in cells if c["cell_type"] == "markdown")
        found |= {formula.strip("$") for words in prose for formula in MATHS.findall(words)}
    for name in ("nt/2018", "self-insurer/2026"):  # Its Methods has the formulas that it uses.
        shown = exhibits(read_notebook(built(name) / "notebooks/methods.ipynb"))
        prose = (
            words for _, _, each in shown if each["kind"] == "maths" for words in each["items"]
        )
        found |= {formula.strip("$") for words in prose for formula in MATHS.findall(words)}
    found |= {r"\left( \hat{a} \right) \sqrt[3]{b} \begin{cases} c & d \\ e & f \end{cases}"}
    assert all(map(formula_tree, found))
    typed = " ".join(f"$${formula}$$" for formula in sorted(found))
    said = "".join(texts(printed(chapter("methods", markdown(typed, "report")))))
    assert "\\" not in said
    assert all(sign in said for sign in "∑√𝜎")


def test_a_formula_that_cannot_be_set_out_is_shown_as_typed(printed):
    words = r"$$\unknown #panic()$$ and $\frac{a$"
    assert r"\unknown #panic()" in texts(printed(chapter("methods", markdown(words, "report"))))[1]


def test_a_long_table_takes_several_rows_to_its_last_page(printed):
    made = (chapter("body", cell(grid("Long", rows))) for rows in (44, 45, 46, 47))
    counts = [page.count("Row ") for page in texts(printed(*made))]
    assert min(filter(None, counts)) >= 4


def test_a_sparse_table_is_narrow_and_a_schedule_is_grouped():
    (sparse,) = fitted(grid("Sparse", 3, 1), False)["panels"]
    assert sum(sparse["widths"]) * 8.5 == pytest.approx(482 / 2, abs=1)
    columns = [
        tables.Column("Division", pd.Series(["Mining", "Farming", "Mining"]), "text"),
        tables.Column("Rate", pd.Series([1.0, 2.0, 3.0]), "count"),
    ]
    table = tables.by_column("Rates", columns, "$", "Code", False, {}) | {"group_by": 0}
    (panel,) = fitted(table, True)["panels"]
    assert panel["groups"] == ["Mining", "Mining", "Farming"]
    assert panel["rows"] == [["0", "1"], ["2", "3"], ["1", "2"]]


def save_font(path, character, restricted=False):
    """A font whose one character is a triangle."""
    builder, pen = FontBuilder(1000), TTGlyphPen(None)
    pen.moveTo((0, 0)), pen.lineTo((500, 700)), pen.lineTo((900, 0)), pen.closePath()
    glyphs = dict.fromkeys((".notdef", "only"), pen.glyph())
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({ord(character): "only"})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Ours", "styleName": "Regular", "psName": "Ours"})
    builder.setupOS2(fsType=2 * restricted)
    builder.setupPost()
    builder.save(path)


def test_check_warns_of_a_character_until_the_reviews_own_font_draws_it(printed, tmp_path):
    classes = pd.DataFrame({"name": ["保", "Māori ∮"]})
    given = ({"premium": "<!-- 险 -->\nThe 保"}, {"data/classes": classes})
    warnings = check_report(review(*given, scheme="保"), tmp_path).warnings
    assert [(warning.file, warning.place) for warning in warnings] == [
        ("review.yml", ""),
        ("commentary/premium.md", "line 2"),
        ("data/classes", ""),
    ]
    assert all("for 保 (U+4FDD), so" in warning.message for warning in warnings)
    save_font(tmp_path / "ours.ttf", "保")
    of = review(*given, scheme="保", brand=Brand(fonts=["ours.ttf"]))
    assert not check_report(of, tmp_path).warnings
    assert "The 保" in texts(printed(chapter("premium"), of=of))[1]
    first = (tmp_path / "report.pdf").read_bytes()
    printed(chapter("premium"), of=of)
    assert (tmp_path / "report.pdf").read_bytes() == first


def test_unusable_fonts_are_refused(tmp_path):
    save_font(tmp_path / "locked.ttf", "a", restricted=True)
    (tmp_path / "cut.ttf").write_bytes((tmp_path / "locked.ttf").read_bytes()[:90])
    of = review(brand=Brand(fonts=["locked.ttf", "cut.ttf", "Arial"]))
    said = [problem.message for problem in check_report(of, tmp_path).errors]
    for message, words in zip(said, ("licence", "TrueType", "no such file"), strict=True):
        assert words in message


def test_what_breaks_a_standard_costs_the_standard_and_not_the_report(tmp_path, monkeypatch):
    monkeypatch.setattr("scheme_review.report.pdf.STANDARDS", ["a-1b"])  # Bans our transparency.
    report = stitched()
    (notice,) = write_pdf(report, tmp_path / "report.pdf")
    assert "ordinary PDF" in notice
    assert len(pypdfium2.PdfDocument((tmp_path / "report.pdf").read_bytes())) > 1
