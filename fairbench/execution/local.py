"""Running cells on this machine."""

import collections
import contextlib
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from threadpoolctl import threadpool_limits

from fairbench.execution.batches import Cell, Finish, Packer, batched
from fairbench.execution.cell import CellRunner
from fairbench.execution.process import WorkerProcess
from fairbench.grid import Grid


def run_here(grid: Grid, cells: list[Cell], finish: Finish) -> None:
    """In this process, on one thread as a worker would, so that the results are the same."""
    runner = CellRunner(grid.settings)
    for setup in {cell.setup for cell in cells}:
        with contextlib.suppress(Exception):  # the cell itself will report it
            runner.warm_up(setup)
    with threadpool_limits(1):
        for batch in batched(cells, 1):
            for cell in batch:
                finish(cell, runner.run(*cell))


def run_in_processes(
    grid: Grid, cells: list[Cell], finish: Finish, jobs: int, timeout: float | None
) -> None:
    """In worker processes, each fed by a thread."""
    packer, waiting = Packer(grid, cells), collections.deque(batched(cells, jobs))
    workers = [WorkerProcess(packer.greeting, timeout) for _ in range(min(jobs, len(waiting)))]

    def feed(worker: WorkerProcess) -> None:
        with contextlib.closing(worker):
            while True:
                try:
                    batch = waiting.popleft()
                except IndexError:
                    return
                results = worker.run(packer.sources[batch[0].setup.source], packer.cells(batch))
                for result, cell in zip(results, batch, strict=False):
                    finish(cell, result)

    with ThreadPoolExecutor(len(workers)) as threads:
        try:
            feeding = [threads.submit(feed, worker) for worker in workers]
            for thread in wait(feeding, return_when=FIRST_EXCEPTION).done:
                thread.result()
        finally:
            waiting.clear()
            for worker in workers:
                worker.interrupt()
