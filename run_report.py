"""Scheme Review's command in a checkout: `python run_report.py --help`.

On first use this installs the pinned packages into `.venv`, using only the standard library.
`python run_report.py test` also installs the test tools, and passes its other arguments to pytest.
"""

from __future__ import annotations

import ast
import hashlib
import io
import os
import platform
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path
from typing import NamedTuple

OLDEST_PYTHON, NEWEST_PYTHON = (3, 11), (3, 15)
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
WHEELS = ROOT / "wheels"


class System(NamedTuple):
    name: str
    target: str  # As uv names it.
    oldest_python: tuple[int, int] = OLDEST_PYTHON
    newest_python: tuple[int, int] = NEWEST_PYTHON


# Where every pin has a wheel, so that no compiler is needed.
SYSTEMS = {
    "win-amd64": System("Windows on x64", "x86_64-pc-windows-msvc"),
    "win-arm64": System("Windows on ARM", "aarch64-pc-windows-msvc", (3, 12), (3, 14)),
    "darwin-arm64": System("macOS on Apple silicon", "aarch64-apple-darwin"),
    "darwin-x86_64": System("macOS on Intel", "x86_64-apple-darwin"),
    "linux-x86_64": System("Linux on x64", "x86_64-manylinux_2_28"),
    "linux-aarch64": System("Linux on ARM", "aarch64-manylinux_2_28"),
}

# uv is many times as quick as pip, but does not read pip's settings.
UV_VARIABLES = {
    "index-url": "UV_INDEX_URL",
    "extra-index-url": "UV_EXTRA_INDEX_URL",
    "find-links": "UV_FIND_LINKS",
    "trusted-host": "UV_INSECURE_HOST",
    "constraint": "UV_CONSTRAINT",
    "cert": "SSL_CERT_FILE",
    "client-cert": "SSL_CLIENT_CERT",
    "proxy": "ALL_PROXY",
}

NO_VENV = f"""
Python could not make the environment {VENV}.
Check that you can write to that folder. On Debian or Ubuntu, first install python3-venv."""

UNSUPPORTED = """{}
Some packages have no ready-made wheel for it, so installing them needs a compiler. To use another
Python, delete the folder .venv, if there is one, and run this command with that Python."""

NO_PACKAGES = """
The packages could not be installed. The reason is above.
- With a company's own package index:  python -m pip config set global.index-url ADDRESS
- Behind a proxy:                      python -m pip config set global.proxy ADDRESS
- With no network: on a connected machine with the same system and Python, run
      python -m pip wheel -r {pins} -w wheels
  and copy the wheels folder to beside run_report.py.
Then run this command again. docs/installing.md says more."""

# The path is relative, so it survives a move of the checkout and needs no encoding.
LINK_LIBRARY = """
import compileall, os, pathlib, sys, sysconfig
site = sysconfig.get_path("purelib")
pathlib.Path(site, "scheme_review_checkout.pth").write_text(os.path.relpath(sys.argv[1], site))
compileall.compile_dir(sys.argv[1], quiet=2)
"""


def main(arguments: list[str]) -> int:
    if isinstance(sys.stderr, io.TextIOWrapper) and not sys.stderr.isatty():
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")  # As the command does.
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Scheme Review needs Python {}.{} or later.".format(*OLDEST_PYTHON))
    if arguments[:1] == ["test"]:
        set_up(ROOT / "requirements-test.txt")
        os.chdir(ROOT)
        return hand_over("pytest", arguments[1:] or ["-n", "auto", "--dist", "loadfile"])
    set_up(ROOT / "requirements.txt")
    os.environ["SCHEME_REVIEW_COMMAND"] = "python run_report.py"
    return hand_over("scheme_review", arguments)


def set_up(pins: Path) -> None:
    """Install the pinned packages, unless these very pins were installed before."""
    stamp, wanted = VENV / f"{pins.stem}.installed", hashlib.sha256(pins.read_bytes()).hexdigest()
    if PYTHON.exists() and stamp.is_file() and stamp.read_text(encoding="utf-8") == wanted:
        return
    if fault := unsupported(this_system(), sys.version_info[:2]):
        say(UNSUPPORTED.format(fault))
    say(f"Installing the packages in {pins.name} into {VENV}. This is done once.")
    make_environment()
    if WHEELS.is_dir():
        os.environ.update(PIP_NO_INDEX="1", PIP_FIND_LINKS=WHEELS.as_uri())
    if not install_with_uv(pins) and not succeeds("-m", "pip", "install", "-q", "-r", str(pins)):
        sys.exit(UNSUPPORTED.format(fault) if fault else NO_PACKAGES.format(pins=pins.name))
    if not succeeds("-c", LINK_LIBRARY, str(ROOT / "lib")):
        sys.exit(NO_VENV)
    stamp.write_text(wanted, encoding="utf-8")


def this_system() -> str:
    """The system that this Python was made for, which under emulation is not the machine's."""
    name = sysconfig.get_platform() if os.name == "nt" else f"{sys.platform}-{platform.machine()}"
    if sys.implementation.name != "cpython":
        return f"{name} with {sys.implementation.name}"
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        return f"{name} with free-threaded Python"
    return name if sys.maxsize > 2**32 else f"{name} with 32-bit Python"


def unsupported(system: str, python: tuple[int, int]) -> str:
    """Why the pins may not install, or nothing."""
    if system not in SYSTEMS:
        names = ", ".join(each.name for each in SYSTEMS.values())
        return f"This system ({system}) is not supported. Use standard 64-bit Python on: {names}."
    name, _, oldest, newest = SYSTEMS[system]
    if oldest <= python <= newest:
        return ""
    given, first, last = ("{}.{}".format(*each) for each in (python, oldest, newest))
    return f"Python {given} is not supported on {name}. Use Python {first} to {last}."


def make_environment() -> None:
    if PYTHON.exists() and (
        succeeds("-c", "import pip", quietly=True) or succeeds("-m", "ensurepip", quietly=True)
    ):
        return
    try:
        # What is left of an environment whose Python has gone is of no use.
        venv.create(
            VENV, clear=(VENV / "pyvenv.cfg").exists(), symlinks=os.name != "nt", with_pip=True
        )
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(f"{error}{NO_VENV}")


def install_with_uv(pins: Path) -> bool:
    if not succeeds("-m", "pip", "install", "--retries", "1", "uv", quietly=True):
        return False
    settings = pip_settings()
    command = [
        "-m",
        "uv",
        "pip",
        "install",
        "--no-config",
        "--python",
        str(PYTHON),
        "-r",
        str(pins),
    ]
    command += ["--compile-bytecode", "--index-strategy", "unsafe-best-match"]  # As pip does.
    if settings.get("no-index", "").lower() in ("1", "true", "yes", "on", "y", "t"):
        command.append("--no-index")
    return succeeds(*command, quietly=True, variables=uv_variables(settings))


def pip_settings() -> dict[str, str]:
    """What `pip install` would use: its environment variables, then its configuration files."""
    command = [str(PYTHON), "-X", "utf8", "-m", "pip", "config", "list"]
    listed = subprocess.run(command, capture_output=True, encoding="utf-8").stdout.splitlines()
    settings = {}
    for section in ("global.", "install.", ":env:."):
        for line in listed:
            if line.startswith(section):
                name, _, value = line[len(section) :].partition("=")
                settings[name] = ast.literal_eval(value)
    return settings


def uv_variables(settings: dict[str, str]) -> dict[str, str]:
    lists = {"find-links": ",", "extra-index-url": " ", "trusted-host": " ", "constraint": " "}
    return {
        UV_VARIABLES[name]: lists[name].join(value.split()) if name in lists else value
        for name, value in settings.items()
        if name in UV_VARIABLES and value
    }


def succeeds(
    *arguments: str, quietly: bool = False, variables: dict[str, str] | None = None
) -> bool:
    """Run the environment's Python. Nothing goes to standard output, which is the command's."""
    output = subprocess.DEVNULL if quietly else sys.stderr
    environment = {**os.environ, "PIP_DISABLE_PIP_VERSION_CHECK": "1", **(variables or {})}
    command = [str(PYTHON), "-P", *arguments]
    return not subprocess.call(command, stdout=output, stderr=output, env=environment)


def hand_over(module: str, arguments: list[str]) -> int:
    # -P stops Python from importing files in the current folder, which may be someone's pack.
    command = [str(PYTHON), "-P", "-m", module, *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    process = subprocess.Popen(command)
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:
            continue  # The command has had Ctrl+C too, and is tidying up.


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("Interrupted. Run the command again to carry on.")
