"""The program that a worker process runs: read cells on standard input, write their results."""

import functools
import os
import pickle
import queue
import sys
import threading
from dataclasses import replace
from typing import IO, Any

#: Sent when a cell's own work begins, after any importing and compiling.
STARTED = "started"


def send(stream: IO[bytes], message: object) -> None:
    """Write one message."""
    pickle.dump(message, stream)
    stream.flush()


def _listen(stream: IO[bytes], inbox: "queue.Queue[Any]") -> None:
    """Pass messages on, and end the process, even in mid-cell, once the parent has gone."""
    try:
        while True:
            inbox.put(pickle.load(stream))
    finally:
        os._exit(0)


def main() -> None:
    """Serve until standard input closes."""
    requests, results = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # what a plugin prints is a notice, not a result
    sys.stdout = sys.stderr
    inbox: queue.Queue[Any] = queue.Queue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()

    from fairbench.errors import describe
    from fairbench.execution.cell import CellRunner, failure
    from fairbench.fingerprints import environment
    from fairbench.registry import load_file

    paths, files, settings, expected = pickle.loads(inbox.get())
    sys.path += [path for path in paths if path not in sys.path]
    source: Any = None
    runner, unpack = CellRunner(settings), functools.lru_cache(1024)(pickle.loads)
    while True:
        new_source, cells = inbox.get()
        source = new_source or source  # bytes until a cell has managed to unpack it
        del new_source
        for packed, repeat in cells:
            try:
                if environment() != expected:
                    raise RuntimeError(
                        "the worker has other versions of fairbench or its libraries"
                    )
                while files:
                    load_file(files[0])
                    del files[0]
                if isinstance(source, bytes):
                    source = pickle.loads(source)
                setup = replace(unpack(packed), source=source)
                runner.warm_up(setup)
            except Exception as error:
                send(results, failure(describe(error)))
                continue
            send(results, STARTED)
            send(results, runner.run(setup, repeat))


if __name__ == "__main__":
    main()
