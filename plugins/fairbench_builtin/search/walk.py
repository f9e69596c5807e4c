"""Local search over linear rules, by line searches from the best rules so far."""

from functools import cached_property

import numpy as np

from fairbench import Floats, Policy, Region, Scores
from fairbench_builtin.search.archive import Archive, View
from fairbench_builtin.search.frame import Frame
from fairbench_builtin.search.lines import scan_lines
from fairbench_builtin.search.pool import Pool, Query
from fairbench_builtin.search.spread import promising, thinned
from fairbench_builtin.search.table import TREATED

#: Larger tables are explored on a sample of this many rows, and polished on all of them.
_SAMPLE = 20_000
_STEPS = 16


class Walk:
    """The neighbourhood of linear rules. A tag is θ."""

    def __init__(self, frame: Frame, effort: float, seed: int, unaware: bool) -> None:
        self.frame, self.table = frame, frame.table
        self.effort, self.seed, self.unaware = effort, seed, unaware

    def explore(self, view: View) -> Pool:
        random = np.random.default_rng(self.seed)
        archive = Archive(self.table, view, self.frame.width, 64)
        starts = self._starts(random)
        archive.offer(starts[starts.sums[:, TREATED] <= self.table.limit])
        if len(self.table) > 1.5 * _SAMPLE:
            return self._from_sample(archive, random)
        rounds = max(2, round(ROUNDS * self.effort))
        for step in range(rounds):
            if step:
                starts = archive.pool[promising(archive.keys(archive.pool.sums), LINES, random)]
            smallest = 0.3 * 0.03 ** (step / rounds)
            archive.offer(self._lines(starts, archive.pool, random, smallest, 3.0))
            if len(archive.pool) > 1500:
                archive.keep(archive.pool[thinned(archive.keys(archive.pool.sums), 40)])
        return archive.pool

    def _from_sample(self, archive: Archive, random: np.random.Generator) -> Pool:
        rows = np.sort(random.choice(len(self.table), _SAMPLE, replace=False))
        frame = self.frame.sample(rows)
        rough = Walk(frame, self.effort, self.seed, self.unaware).explore(archive.view)
        thetas = rough.tags[thinned(archive.keys(rough.sums), 12)]
        starts = Pool(self.frame.sums(thetas), thetas)
        archive.offer(starts[starts.sums[:, TREATED] <= self.table.limit])
        archive.offer(self._lines(starts, starts, random, 0.01, 0.1))
        return archive.pool

    def _starts(self, random: np.random.Generator) -> Pool:
        """The constant rules, the plug-in rule, its blind version, and random rules."""
        thetas = random.normal(size=(LINES, self.frame.width))
        thetas[:, :2] *= np.sqrt(self.frame.width - 1)
        thetas[::2, 1] = 0
        thetas[:16] = 0
        thetas[:12, :2] = [(1, 0), (-1, 0), (1, 0), (-1, 0), (0, 1), (0, -1)] * 2
        thetas[12:14], thetas[14:16] = self.frame.plug_in(False), self.frame.plug_in(True)
        thetas[:, 1] *= not self.unaware
        # No row may lie on the boundary, where rounding would decide its action.
        thetas[:, 0] -= 1e-9 * (np.abs(thetas).max(axis=1) + 1e-9) * random.uniform(1, 2)
        return Pool(self.frame.sums(thetas), thetas)

    @cached_property
    def _axes(self) -> Floats:
        """Directions that move both thresholds, one of them, or one covariate's weight."""
        thresholds = np.zeros((3, self.frame.width))
        thresholds[:, :2] = [(1, 0), (1, 1), (1, -1)]
        single = np.linalg.inv(self.frame.basis[self.frame.basis.any(axis=1)]).T
        return np.concatenate([thresholds, np.pad(single, ((0, 0), (2, 0)))])

    def _lines(
        self, starts: Pool, others: Pool, random: np.random.Generator, least: float, most: float
    ) -> Pool:
        """One line through each start: random, along an axis, or towards other good rules."""
        count = len(starts)
        thetas, guides = (
            _unit(starts.tags),
            _unit(others.tags[random.integers(len(others), size=(2, count))]),
        )
        kind = random.random((count, 1))
        directions = random.normal(size=thetas.shape)
        directions[:, 1] *= random.random(count) < 0.5
        axes = self._axes[random.integers(len(self._axes), size=count)]
        guided = guides[0] - np.where(kind < KINDS[0], guides[1], thetas) + 1e-3 * directions
        directions = np.where(kind < KINDS[1], guided, np.where(kind < KINDS[2], axes, directions))
        directions[:, 1] *= not self.unaware
        lengths = np.exp(random.uniform(np.log(least), np.log(most), (count, 1)))
        return scan_lines(
            self.frame, Pool(starts.sums, thetas), _unit(directions) * lengths, _STEPS
        )

    def polish(self, query: Query, known: Pool, scores: Scores) -> Pool:
        random = np.random.default_rng(self.seed)
        final = len(query.region.parts) > 1 or View.answering(query) is None
        rounds, count = POLISH[final]
        for _ in range(max(1, round(rounds * self.effort))):
            best = query.best(scores)
            elite = known[np.append(best, query.ranking(scores)[:15])]
            starts = elite[(random.random(count) ** 3 * len(elite)).astype(np.int64)]
            known = Pool.join([elite, self._lines(starts, elite, random, 0.003, 0.3)])
            scores = self.table.scores(known.sums)
        return known[[query.best(scores)]]

    def rule(self, tag: Floats) -> Policy:
        treated = [margin[0] > 0 for margin in self.frame.margins(tag[None])]
        return self.frame.midway(self.frame.basis @ tag[2:], treated)


def _unit(vectors: Floats) -> Floats:
    unit: Floats = vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)
    return unit


ROUNDS, LINES, SHARES, KINDS, POLISH = (
    30,
    300,
    [0.25, 0.1, 0.1, 0.15, 0.4],
    [0.15, 0.35, 0.55],
    [(4, 24), (12, 48)],
)
