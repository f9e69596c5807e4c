from dataclasses import replace

from fairbench import Columns, Data, RecordedDataset, data_from_frame
from fairbench_datasets.download import PinnedFile

FILE = PinnedFile(
    "JC.RData",
    "cran/causalweight",
    "5dcd6d7b449480b5a893eab242f9259ca6862563",
    "648193776d404c5f1a487722868bdcc4b58ae21e453ad4a066c409cfb8115e16",
)
_COVARIATES = ("age", "educ", "black", "hispanic", "haschild", "everwkd", "mwearn")


class JobCorps(RecordedDataset):
    """The Job Corps trial: an offer of training, and earnings and work four years on."""

    name = "jobcorps"

    def read(self) -> Data:
        table = FILE.r_table("JC")
        table["educ"] = table["educ"].mask(table["educmis"] == 1)
        table["chance"] = table.groupby("female")["assignment"].transform("mean")
        columns = Columns(
            "female", "assignment", "earny4", "pworky4", _COVARIATES, propensity="chance"
        )
        return replace(data_from_frame(table, columns), notes=())
