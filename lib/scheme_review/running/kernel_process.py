"""The program that a build's kernels run: ipykernel, with less to import."""

from __future__ import annotations

import gc
import os
import sys
import threading
import time


def _end_with(parent: int) -> None:
    # ipykernel's own watch misses a build that is killed while the kernel is still starting.
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)


def main() -> None:
    if sys.platform != "win32":
        parent = int(os.environ["JPY_PARENT_PID"])
        threading.Thread(target=_end_with, args=[parent], daemon=True).start()
    gc.set_threshold(100_000)
    # A build neither debugs nor completes code, and ipykernel starts without these.
    sys.modules.update(dict.fromkeys(("debugpy", "jedi"), None))  # type: ignore[arg-type]
    from ipykernel.kernelapp import launch_new_instance

    launch_new_instance()


if __name__ == "__main__":
    main()
