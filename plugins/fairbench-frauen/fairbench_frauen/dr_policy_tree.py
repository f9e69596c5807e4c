import importlib
import importlib.util
from dataclasses import dataclass
from typing import Any

import numpy as np

from fairbench import Data, Method, Policy, Problem, Split, TreeRule, UsageError, parameter


@dataclass(frozen=True)
class DRPolicyTree(Method):
    """EconML's doubly robust policy tree, with its own outcome models and no care for fairness."""

    name = "dr-policy-tree"
    uses = ()

    depth: int = parameter(2, "the most questions asked of a row", low=1, high=10)

    def check(self, data: Data) -> None:
        if importlib.util.find_spec("econml") is None:
            raise UsageError("it needs EconML. Install fairbench-frauen with its extra `econml`.")

    def warm_up(self) -> None:
        importlib.import_module("econml.policy")

    def fit(self, problem: Problem) -> Policy:
        from econml import policy

        rows = problem.rows
        learner = policy.DRPolicyTree(max_depth=self.depth, random_state=problem.seed)
        inputs = np.column_stack([rows.group, rows.covariates])
        learner.fit(rows.reward.copy(), rows.action.copy(), X=inputs)
        return TreeRule(_node(learner.policy_model_.tree_, 0), len(problem.schema.actions))


def _node(tree: Any, index: int) -> Split | int:
    """EconML's tree as a rule that fairbench can print and export."""
    if tree.children_left[index] < 0:
        return int(np.argmax(tree.value[index]))
    column = int(tree.feature[index])
    below, above = _node(tree, tree.children_left[index]), _node(tree, tree.children_right[index])
    if below == above:
        return below
    return Split(column - 1 if column else None, float(tree.threshold[index]), below, above)
