from dataclasses import dataclass, replace
from typing import Literal

import pandas as pd

from fairbench import Columns, Data, RecordedDataset, UsageError, data_from_frame, parameter
from fairbench_datasets.download import PinnedFile

FILE = PinnedFile(
    "STAR.rda",
    "cran/AER",
    "170d567f767705c44cf534665a35039d7cecfd00",
    "9e597f8096550185acb7917e6b087a45815574b0f2a4d770222395dd85a4b7b1",
)
_COVARIATES = ("birth", "lunchk", "schoolk")
Arm = Literal["regular", "small", "regular+aide"]


@dataclass(frozen=True)
class STAR(RecordedDataset):
    """Tennessee's STAR trial of class size in kindergarten: mathematics and reading scores."""

    name = "star"

    sensitive: Literal["gender", "ethnicity"] = parameter("gender", "the groups")
    treatment: Arm = parameter("small", "the arm that counts as treatment")
    control: Arm = parameter("regular", "the arm that counts as control")
    all_arms: bool = parameter(False, "keep all three arms, for an audit")

    def read(self) -> Data:
        if self.treatment == self.control:
            raise UsageError("star needs two different arms. Change treatment or control.")
        needed = ["gender", "ethnicity", "stark", "mathk", "readk", "schoolidk", *_COVARIATES]
        table = FILE.r_table("STAR")[needed].dropna()
        columns = Columns(self.sensitive, "stark", "mathk", "readk", _COVARIATES)
        if not self.all_arms:
            table = table[table["stark"].isin([self.control, self.treatment])]
            columns = replace(columns, treatment=self.treatment, control=self.control)
        # Pupils were assigned at random within their school.
        chances = pd.get_dummies(table["stark"]).groupby(table["schoolidk"]).transform("mean")
        if self.sensitive == "ethnicity":
            table = table[table["ethnicity"].isin(["cauc", "afam"])]
        data = data_from_frame(table, columns)
        propensity = chances.loc[table.index, list(data.schema.actions)].to_numpy()
        return replace(data, rows=replace(data.rows, propensity=propensity), notes=())
