"""The warning that the logged decisions say little about some people."""

import pandas as pd

from fairbench.judge.value import CLIP, POOR_OVERLAP


def overlap_warnings(board: pd.DataFrame) -> list[str]:
    """A warning for each data set with clipped propensities or poor overlap."""
    warnings = []
    for name, rows in board.dropna(subset="clipped_rows").groupby("dataset_spec", sort=False):
        worst = rows.loc[rows["poor_overlap_rows"].idxmax()]
        clipped, poor, total = (
            rows["clipped_rows"].max(),
            worst["poor_overlap_rows"],
            worst["test_rows"],
        )
        if clipped or poor > 0.05 * total:
            warnings.append(
                f"{name}: overlap is poor. Of {total:,} judged rows, up to {poor:,} had a chance "
                f"under {POOR_OVERLAP:.0%} of one action, and {clipped:,} were clipped at "
                f"{CLIP:.0%}. For such people the value rests on the outcome model."
            )
    return warnings
