"""General-purpose optimisers, given the same merged table and whitened coordinates as ours."""

from dataclasses import replace

import numpy as np
from scipy.optimize import differential_evolution

from fairbench import Region, Scores
from fairbench_builtin.search.frame import frame_of
from fairbench_builtin.search.pool import Query, solutions


class Peer:
    """A search over θ in a box. It remembers its final populations, and answers from them."""

    def __init__(self, problem):
        self.frame, self.seed = frame_of(problem), problem.seed
        width = self.frame.width
        # Treat-all, treat-none and the two plug-in rules: the starts that our search has too.
        starts = np.array([*np.outer([1, -1], np.eye(width)[0]), *map(self.frame.plug_in, (0, 1))])
        self.thetas = starts / np.abs(starts).max(axis=1, keepdims=True)
        self.known = self.scores(self.thetas).array

    def scores(self, thetas):
        return self.frame.table.scores(self.frame.sums(thetas))

    def remember(self, thetas):
        self.thetas = np.concatenate([self.thetas, thetas])
        self.known = np.concatenate([self.known, self.scores(thetas).array])

    def population(self, size, query=None):
        """Random rules, after the best that are known."""
        order = query.ranking(Scores(self.known)) if query else np.arange(4)
        thetas = np.random.default_rng(self.seed).uniform(-1, 1, (size, self.frame.width))
        thetas[:4] = self.thetas[order[:4]]
        return thetas

    def rule(self, theta):
        return replace(self.frame.logistic(theta), stochastic=False)

    def minimize(self, objective, region):
        query = Query(objective, region)
        best = query.best(Scores(self.known))
        return query.answer(Scores(self.known[best]), self.thetas[best], self.rule, False)

    def front(self):
        return solutions(Scores(self.known), self.thetas, self.rule, False)


class Evolution(Peer):
    """SciPy's vectorised differential evolution, once for each stage and weight."""

    def minimize(self, objective, region):
        for part in region.parts:
            query = Query(objective, Region((part,)))

            def cost(thetas, query=query):
                scores = self.scores(thetas.T)
                excess = query.region.excess(scores)
                return query.objective(scores) + 100 * excess + (excess > 1e-9)

            result = differential_evolution(
                cost,
                [(-1, 1)] * self.frame.width,
                init=self.population(15 * self.frame.width, query),
                maxiter=200,
                tol=0,
                atol=1e-6,
                polish=False,
                vectorized=True,
                updating="deferred",
                seed=self.seed,
            )
            self.remember(result.population)
        return super().minimize(objective, region)


class NSGA(Peer):
    """One run of pymoo's NSGA-II on the three objectives, whose front answers every stage."""

    def __init__(self, problem):
        from pymoo.algorithms.moo.nsga2 import NSGA2
        from pymoo.core.problem import Problem
        from pymoo.optimize import minimize

        super().__init__(problem)
        peer = self

        class Objectives(Problem):
            def _evaluate(self, thetas, out, *args, **kwargs):
                out["F"] = peer.scores(thetas).array[:, :3] * [-1, 1, 1]

        box = Objectives(n_var=self.frame.width, n_obj=3, xl=-1.0, xu=1.0)
        algorithm = NSGA2(pop_size=200, sampling=self.population(200))
        self.remember(minimize(box, algorithm, ("n_gen", 200), seed=self.seed).pop.get("X"))
