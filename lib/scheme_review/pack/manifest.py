"""`manifest.json` and `results.json`: what a pack holds, and what made it."""

from __future__ import annotations

import hashlib
import json
import platform
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path
from typing import Any, TypedDict

from scheme_review import __version__
from scheme_review.loading.contents import digest, file_hashes, is_litter
from scheme_review.locations import LIBRARY, NOTEBOOKS, TEMPLATES
from scheme_review.review.problems import InputError, Problem

FORMAT = 1
PRODUCT = "scheme-review"
MANIFEST, RESULTS, WORKBOOK = "manifest.json", "results.json", "workbook.xlsx"
# The packages that can change a figure, or a byte of a pack.
PACKAGES = (
    *("glum", "ipykernel", "ipython", "jinja2", "latex2mathml", "markdown-it-py", "matplotlib"),
    *("nbclient", "nbconvert", "nbformat", "numpy", "pandas", "papermill", "pydantic"),
    *("python-calamine", "ruamel.yaml", "scipy", "typst", "xlsxwriter"),
)

Hashes = dict[str, str]


class Sources(TypedDict):
    """All that a build depends on. Each file is given by its SHA-256."""

    inputs: Hashes
    notebooks: Hashes
    library: Hashes
    templates: Hashes
    versions: dict[str, str]


class Manifest(Sources):
    """`cache` holds hashes of what the executed notebooks, and the workbook, depend on."""

    format: int
    product: str
    fingerprint: str
    cache: Hashes
    formats: list[str]
    only: str | None
    outputs: Hashes


def sources_of(inputs: Path) -> Sources:
    """`inputs` is the pack's copy of the review."""
    modules = [path.relative_to(LIBRARY).as_posix() for path in LIBRARY.rglob("*.py")]
    return Sources(
        inputs=file_hashes(inputs, files_in(inputs)),
        notebooks=file_hashes(NOTEBOOKS, [path.name for path in NOTEBOOKS.glob("*.ipynb")]),
        library=file_hashes(LIBRARY, [name for name in modules if not name.startswith("inputs/")]),
        templates=file_hashes(TEMPLATES, files_in(TEMPLATES)),
        versions=_versions(),
    )


def fingerprint(sources: Sources) -> str:
    """Short enough to print in the report and to read over the phone."""
    return digest(sources["inputs"], sources["notebooks"], sources["library"])[:12]


def differing_software(one: Sources, other: Sources) -> list[str]:
    """A line for each part of the software that is not the same in two builds."""
    old, new = one["versions"], other["versions"]
    parts = {
        "the library's code": (one["library"], other["library"]),
        "the notebooks": (one["notebooks"], other["notebooks"]),
        "the templates": (one["templates"], other["templates"]),
    }
    return [
        f"{name}: {old.get(name, 'absent')} and {new.get(name, 'absent')}"
        for name in {**old, **new}
        if old.get(name) != new.get(name)
    ] + [name for name, (first, second) in parts.items() if first != second]


def files_in(folder: Path) -> list[str]:
    """Every file below a folder, except what editors and file browsers leave behind."""
    found = (
        path.relative_to(folder)
        for path in folder.rglob("*")
        if not path.is_dir() or path.is_symlink()
    )
    return sorted(path.as_posix() for path in found if not any(map(is_litter, path.parts)))


def listed_files(manifest: Manifest) -> Hashes:
    """The hash of each file that a build wrote beside the manifest, by its path in the pack."""
    return {f"inputs/{name}": h for name, h in manifest["inputs"].items()} | manifest["outputs"]


def as_built(path: Path, listed: str | None) -> bytes | None:
    """A file's bytes as the build hashed them, or None if more than its line endings differ.

    Git changes line endings, either way, as it stores a file or checks it out.
    """
    try:
        content = path.read_bytes()
    except OSError:
        return None
    unix = content.replace(b"\r\n", b"\n")
    forms = (content, unix, unix.replace(b"\n", b"\r\n"))
    return next((form for form in forms if hashlib.sha256(form).hexdigest() == listed), None)


def write_json(path: Path, content: Mapping[str, Any]) -> None:
    path.write_bytes((json.dumps(content, indent=1, allow_nan=False) + "\n").encode())


def read_manifest(pack: Path) -> Manifest:
    content = _read(pack, MANIFEST)
    kinds: dict[str, Any] = dict.fromkeys((*Sources.__annotations__, "cache", "outputs"), dict)
    kinds |= {"fingerprint": str, "formats": list, "only": str | None}
    whole = all(isinstance(content.get(name, ...), kind) for name, kind in kinds.items())
    if not whole or content.get("product") != PRODUCT:
        raise _not_ours(pack / MANIFEST)
    return content


def read_figures(pack: Path) -> dict[str, float]:
    figures = _read(pack, RESULTS).get("figures")
    if not isinstance(figures, dict) or {type(v) for v in figures.values()} - {int, float}:
        raise _not_ours(pack / RESULTS)
    return figures


def _read(pack: Path, name: str) -> Any:
    try:
        content = json.loads((pack / name).read_bytes())
    except OSError:
        message = f"This is not a pack: it has no {name}. Give a folder that build wrote."
        raise InputError(Problem(str(pack), "", message)) from None
    except (ValueError, RecursionError):
        raise _not_ours(pack / name) from None
    if not isinstance(content, dict) or not isinstance(content.get("format"), int):
        raise _not_ours(pack / name)
    if content["format"] > FORMAT:
        message = (
            f"Format {content['format']} is newer than this version reads. Upgrade Scheme Review."
        )
        raise InputError(Problem(str(pack / name), "", message))
    return content


def _not_ours(path: Path) -> InputError:
    return InputError(Problem(str(path), "", "This is not as a build wrote it. Build again."))


def _versions() -> dict[str, str]:
    system = f"{platform.system()} {platform.machine()}"
    versions = {PRODUCT: __version__, "python": platform.python_version(), "platform": system}
    for name in PACKAGES:
        for found in metadata.distributions(name=name):
            versions.setdefault(name, found.version)
    return versions
