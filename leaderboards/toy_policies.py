"""The three fixed policies of the paper's toy example."""

from dataclasses import dataclass

import fairbench as fb


@dataclass(frozen=True)
class ToyPolicy(fb.Method):
    """Treat where x > 0 (number 1), where s + x > 0 (2), or where s > 0 (3)."""

    name = "toy-policy"
    uses = ()

    number: int = fb.parameter(1, low=1, high=3)

    def fit(self, problem: fb.Problem) -> fb.Policy:
        on_group, on_x = {1: (0, 1), 2: (1, 1), 3: (1, 0)}[self.number]
        return fb.LinearRule((-0.5, on_group - 0.5), (on_x,))


@fb.hookimpl
def fairbench_methods() -> list[type[fb.Method]]:
    return [ToyPolicy]
