"""A worker process, seen from outside. A cell that hangs or crashes it fails alone."""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from typing import Any

from fairbench.execution.cell import Result, failure
from fairbench.execution.worker import STARTED, send

_ONE_THREAD = dict.fromkeys(
    [f"{library}_NUM_THREADS" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")]
    + ["VECLIB_MAXIMUM_THREADS"],
    "1",
)
#: Seconds beyond the time limit for starting, importing and compiling.
_GRACE = 300.0

PackedCell = tuple[bytes, int]


class WorkerProcess:
    """Starts on first use, and again after it has died."""

    def __init__(self, greeting: bytes, timeout: float | None) -> None:
        self._greeting, self._timeout = greeting, timeout
        self._process: Any = None
        self._source: bytes | None = None
        self._timed_out = self._closed = False

    def run(self, source: bytes, cells: list[PackedCell]) -> Iterator[Result]:
        """Each cell's result, in order, as soon as it is ready."""
        done = 0
        while done < len(cells) and not self._closed:
            try:
                self._request(source, cells[done:])
                while done < len(cells):
                    message = self._receive(_GRACE)
                    yield self._receive(0) if message == STARTED else message
                    done += 1
            except (EOFError, OSError, pickle.UnpicklingError):
                cause = self._bury()
                if not self._closed:
                    yield failure(cause)
                done += 1

    def _request(self, source: bytes, cells: list[PackedCell]) -> None:
        if self._process is not None and self._process.poll() is not None:
            self._bury()
        if self._process is None:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "fairbench.execution.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | _ONE_THREAD,
                start_new_session=True,
            )
            send(self._process.stdin, self._greeting)
        send(self._process.stdin, (None if source == self._source else source, cells))
        self._source = source

    def _receive(self, grace: float) -> Any:
        if self._timeout is None:
            return pickle.load(self._process.stdout)
        timer = threading.Timer(self._timeout + grace, self._expire)
        timer.daemon = True
        timer.start()
        try:
            return pickle.load(self._process.stdout)
        finally:
            timer.cancel()

    def _expire(self) -> None:
        self._timed_out = True
        self._kill()

    def _kill(self) -> None:
        """End the process and any that a plugin has started."""
        if (process := self._process) is not None:
            with contextlib.suppress(OSError):
                if hasattr(os, "killpg"):
                    os.killpg(process.pid, signal.SIGKILL)
                process.kill()

    def _bury(self) -> str:
        """Clear away a dead process, and say why it died."""
        self._kill()
        process, self._process, self._source = self._process, None, None
        timed_out, self._timed_out = self._timed_out, False
        if process is None:
            return "a worker process could not be started"
        code = process.wait()
        for pipe in (process.stdin, process.stdout):
            with contextlib.suppress(OSError):
                pipe.close()
        if timed_out:
            return f"timed out after {self._timeout:g} s; raise --timeout to allow more"
        how = f"signal {-code}" if code < 0 else f"exit code {code}"
        return f"the cell ended its worker process ({how}): a crash, or too little memory"

    def interrupt(self) -> None:
        """Stop from another thread; `run` then ends with no further result."""
        self._closed = True
        self._kill()

    def close(self) -> None:
        """End the process and release its pipes."""
        self._bury()
