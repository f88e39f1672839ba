from dataclasses import replace
from pathlib import PurePosixPath

import pytest

from report.made_report import cell, chapter, heading, outline, review, stitched, text
from scheme_review.report.commentary import check_commentary
from scheme_review.report.frame import PIECES, starting_commentary
from scheme_review.review.description import OwnSection, Signatory
from scheme_review.review.problems import InputError, Problem

SIGNED = {"signatories": (Signatory(name="A"),), "peer_reviewer": Signatory(name="B")}
ABOUT = [heading("Purpose and scope"), text("Aim"), heading("Data and reliances"), text("Dates")]
CHAPTERS = (
    chapter("key_findings", cell(text("Body"), {"kind": "points", "items": ["One", "Two"]})),
    chapter("introduction", cell(*ABOUT)),
    chapter("premium", cell(text("Rate"), text("For you", analyst=True, working=True))),
)


def test_each_piece_goes_to_its_place():
    report = stitched(*CHAPTERS, of=review({name: name for name in PIECES}, **SIGNED))
    assert outline(report.letter[:1]) == ["letter"]
    assert [person["name"] for person in report.letter[1]["people"]] == ["A", "B"]
    assert [outline(part.blocks) for part in report.chapters] == [
        ["OneTwo", "recommendations", "Body"],
        [
            *("Purpose and scope", "Aim", "Scope and exclusions", "scope"),
            *("Data and reliances", "Dates", "Opinion on the data", "data_opinion"),
            *("Standards followed", "standards", "Limits on use", "limits"),
        ],
        ["background"],
        ["Rate"],
    ]
    assert outline(report.notes) == ["From “Premium”", "For you"]


def test_no_piece_or_signature_is_lost_with_its_chapter():
    of = review({"recommendations": "Act", "scope": "Narrow"}, **SIGNED)
    about, _ = stitched(CHAPTERS[-1], of=of).chapters
    assert outline(about.blocks[:4]) == ["Act", "Scope and exclusions", "Narrow", "Signatures"]


def test_a_new_reviews_prompts_are_in_a_drafts_notes_and_nowhere_in_a_final_report():
    files = {PurePosixPath(path).stem: words for path, words in starting_commentary().items()}
    assert not check_commentary(review(files))
    warnings = (Problem("data/a.csv", "", "Odd."),)
    draft = stitched(*CHAPTERS, of=replace(review(files), warnings=warnings))
    notes = " ".join(outline(draft.notes))
    assert all(f"commentary/{name}.md" in notes for name in PIECES)
    assert "signatories:" in notes
    assert "data/a.csv: Odd." in notes
    final = stitched(*CHAPTERS, of=review(files, status="final"))
    assert (final.letter, final.notes, final.notices) == ([], [], [])
    assert final.chapters == draft.chapters == stitched(*CHAPTERS).chapters


def test_an_own_section_keeps_a_name_that_the_frame_also_has():
    own = {"background": OwnSection(title="Mine", notebook="mine.ipynb")}
    of = review({"background": "Words"}, own_sections=own)
    (part,) = stitched(chapter("background", cell(text("Body"))), of=of).chapters
    assert outline(part.blocks) == ["Words", "Body"]


def test_a_letter_may_quote_a_section_that_is_left_out_only_in_a_draft():
    files = {"letter": "{{ premium.forecast.rate }}"}
    assert "not in this report" in outline(stitched(of=review(files)).letter)[0]
    with pytest.raises(InputError, match=r"letter\.md, line 1"):
        stitched(of=review(files, status="final"))


@pytest.mark.parametrize(
    ("purpose", "subjects"),
    [
        ("provision", ["Outstanding claims at 30 June 2018"]),
        ("rate", ["Premium rate for 2018/19", "From a valuation at 30 June 2018"]),
        ("both", ["Outstanding claims at 30 June 2018", "Premium rate for 2018/19"]),
    ],
)
def test_the_cover_follows_the_purpose(purpose, subjects):
    assert stitched(of=review(purpose=purpose)).cover.subjects == subjects
