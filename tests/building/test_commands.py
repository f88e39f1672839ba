import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from building.tiny import BASIS, PAYMENTS, PAYMENTS_FILE, PROVISION, contents, figures, run, write
from plain import copy_of, edit, figures_of
from scheme_review import InputError, build
from scheme_review.commands.cli import commands
from scheme_review.commands.lab import working_copies
from scheme_review.commands.verify import verify
from scheme_review.loading.contents import file_hash
from scheme_review.locations import default_example
from scheme_review.pack.diff import diff
from scheme_review.pack.explain import explain
from scheme_review.yearly.roll_forward import roll_forward


def rewrite(path, change):
    content = json.loads(path.read_bytes())
    change(content)
    path.write_text(json.dumps(content), encoding="utf-8")


def cover_up(pack, name):
    """Make the manifest agree with an altered file."""
    rewrite(pack / "manifest.json", lambda m: m["outputs"].update({name: file_hash(pack / name)}))


def test_help_imports_neither_pandas_nor_jupyter():
    arguments = [sys.executable, "-X", "importtime", "-m", "scheme_review", "--help"]
    done = subprocess.run(arguments, capture_output=True, text=True, check=True)
    assert "roll-forward" in done.stdout
    assert "click" in done.stderr
    assert not any(name in done.stderr for name in ("pandas", "numpy", "jupyter", "IPython"))


def test_bad_input_exits_2_with_every_problem_and_no_traceback(review):
    write(review, PAYMENTS_FILE, PAYMENTS.replace("200", "lots").replace("30", "few"))
    done = run("check", review)
    assert done.returncode == 2
    assert done.stderr.startswith("2 problems to fix:")
    assert "Traceback" not in done.stderr


def test_redirected_output_is_utf8_whatever_the_code_page(tmp_path):
    elsewhere = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    write(tmp_path, "review.yml", "whānau: 1")
    assert "whānau" in run("check", tmp_path, variables=elsewhere).stderr


def test_a_misspelt_option_exits_2():
    assert run("build", "--formats").returncode == 2


def test_check_prints_control_totals(review):
    done = CliRunner().invoke(commands, ["check", str(review)])
    assert done.exit_code == 0
    assert "total 880" in done.output


def test_no_command_builds_the_default_example(monkeypatch):
    asked = []
    monkeypatch.setattr(commands.commands["build"], "callback", lambda **given: asked.append(given))
    assert CliRunner().invoke(commands, []).exit_code == 0
    assert asked[0]["review"] == default_example() == "nt/2018"
    assert asked[0]["out"] is asked[0]["formats"] is asked[0]["only"] is None


def test_diff_gives_headlines_then_the_changes_behind_them(review, tiny_pack, tmp_path):
    write(review, PAYMENTS_FILE, PAYMENTS.replace("400", "500"))
    write(review, "basis/insurers.yml", BASIS.replace("10%", "20%"))
    write(review, "commentary/liabilities.md", "New words.")
    second = build(review, tmp_path / "second", formats=["json"]).folder
    text = "\n".join(diff(tiny_pack, second, threshold=0.005))
    places = [
        text.index(f"{PROVISION}: 418 to 552 (+32.06%)"),
        text.index("basis/insurers.yml, provision.claims_handling: 10% to 20%"),
        text.index("commentary/liabilities.md: added"),
        text.index("financial year 2024, development 0: 400 to 500"),
        text.index("insurers.outstanding.current.2024: 320 to 400 (+25.00%)"),
    ]
    assert places == sorted(places)
    assert "current.2023" not in text
    strict = "\n".join(diff(tiny_pack, second, threshold=0.5))
    assert "current.2024" not in strict
    assert PROVISION in strict
    assert diff(second, second, 0)[-2:] == [
        "The inputs and the software are the same.",
        "No result moved.",
    ]


def test_diff_names_a_new_year_and_lists_a_restatement(review, tiny_pack, tmp_path):
    roll_forward(review, later := tmp_path / "later")
    rows = "2022,100,55,30,9\n2023,200,100,60,\n2024,400,200,,\n2025,500,,,\n"
    write(later, PAYMENTS_FILE, f"accident_year,0,1,2,3\n{rows}")
    second = build(later, tmp_path / "second", formats=["json"]).folder
    lines = [line.strip() for line in diff(tiny_pack, second, 0.005)]
    assert lines[lines.index(PAYMENTS_FILE) + 1 :][:2] == [
        "added: financial year 2025",
        "financial year 2023, development 1: 50 to 55",
    ]
    assert "prior/review/: 3 of last year's files" in lines
    whole = "\n".join(diff(tiny_pack, second, 0.005, every=True))
    assert "financial year 2025, development 0: blank to 500" in whole
    assert "prior/review/review.yml: added" in whole


def test_diff_follows_a_table_into_a_file_of_another_name(review, tiny_pack, tmp_path):
    text = (review / PAYMENTS_FILE).read_text(encoding="utf-8")
    (review / PAYMENTS_FILE).unlink()
    write(review, "data/v2.csv", text.replace(",50,", ",55,"))
    with (review / "review.yml").open("a", encoding="utf-8") as file:
        file.write("files: {insurers/payments_total: {file: v2.csv}}\n")
    second = build(review, tmp_path / "second", formats=["json"]).folder
    assert "development 1: 50 to 55" in "\n".join(diff(tiny_pack, second, 0.005))


def test_explain_traces_a_figure(tiny_pack):
    lines = explain(tiny_pack, PROVISION)
    text = "\n".join(lines)
    assert lines[0].startswith(f"{PROVISION} = 418")
    assert "Formula: Central estimate plus risk margin" in lines
    assert f"inputs/{PAYMENTS_FILE}" in text
    assert "inputs/basis/insurers.yml, line 6 (provision): {claims_handling: 10%}" in text
    file, _, cell = lines[3].removeprefix("Made in: ").partition(", cell ")
    cells = json.loads((tiny_pack / file).read_bytes())["cells"]
    assert "Central estimate plus risk margin" in cells[int(cell) - 1]["source"]


@pytest.mark.parametrize("key", ["insurers.provison.total", "insurers.provision"])
def test_explain_suggests_near_keys(tiny_pack, key):
    with pytest.raises(InputError, match=f"Did you mean .*{PROVISION}"):
        explain(tiny_pack, key)


def named_files(pack, key):
    lines = explain(pack, key)
    files = lines[lines.index("Input files") + 1 : lines.index("Settings")]
    return {line.strip().removeprefix("inputs/") for line in files}


def test_a_figure_names_the_files_that_move_it_and_not_those_apart_from_it(built, tmp_path):
    pack, weekly = built("nt/2018"), "insurers.selected.weekly.ppac.1"
    named = {key: named_files(pack, key) for key in (PROVISION, weekly)}
    for name in ("payments_weekly", "claims_reported", "payments_legal"):
        folder, file = copy_of("nt/2018", tmp_path / name), f"data/insurers/{name}.csv"
        last = (folder / file).read_text(encoding="utf-8").splitlines()[-1]
        year, first, second, rest = last.split(",", 3)
        edit(folder / file, last, f"{year},{int(first) + 50},{int(second or 0) + 9},{rest}")
        assert figures_of(folder, "liabilities")[PROVISION] != figures(pack)[PROVISION]
        assert file in named[PROVISION]
        assert (file in named[weekly]) == (name != "payments_legal")
    others = named_files(pack, "self_insurers.provision.total")
    assert not any(file.startswith("data/insurers/") for file in others)


def test_a_true_pack_verifies(tiny_pack):
    done = CliRunner().invoke(commands, ["verify", str(tiny_pack)])
    assert done.exit_code == 0
    assert "Every file is identical" in done.output


def test_a_pack_that_has_been_through_git_verifies_and_says_why_its_bytes_differ(pack, tmp_path):
    for name, content in contents(pack).items():
        if not name.endswith((".pdf", ".xlsx")):
            (pack / name).write_bytes(content.replace(b"\n", b"\r\n"))
    write(pack, ".git/HEAD", "ref: refs/heads/main")
    verdict = verify(pack)
    assert verdict.faults == []
    assert "only the line endings differ" in verdict.notes[0]
    assert "Every file is identical" in verdict.notes[-1]
    roll_forward(pack, tmp_path / "next")
    assert PROVISION in (tmp_path / "next/prior/results.csv").read_text(encoding="utf-8")


def test_verify_names_each_changed_file_and_figure(pack):
    write(pack, f"inputs/{PAYMENTS_FILE}", PAYMENTS.replace("400", "500"))
    write(pack, "notebooks/liabilities-insurers.ipynb", "Not even a notebook")
    write(pack, "extra.txt", "")
    (pack / "report.pdf").unlink()
    done = CliRunner().invoke(commands, ["verify", str(pack)])
    assert done.exit_code == 1
    for line in (
        f"inputs/{PAYMENTS_FILE} has been altered",
        "notebooks/liabilities-insurers.ipynb has been altered",
        "extra.txt has been added",
        "report.pdf is missing",
        "insurers.outstanding.current.2024 is 3",
    ):
        assert line in done.output


def test_verify_sees_through_a_manifest_rewritten_to_match(pack):
    write(pack, "report.html", "All is well.")
    cover_up(pack, "report.html")
    assert "report.html is not what these inputs give." in verify(pack).faults


def test_under_other_versions_figures_are_compared_to_rounding(pack):
    nudged = {PROVISION: 418.0001, "insurers.provision.net": 381.0}
    rewrite(pack / "results.json", lambda results: results["figures"].update(nudged))
    cover_up(pack, "results.json")
    rewrite(pack / "manifest.json", lambda manifest: manifest["versions"].update(pandas="0.1"))
    verdict = verify(pack)
    assert "compared to rounding" in "\n".join(verdict.notes)
    assert [fault.split()[0] for fault in verdict.faults] == ["insurers.provision.net"]


@pytest.mark.parametrize(
    ("text", "message"),
    [(None, "not a pack"), ("[", "not as a build wrote it"), ('{"format": 2}', "Upgrade")],
)
def test_what_is_not_a_pack_is_bad_input(tmp_path, text, message):
    if text:
        write(tmp_path, "manifest.json", text)
    for action in (verify, lambda out: explain(out, "key"), lambda out: diff(out, out, 0)):
        with pytest.raises(InputError, match=message):
            action(tmp_path)


def test_lab_sets_copies_to_the_review_and_never_loses_an_edit(review, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = working_copies(review)[0] / "liabilities-insurers.ipynb"
    cells, names = json.loads(path.read_bytes())["cells"], {}
    exec(next(c["source"] for c in cells if "parameters" in c["metadata"].get("tags", ())), names)
    assert (names["folder"], names["portfolio_name"]) == (str(review.resolve()), "insurers")
    assert len(working_copies(review)[1]) == 1
    path.write_text("My edits", encoding="utf-8")
    for _ in range(2):
        assert "Kept your liabilities-insurers.ipynb" in working_copies(review)[1][0]
    assert path.read_text(encoding="utf-8") == "My edits"
