"""aggregate loses nothing of the analyst's, and never leaves data/ half written."""

import os
import stat
from pathlib import Path

import pytest

from plain import edit
from records.small_scheme import saved
from scheme_review.records.aggregate import aggregate
from scheme_review.records.saving import restore_data, save
from scheme_review.review.problems import InputError

FIRST = {"a.csv": b"x\n1\n", "p/b.csv": b"x\n2\n", "classes.csv": b"code\n1\n"}
SECOND = {"a.csv": b"x\n3\n", "p/b.csv": b"x\n4\n", "classes.csv": b"code\n1\n2\n"}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "records").mkdir()
    save(tmp_path, FIRST)
    return tmp_path


def test_our_own_files_are_replaced_without_a_word(folder):
    assert save(folder, SECOND) == []
    assert saved(folder) == SECOND


def test_edits_and_workbooks_are_kept_and_named(folder):
    (folder / "data/a.csv").write_bytes(b"x\nmine\n")
    (folder / "data/p/b.xlsx").write_bytes(b"workbook")
    (folder / "data/other.csv").write_bytes(b"x\nother\n")
    lines = save(folder, SECOND)
    assert [line.split()[1] for line in lines] == ["data/a.csv", "data/p/b.xlsx"]
    assert (folder / "records/replaced/1/a.csv").read_bytes() == b"x\nmine\n"
    assert (folder / "records/replaced/1/p/b.xlsx").read_bytes() == b"workbook"
    assert saved(folder) == SECOND | {"other.csv": b"x\nother\n"}


def test_the_analysts_list_of_classes_stays(folder):
    (folder / "data/classes.csv").write_bytes(b"code,prior_rate\n1,2%\n")
    save(folder, SECOND)
    save(folder, SECOND)
    assert saved(folder)["classes.csv"] == b"code,prior_rate\n1,2%\n"


def test_a_file_that_the_records_no_longer_give_is_removed(folder):
    assert save(folder, {"a.csv": FIRST["a.csv"]}) == [
        "Removed data/p/b.csv, which the records no longer give."
    ]
    assert "p/b.csv" not in saved(folder)


@pytest.mark.parametrize(("method", "calls"), [("write_bytes", 1), ("rename", 0), ("rename", 1)])
def test_an_interruption_leaves_the_data_as_it_was(folder, monkeypatch, method, calls):
    real, made = getattr(Path, method), []

    def interrupted(*arguments):
        made.append(arguments)
        if len(made) == calls + 1:
            raise KeyboardInterrupt
        return real(*arguments)

    monkeypatch.setattr(Path, method, interrupted)
    with pytest.raises(KeyboardInterrupt):
        save(folder, SECOND)
    assert saved(folder) == FIRST
    assert sorted(path.name for path in folder.iterdir()) == ["data", "records"]


def test_a_read_only_file_does_not_block_a_save(folder, monkeypatch):
    """Windows will not delete one."""
    real = os.unlink

    def unlink(path, *, dir_fd=None):
        if not os.stat(path, dir_fd=dir_fd).st_mode & stat.S_IWUSR:
            raise PermissionError(13, "Access is denied")
        real(path, dir_fd=dir_fd)

    monkeypatch.setattr(os, "unlink", unlink)
    (folder / "data/notes.txt").write_bytes(b"mine")
    for name in ("notes.txt", "a.csv"):
        (folder / "data" / name).chmod(stat.S_IRUSR)
    save(folder, SECOND)
    save(folder, FIRST)
    assert saved(folder) == FIRST | {"notes.txt": b"mine"}
    assert sorted(path.name for path in folder.iterdir()) == ["data", "records"]


def test_a_kill_between_the_renames_is_undone(folder):
    (folder / "data").rename(folder / ".data.old")
    restore_data(folder)
    assert saved(folder) == FIRST


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("medical:", "doctors:", "Add the group 'medical'"),
        ("\nfiles:", "\nfiles: {insurers/payments_medical: {unit: thousands}}", "Remove this"),
    ],
)
def test_a_review_that_would_lose_or_misread_payments_is_refused(copy, old, new, message):
    edit(copy / "review.yml", old, new)
    with pytest.raises(InputError, match=message):
        aggregate(copy)
