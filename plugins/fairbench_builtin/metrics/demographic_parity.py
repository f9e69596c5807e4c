import numpy as np

from fairbench import Floats, GapMetric, Ints


class DemographicParity(GapMetric):
    """Gaps between the groups' mean action and mean outcome."""

    name = "demographic-parity"
    pooled = True

    def contrast(self, group: Ints) -> Floats:
        member = np.stack([group == 0, group == 1])
        weights: Floats = member / member.mean(axis=1, keepdims=True) * [[-1.0], [1.0]]
        return weights
