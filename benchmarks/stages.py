"""Judging searches stage by stage, as a missed early stage flatters the later ones."""

import numpy as np

from fairbench import Scores

WEIGHTS = np.arange(1, 11) / 11


def stage_gaps(kept, slack):
    """For each solver's kept scores, its worst shortfall over the weights in DFL's three stages.

    Every solver is held to the same limits: those that follow from the best that any has found.
    """
    scores = {name: Scores(array) for name, array in kept.items()}
    gaps = {name: [0.0, 0.0] for name in kept}
    values = dict.fromkeys(kept, -np.inf)
    for weight in WEIGHTS:
        inside = {name: np.ones(len(array), dtype=bool) for name, array in kept.items()}
        for stage in range(2):
            costs = {}
            for name, each in scores.items():
                action, outcome = each.action_unfairness, each.outcome_unfairness
                larger = np.maximum(weight * action, (1 - weight) * outcome)
                costs[name] = np.where(inside[name], action + outcome if stage else larger, np.inf)
            best = min(cost.min() for cost in costs.values())
            for name, cost in costs.items():
                gaps[name][stage] = max(gaps[name][stage], cost.min() - best)
                inside[name] = cost <= best + slack + 1e-9
        for name, each in scores.items():
            values[name] = max(values[name], each.value[inside[name]].max(initial=-np.inf))
    return {name: [*gaps[name], max(values.values()) - values[name]] for name in kept}
