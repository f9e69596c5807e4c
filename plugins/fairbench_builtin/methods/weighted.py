"""What the paper's methods share: a grid of weights and a slack."""

from dataclasses import dataclass

from fairbench import VALUE, Method, Policy, Problem, Region, Scalarization, parameter


@dataclass(frozen=True)
class WeightedMethod(Method):
    """A method over the weights 1/(k+1), ..., k/(k+1), with slack c0 · √(ln n / n)."""

    k: int = parameter(10, "number of weights", low=1, high=1000)
    c0: float = parameter(0.5, "slack, in units of sqrt(ln n / n)", low=0)

    @property
    def weights(self) -> list[float]:
        """The weights."""
        return [step / (self.k + 1) for step in range(1, self.k + 1)]

    def best_near_front(self, problem: Problem, scalarization: Scalarization) -> Policy:
        """The highest value among policies that pass every stage, within slack, at some weight."""
        regions = []
        for weight in self.weights:
            region = Region()
            for stage in scalarization.stages(weight):
                region = problem.near_minimum(stage, problem.slack(self.c0), within=region)
            regions.append(region)
        return problem.maximize(VALUE, Region.union(regions)).policy
