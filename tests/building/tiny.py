"""A review small enough to work by hand, and ways to build it."""

import json
import os
import subprocess
import sys

import nbformat

REVIEW = """\
format: 1
scheme: Tiny scheme
valuation_date: 2024-06-30
portfolios:
  insurers:
    name: Insurers
    groups: {total: All payments}
"""
BASIS = """\
groups:
  total:
    chain_ladder:
      select:
        0+: {average: all}
provision:
  claims_handling: 10%
"""
# The factors are 1.5 and 1.2, so 2023 has 300 x 0.2 to come and 2024 has 400 x 0.8: 380 in all.
PAYMENTS = "accident_year,0,1,2\n2022,100,50,30\n2023,200,100,\n2024,400,,\n"
PAYMENTS_FILE = "data/insurers/payments_total.csv"
PROVISION = "insurers.provision.total"


def write(folder, name, text):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_bytes(text.encode())


def tiny_review(folder, sections="[liabilities]", more=""):
    write(folder, "review.yml", f"{REVIEW}sections: {sections}\n{more}")
    write(folder, "basis/insurers.yml", BASIS)
    write(folder, PAYMENTS_FILE, PAYMENTS)
    return folder


def write_notebook(path, *cells):
    first = nbformat.v4.new_code_cell('folder = ""', metadata={"tags": ["parameters"]})
    notebook = nbformat.v4.new_notebook(cells=[first, *map(nbformat.v4.new_code_cell, cells)])
    write(path.parent, path.name, nbformat.writes(notebook))
    return path


def with_own_section(folder, *cells):
    """A review whose only section is a notebook of these cells."""
    write_notebook(folder / "mine.ipynb", *cells)
    return tiny_review(folder, "[]", "own_sections: {mine: {title: Mine, notebook: mine.ipynb}}\n")


def command(*arguments):
    return [sys.executable, "-m", "scheme_review", *map(str, arguments)]


def run(*arguments, variables=None, **options):
    environment = os.environ | (variables or {})
    return subprocess.run(
        command(*arguments),
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env=environment,
        timeout=600,
        **options,
    )


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def figures(pack):
    return json.loads((pack / "results.json").read_bytes())["figures"]
