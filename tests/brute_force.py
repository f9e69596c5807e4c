"""The methods and classes by their definitions, with none of the searches' code."""

import itertools

import numpy as np

import fairbench as fb


def scores(problem, actions):
    """The objectives of (rules, 2 worlds, rows) decisions."""
    distinct = np.unique(actions.reshape(len(actions), -1), axis=0).reshape(-1, *actions.shape[1:])
    rows = [problem.worlds.scores(np.eye(2)[each.astype(int)]).array for each in distinct]
    return np.array([row for row in rows if row[3] <= problem.budget + 1e-12])


def linear_actions(problem, unaware=False):
    """Every linear rule: a direction between each two critical ones, and all pairs of cuts."""
    worlds = problem.worlds.covariates
    if unaware:
        worlds = np.stack([problem.rows.covariates] * 2)
    plane = np.pad(worlds, ((0, 0), (0, 0), (0, 2 - worlds.shape[2]))) @ [1, 1j]
    apart = (plane[0][:, None] - plane[0]).ravel()
    critical = np.unique((np.angle(1j * apart[abs(apart) > 1e-9]) % (2 * np.pi)).round(8))
    found = set()
    for angle in (critical + np.append(critical[1:], critical[0] + 2 * np.pi)) / 2:
        sides = []
        for score in (plane * np.exp(-1j * angle)).real.round(11):
            sides.append([tuple(score > cut) for cut in [-np.inf, *np.unique(score)]])
        found |= set(zip(*sides, strict=True) if unaware else itertools.product(*sides))
    return np.array(list(found))


def tree_actions(problem, depth):
    """Every tree over the group and all midpoints of the training rows."""
    worlds = problem.worlds.covariates
    questions = [np.broadcast_to([[False], [True]], worlds.shape[:2])]
    for feature, column in enumerate(problem.rows.covariates.T):
        values = np.unique(column)
        questions += [worlds[..., feature] > cut for cut in (values[1:] + values[:-1]) / 2]
    trees = np.array([np.full(worlds.shape[:2], action) for action in (False, True)])
    for _ in range(depth):
        grown = [np.where(each, trees[:, None], trees[None]) for each in questions]
        trees = np.unique(np.reshape(grown, (-1, *worlds.shape[:2])), axis=0)
    return trees


def pick(method, table, slack):
    """The value and both unfairnesses of a method's choice among scored policies."""
    value, action, outcome, _, first, second = table.T
    weights, total = np.arange(1, 11) / 11, action + outcome

    def near(cost, within=True, room=slack):
        return within & (cost <= np.where(within, cost, np.inf).min() + room + 1e-9)

    kept = np.ones(len(table), dtype=bool)
    if method == "dfl":
        kept = np.any(
            [near(total, near(np.maximum(w * action, (1 - w) * outcome))) for w in weights], 0
        )
    elif method == "advb":
        kept = np.any([near(w * action + (1 - w) * outcome) for w in weights], 0)
    elif method in ("vb1", "vb2"):
        kept = np.any([near(-w * second - (1 - w) * first) for w in weights], 0)
        kept = near(action if method == "vb1" else outcome, kept, 0)
    return table[near(total, near(-value, kept, 0), 0)][0, :3]


def fitted(problem, method):
    """The same three figures for the real method."""
    return problem.evaluate(method.fit(problem)).array[:3]


def least(table, objective):
    return objective(fb.Scores(table)).min()
