"""Every annual triangle among chainladder's samples, dropped in unedited."""

import shutil
from datetime import date
from pathlib import Path

import pytest

from loading.saved import refusal
from scheme_review.loading.load import changed, checked_review
from scheme_review.valuation.valuation import value
from scheme_review.yearly.init import init_review

chainladder = pytest.importorskip("chainladder")
SAMPLES = Path(chainladder.__file__).parent / "utils/data"

DRAFTS = {
    "values": "abc genins mortgage mw2008 mw2014 raa ukmotor",
    "loss": "cc_sample ia_sample",
    "paid": "mcl tail_sample usaa usauto",
    "Paid": "xyz prism_oydy",
    "Paid Claims": """friedland_auto_bi_insurer friedland_auto_salsub friedland_autoprop
        friedland_berq_sher_auto friedland_gl_insurer friedland_med_mal friedland_us_industry_auto
        friedland_us_industry_auto_case friedland_uspp_auto_increasing_case
        friedland_uspp_auto_increasing_claim friedland_uspp_auto_steady_state
        friedland_uspp_increasing_claim_case friedland_wc_self_insurer friedland_xyz_auto_bi""",
}
MESSAGES = {
    "a triangle for each": "auto berqsherm friedland_us_auto friedland_uspp liab",
    "There are no payments": "friedland_qs friedland_xol mack_1997",
    "at one date only": "friedland_gl_self_insurer",
}
PLAIN = {"chain_ladder": {"select": {"1+": {"average": "all"}}, "tail": "none"}}


def pairs(names):
    return [(name, key) for key, listed in names.items() for name in listed.split()]


def draft(folder, name):
    (folder / "data").mkdir()
    shutil.copy(SAMPLES / f"{name}.csv", folder / "data")
    header, *rows = (SAMPLES / f"{name}.csv").read_text(encoding="utf-8-sig").lower().splitlines()
    origin = next(n for n, each in enumerate(header.split(",")) if each[:3] in ("ori", "acc"))
    init_review(folder, date(max(int(row.split(",")[origin][:4]) for row in rows), 12, 31))
    return checked_review(folder)


@pytest.mark.parametrize(("name", "column"), pairs(DRAFTS))
def test_the_paid_chain_ladder_is_that_packages(tmp_path, name, column):
    review = changed(draft(tmp_path, name), {"insurers.groups.total": PLAIN})
    paid = chainladder.load_sample(name)[column].incr_to_cum()
    expected = chainladder.Chainladder().fit(paid).ibnr_.sum()
    assert value(review.insured).outstanding("current").sum() == pytest.approx(expected)


@pytest.mark.parametrize(("name", "cause"), pairs(MESSAGES))
def test_one_message_gives_the_true_cause(tmp_path, name, cause):
    [message] = refusal(draft, tmp_path, name).splitlines()
    assert cause in message
