import io
import re
from base64 import b64encode

import pandas as pd
import pypdfium2
import pytest
from PIL import Image

from report.made_report import (
    AWKWARD,
    cell,
    chapter,
    grid,
    heading,
    markdown,
    review,
    stitched,
    text,
)
from scheme_review.exhibits import charts, tables
from scheme_review.exhibits.formats import FORMATS
from scheme_review.report.pdf import write_pdf
from scheme_review.review.description import Brand, OwnSection, Source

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
    chart = {"kind": "chart", "title": "T", "subtitle": "S", "svg": svg, "alt": "A", "notes": []}
    report = stitched(chapter("body", cell(chart, grid("Table"))))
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
