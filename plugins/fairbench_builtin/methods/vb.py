"""Viviano and Bradic's Fair Policy Targeting, for either kind of unfairness."""

from typing import ClassVar

from fairbench import (
    ACTION_UNFAIRNESS,
    OUTCOME_UNFAIRNESS,
    Objective,
    Policy,
    Problem,
    Region,
    welfare,
)
from fairbench_builtin.methods.weighted import WeightedMethod


class FairTargeting(WeightedMethod):
    """The fairest policy within slack of max α·W1 + (1−α)·W0 for some α; ties go to value."""

    max_groups = 2
    unfairness: ClassVar[Objective]

    def fit(self, problem: Problem) -> Policy:
        efficient = Region.union(
            problem.near_minimum(
                -(weight * welfare(1) + (1 - weight) * welfare(0)), problem.slack(self.c0)
            )
            for weight in self.weights
        )
        return problem.minimize(self.unfairness, efficient).policy


class VB1(FairTargeting):
    """The least action unfairness among policies efficient for the groups' welfare."""

    name = "vb1"
    unfairness = ACTION_UNFAIRNESS


class VB2(FairTargeting):
    """The least outcome unfairness among policies efficient for the groups' welfare."""

    name = "vb2"
    unfairness = OUTCOME_UNFAIRNESS
