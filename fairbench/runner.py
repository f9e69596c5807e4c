"""Running a grid from start to finish."""

import contextlib
import logging
import os
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from fairbench.core.parameters import Parameter
from fairbench.core.problem import Problem
from fairbench.errors import UsageError
from fairbench.execution.batches import Cell
from fairbench.execution.cache import CellCache
from fairbench.execution.cell import CellRunner, Result
from fairbench.execution.cluster import run_on_cluster
from fairbench.execution.local import run_here, run_in_processes
from fairbench.files.own_data import OwnData
from fairbench.grid import Grid, normalized
from fairbench.grid_file import read_grid
from fairbench.leaderboard.overlap import overlap_warnings
from fairbench.leaderboard.provenance import provenance
from fairbench.leaderboard.records import board_of
from fairbench.leaderboard.store import write_leaderboard
from fairbench.locations import cache_folder, check_writable
from fairbench.plan import Setup, plan

log = logging.getLogger("fairbench")


def run(
    dataset: Any = None,
    *,
    config: str | os.PathLike[str] | None = None,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float | None = None,
    cache: bool = True,
    progress: Callable[[int, int], None] | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Run a grid and return its leaderboard, one row for each cell and repeat.

    `options` are the flags of `fairbench run`, with underscores; they override those in `config`.
    An axis takes text, components or a list of them. A data set may be a path or a DataFrame, and
    a nuisance learner any scikit-learn estimator. With `jobs` and `timeout` at None, cells run in
    this process. `progress` is called with the cells done and their total.
    """
    if jobs is not None:
        jobs = Parameter("jobs", int, 1, low=1, high=1024).convert(jobs, "the run")
    if timeout is not None:
        timeout = Parameter("timeout", float, 1, low=0.001, high=1e6).convert(timeout, "the run")
    grid = make_grid(config, {"dataset": dataset, **options})
    if out is not None:
        tables = [each.table for each in grid.axes["dataset"] if isinstance(each, OwnData)]
        files = [*tables, *grid.registry.files, config and Path(config)]
        check_writable(Path(out), [file for file in files if isinstance(file, Path)])
    setups = plan(grid)
    cells = [Cell(setup, repeat) for setup in setups for repeat in range(grid.settings.repeats)]
    store = CellCache(cache_folder() / "cells", grid)
    keys = {setup: store.key(setup) if cache else None for setup in setups}
    results: dict[Cell, Result] = {}
    for cell in cells:
        if (key := keys[cell.setup]) and (stored := store.get(key, cell.repeat)):
            results[cell] = stored
    if results:
        log.info(f"{len(results):,} of {len(cells):,} cells come from the cache.")

    def finish(cell: Cell, result: Result) -> None:
        if key := keys[cell.setup]:
            store.put(key, cell.repeat, result)
        results[cell] = result
        if progress:
            progress(len(results), len(cells))

    if waiting := [cell for cell in cells if cell not in results]:
        if progress:
            progress(len(results), len(cells))
        if scheduler:
            run_on_cluster(grid, waiting, finish, scheduler, timeout)
        elif jobs or timeout:
            run_in_processes(grid, waiting, finish, jobs or 1, timeout)
        else:
            run_here(grid, waiting, finish)
    board = board_of([(*cell, results[cell]) for cell in cells], grid.settings)
    board.attrs["provenance"] = provenance(grid, setups)
    for warning in overlap_warnings(board):
        log.warning(warning)
    if out is not None:
        _save(board, Path(out))
    return board


def make_grid(config: str | os.PathLike[str] | None, options: Mapping[str, Any]) -> Grid:
    """The grid of a file, if there is one, with some options laid over it."""
    return Grid.of((read_grid(Path(config)) if config else {}) | normalized(options))


def make_problem(dataset: Any, *, repeat: int = 0, **options: Any) -> Problem:
    """The problem that `run` would give `dfl` with these options, which must name only one."""
    return single_cell(dataset, repeat, {"method": "dfl", **options})[1]


def single_cell(dataset: Any, repeat: int, options: Mapping[str, Any]) -> tuple[Setup, Problem]:
    """The one setup that the options name, and its problem."""
    grid = make_grid(None, {"dataset": dataset, **options})
    setup, *others = plan(grid)
    if others:
        raise UsageError(f"The options give {len(others) + 1} cells. Give each axis one value.")
    runner = CellRunner(grid.settings)
    runner.warm_up(setup)
    return setup, runner.problem(setup, repeat)


def _save(board: pd.DataFrame, out: Path) -> None:
    try:
        write_leaderboard(board, out)
    except OSError as error:
        remedy = "Cells in the cache are kept: free some space and run the command again."
        with contextlib.suppress(OSError):
            rescue = Path(tempfile.mkdtemp(prefix="fairbench-")) / out.name
            write_leaderboard(board, rescue)
            remedy = f"The leaderboard is in {rescue} instead."
        raise UsageError(f"Cannot write {out}: {error.strerror}. {remedy}") from None
