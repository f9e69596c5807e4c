from pathlib import Path

import numpy as np

from fairbench import Data, Rows
from fairbench_datasets.download import PinnedFile
from fairbench_datasets.fallback import WithStandIn
from fairbench_datasets.insurance_synthetic import InsuranceSynthetic

FILE = PinnedFile(
    "beMTPL97.rda",
    "dutangc/CASdatasets",
    "dbac69aca3dc8dc872a744e20b94c60c06cbd440",
    "955a821a7a693bf18076c425e4d5a5a99889f3c89e1fbd99eca6239c11e963a6",
)
_NOTES = (
    "The premium is constructed, the action is observational, and nclaims comes after it.",
    "The reward's standard deviation is 39 and the groups' gaps have standard errors of 0.7 to "
    "1.1, more than the differences in outcome unfairness between the fair methods.",
)


class Insurance(WithStandIn):
    """Belgian motor insurance, as in the paper: 18,276 policyholders with a claim."""

    name = "insurance"
    stand_in = InsuranceSynthetic

    def path(self) -> Path:
        return FILE.path()

    def read(self) -> Data:
        table = FILE.r_table("beMTPL97")
        table = table[table["nclaims"] > 0]
        table = table.assign(plan=table["coverage"].map({"TPL": 0, "TPL+": 1, "TPL++": 2}))
        schema = InsuranceSynthetic.schema
        covariates = table[[feature.column for feature in schema.features]].astype(float).to_numpy()
        claims, _, plan, _, exposure = covariates.T
        female = (table["sex"] == "female").to_numpy(int)
        premium = np.minimum(500 * plan + 100 * claims / exposure + 20 * female, 5000)
        profit = (premium - table["amount"].to_numpy()) / 100
        rows = Rows(female, covariates, (table["bm"] > 5).to_numpy(int), profit, -profit)
        return Data(rows, schema, outcome_scale=1.0, notes=_NOTES)
