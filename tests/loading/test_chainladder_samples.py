"""Every annual triangle among chainladder's samples, dropped in unedited."""

import shutil
from datetime import date
from importlib.util import find_spec
from pathlib import Path

import pytest

from loading.saved import refusal
from scheme_review.loading.load import changed, checked_review
from scheme_review.valuation.valuation import value
from scheme_review.yearly.init import init_review

if (PACKAGE := find_spec("chainladder")) is None:
    pytest.skip("chainladder is not installed", allow_module_level=True)
SAMPLES = Path(PACKAGE.origin).parent / "utils/data"

# From chainladder 0.10.1: Chainladder().fit(load_sample(name)[paid].incr_to_cum()).ibnr_.sum()
RESERVES = {
    "abc": 5_277_760.36,
    "genins": 18_680_855.61,
    "m3ir5": 23_318_387.08,  # With cumulative=False. As the package flags it, it is negative.
    "mortgage": 14_546_730.14,
    "mw2008": 2_237_826.11,
    "mw2014": 24_134.87,
    "raa": 52_135.23,
    "ukmotor": 28_655.77,
    "cc_sample": 12_453.33,
    "ia_sample": 10_523.72,
    "mcl": 5_938.21,
    "tail_sample": 27_212.22,
    "usaa": 1_964_890.13,
    "usauto": 74_869_788.12,
    "xyz": 282_567.72,
    "prism_oydy": 495_644_438.43,
    "friedland_auto_bi_insurer": 151_878_571.43,
    "friedland_auto_salsub": 3_877_956.79,
    "friedland_autoprop": 72_474.96,
    "friedland_berq_sher_auto": 31_754.43,
    "friedland_gl_insurer": 115_559_245.42,
    "friedland_med_mal": 347_513_678.40,
    "friedland_us_industry_auto": 74_869_788.12,
    "friedland_us_industry_auto_case": 74_869_788.12,
    "friedland_uspp_auto_increasing_case": 1_230_975.43,
    "friedland_uspp_auto_increasing_claim": 1_674_236.88,
    "friedland_uspp_auto_steady_state": 1_230_975.43,
    "friedland_uspp_increasing_claim_case": 1_674_236.88,
    "friedland_wc_self_insurer": 26_875_857.12,
    "friedland_xyz_auto_bi": 282_567.72,
}
MESSAGES = {
    "a triangle for each": "auto berqsherm friedland_us_auto friedland_uspp liab",
    "There are no payments": "friedland_qs friedland_xol mack_1997",
    "at one date only": "friedland_gl_self_insurer",
}
PLAIN = {"chain_ladder": {"select": {"1+": {"average": "all"}}, "tail": "none"}}


def draft(folder, name):
    (folder / "data").mkdir()
    shutil.copy(SAMPLES / f"{name}.csv", folder / "data")
    header, *rows = (SAMPLES / f"{name}.csv").read_text(encoding="utf-8-sig").lower().splitlines()
    origin = next(n for n, each in enumerate(header.split(",")) if each[:3] in ("ori", "acc"))
    init_review(folder, date(max(int(row.split(",")[origin][:4]) for row in rows), 12, 31))
    return checked_review(folder)


@pytest.mark.parametrize("name", RESERVES)
def test_the_paid_chain_ladder_is_that_packages(tmp_path, name):
    review = changed(draft(tmp_path, name), {"insurers.groups.total": PLAIN})
    reserve = value(review.insured).outstanding("current").sum()
    assert reserve == pytest.approx(RESERVES[name], abs=0.01)


@pytest.mark.parametrize(
    ("name", "cause"),
    [(name, cause) for cause, names in MESSAGES.items() for name in names.split()],
)
def test_one_message_gives_the_true_cause(tmp_path, name, cause):
    [message] = refusal(draft, tmp_path, name).splitlines()
    assert cause in message
