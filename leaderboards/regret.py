"""DFL's regret against the best policy of the true Pareto set, on the simulation.

Usage: python leaderboards/regret.py BOARD [FIGURE]

Under equal opportunity the simulation's objectives depend on the covariates only through
t = x1 + x2, which is normal in each group. So a linear rule's true value has a closed form, and
the true front is traced over a pair of thresholds on t, with no sampling error.
"""

import sys

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.stats import norm

import fairbench as fb

SHARES, MEANS = np.array([0.65, 0.35]), np.array([[0.0, 0.0], [0.45, 0.85]])
UNTREATED = SHARES @ (1.5 * np.arange(2) + MEANS @ [0.9, 0.8])


def true_value(rule: fb.LinearRule) -> float:
    """The population value of a deterministic linear rule."""
    weights = np.array(rule.weights)
    length = np.linalg.norm(weights) or 1e-12
    margin = (np.array(rule.intercepts) + MEANS @ weights) / length
    effect = 1 - 0.8 * np.arange(2) - 0.5 * MEANS.sum(axis=1)
    gain = effect * norm.cdf(margin) - 0.5 * weights.sum() / length * norm.pdf(margin)
    return float(UNTREATED + SHARES @ gain)


def best_on_true_front(steps: int = 1500) -> float:
    """The highest value among rules on t that no other beats on both kinds of unfairness."""
    t = np.linspace(-8, 9, steps)
    mass = SHARES[:, None] * norm.pdf(t, MEANS.sum(axis=1)[:, None], np.sqrt(2)) * (t[1] - t[0])
    effect = 1 - 0.8 * np.arange(2)[:, None] - 0.5 * t

    def terms(first: int, second: int) -> np.ndarray:
        gap = 1.5 + second * effect[1] - first * effect[0]
        gain = first * effect[0] * mass[0] + second * effect[1] * mass[1]
        return np.stack([gain, mass.sum(axis=0) * (first != second), mass.sum(axis=0) * gap**2])

    cuts, points = np.arange(steps + 1), []
    for direction in (1, -1):
        first, second, both = (
            np.pad((terms(*actions) - terms(0, 0))[:, ::direction].cumsum(axis=1), ((0, 0), (1, 0)))
            for actions in [(1, 0), (0, 1), (1, 1)]
        )
        joint = (both - first - second)[:, np.minimum.outer(cuts, cuts)]
        points.append((first[:, :, None] + second[:, None] + joint).reshape(3, -1))
    gain, action, outcome = np.concatenate(points, axis=1)
    order = np.lexsort((outcome, action.round(12)))
    on_front = np.diff(np.minimum.accumulate(outcome[order]), prepend=np.inf) < 0
    return float(UNTREATED + gain[order][on_front].max())


def regrets(board: pd.DataFrame) -> pd.DataFrame:
    """For each n: the mean regret, its standard error, its mean size, and the theory's rate."""
    values = [true_value(fb.SavedPolicy.from_json(text).rule) for text in board["policy_json"]]
    regret = (best_on_true_front() - pd.Series(values)).groupby(
        board["param_dataset_n"].astype(int)
    )
    table = regret.agg(regret="mean", se="sem", size=lambda each: each.abs().mean())
    table["rate"] = np.sqrt(np.log(table.index) / table.index)
    return table.assign(size_over_rate=table["size"] / table["rate"]).rename_axis("n")


def draw(table: pd.DataFrame, path: str) -> None:
    """The size of the regret beside the theory's rate."""
    figure = Figure(figsize=(4.8, 3.2), layout="constrained")
    axes = figure.add_subplot(xlabel="training rows n", title="DFL on the simulation (synthetic)")
    axes.loglog(table["size"], "o-", color="#0072B2", label="mean |regret|")
    axes.loglog(table["rate"], "--", color="#555555", label="√(ln n / n)")
    axes.legend(frameon=False)
    figure.savefig(path, metadata={"Date": None} if path.endswith(".svg") else None)


if __name__ == "__main__":
    result = regrets(fb.read_leaderboard(sys.argv[1]))
    print(f"Best value on the true front: {best_on_true_front():.4f}\n{result.round(4)}")
    for target in sys.argv[2:]:
        draw(result, target)
