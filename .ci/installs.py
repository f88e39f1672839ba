"""Check what docs/installing.md promises. Run it with the Python of `.venv`.

python .ci/installs.py wheels    the pins resolve to wheels on each system and Python named
python .ci/installs.py lowest    the lowest versions declared can build a report
"""

from __future__ import annotations

import os
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))
import run_report  # noqa: E402

PINS = ROOT / "requirements.txt"
WHEELS_ONLY = ("--only-binary", ":all:", "--index-strategy", "unsafe-best-match")
# The index is whichever one pip uses on this machine. uv would otherwise fetch each Python named.
VARIABLES = os.environ | run_report.uv_variables(run_report.pip_settings())
VARIABLES |= {"UV_PYTHON_DOWNLOADS": "never", "UV_HTTP_RETRIES": "6", "UV_HTTP_TIMEOUT": "180"}


def uv(*arguments: object) -> str:
    """Returns why it failed, if it did."""
    command = [sys.executable, "-m", "uv", "--no-config", "--quiet", *map(str, arguments)]
    done = subprocess.run(command, env=VARIABLES, capture_output=True, encoding="utf-8")
    return f"uv {' '.join(command[5:])}\n{done.stderr}" if done.returncode else ""


def wheels() -> str:
    cases = [
        (
            "--python",
            sys.executable,
            "--python-platform",
            system.target,
            "--python-version",
            f"3.{minor}",
        )
        for system in run_report.SYSTEMS.values()
        for minor in range(system.oldest_python[1], system.newest_python[1] + 1)
    ]
    with ThreadPoolExecutor(4) as pool:
        faults = list(pool.map(lambda case: uv("pip", "compile", PINS, *WHEELS_ONLY, *case), cases))
    print(f"The pins resolve to wheels on {faults.count('')} of {len(cases)} systems and Pythons.")
    return "".join(faults)


def lowest() -> str:
    """What we do not declare stays at its pin if it can, so that a new release changes nothing."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = {canonicalize_name(Requirement(line).name) for line in project["dependencies"]}
    pins = PINS.read_text(encoding="utf-8").splitlines()
    with TemporaryDirectory() as name:
        scratch = Path(name)
        exact, resolved = scratch / "exact.txt", scratch / "resolved.txt"
        exact.write_text("\n".join(project["dependencies"]).replace(">=", "=="), encoding="utf-8")
        others = (pin for pin in pins if pin.partition("==")[0] not in declared)
        resolved.write_text("\n".join(others), encoding="utf-8")
        python = scratch / run_report.PYTHON.relative_to(ROOT)
        if fault := (
            uv("venv", "--python", sys.executable, scratch / ".venv")
            or uv("pip", "compile", "--python", python, exact, *WHEELS_ONLY, "-o", resolved)
            or uv("pip", "install", "--python", python, "-r", resolved, *WHEELS_ONLY)
        ):
            return fault
        for command in (
            "simulate made --claims 2000 --valuation-date 2024-06-30",
            "init made --valuation-date 2024-06-30",
            "aggregate made",
            "build nt/2018",
        ):
            done = subprocess.run(
                [python, "-P", "-m", "scheme_review", *command.split()],
                cwd=scratch,
                env=os.environ | {"PYTHONPATH": str(ROOT / "lib")},
                stdout=subprocess.DEVNULL,
            )
            if done.returncode:
                return f"On the lowest versions, this failed: {command}"
    print("The lowest versions simulate, aggregate and build.")
    return ""


if __name__ == "__main__":
    check = {"wheels": wheels, "lowest": lowest}.get(sys.argv[-1])
    sys.exit((check() if check else __doc__) or 0)
