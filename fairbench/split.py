"""Seeds, and the split of a data set into training rows and the judge's."""

import hashlib
from dataclasses import dataclass, replace

import numpy as np

from fairbench.core.arrays import Ints
from fairbench.core.components import Dataset
from fairbench.core.data import Data, Rows
from fairbench.core.schema import Schema
from fairbench.errors import UsageError


def derive_seed(*parts: object) -> int:
    """A 32-bit seed from a hash of the parts."""
    return int.from_bytes(hashlib.sha256("|".join(map(str, parts)).encode()).digest()[:4])


@dataclass(frozen=True, eq=False)
class Sample:
    """One repeat's rows. `overlap` is the share of test rows that two repeats have in common."""

    train: Data
    test: Rows
    seed: int
    overlap: float


@dataclass(frozen=True, eq=False)
class Source:
    """A data set, with its data unless each repeat draws its own."""

    dataset: Dataset
    data: Data | None
    fingerprint: str
    schema: Schema
    synthetic: bool
    outcome_scale: float | None

    def sample(self, base_seed: int, repeat: int, test_size: float) -> Sample:
        """A repeat's rows. They depend on the kind of data set, never on a file's name."""
        seed = derive_seed(base_seed, type(self.dataset).name, repeat)
        data = self.data or self.dataset.load(seed)
        train, test = data.rows, data.rows if test_size == 0 else data.test_rows
        overlap = 1.0
        if test is None:
            place = spread_ranks(data.rows, np.random.default_rng(seed))
            counts = data.counts()[data.rows.group, data.rows.action]
            held = place < np.minimum(np.maximum(np.round(counts * test_size), 1), counts - 1)
            train, test, overlap = data.rows.take(~held), data.rows.take(held), float(held.mean())
        training = replace(data, rows=train, test_rows=None)
        check_cells(training, "training rows")
        if len(np.unique(test.group)) < len(data.schema.groups):
            raise UsageError("A group has too few rows to hold any out. Use --test-size 0.")
        return Sample(training, test, seed, 0.0 if self.dataset.generated else overlap)


def spread_ranks(rows: Rows, random: np.random.Generator) -> Ints:
    """Each row's place in a random order of its own group and arm."""
    cell = rows.group * (rows.action.max() + 1) + rows.action
    order = np.lexsort((random.random(len(rows)), cell))
    places = np.empty(len(rows), dtype=np.int64)
    places[order] = np.arange(len(rows)) - np.searchsorted(cell[order], cell[order])
    return places


def check_cells(data: Data, what: str) -> None:
    """Refuse data in which some group never received some action."""
    schema = data.schema
    for group, action in np.argwhere(data.counts() == 0):
        raise UsageError(
            f"None of the {what} has {schema.sensitive} = {schema.groups[group]} with "
            f"{schema.action} = {schema.actions[action]}, so that action's effect on that group "
            "cannot be learnt. Add such rows, or pick other groups or arms."
        )
