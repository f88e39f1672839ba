"""A build in a process of its own, so that the page goes on answering."""

from __future__ import annotations

import os
import re
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from threading import Thread
from typing import Any

import psutil

FILES = {
    "report.html": "Report",
    "report.pdf": "PDF",
    "workings.html": "Workings",
    "workbook.xlsx": "Workbook",
}
COUNT = re.compile(r"\| *(\d+)/(\d+) \[")  # In the build's progress bar.
PATIENCE = 10  # Seconds for a build to clear up after itself.


class Builder:
    """`command` builds the pack at `out`, and shows its progress."""

    def __init__(self, command: Sequence[str], out: Path) -> None:
        self.command, self.out = command, out
        self.status: dict[str, Any] = {}
        self._process: subprocess.Popen[str] | None = None

    @property
    def running(self) -> bool:
        return bool(self.status.get("running"))

    def start(self) -> None:
        self._process = subprocess.Popen(
            self.command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            env=os.environ | {"PYTHONIOENCODING": "utf-8"},
        )
        self.status = {"running": True, "words": "Reading the review"}
        Thread(target=self._follow, args=(self._process,), daemon=True).start()

    def stop(self) -> None:
        """Windows ends a process without warning, so its kernels are ended here too."""
        if self._process and self._process.poll() is None:
            with suppress(psutil.Error):
                kernels = psutil.Process(self._process.pid).children(recursive=True)
                self._process.terminate()
                with suppress(subprocess.TimeoutExpired):
                    self._process.wait(PATIENCE)
                for kernel in kernels:
                    with suppress(psutil.Error):
                        kernel.kill()

    def _follow(self, process: subprocess.Popen[str]) -> None:
        said = []
        with process:
            for line in process.stdout or ():
                if count := COUNT.search(line):
                    done, total = map(int, count.groups())
                    words = f"Notebook {done} of {total}"
                    self.status = {"running": True, "words": words, "done": done, "total": total}
                elif line.strip() and "notebook/s" not in line:
                    said.append(line.rstrip())
                elif "total" in self.status:  # The bar has been cleared.
                    self.status = {"running": True, "words": "Writing the report"}
        if process.returncode:
            self.status = {"words": "The build failed", "problems": said[-30:]}
        else:
            files = {name: label for name, label in FILES.items() if (self.out / name).is_file()}
            self.status = {"words": "Built", "files": files, "folder": str(self.out)}
