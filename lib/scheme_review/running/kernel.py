"""A Jupyter kernel in the launching interpreter, kept for one notebook after another."""

from __future__ import annotations

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import ensure_event_loop, run_sync

from scheme_review.locations import HOME, LIBRARY
from scheme_review.running.failure import BuildError

START_SECONDS = 300
LONGEST_SOCKET_FOLDER = 80  # A socket's whole path is limited to about 100 bytes.

_SPECIFICATION = KernelSpec(
    argv=[
        *(sys.executable, "-P", "-m", "scheme_review.running.kernel_process"),
        *("-f", "{connection_file}"),
        "--HistoryManager.enabled=False",
        "--InteractiveShell.cache_size=0",  # Emptying that cache is most of the cost of a reset.
        "--IPKernelApp.exec_PYTHONSTARTUP=False",
    ],
    language="python",
    metadata={"supported_encryption": "curve"},
)
_WARM_UP = "import scheme_review.notebook"
_FORGET = "import os; os.chdir({folder!a}); get_ipython().reset(new_session=False)"


class _Manager(AsyncKernelManager):
    @property
    def kernel_spec(self) -> KernelSpec:
        """Ours, and not whichever kernel is registered on this machine."""
        return _SPECIFICATION


class Kernel:
    """Use it from one thread. Only `kill` may be called from another."""

    def __init__(self) -> None:
        self.killed = False
        self._scratch = TemporaryDirectory(prefix="kernel-", ignore_cleanup_errors=True)
        self._log = Path(self._scratch.name, "log")
        self.manager = _Manager(**_connection(Path(self._scratch.name)))
        self.client: Any = None

    def start(self) -> None:
        # ZeroMQ warns of Windows' default kind of loop, and needs one more thread with it.
        ensure_event_loop(prefer_selector_loop=True)
        try:
            run_sync(self._start)()
        except (RuntimeError, TimeoutError) as error:
            said = self._log.read_text(encoding="utf-8", errors="replace")[-2000:]
            raise BuildError(f"Python could not be started: {error}\n{said}".strip()) from error

    def warm_up(self) -> None:
        self.client.execute(_WARM_UP, silent=True, stop_on_error=False)

    def ready(self, folder: Path) -> None:
        """Clear the last notebook's names, and go to the folder in which the next is to run."""
        code = _FORGET.format(folder=str(folder.resolve()))
        self.client.execute(code, silent=True, stop_on_error=False)

    def kill(self) -> None:
        self.killed = True
        if process := getattr(self.manager.provisioner, "process", None):
            with suppress(OSError):
                process.kill()

    def close(self) -> None:
        self.kill()
        if self.client:
            self.client.stop_channels()
        if self.manager.has_kernel:
            run_sync(self.manager.shutdown_kernel)(now=True)
        self._scratch.cleanup()

    async def _start(self) -> None:
        environment = _environment(Path(self._scratch.name))
        with self._log.open("wb") as log:
            await self.manager.start_kernel(
                cwd=self._scratch.name, env=environment, stdout=log, stderr=subprocess.STDOUT
            )
        if self.killed:
            self.kill()
        self.client = self.manager.client()
        self.client.allow_stdin = False
        self.client.start_channels(stdin=False, hb=False)
        await self.client.wait_for_ready(timeout=START_SECONDS)


def _connection(scratch: Path) -> dict[str, Any]:
    """Sockets in a private folder where there can be, and otherwise encrypted loopback."""
    file = {"connection_file": str(scratch / "connection.json")}
    if sys.platform != "win32" and len(os.fsencode(scratch)) <= LONGEST_SOCKET_FOLDER:
        return file | {"transport": "ipc", "ip": str(scratch / "socket")}
    return file | {"transport_encryption": "auto"}


def _environment(scratch: Path) -> dict[str, str]:
    """Nothing of the user's IPython profile, hash seed or number of cores may reach a result."""
    threads = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
    fixed = {"IPYTHONDIR": str(scratch), "PYTHONHASHSEED": "0", "PYTHONUTF8": "1"}
    paths = [] if HOME == LIBRARY else [LIBRARY.parent]
    paths += [Path(p).resolve() for p in os.environ.get("PYTHONPATH", "").split(os.pathsep) if p]
    fixed["PYTHONPATH"] = os.pathsep.join(map(str, paths))
    return dict(os.environ) | dict.fromkeys(threads, "1") | fixed
