"""Files past the limits are refused, in a process whose memory is capped."""

import io
import json
import os
import subprocess
import sys
import zipfile

import pytest

from loading.saved import PAID, TRIANGLE, ods, xls, xlsx
from made import write_review

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="caps memory as Linux does")

CHECK_EACH = """
import json, resource, sys
from pathlib import Path
from scheme_review.loading.load import checked_review
from scheme_review.review.problems import InputError

# Libraries reserve much that they never use, so the cap is on what is added from here.
cap = int(Path("/proc/self/statm").read_text().split()[5]) * resource.getpagesize() + 500_000_000
resource.setrlimit(resource.RLIMIT_DATA, (cap, cap))
said = {}
for folder in Path(sys.argv[1]).iterdir():
    try:
        checked_review(folder)
    except InputError as error:
        said[folder.name] = str(error)
print(json.dumps(said))
"""


def rewritten(book, part, old, new):
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(book)) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in source.namelist():
            content = source.read(name)
            assert name != part or old in content
            target.writestr(name, content.replace(old, new) if name == part else content)
    return file.getvalue()


def sheet_with(old, new):
    return rewritten(xlsx(A=TRIANGLE), "xl/worksheets/sheet1.xml", old, new)


def aliases(item):
    lines = [
        f"a{n}: &a{n} " + item.replace("@", ", ".join([f"*a{n - 1}"] * 9)) for n in range(1, 10)
    ]
    return "\n".join(["a0: &a0 {b: 1}", *lines])


def repeated(**cell):
    return ods(A=[[{"valuetype": "string", "shown": "a", **cell}]])


ENTITIES = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 11))
BOMB = f'<!DOCTYPE w [<!ENTITY e0 "aaaaaaaaaa">{ENTITIES}]><worksheet a="&e10;" '.encode()

CASES = {
    "large file": ("csv", lambda: "0" * 21_000_000, "limit of 20,000 kB"),
    "many cells": ("csv", lambda: "1," * 2_000_000, "limit of 1,500,000"),
    "sparse text": ("csv", lambda: "1," * 100_000 + "\n1" * 100_000, "limit of 1,500,000"),
    "long cell": ("csv", lambda: "a,b\n" + "1" * 5_000_000, "far too long"),
    "many columns": ("csv", lambda: "accident_year,0,5000\n2024,1,", "up to 400"),
    "many rows": ("csv", lambda: "2024,1\n" * 200_000, "limit of 100,000 rows"),
    "many faults": ("csv", lambda: "accident_year,0\n" + "2024,1\n" * 5001, "4,960 more problems"),
    "zip": ("xlsx", lambda: sheet_with(b"<sheetData>", b" " * 60_000_000), "limit of 50 MB"),
    "far cell": ("xlsx", lambda: sheet_with(b'r="B4"', b'r="XFD1048576"'), "limit of 1,500,000"),
    "entities": ("xlsx", lambda: sheet_with(b"<worksheet ", BOMB), "damaged"),
    "deep": ("xlsx", lambda: sheet_with(b"<sheetData>", b"<a>" * 10_000_000), "damaged"),
    "far xls cell": ("xls", lambda: xls(A=[[""] * 255 + [1], *[[]] * 60_000, [1]]), "1,500,000"),
    "repeats": ("ods", lambda: repeated(numbercolumnsrepeated=10**9), "limit of 1,500,000"),
    "repeated text": (
        "ods",
        lambda: repeated(numbercolumnsrepeated=10**4, shown="a" * 10**5),
        "50 MB",
    ),
    "aliases": ("yml", lambda: aliases("[@]"), "expands past the limit"),
    "merges": ("yml", lambda: aliases("{<<: [@]}"), "expands past the limit"),
    "nesting": ("yml", lambda: "a: " + "[" * 100_000, "nested past the limit"),
    "large settings": ("yml", lambda: "#" * 300_000, "limit of 250 kB"),
}


@pytest.fixture(scope="module")
def said(tmp_path_factory):
    home = tmp_path_factory.mktemp("limits")
    for name, (ending, make, _) in CASES.items():
        folder, content = write_review(home / name, files={f"{PAID}.csv": None}), make()
        file = folder / ("basis/insurers.yml" if ending == "yml" else f"{PAID}.{ending}")
        file.write_bytes(content.encode() if isinstance(content, str) else content)
    done = subprocess.run(
        [sys.executable, "-c", CHECK_EACH, home],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        encoding="utf-8",
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("name", CASES)
def test_refused_within_the_cap(said, name):
    assert CASES[name][2] in said[name]
