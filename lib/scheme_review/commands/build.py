"""Build a review's pack."""

from __future__ import annotations

import sys
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

from scheme_review.locations import find_review
from scheme_review.running.pool import Pool

if TYPE_CHECKING:
    from scheme_review.pack.building import Built


def build(
    review: str | Path,
    out: str | Path | None = None,
    *,
    formats: Collection[str] | None = None,
    only: str | None = None,
    allow_own_sections: bool = False,
    progress: bool = False,
) -> Built:
    """Build the pack of a review, given its folder or an example's name.

    The arguments are those of the `build` command. Bad input raises `InputError`. Whatever goes
    wrong, the last pack at `out` is left as it was.
    """
    folder = find_review(review)
    with Pool() as pool:
        if "pandas" not in sys.modules:
            pool.warm_up()  # On another core, while this process imports the library.
        from scheme_review.commands.check import publishable_review
        from scheme_review.pack.building import Request, build_pack

        request = Request(folder, out, formats, only, allow_own_sections, progress)
        return build_pack(request, publishable_review, pool)
