"""Running cells on Dask distributed.

Each Dask thread drives a worker process of its own, so time limits and crashes behave as they do
locally, and Dask itself reruns the batches of a Dask worker that is lost.
"""

import contextlib
import logging
import threading
import uuid

from fairbench.errors import UsageError, describe
from fairbench.execution.batches import Cell, Finish, Packer, batched
from fairbench.execution.cell import Result, failure
from fairbench.execution.process import PackedCell, WorkerProcess
from fairbench.grid import Grid

log = logging.getLogger("fairbench")
#: Results come back a batch at a time, so this is the most that a thread can hold unsaved.
_BATCH = 32
_processes: dict[tuple[str, int], WorkerProcess] = {}


def run_on_cluster(
    grid: Grid, cells: list[Cell], finish: Finish, address: str, timeout: float | None
) -> None:
    """On the Dask scheduler at this address."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise UsageError('--scheduler needs Dask. Run pip install ".[dask]" in a clone.') from None
    packer, run = Packer(grid, cells), uuid.uuid4().hex
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UsageError(
            f"No Dask scheduler answers at {address} ({describe(error)}). Check the address."
        ) from None
    with client:
        threads = sum(client.nthreads().values())
        if not threads:
            log.warning("The scheduler has no workers yet; waiting for some.")
        # A task, unlike scattered data, can be rerun when the worker that held it is lost.
        sources = {key: client.submit(bytes, packed) for key, packed in packer.sources.items()}
        futures = {}
        for whole in batched(cells, max(1, threads)):
            for start in range(0, len(whole), _BATCH):
                batch = whole[start : start + _BATCH]
                task = (
                    packer.greeting,
                    timeout,
                    sources[batch[0].setup.source],
                    packer.cells(batch),
                )
                futures[client.submit(_run_batch, run, *task, pure=False)] = batch
        try:
            for future in as_completed(futures, loop=client.loop):
                batch = futures.pop(future)
                try:
                    results = future.result()
                except Exception as error:
                    results = [
                        failure(f"the cluster lost the cell ({type(error).__name__})")
                    ] * len(batch)
                for cell, result in zip(batch, results, strict=True):
                    finish(cell, result)
        finally:
            with contextlib.suppress(Exception):
                client.cancel(list(futures))
                client.run(_close, run, on_error="ignore")


def _run_batch(
    run: str, greeting: bytes, timeout: float | None, source: bytes, cells: list[PackedCell]
) -> list[Result]:
    worker = _processes.setdefault((run, threading.get_ident()), WorkerProcess(greeting, timeout))
    return list(worker.run(source, cells))


def _close(run: str) -> None:
    for key in [key for key in _processes if key[0] == run]:
        _processes.pop(key).interrupt()
