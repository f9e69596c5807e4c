from fairbench import Floats, GapMetric, Ints


class Counterfactual(GapMetric):
    """Gaps between a person and who they would be in the other group.

    In group s their covariates are x − θ(own group) + θ(s), where θ is a group's mean.
    """

    name = "counterfactual"

    def worlds(self, group: Ints, covariates: Floats, group_means: Floats) -> Floats:
        return covariates + (group_means[:, None] - group_means[group])
