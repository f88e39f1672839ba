import csv
import hashlib
import json
import os
import shutil

import pytest

import scheme_review
from building.tiny import (
    BASIS,
    PAYMENTS,
    PAYMENTS_FILE,
    PROVISION,
    contents,
    figures,
    run,
    tiny_review,
    with_own_section,
    write,
)
from scheme_review import InputError, build, check
from scheme_review.commands.verify import verify
from scheme_review.locations import LIBRARY, NOTEBOOKS, TEMPLATES
from scheme_review.pack.building import figures_of
from scheme_review.pack.placing import default_out


def test_a_pack_holds_the_fixed_files_and_the_figures_worked_by_hand(tiny_pack):
    assert {path.name for path in tiny_pack.iterdir()} == {
        *("report.html", "report.pdf", "workings.html", "workbook.xlsx"),
        *("notebooks", "inputs", "results.json", "manifest.json"),
    }
    assert figures(tiny_pack)["insurers.outstanding.current.2024"] == pytest.approx(320)
    assert figures(tiny_pack)[PROVISION] == pytest.approx(380 * 1.1)


def test_the_manifest_has_every_hash_and_the_report_its_fingerprint(tiny_pack):
    files = contents(tiny_pack)
    manifest = json.loads(files.pop("manifest.json"))
    listed = manifest["outputs"] | {f"inputs/{k}": h for k, h in manifest["inputs"].items()}
    assert listed == {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    assert manifest["fingerprint"].encode() in files["report.html"]


def test_the_bytes_are_the_same_in_any_folder_time_zone_and_locale(tiny_pack, tmp_path):
    folder = tmp_path / "Révision {année} 2024"
    review = tiny_review(folder / "my review")
    before = contents(review)
    elsewhere = {"TZ": "Pacific/Kiritimati", "LC_ALL": "C", "PYTHONHASHSEED": "7"}
    # So long a temporary folder has no room for sockets, so this also tries Windows' transport.
    (temporary := tmp_path / ("long" * 25)).mkdir()
    done = run("build", review, variables=elsewhere | {"TMPDIR": str(temporary)}, cwd=folder)
    assert (done.returncode, done.stderr) == (0, "")
    assert contents(folder / "outputs/my review/2024") == contents(tiny_pack)
    assert contents(review) == before
    assert not any(temporary.iterdir())


def test_records_and_stray_files_stay_out_of_a_pack(review, pack, tiny_pack):
    for name in (
        *("records/claims.csv", "prior/review/Records/claims.csv", ".git/config", "Thumbs.db"),
        *("data/insurers/~$payments_total.xlsx", "data/.~lock.exposure.csv#", "review.yml~"),
    ):
        write(review, name, "private")
    build(review, pack)
    assert contents(pack) == contents(tiny_pack)


def test_new_commentary_runs_no_notebook_and_gives_the_bytes_of_a_clean_build(review, pack):
    write(review, "commentary/liabilities.md", f"Our own words on {{{{ {PROVISION} }}}}.")
    assert build(review, pack).ran == 0
    assert b"Our own words" in contents(pack)["report.html"]
    assert contents(pack) == contents(build(review, pack.with_name("clean")).folder)


def test_no_standard_notebook_reads_the_commentary():
    """The cache relies on this."""
    for path in NOTEBOOKS.glob("*.ipynb"):
        assert "review.commentary" not in path.read_text(encoding="utf-8"), path.name


@pytest.mark.parametrize(
    ("name", "text", "provision"),
    [
        (PAYMENTS_FILE, PAYMENTS.replace("400", "500"), (60 + 400) * 1.1),
        ("basis/insurers.yml", BASIS.replace("10%", "20%"), 380 * 1.2),
    ],
    ids=["data", "basis"],
)
def test_a_changed_input_is_never_answered_from_the_cache(
    review, pack, tiny_pack, name, text, provision
):
    saved = (review / name).stat()
    write(review, name, text)
    os.utime(review / name, ns=(saved.st_atime_ns, saved.st_mtime_ns))
    assert build(review, pack, formats=["xlsx"]).figures[PROVISION] == pytest.approx(provision)
    assert contents(pack)["workbook.xlsx"] != contents(tiny_pack)["workbook.xlsx"]
    assert not (pack / "report.pdf").exists()


def test_files_altered_in_the_last_pack_are_not_reused(review, pack, tiny_pack):
    write(pack, "notebooks/liabilities-insurers.ipynb", "{}")
    write(pack, "workbook.xlsx", "")
    assert build(review, pack).ran == 1
    assert contents(pack) == contents(tiny_pack)


@pytest.mark.parametrize(
    ("name", "old", "new", "ran", "shown"),
    [
        ("report_templates/report.css", "{", "{--changed:1;", 0, "--changed"),
        (
            "notebooks/liabilities.ipynb",
            "Outstanding claims, before",
            "Changed claims, before",
            1,
            "Changed claims",
        ),
        ("lib/scheme_review/exhibits/tables.py", "{currency}", "changed{currency}", 1, "changed$"),
    ],
    ids=["template", "notebook", "library"],
)
def test_changed_software_is_seen(review, pack, tmp_path, name, old, new, ran, shown):
    copy = tmp_path / "checkout"
    shutil.copytree(LIBRARY, copy / "lib/scheme_review")
    shutil.copytree(NOTEBOOKS, copy / "notebooks")
    shutil.copytree(TEMPLATES, copy / "report_templates")
    write(copy, name, (copy / name).read_text(encoding="utf-8").replace(old, new))
    done = run(
        "build",
        review,
        "--out",
        pack,
        "--format",
        "html",
        variables={"PYTHONPATH": str(copy / "lib")},
    )
    assert f"Ran {ran} " in done.stdout, done.stderr
    assert shown in (pack / "report.html").read_text(encoding="utf-8")


def test_only_builds_one_section(tmp_path):
    review = tiny_review(tmp_path / "review", "[liabilities, glossary]")
    pack = build(review, tmp_path / "pack", formats=["json"], only="glossary").folder
    assert [path.name for path in (pack / "notebooks").iterdir()] == ["glossary.ipynb"]
    with pytest.raises(InputError, match="Did you mean 'liabilities'"):
        build(review, pack, only="liabilites")


def test_a_final_review_needs_its_placeholders_set_and_is_built_whole(tmp_path):
    review = tiny_review(tmp_path / "review", more="status: final\nauthors: [The actuary]\n")
    with pytest.raises(InputError, match=r"Not ready to be final.*risk margin"):
        check(review)
    basis = BASIS.replace("      select", "      tail: none\n      select")
    write(review, "basis/insurers.yml", f"{basis}  risk_margin: none\nindexing: none\n")
    write(review, "basis/economic.csv", "years_ahead,discount,inflation\n1,0,0\n")
    check(review)
    with pytest.raises(InputError, match="built whole"):
        build(review, tmp_path / "pack", only="liabilities")


def test_figures_alone_write_nothing(review, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = contents(tmp_path)
    assert figures_of(review)[PROVISION] == pytest.approx(418)
    assert contents(tmp_path) == before


def test_an_own_section_runs_only_when_allowed_and_never_under_verify(tmp_path):
    trace = tmp_path / "ran"
    review = with_own_section(
        tmp_path / "review",
        f"open({str(trace)!r}, 'w').close()",
        "import pandas as pd\nfrom scheme_review.notebook import Column, start\n"
        "show = start('mine', folder).show\nrates = pd.Series({'0111': 0.025, '=1+1': -0.5})\n"
        "show.table('My rates', Column('@Rate', rates, 'percent', 'mine.rate'), rows='Code', "
        "file='rates.csv')",
    )
    with pytest.raises(InputError, match="--allow-own-sections"):
        build(review, tmp_path / "pack")
    assert not trace.exists()

    pack = build(review, tmp_path / "pack", formats=["html"], allow_own_sections=True).folder
    assert figures(pack)["mine.rate.0111"] == 0.025
    assert "My rates" in (pack / "report.html").read_text(encoding="utf-8")
    rows = list(csv.reader((pack / "rates.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert rows == [["Code", "'@Rate"], ["0111", "0.025"], ["'=1+1", "-0.5"]]

    trace.unlink()
    verdict = verify(pack)
    assert not verdict.faults
    assert "mine was not run. It is checked by hash alone." in "\n".join(verdict.notes)
    assert not trace.exists()


def test_the_default_place_is_by_scheme_and_year_and_outside_the_review(
    review, tmp_path, monkeypatch
):
    assert default_out(tmp_path / "inputs/ours/2024", 2024).as_posix() == "outputs/ours/2024"
    monkeypatch.chdir(review / "data")
    assert default_out(review, 2024) == tmp_path.resolve() / "outputs/review/2024"


def test_the_public_names_are_few_and_documented():
    assert scheme_review.__all__ == ["InputError", "Problem", "build", "check", "what_if"]
    assert all(getattr(scheme_review, name).__doc__ for name in scheme_review.__all__)
