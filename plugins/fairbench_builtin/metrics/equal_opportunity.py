from fairbench import GapMetric


class EqualOpportunity(GapMetric):
    """Gaps between people of the two groups who have the same covariates."""

    name = "equal-opportunity"
