from dataclasses import replace
from pathlib import Path

import pandas as pd

from fairbench import Columns, Data, data_from_frame
from fairbench_datasets.download import Unavailable, in_data_folder
from fairbench_datasets.entrepreneurship_synthetic import EntrepreneurshipSynthetic
from fairbench_datasets.fallback import WithStandIn

FILE = "Lyons_Zhang2016_AERPP_analysisdata.dta"


class Entrepreneurship(WithStandIn):
    """Admission to an entrepreneurship programme (Lyons and Zhang), from your copy of the file."""

    name = "entrepreneurship"
    stand_in = EntrepreneurshipSynthetic

    def path(self) -> Path:
        if path := in_data_folder(FILE):
            return path
        raise Unavailable(
            f"{FILE} is not here. Get it from openICPSR project 113492, put it in a folder, and "
            "set FAIRBENCH_DATA to that folder."
        )

    def read(self) -> Data:
        schema = EntrepreneurshipSynthetic.schema
        names = [feature.column for feature in schema.features]
        roles = [schema.sensitive, schema.action, "short_run_activity"]
        table = pd.read_stata(self.path(), columns=roles + names, convert_categoricals=False)
        data = data_from_frame(
            table.dropna(), Columns(roles[0], roles[1], roles[2], covariates=names)
        )
        note = (
            f"{len(data.rows)} complete cases of {len(table)}; the paper has 335. "
            "This loader has not been checked on the real file."
        )
        return replace(data, notes=(note,), **EntrepreneurshipSynthetic.choices)
