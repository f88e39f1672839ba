import pytest

from report.made_report import cell, chapter, chart, grid, heading, outline, review, stitched, text
from scheme_review.report.commentary import check_commentary
from scheme_review.report.document import spans_in
from scheme_review.review.problems import InputError

PAID = grid("Paid to date") | {"name": "paid"}


def cited(words, of=None):
    """What the last of three chapters makes of a sentence."""
    report = stitched(
        chapter("liabilities", cell(PAID, chart("It rose", "trend")), portfolio="insurers"),
        chapter("data", cell(heading("Checks"), PAID), appendix=True),
        chapter("liabilities", cell(text(words), grid("Other"), PAID), portfolio="self_insurers"),
        of=of,
    )
    return outline(report.chapters[-1].blocks)[0].replace("\u00a0", " "), report


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("paid", " (Table 2.2)"),
        ("liabilities.paid", " (Table 2.2)"),
        ("liabilities.insurers.trend", " (Chart 1.1)"),
        ("liabilities.insurers", " (Chapter 1)"),
        ("data.paid", " (Table A.1)"),
        ("data", " (Appendix A)"),
        ("trend", ""),  # Only the other portfolio has one.
        ("premium.paid", ""),
    ],
)
def test_a_notebooks_citation_becomes_a_number_or_goes(name, shown):
    assert cited(f"It rose ([[{name}]]).")[0] == f"It rose{shown}."


def test_notes_cite_too_and_the_notebook_is_left_as_it_was():
    made = chapter("body", cell(PAID | {"notes": ["See ([[paid]]) ([[none]])."]}))
    for _ in range(2):
        assert stitched(made).tables[0]["notes"] == ["See (Table\u00a01.1)."]


def test_commentary_cites_by_name_title_heading_or_section():
    words = "{{ see paid }}, {{ see Paid to date }}, {{see Checks}}, {{ see data.paid }}"
    said, report = cited("", review({"liabilities_self_insurers": words}))
    assert said == "Table 2.2, Table 2.2, Section A.1, Table A.1"
    targets = [span.get("target") for span in spans_in(report.chapters[-1].blocks)]
    assert targets[0] == report.chapters[-1].blocks[-1]["id"]


def test_commentary_goes_after_its_exhibit_or_at_the_end_of_its_subsection():
    words = "Top\n\n{{ under Costs }}\nEnd\n\n{{ under trend }}\n\nChart\n\n{{ under paid }}\nTable"
    shown = [heading("Costs"), PAID, chart("It rose", "trend"), heading("Next"), text("Words")]
    report = stitched(chapter("premium", cell(*shown)), of=review({"premium": words}))
    assert outline(report.chapters[0].blocks) == [
        *("Top", "Costs", "Paid to date", "Table", "It rose", "Chart", "End", "Next", "Words")
    ]
    assert not report.notices


@pytest.mark.parametrize("words", ["Kept\n{{ see payd }}", "\n{{ under payd }}\nKept"])
def test_a_name_that_is_not_there_is_a_notice_in_a_draft_and_stops_a_final_report(words):
    made = chapter("premium", cell(PAID))
    report = stitched(made, of=review({"premium": words}))
    assert outline(report.chapters[0].blocks)[0].startswith("Kept")
    (notice,) = report.notices
    assert "premium.md, line 2" in notice
    assert "Did you mean 'paid'?" in notice
    with pytest.raises(InputError, match="payd"):
        stitched(made, of=review({"premium": words}, status="final"))


def test_under_must_start_a_paragraph_of_a_chapters_commentary():
    files = {"premium": "- a\n  {{ under paid }}", "letter": "{{ under paid }}"}
    assert [problem.place for problem in check_commentary(review(files))] == ["line 2", "line 1"]
