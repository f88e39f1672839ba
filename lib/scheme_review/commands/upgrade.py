"""Rewrite a review in the newest format, with the same figures."""

from __future__ import annotations

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from scheme_review.commands.check import publishable_review
from scheme_review.loading.cells.text import read_text
from scheme_review.loading.load import checked_review
from scheme_review.loading.settings.yaml_edits import rewritten, values_in
from scheme_review.review.description import FORMAT
from scheme_review.review.problems import InputError
from scheme_review.yearly.replacing import replace_files, saved_like
from scheme_review.yearly.upgrade import upgraded


def upgrade(folder: Path) -> list[str]:
    """Nothing is written unless the upgraded review builds. Returns the lines to print."""
    review = checked_review(folder)
    if review.description.format == FORMAT:
        return [f"This review is already in format {FORMAT}."]
    texts = {
        each.file: upgraded(review, name, read_text(folder / each.file, each.file))
        for name, each in review.origins.settings.items()
    }
    draft = rewritten(texts["review.yml"], values_in(texts["review.yml"]) | {"status": "draft"})
    refusal = _refusal(folder, review.origins.files, texts)
    if refusal and (still := _refusal(folder, review.origins.files, texts | {"review.yml": draft})):
        still.add_note(
            f"Format {FORMAT} refuses these. Mend them and upgrade again. Nothing was changed."
        )
        raise still
    texts |= {"review.yml": draft} if refusal else {}
    files = {name: saved_like((folder / name).read_bytes(), text) for name, text in texts.items()}
    files = {name: new for name, new in files.items() if new != (folder / name).read_bytes()}
    replace_files(folder, files)
    return [
        f"Upgraded to format {FORMAT}, with the same figures.",
        *(f"  Wrote {name}" for name in files),
        "Each basis file now lists its conventions, and the register of "
        "judgements gives their effects.",
        *(
            [f"It is a draft again, because format {FORMAT} asks more of a final review:"]
            if refusal
            else ()
        ),
        *(f"  {problem}" for problem in (refusal.problems if refusal else ())),
    ]


def _refusal(folder: Path, names: tuple[str, ...], texts: dict[str, str]) -> InputError | None:
    with TemporaryDirectory() as temporary:
        for name in names:
            (copy := Path(temporary, name)).parent.mkdir(parents=True, exist_ok=True)
            if name in texts:
                copy.write_bytes(texts[name].encode())
            else:
                shutil.copyfile(folder / name, copy)
        try:
            publishable_review(Path(temporary))
        except InputError as error:
            return error
    return None
