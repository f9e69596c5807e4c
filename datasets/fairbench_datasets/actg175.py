from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from fairbench import Columns, Data, RecordedDataset, UsageError, data_from_frame, parameter
from fairbench_datasets.download import PinnedFile

FILE = PinnedFile(
    "ACTG175.txt",
    "cran/speff2trial",
    "9fa954e262daa0dd8d078d8a843537467f7603df",
    "7b52e6b3701a1f24090ef0388f1c148d5286450f97276d9c8fbe611ce0c76779",
)
_COVARIATES = ("age", "wtkg", "karnof", "cd40", "cd80", "symptom", "str2")


@dataclass(frozen=True)
class ACTG175(RecordedDataset):
    """The ACTG 175 trial of four HIV therapies: CD4 count at 20 weeks, and staying on therapy."""

    name = "actg175"

    sensitive: Literal["gender", "race"] = parameter("gender", "the groups")
    treatment: int = parameter(1, "the arm that counts as treatment", low=0, high=3)
    control: int = parameter(3, "the arm that counts as control", low=0, high=3)
    all_arms: bool = parameter(False, "keep all four arms, for an audit")

    def read(self) -> Data:
        if self.treatment == self.control:
            raise UsageError("actg175 needs two different arms. Change treatment or control.")
        table = pd.read_csv(FILE.path(), sep=" ")
        table["on_treatment"] = 1 - table["offtrt"]
        columns = Columns(self.sensitive, "arms", "cd420", "on_treatment", _COVARIATES)
        if not self.all_arms:
            columns = replace(columns, treatment=str(self.treatment), control=str(self.control))
        data = data_from_frame(table, columns)
        arms = len(data.schema.actions)
        chances = np.full((len(data.rows), arms), 1 / arms)
        return replace(data, rows=replace(data.rows, propensity=chances), notes=())
