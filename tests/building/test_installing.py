import os
import re
import runpy
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from ruamel.yaml import YAML

from building.tiny import write

ROOT = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))


def pins(name):
    lines = (ROOT / name).read_text(encoding="utf-8").splitlines()
    return {line for line in lines if not line.startswith("#")}


def call(*arguments, **options):
    return subprocess.run(
        list(map(str, arguments)), capture_output=True, text=True, timeout=900, **options
    )


def tracked(*folders):
    """The project's own files, which are known only where git is."""
    listing = ("git", "ls-files", "-z", *folders)
    return call(*listing, cwd=ROOT).stdout.split("\0")[:-1] if shutil.which("git") else []


@pytest.mark.parametrize(
    ("system", "python", "said"),
    [
        ("win-amd64", (3, 11), ""),
        ("darwin-x86_64", (3, 15), ""),
        (
            "win-arm64",
            (3, 11),
            "Python 3.11 is not supported on Windows on ARM. Use Python 3.12 to 3.14.",
        ),
        (
            "linux-x86_64",
            (3, 16),
            "Python 3.16 is not supported on Linux on x64. Use Python 3.11 to 3.15.",
        ),
        (
            "win32 with 32-bit Python",
            (3, 13),
            "This system (win32 with 32-bit Python) is not supported.",
        ),
    ],
)
def test_an_unsupported_system_is_named_plainly(system, python, said):
    fault = runpy.run_path(str(ROOT / "run_report.py"))["unsupported"](system, python)
    assert fault.partition(" Use standard")[0] == said


def test_the_conda_environment_has_the_projects_dependencies():
    python, pip, installed = YAML(typ="safe").load(ROOT / "environment.yml")["dependencies"]
    assert (python, pip) == (f"python{PROJECT['project']['requires-python']}", "pip")
    assert installed["pip"] == [*PROJECT["project"]["dependencies"], "-e ."]


@pytest.mark.parametrize(
    ("file", "more"),
    [("requirements.txt", []), ("requirements-test.txt", PROJECT["dependency-groups"]["test"])],
)
def test_every_dependency_is_pinned_within_its_range(file, more):
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+( ; [^/]+)?", line) for line in pins(file))
    pinned = [line.split()[0].split("==") for line in pins(file)]
    for wanted in map(Requirement, [*PROJECT["project"]["dependencies"], *more]):
        versions = [version for name, version in pinned if name == canonicalize_name(wanted.name)]
        assert versions and all(version in wanted.specifier for version in versions), wanted


def test_the_tests_run_on_the_versions_that_users_get():
    users, tests = (
        {line.split()[0] for line in pins(f)} for f in ("requirements.txt", "requirements-test.txt")
    )
    assert users <= tests


def test_the_wheel_holds_no_users_review_and_builds_outside_the_checkout(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "outputs", "wheels", "tests"))
    write(source, "inputs/private/2024/review.yml", "Private")
    pip = (
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
    )
    done = call(*pip, "--target", site, source)
    assert done.returncode == 0, done.stderr
    shutil.rmtree(source)
    assert not list(site.rglob("private"))
    for name in tracked("lib", "notebooks", "report_templates", "inputs"):
        installed = site / "scheme_review" / name.removeprefix("lib/scheme_review/")
        assert installed.is_file(), f"Add {name}'s folder to only-include in pyproject.toml."
    command = next(site.glob("*/scheme-review*"))
    arguments = ("build", "nt/2018", "--only", "liabilities", "--format", "html,pdf")
    done = call(command, *arguments, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(site)})
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "outputs/nt/2018/report.pdf").read_bytes().startswith(b"%PDF")
    assert "422.9" in (tmp_path / "outputs/nt/2018/report.html").read_text(encoding="utf-8")


def write_wheel(folder, version):
    """A package of one line, to stand for the real ones."""
    folder.mkdir(parents=True, exist_ok=True)
    name = f"toy-{version}-py3-none-any.whl"
    with zipfile.ZipFile(folder / name, "w") as wheel:
        about = f"toy-{version}.dist-info"
        wheel.writestr("toy.py", f"VERSION = {version}")
        wheel.writestr(
            f"{about}/METADATA", f"Metadata-Version: 2.1\nName: toy\nVersion: {version}\n"
        )
        wheel.writestr(
            f"{about}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
        )
        wheel.writestr(f"{about}/RECORD", "")
    write(folder, "index.html", f'<a href="{name}">{name}</a>')


def test_first_use_from_advice_through_an_own_index_to_a_folder_of_wheels(tmp_path):
    checkout = tmp_path / "Révision de l'année"
    program = "import sys, toy; print(toy.VERSION, sys.argv[1:]); sys.exit(3)"
    write(checkout, "lib/scheme_review/__main__.py", program)
    write(checkout, "requirements.txt", "toy==1\n")
    shutil.copy(ROOT / "run_report.py", checkout)
    (index := tmp_path / "index").mkdir()
    environment = {
        k: v for k, v in os.environ.items() if not k.startswith(("PIP_", "UV_", "PYTHONPATH"))
    }
    environment |= {"PIP_CONFIG_FILE": os.devnull, "PIP_INDEX_URL": index.as_uri()}

    def run_report():
        return call(sys.executable, checkout / "run_report.py", "check", "a b", env=environment)

    done = run_report()
    assert done.returncode == 1
    assert "pip wheel -r requirements.txt" in done.stderr

    write_wheel(index / "toy", 1)
    done = run_report()
    assert (done.returncode, done.stdout) == (3, "1 ['check', 'a b']\n")

    checkout = checkout.rename(tmp_path / "Déplacé ici")
    done = run_report()
    assert (done.stdout, done.stderr) == ("1 ['check', 'a b']\n", "")

    write(checkout, "requirements.txt", "toy==2\n")
    write_wheel(checkout / "wheels", 2)
    assert run_report().stdout.startswith("2 ")
