"""Serve the page on which a review's selections are chosen."""

from __future__ import annotations

import asyncio
import sys
import webbrowser
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from threading import Thread

from scheme_review.pack.placing import default_out, require_replaceable
from scheme_review.selecting.building import Builder
from scheme_review.selecting.draft import UNSAVED, Draft
from scheme_review.selecting.server import Site


def site_for(folder: Path, out: Path | None = None, options: Sequence[str] = ()) -> Site:
    """`options` are for `build`."""
    draft = Draft(folder.resolve())
    out = out or default_out(folder, draft.saved.year)
    require_replaceable(out, folder)
    build = (sys.executable, "-P", "-m", "scheme_review", "build", str(draft.folder), "--progress")
    return Site(draft, Builder([*build, "--out", str(out.resolve()), *options], out.resolve()))


def select(site: Site, port: int, browser: bool, say: Callable[[str], None]) -> None:
    """Returns on Ctrl+C."""

    async def serve() -> None:
        site.listen(port)
        say(f"Choose selections at {site.address}\nPress Ctrl+C here to stop.")
        if browser:
            Thread(target=webbrowser.open, args=(site.address,), daemon=True).start()
        while True:  # Windows delivers Ctrl+C only between waits.
            await asyncio.sleep(0.5)

    try:
        with suppress(KeyboardInterrupt):
            asyncio.run(serve())
    finally:
        site.builder.stop()
    if site.draft.steps and (site.draft.folder / UNSAVED).is_file():
        say(f"Your unsaved changes are in {UNSAVED}, and select will open with them.")
