"""The program that a build's kernels run: ipykernel, with less to import and less to wait for."""

from __future__ import annotations

import gc
import os
import sys
import threading
import time

# A build neither debugs nor completes code, and ipykernel starts without these.
sys.modules.update(dict.fromkeys(("debugpy", "jedi"), None))  # type: ignore[arg-type]
gc.set_threshold(100_000)

from ipykernel.iostream import OutStream  # noqa: E402
from ipykernel.kernelapp import launch_new_instance  # noqa: E402


class Stream(OutStream):
    """ipykernel flushes around every cell and exhibit, and waits for another thread each time."""

    written = False

    def write(self, string: str) -> int | None:  # type: ignore[override]
        length = super().write(string)
        self.written = True
        return length

    def flush(self) -> None:
        if self.written:
            self.written = False
            super().flush()


def _end_with(parent: int) -> None:
    # ipykernel's own watch misses a build that is killed while the kernel is still starting.
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)


if __name__ == "__main__":
    if sys.platform != "win32":
        parent = int(os.environ["JPY_PARENT_PID"])
        threading.Thread(target=_end_with, args=[parent], daemon=True).start()
    launch_new_instance(outstream_class="__main__.Stream")
