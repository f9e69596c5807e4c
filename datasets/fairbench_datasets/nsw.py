import importlib.util
from dataclasses import replace
from pathlib import Path

import pandas as pd

from fairbench import Columns, Data, RecordedDataset, UsageError, data_from_frame

_COVARIATES = ("age", "educ", "marr", "nodegree", "re74", "re75")
_NOTE = "Only 74 of the 445 people are not Black, so figures for that group are very uncertain."


class NSW(RecordedDataset):
    """The National Supported Work trial: a job programme, and earnings in 1978."""

    name = "nsw"

    def read(self) -> Data:
        package = importlib.util.find_spec("causaldata")  # importing it would load statsmodels
        if package is None or package.origin is None:
            raise UsageError(
                'nsw needs the package causaldata. Run pip install ".[nsw]" in a clone.'
            )
        table = pd.read_stata(Path(package.origin).parent / "nsw_mixtape" / "nsw_mixtape.dta")
        table["chance"] = table["treat"].mean()
        columns = Columns("black", "treat", "re78", covariates=_COVARIATES, propensity="chance")
        return replace(data_from_frame(table, columns), notes=(_NOTE,))
