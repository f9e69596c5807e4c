"""Local search over linear rules, by line searches from the best rules so far."""

from functools import cached_property

import numpy as np

from fairbench import VALUE, Floats, Policy, Region, Scores
from fairbench_builtin.search.archive import Archive, View
from fairbench_builtin.search.frame import Frame
from fairbench_builtin.search.lines import scan_lines
from fairbench_builtin.search.pool import Pool, Query
from fairbench_builtin.search.spread import promising, thinned
from fairbench_builtin.search.table import TREATED

#: Larger tables are explored on a sample of this many rows, and polished on all of them.
_SAMPLE = 20_000
#: Lines in a round of exploring, and rules scored on each side of a line.
_LINES, _STEPS = 240, 48
#: How often each kind of direction in `Walk._lines` is taken.
_KINDS = (0.3, 0.1, 0.1, 0.1, 0.4)


class Walk:
    """The neighbourhood of linear rules. A tag is θ."""

    def __init__(self, frame: Frame, effort: float, seed: int, unaware: bool) -> None:
        self.frame, self.table = frame, frame.table
        self.effort, self.seed, self.unaware = effort, seed, unaware
        self._sampled = len(self.table) > 1.5 * _SAMPLE
        self._some = slice(None, None, 1 + len(self.table) // _SAMPLE)
        # More weights need more rounds, and a small table can afford them.
        self._rounds = (
            effort * min(max(1, frame.width / 7), 3) * (2 if len(self.table) < 1000 else 1)
        )

    def explore(self, view: View) -> Pool:
        random = np.random.default_rng(self.seed)
        archive = Archive(self.table, view, self.frame.width, 64)
        starts = self._starts(random)
        archive.offer(starts[self.table.affordable(starts.sums)])
        if self._sampled:
            return self._from_sample(archive, random)
        rounds = max(2, round(28 * self._rounds))
        for step in range(rounds):
            if step:
                starts = archive.pool[promising(archive.keys(archive.pool.sums), _LINES, random)]
            smallest = 0.3 * 0.1 ** (step / rounds)
            archive.offer(self._lines(starts, archive.pool, random, smallest, 2.0))
            if len(archive.pool) > 1500:
                archive.keep(archive.pool[thinned(archive.keys(archive.pool.sums), 40)])
        return archive.pool

    def _from_sample(self, archive: Archive, random: np.random.Generator) -> Pool:
        rows = np.sort(random.choice(len(self.table), _SAMPLE, replace=False))
        frame = self.frame.sample(rows)
        rough = Walk(frame, self.effort, self.seed, self.unaware).explore(archive.view)
        thetas = rough.tags[thinned(archive.keys(rough.sums), 12)]
        starts = Pool(self.frame.sums(thetas), thetas)
        archive.offer(starts[self.table.affordable(starts.sums)])
        archive.offer(self._lines(starts, starts, random, 0.01, 0.1))
        return archive.pool

    def _starts(self, random: np.random.Generator) -> Pool:
        """The constant rules, the plug-in rule, its blind version, and random rules."""
        thetas = random.normal(size=(_LINES, self.frame.width))
        thetas[:, :2] *= np.sqrt(self.frame.width - 1)
        # Every other rule has weights of very unlike sizes, and so ranks by one covariate first.
        uneven = (
            thetas[1::2]
            * 10 ** random.uniform(-3, 0, thetas[1::2].shape)
            * np.r_[0.01, 0.01, np.ones(self.frame.width - 2)]
        )
        thetas[1::2] = uneven @ self._pivots
        thetas[random.random(len(thetas)) < 0.5, 1] = 0
        thetas[:16] = 0
        thetas[:12, :2] = [(1, 0), (-1, 0), (1, 0), (-1, 0), (0, 1), (0, -1)] * 2
        thetas[12:14], thetas[14:16] = self.frame.plug_in(False), self.frame.plug_in(True)
        proxies = self._proxies(thetas[12])[: _LINES // 4]
        thetas[16 : 16 + len(proxies)] = proxies
        thetas[:, 1] *= not self.unaware
        # No row may lie on the boundary, where rounding would decide its action.
        thetas[:, 0] -= 1e-9 * (np.abs(thetas).max(axis=1) + 1e-9) * random.uniform(1, 2)
        return Pool(self.frame.sums(thetas), thetas)

    def _proxies(self, theta: Floats) -> Floats:
        """Rules with c = 0, in each of which one shifted covariate does the work of θ's c.

        Rows at that covariate's median keep their own-world action. Lines rarely find these
        rules, as the weight is huge where the shift is small.
        """
        frame, used = self.frame, self.frame.basis.any(axis=1)
        points, counts = (
            frame.table.points[:, self._some],
            self.table.gains[self._some, :2, TREATED],
        )
        own = np.concatenate(points[..., used])
        medians = np.array([_median(column, counts.T.ravel()) for column in own.T])
        centres = frame.centres[:, used]
        weights = frame.single_weights
        turns = np.column_stack([centres.mean(axis=0) - medians, np.diff(centres.T) / 2, weights])
        turns = turns[np.abs(turns[:, 1]) > 1e-9 * np.linalg.norm(weights, axis=1)]
        proxies: Floats = theta - turns * (theta[1] / turns[:, 1:2])
        proxies[:, 1] = 0
        return proxies

    @cached_property
    def _pivots(self) -> Floats:
        """Directions for b, c and each covariate alone; the last turn about the median row.

        Where a covariate mostly takes one value, its direction leaves those rows as they are.
        """
        weights = self.frame.single_weights
        sample = self.frame.middle[:, self._some]
        counts = self.table.gains[self._some, :2, TREATED].sum(axis=1)
        pivots = np.eye(self.frame.width)
        pivots[2:, 2:] = weights
        pivots[2:, 0] = [-_median(column, counts) for column in weights @ sample]
        return unit(pivots)

    @cached_property
    def _to_pivots(self) -> Floats:
        return np.linalg.inv(self._pivots)

    def _lines(
        self, starts: Pool, others: Pool, random: np.random.Generator, least: float, most: float
    ) -> Pool:
        """One line through each start, in one of five kinds of direction."""
        count, width = starts.tags.shape
        thetas = unit(starts.tags)
        first, second = unit(others.tags[random.integers(len(others), size=(2, count))])
        noise = random.normal(size=(count, width))
        noise[:, 1] *= random.random(count) < 0.5
        axes = np.concatenate([self._pivots, self._pivots[:1] + [[1], [-1]] * self._pivots[1]])
        parts = thetas @ self._to_pivots
        kinds = np.stack(
            [
                unit(noise),
                unit(axes[random.integers(len(axes), size=count)]),
                unit(first - second + 1e-3 * noise),
                unit(first - thetas + 1e-3 * noise),
                # In proportion to each weight, so that tiny ones stay tiny beside large ones.
                (noise * (np.abs(parts) + 1e-6) * (random.random(parts.shape) < 0.6))
                @ self._pivots
                * 5,
            ]
        )
        directions = kinds[random.choice(len(kinds), count, p=_KINDS), np.arange(count)]
        directions[:, 1] *= not self.unaware
        lengths = np.exp(random.uniform(np.log(least), np.log(most), (count, 1)))
        return scan_lines(self.frame, Pool(starts.sums, thetas), directions * lengths, _STEPS)

    def polish(self, query: Query, known: Pool, scores: Scores) -> Pool:
        view, parts = View.answering(query), query.split()
        if view is None:  # no front was explored for it
            return self._climb(query, known, scores, 30, 96)
        if len(parts) == 1 and query.objective != -VALUE:  # one of a method's many stages
            rounds, count = (2, 32) if query.region == Region() else (1, 24)
            return self._climb(query, known, scores, rounds, count)
        if view is not View.TRADE_OFF:
            # The parts favour different groups, so the best start says little about the best end.
            known = Pool.join([self._climb(part, known, scores, 14, 56) for part in parts])
            scores = self.table.scores(known.sums)
        return self._climb(query, known, scores, 14, 56)

    def _climb(self, query: Query, known: Pool, scores: Scores, rounds: int, count: int) -> Pool:
        random = np.random.default_rng(self.seed)
        for _ in range(max(1, round(rounds * (self.effort if self._sampled else self._rounds)))):
            elite = known[query.elite(scores, 20)]
            starts = elite[(random.random(count) ** 2 * len(elite)).astype(np.int64)]
            known = Pool.join([elite, self._lines(starts, elite, random, 0.01, 0.3)])
            scores = self.table.scores(known.sums)
        return known[[query.best(scores)]]

    def rule(self, tag: Floats) -> Policy:
        treated = [margin[0] > 0 for margin in self.frame.margins(tag[None])]
        return self.frame.midway(self.frame.basis @ tag[2:], treated)


def _median(values: Floats, counts: Floats) -> float:
    return float(np.quantile(values, 0.5, weights=counts, method="inverted_cdf"))


def unit(vectors: Floats) -> Floats:
    """The vectors along the last axis, scaled to length 1."""
    scaled: Floats = vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)
    return scaled
