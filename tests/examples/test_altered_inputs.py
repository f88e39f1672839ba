"""A change to a payment, a selection or the discount curve reaches the tables, charts and words."""

import pytest

from plain import copy_of, edit, exhibits_of

SECTIONS = ("key_findings", "liabilities", "premium")
CHANGES = {
    "payment": (
        "data/insurers/payments_weekly.csv",
        "2018,9535510,14918084",
        "2018,9535510,24918084",
    ),
    "selection": ("basis/insurers.yml", "value: 23616", "value: 43616"),
    "discount": ("basis/economic.csv", "2,0.0209", "2,0.0009"),
}


def first_of_each_kind(folder):
    found = {}
    for exhibit in exhibits_of(folder, *SECTIONS):
        if exhibit["kind"] != "table" or exhibit["figures"]:  # A table of results.
            found.setdefault(exhibit["kind"], exhibit)
        found |= {key: figure["value"] for key, figure in exhibit["figures"].items()}
    return found


@pytest.fixture(scope="module")
def before():
    return first_of_each_kind("nt/2018")


@pytest.mark.parametrize("change", CHANGES)
def test_what_depends_on_it_moves_and_the_rest_stays(tmp_path, before, change):
    file, old, new = CHANGES[change]
    folder = copy_of("nt/2018", tmp_path)
    edit(folder / file, old, new)
    after = first_of_each_kind(folder)
    for kind in ("headlines", "points", "table", "chart"):
        assert after[kind] != before[kind]
    assert after["insurers.provision.total"] > before["insurers.provision.total"]
    assert after["premium.forecast.rate"] > before["premium.forecast.rate"]
    assert after["premium.forecast.claims"] == before["premium.forecast.claims"]
