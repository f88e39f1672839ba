import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

import psutil
import pytest

from building.tiny import (
    PAYMENTS,
    PAYMENTS_FILE,
    command,
    contents,
    run,
    tiny_review,
    with_own_section,
    write,
)
from scheme_review import InputError, build, check
from scheme_review.loading import contents as review_contents
from scheme_review.pack import placing as packs
from scheme_review.running.failure import BuildError

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="Needs signals, limits or links")


@pytest.fixture
def stays_whole(pack, tiny_pack, kept_kernel):
    yield
    assert contents(pack) == contents(tiny_pack)
    assert len(kernels(psutil.Process())) == len(kept_kernel)


def kernels(parent):
    found = []
    for child in parent.children():
        with suppress(psutil.NoSuchProcess):
            if "scheme_review.running.kernel_process" in child.cmdline():
                found.append(child)
    return found


def beside(pack):
    return sorted(path.name for path in pack.parent.iterdir() if path != pack)


def eventually(condition):
    for _ in range(6000):
        if found := condition():
            return found
        time.sleep(0.05)
    pytest.fail("Waited five minutes in vain.")


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_bad_input_lists_every_problem_and_writes_nothing(review, tmp_path):
    write(review, PAYMENTS_FILE, PAYMENTS.replace("200", "lots"))
    write(review, "commentary/liabilities.md", "{{ insurers.provison.total }}")
    with pytest.raises(InputError) as raised:
        build(review, tmp_path / "new/place/pack")
    assert {p.file for p in raised.value.problems} == {PAYMENTS_FILE, "commentary/liabilities.md"}
    assert not (tmp_path / "new").exists()


def test_a_key_found_wanting_only_at_the_end_leaves_the_last_pack(review, pack, stays_whole):
    write(review, "commentary/liabilities.md", "{{ insurers.outstanding.current.1990 }}")
    with pytest.raises(InputError, match="1990"):
        build(review, pack)
    assert beside(pack) == []


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("import os; os._exit(1)", "Python died"),
        ("import time; time.sleep(600)", "still running after 2 seconds"),
    ],
    ids=["error", "dead kernel", "hang"],
)
def test_a_failed_notebook_is_left_beside_the_last_pack(
    pack, tmp_path, monkeypatch, stays_whole, cell, cause
):
    if "sleep" in cell:
        monkeypatch.setenv("SCHEME_REVIEW_CELL_SECONDS", "2")
    with pytest.raises(BuildError, match=f"mine failed at cell 3 .*{cause}") as raised:
        build(with_own_section(tmp_path / "failing", cell), pack, allow_own_sections=True)
    failed = Path(str(raised.value).partition("Open it at ")[2])
    assert cell in [cell["source"] for cell in json.loads(failed.read_bytes())["cells"]]
    assert (failed.parent / "../inputs/review.yml").is_file()
    assert beside(pack) == ["pack.failed"]


def test_a_good_build_clears_the_failed_notebook_but_no_folder_of_the_users(review, pack):
    write(pack.parent, "pack.failed/notes.txt", "Mine")
    build(review, pack, formats=["json"])
    assert beside(pack) == ["pack.failed"]
    write(pack.parent, f"pack.failed/{packs.FAILED_MARK}", "")
    build(review, pack, formats=["json"])
    assert beside(pack) == []


@posix_only
@pytest.mark.parametrize(
    ("stop", "moment"),
    [
        ("SIGINT", "running"),
        ("SIGTERM", "starting"),
        ("SIGKILL", "starting"),
        ("SIGKILL", "running"),
    ],
)
def test_a_stopped_build_leaves_no_kernel(review, pack, tmp_path, stays_whole, stop, moment):
    running = tmp_path / "running"
    slow = with_own_section(
        tmp_path / "slow", f"open({str(running)!r}, 'w').close()\nimport time; time.sleep(600)"
    )
    arguments = command("build", slow, "--out", pack, "--allow-own-sections")
    # Tests run in the background pass on a deafness to Ctrl+C, which a terminal does not.
    hear = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    process = psutil.Popen(arguments, stderr=subprocess.PIPE, text=True, preexec_fn=hear)
    try:
        (early,) = eventually(lambda: kernels(process))
        (kernel,) = eventually(lambda: [each for each in kernels(process) if each != early])
        eventually(lambda: moment == "starting" or running.exists())
    finally:
        process.send_signal(getattr(signal, stop))
    said = process.communicate(timeout=300)[1]
    eventually(lambda: has_ended(kernel))
    if stop == "SIGKILL":
        assert len(beside(pack)) == 1
        build(review, pack)
    else:
        assert process.returncode == 1
        assert said.strip() == "Interrupted.\nThe last pack, if there was one, is as it was."
    assert beside(pack) == []


@posix_only
def test_a_write_that_finds_no_room_leaves_the_last_pack(review, pack, stays_whole):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    done = run("build", review, "--out", pack, "--format", "html", preexec_fn=limit)
    assert done.returncode == 1
    assert done.stderr == "File too large\nThe last pack, if there was one, is as it was.\n"
    assert beside(pack) == []


@posix_only
def test_a_viewer_keeps_the_pdf_that_it_has_open(review, pack, tiny_pack):
    with (pack / "report.pdf").open("rb") as viewer:
        build(review, pack, formats=["json"])
        assert viewer.read() == (tiny_pack / "report.pdf").read_bytes()


def lock(monkeypatch, folder, tries):
    """Windows has no swap in one step, and refuses to move a folder that holds an open file."""
    refusals, rename = iter(range(tries)), Path.rename

    def as_on_windows(path, target):
        old = target.name == "previous"
        moving = "old" if old else "new" if path.name == "pack" else "back"
        if moving == folder and next(refusals, None) is not None:
            raise PermissionError(13, "Access is denied")
        return rename(path, target)

    monkeypatch.setattr(packs, "_exchange", lambda one, other: False)
    monkeypatch.setattr(packs, "PAUSES", [0] * len(packs.PAUSES))
    monkeypatch.setattr(Path, "rename", as_on_windows)


@pytest.mark.parametrize("folder", ["old", "new"])
def test_where_an_open_file_blocks_a_move_the_last_pack_is_put_back(
    review, pack, monkeypatch, stays_whole, folder
):
    lock(monkeypatch, folder, 1000)
    with pytest.raises(BuildError, match="Close any of its files"):
        build(review, pack, formats=["json"])
    assert beside(pack) == []


@pytest.mark.parametrize("folder", ["old", "new"])
def test_a_passing_lock_or_a_read_only_file_does_not_stop_the_swap(
    review, pack, monkeypatch, folder
):
    (pack / "report.pdf").chmod(0o444)
    lock(monkeypatch, folder, 3)
    build(review, pack, formats=["json"])
    assert not (pack / "report.pdf").exists()
    assert beside(pack) == []


def test_a_file_saved_while_the_review_is_read_cannot_get_half_in(
    review, pack, monkeypatch, stays_whole
):
    monkeypatch.setattr(
        packs, "clear_killed_builds", lambda out: write(review, PAYMENTS_FILE, PAYMENTS + "\n")
    )
    with pytest.raises(BuildError, match=r"payments_total\.csv was saved while"):
        build(review, pack)


def test_a_pack_moved_aside_by_a_killed_build_is_put_back(pack, stays_whole):
    script = (
        "import os, sys, pathlib; from scheme_review.pack.placing import staging\n"
        "out = pathlib.Path(sys.argv[1])\n"
        "with staging(out) as new: out.rename(new.with_name('previous')); os._exit(1)"
    )
    subprocess.run([sys.executable, "-c", script, str(pack)], timeout=300)
    assert not pack.exists()
    packs.clear_killed_builds(pack)
    assert beside(pack) == []


def test_two_builds_into_one_folder_do_not_mix(pack, tmp_path):
    processes = []
    for words in ("Alpha", "Omega"):
        review = tiny_review(tmp_path / words)
        write(review, "commentary/liabilities.md", f"{words} wrote this.")
        processes.append(
            subprocess.Popen(command("build", review, "--out", pack, "--format", "html"))
        )
    assert 0 in [process.wait(timeout=600) for process in processes]
    left = contents(pack)
    winner = tmp_path / left["inputs/commentary/liabilities.md"].split()[0].decode()
    assert left == contents(build(winner, pack, formats=["html"]).folder)
    assert beside(pack) == []


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("thesis.docx", "Mine"),
        ("manifest.json", '{"format": 1}'),
        ("results.json", "{}"),
        (".git/HEAD", ""),
    ],
)
def test_a_folder_that_is_not_a_pack_is_never_replaced(review, tmp_path, name, text):
    write(tmp_path / "mine", name, text)
    for out in (tmp_path / "mine", tmp_path / "mine" / name):
        with pytest.raises(InputError, match="not a pack"):
            build(review, out)
    assert contents(tmp_path / "mine") == {name: text.encode()}


def test_a_file_added_to_a_pack_is_not_lost(review, pack):
    write(pack, "notebooks/my check.ipynb", "Mine")
    with pytest.raises(InputError, match="notebooks/my check"):
        build(review, pack)


def test_a_pack_and_its_review_cannot_hold_one_another(review, pack, stays_whole):
    for out in (review, review / "data/pack"):
        with pytest.raises(InputError, match="inside the review"):
            build(review, out)
    with pytest.raises(InputError, match="review is inside"):
        build(pack / "inputs", pack)


@pytest.mark.parametrize("path", ["../outside", "{outside}", "records/inside", "absent"])
@pytest.mark.parametrize(
    "setting", ["brand: {logo: 'PATH'}", "own_sections: {mine: {title: Mine, notebook: 'PATH'}}"]
)
def test_no_setting_reaches_beyond_the_reviews_inputs(tmp_path, setting, path):
    write(tmp_path, "outside", "Private")
    write(tmp_path, "review/records/inside", "Private")
    more = setting.replace("PATH", path.format(outside=tmp_path / "outside"))
    with pytest.raises(InputError, match="not a file of this review"):
        check(tiny_review(tmp_path / "review", more=more))


@posix_only
@pytest.mark.parametrize(
    "target", ["outside/file", "outside", "review/records/inside", "review", "gone"]
)
def test_no_link_brings_another_file_into_a_pack(review, tmp_path, target):
    write(tmp_path, "outside/file", "Private")
    write(review, "records/inside", "Private")
    (review / "data/link").symlink_to(tmp_path / target)
    with pytest.raises(InputError, match="data/link: A link may"):
        build(review, tmp_path / "pack")


@posix_only
def test_a_pipe_is_refused_and_not_waited_on(review):
    os.mkfifo(review / "data/exposure.csv")
    with pytest.raises(InputError, match="Cannot be read as a file"):
        check(review)


def test_a_review_past_the_size_limit_is_refused_unread(review):
    with (review / "data/dump.bin").open("wb") as file:
        file.truncate(review_contents.MOST_BYTES + 1)
    with pytest.raises(InputError, match="past its limit"):
        check(review)


@pytest.mark.parametrize(
    ("sections", "more", "message"),
    [
        ("[liabilites]", "", "Did you mean 'liabilities'"),
        ("[glossary, glossary]", "", "listed twice"),
        ("[]", "without_sections: [glosary]", "Did you mean 'glossary'"),
        ("[]", "own_sections: {blend: {title: Mine, notebook: review.yml}}", "standard section"),
        (
            "[]",
            "own_sections: {mine: {title: Mine, notebook: review.yml}}",
            "not a Jupyter notebook",
        ),
    ],
)
def test_faulty_sections_are_bad_input(tmp_path, sections, more, message):
    with pytest.raises(InputError, match=message):
        check(tiny_review(tmp_path, sections, more))
