"""A user's own table, as a data set."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow

from fairbench.core.data import Data
from fairbench.files.columns import Columns
from fairbench.files.encode import encode
from fairbench.files.reading import read_sheet
from fairbench.recorded import RecordedDataset


@dataclass(frozen=True, eq=False, kw_only=True)
class OwnData(RecordedDataset):
    """A file or DataFrame. The instance is named after the file; seeds use the class's name."""

    name = "own data"

    table: Path | pd.DataFrame = field(repr=False)
    columns: Columns = field(repr=False)

    @classmethod
    def of(
        cls, table: Path | pd.DataFrame, outcomes: Any = "observed", **columns: Any
    ) -> "OwnData":
        """From the column options."""
        dataset = cls(outcomes, table=table, columns=Columns(**columns))
        object.__setattr__(dataset, "name", table.name if isinstance(table, Path) else "dataframe")
        return dataset

    def read(self) -> Data:
        columns = self.columns
        wanted = [*columns.roles.values(), *(columns.covariates or ())]
        data = encode(read_sheet(self.table, wanted, columns.encoding, columns.sheet), columns)
        pyarrow.default_memory_pool().release_unused()  # or it keeps the size of the file
        return data
