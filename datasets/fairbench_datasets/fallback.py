"""Real data sets that give way to a synthetic stand-in when their file cannot be had."""

import logging
from abc import abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Literal

from fairbench import Dataset, RecordedDataset, parameter
from fairbench_datasets.download import Unavailable

log = logging.getLogger("fairbench")


@dataclass(frozen=True)
class WithStandIn(RecordedDataset):
    """The stand-in runs under its own name, so its results cannot pass for real ones."""

    stand_in: ClassVar[type[Dataset]]

    source: Literal["auto", "real"] = parameter(
        "auto", "without the file, auto uses the synthetic stand-in and real fails"
    )

    @abstractmethod
    def path(self) -> Path:
        """The file, or `Unavailable`."""

    def resolve(self) -> Dataset:
        try:
            self.path()
        except Unavailable as error:
            if self.source == "real":
                raise
            log.warning(
                f"Using {self.stand_in.name}, a synthetic stand-in for {self.name}: {error}"
            )
            return self.stand_in()
        return self
