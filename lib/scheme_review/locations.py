"""Where the notebooks, templates and examples are, in a checkout or once installed."""

from __future__ import annotations

from pathlib import Path

from scheme_review.review.problems import InputError, Problem, suggestion

LIBRARY = Path(__file__).resolve().parent
HOME = LIBRARY if (LIBRARY / "notebooks").is_dir() else LIBRARY.parents[1]
NOTEBOOKS = HOME / "notebooks"
TEMPLATES = HOME / "report_templates"
EXAMPLES = HOME / "inputs"
SAMPLE = NOTEBOOKS / "sample"


def examples() -> list[str]:
    """The names of the reviews under `inputs/`, such as `scheme/year`."""
    found = EXAMPLES.glob("*/*/review.yml")
    return sorted(path.parent.relative_to(EXAMPLES).as_posix() for path in found)


def default_example() -> str:
    """The example that is built when no command is given."""
    return (EXAMPLES / "default.txt").read_text(encoding="utf-8").strip()


def find_review(name: str | Path) -> Path:
    """The folder of a review, given as a path or as an example's name."""
    if Path(name).is_dir():
        return Path(name)
    if Path(name).as_posix() in examples():
        return EXAMPLES / name
    message = f"No such folder or example. {suggestion(name, examples())}"
    raise InputError(Problem(str(name), "", message))
