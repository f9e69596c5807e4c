"""Cells in batches that share their work, packed for another process."""

import itertools
import pickle
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple, cast

import cloudpickle

from fairbench.errors import UsageError, describe
from fairbench.execution.cell import Result
from fairbench.execution.process import PackedCell
from fairbench.fingerprints import environment
from fairbench.grid import Grid
from fairbench.plan import Setup


class Cell(NamedTuple):
    """A setup and one of its repeats."""

    setup: Setup
    repeat: int


Finish = Callable[[Cell, Result], None]


def batched(cells: list[Cell], workers: int) -> list[list[Cell]]:
    """Whole samples where there are enough for every worker, and otherwise single problems."""
    ranks: dict[object, int] = {}

    def key(cell: Cell) -> list[int]:
        setup = cell.setup
        parts = (setup.source, setup.nuisance, setup.metric, setup.policy)
        source, *rest = (ranks.setdefault(id(part), len(ranks)) for part in parts)
        return [source, cell.repeat, *rest, ranks.setdefault(setup.budget, len(ranks))]

    keyed = sorted(((key(cell), cell) for cell in cells), key=lambda pair: pair[0])
    depth = 2 if len({tuple(key[:2]) for key, _ in keyed}) >= 8 * workers else None
    groups = itertools.groupby(keyed, lambda pair: pair[0][:depth])
    return [[cell for _, cell in group] for _, group in groups]


class Packer:
    """Pickles each data set and setup once, before any work starts."""

    def __init__(self, grid: Grid, cells: list[Cell]) -> None:
        self.greeting = pickle.dumps((sys.path, grid.registry.files, grid.settings, environment()))
        setups = {cell.setup for cell in cells}
        self._setups = {each: _pack(replace(each, source=cast(Any, None))) for each in setups}
        self.sources = {each: _pack(each) for each in {setup.source for setup in setups}}

    def cells(self, batch: list[Cell]) -> list[PackedCell]:
        """A batch, without its data."""
        return [(self._setups[setup], repeat) for setup, repeat in batch]


def _pack(thing: object) -> bytes:
    try:
        return bytes(cloudpickle.dumps(thing))
    except Exception as error:
        raise UsageError(
            f"A component or its data cannot be sent to a worker process ({describe(error)}). "
            "Make it picklable, or call fairbench.run with jobs=None."
        ) from error
