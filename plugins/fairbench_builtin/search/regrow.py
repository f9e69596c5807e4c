"""Local search over trees of depth 3, from the exact front at depth 2."""

import numpy as np

from fairbench import Floats, Ints, Policy, Scores
from fairbench_builtin.search.archive import Archive, View
from fairbench_builtin.search.exact import ExactSearch
from fairbench_builtin.search.pool import Pool, Query
from fairbench_builtin.search.splits import Splits
from fairbench_builtin.search.spread import promising
from fairbench_builtin.search.trees import rewritten

_NODES = 7


class Regrow:
    """The neighbourhood of a tree: any other question at any one node."""

    def __init__(self, splits: Splits, shallow: ExactSearch, effort: float, seed: int) -> None:
        self.splits, self.table = splits, splits.table
        self.shallow, self.effort, self.seed = shallow, effort, seed

    def explore(self, view: View) -> Pool:
        random = np.random.default_rng(self.seed)
        archive = Archive(self.table, view, _NODES, 64)
        archive.offer(self._deepened(self.shallow.scored_front(view)[0]))
        for _ in range(max(1, round(20 * self.effort))):
            trees = archive.pool.tags[promising(archive.keys(archive.pool.sums), 40, random)]
            nodes = random.integers(_NODES, size=len(trees))
            archive.offer(Pool.join(list(map(self._neighbours, trees, nodes))))
        return archive.pool

    def polish(self, query: Query, known: Pool, scores: Scores) -> Pool:
        if View.answering(query) is None:
            known = Pool.join([known, self._deepened(self.shallow.scan(query)[0])])
            scores = self.table.scores(known.sums)
        best = known[[query.best(scores)]]
        for _ in range(max(1, round(10 * self.effort))):
            pool = Pool.join([best, *(self._neighbours(best.tags[0], n) for n in range(_NODES))])
            index = query.best(self.table.scores(pool.sums))
            if index == 0:
                break
            best = pool[[index]]
        return best

    def _deepened(self, trees: Pool) -> Pool:
        """Trees of depth 2 as trees of depth 3 that act alike."""
        always, never = 0, len(self.splits)
        leaves = np.tile([always, never, always, never], (len(trees), 1))
        return Pool(trees.sums, np.column_stack([trees.tags, leaves]))

    def _neighbours(self, tag: Floats, node: int) -> Pool:
        count = 2 * len(self.splits)
        trees: Ints = np.tile(tag.astype(np.int64), (count, 1))
        trees[:, node] = np.arange(count)
        if_yes, if_no = (self.splits.actions(trees[each]) for each in (0, len(self.splits)))
        sums = rewritten(self.splits, if_yes, if_no)
        return Pool(sums, trees * 1.0)[self.table.affordable(sums)]

    def rule(self, tag: Floats) -> Policy:
        return self.splits.rule(tag)
