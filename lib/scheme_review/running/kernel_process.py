"""The program that a build's kernels run: ipykernel, with less to import and less to wait for."""

from __future__ import annotations

import ast
import gc
import os
import sys
import threading
import time
from contextlib import suppress

# A build neither debugs nor completes code, and ipykernel starts without these.
sys.modules.update(dict.fromkeys(("debugpy", "jedi"), None))  # type: ignore[arg-type]
gc.set_threshold(100_000, 50, 100)

from ipykernel.iostream import OutStream  # noqa: E402
from ipykernel.ipkernel import IPythonKernel  # noqa: E402
from ipykernel.kernelapp import launch_new_instance  # noqa: E402
from ipykernel.zmqshell import ZMQInteractiveShell  # noqa: E402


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


class Shell(ZMQInteractiveShell):
    def transform_cell(self, raw_cell: str) -> str:
        """Searching a cell for IPython's own syntax is slow, and plain Python has none."""
        with suppress(SyntaxError, ValueError):
            if "\n" in raw_cell.strip() and ast.parse(raw_cell):  # A lone word may be a magic.
                return f"{raw_cell}\n"
        return super().transform_cell(raw_cell)


class Kernel(IPythonKernel):
    shell_class = Shell


def _end_with(parent: int) -> None:
    # ipykernel's own watch misses a build that is killed while the kernel is still starting.
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)


if __name__ == "__main__":
    if sys.platform != "win32":
        parent = int(os.environ["JPY_PARENT_PID"])
        threading.Thread(target=_end_with, args=[parent], daemon=True).start()
    launch_new_instance(kernel_class=Kernel, outstream_class="__main__.Stream")
