from dataclasses import dataclass

from fairbench import (
    ACTION_UNFAIRNESS,
    OUTCOME_UNFAIRNESS,
    VALUE,
    Infeasible,
    Method,
    Policy,
    Problem,
    Region,
    parameter,
)


@dataclass(frozen=True)
class Constrained(Method):
    """The highest value under caps on the two kinds of unfairness."""

    name = "constrained"

    max_action_unfairness: float | None = parameter(None, "cap on the training rows", low=0)
    max_outcome_unfairness: float | None = parameter(None, "cap, in the outcome's units", low=0)

    def fit(self, problem: Problem) -> Policy:
        unit = problem.units.outcome_unfairness
        action = outcome = Region()
        if self.max_action_unfairness is not None:
            action = self.max_action_unfairness >= ACTION_UNFAIRNESS
        if self.max_outcome_unfairness is not None:
            outcome = self.max_outcome_unfairness / unit >= OUTCOME_UNFAIRNESS
        try:
            return problem.maximize(VALUE, action & outcome).policy
        except Infeasible:
            nearest = problem.minimize(OUTCOME_UNFAIRNESS, action)
        if (action & outcome).excess(nearest.scores) == 0:
            # A local search has now met a feasible policy, and can start from it.
            return problem.maximize(VALUE, action & outcome).policy
        enough = 1.0005 * nearest.scores.outcome_unfairness * unit  # still so once it is rounded
        raise Infeasible(
            f"No policy {'in the class' if nearest.exact else 'that the search found'} meets the "
            f"caps. Raise max_outcome_unfairness to {enough:.4g} "
            "or more, or try another policy class."
        )
