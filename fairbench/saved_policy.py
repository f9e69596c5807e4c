"""A learnt policy outside its leaderboard: saved, read and applied to new rows."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from fairbench.core.arrays import Floats, Ints
from fairbench.core.rules import (
    Rule,
)
from fairbench.core.schema import Schema
from fairbench.errors import UsageError
from fairbench.files import covariates
from fairbench.files.labels import label, labels
from fairbench.files.numbers import Numbers
from fairbench.files.reading import read_bytes, read_sheet
from fairbench.files.text import decode
from fairbench.leaderboard.store import Board, as_board
from fairbench.locations import write_atomically
from fairbench.policy_format import from_json, to_json
from fairbench.rule_text import inputs_of, rule_text


@dataclass(frozen=True)
class SavedPolicy:
    """A rule with the names and labels of its columns. `str` spells it out."""

    rule: Rule
    schema: Schema

    def __str__(self) -> str:
        return rule_text(self.rule, self.schema)

    def to_json(self, indent: int | None = None) -> str:
        """The policy file's content."""
        return to_json(self.rule, self.schema, indent)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the policy file."""
        write_atomically(Path(path), f"{self.to_json(2)}\n".encode())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> SavedPolicy:
        """Read a policy file."""
        return cls.from_json(decode(read_bytes(Path(path)), str(path)), str(path))

    @classmethod
    def from_json(cls, text: str, where: str = "The text") -> SavedPolicy:
        """From a policy file's content, or a leaderboard's `policy_json`."""
        return cls(*from_json(text, where))

    @classmethod
    def from_leaderboard(cls, board: Board, row: int) -> SavedPolicy:
        """The policy of a leaderboard's row, counted from 0."""
        board = as_board(board)
        if not 0 <= row < len(board):
            raise UsageError(f"There is no row {row}. Choose one from 0 to {len(board) - 1}.")
        record = board.iloc[row]
        if pd.isna(record["policy_json"]):
            cause = (
                record["error"]
                if record["status"] != "ok"
                else "its method returns a kind of its own"
            )
            raise UsageError(f"Row {row} has no stored policy ({cause}). Choose another row.")
        return cls.from_json(record["policy_json"], f"Row {row}")

    def probabilities(self, table: pd.DataFrame) -> Floats:
        """Each row's chance of each action. Only the columns that the rule uses are needed."""
        return self._probabilities(Numbers(read_sheet(table, (), None, None), None))

    def apply(
        self,
        table: pd.DataFrame | str | os.PathLike[str],
        *,
        seed: int = 0,
        decimal: str | None = None,
        encoding: str | None = None,
        sheet: str | None = None,
    ) -> pd.DataFrame:
        """The table with `decision` and `treatment_probability`. `seed` draws random decisions."""
        source = table if isinstance(table, pd.DataFrame) else Path(table)
        read = read_sheet(source, self._needs(), encoding, sheet)
        prefix = ""
        while {f"{prefix}decision", f"{prefix}treatment_probability"} & set(read.frame.columns):
            prefix += "new_"
        chances = self._probabilities(Numbers(read, decimal))
        added = {
            f"{prefix}decision": np.array(self.schema.actions)[draw(chances, seed)],
            f"{prefix}treatment_probability": 1 - chances[:, 0],
        }
        frame = table if isinstance(table, pd.DataFrame) else read.frame.reset_index(drop=True)
        return frame.assign(**added)

    def _needs(self) -> list[str]:
        names = (
            self.schema.sensitive if index is None else self.schema.features[index].column
            for index in inputs_of(self.rule)
        )
        return list(dict.fromkeys(names))

    def _probabilities(self, numbers: Numbers) -> Floats:
        schema, rows = self.schema, len(numbers.sheet.frame)
        group, columns = np.zeros(rows, dtype=np.int64), {}
        for name in self._needs():
            column = numbers.sheet.column(name).rename(name)
            if name == schema.sensitive:
                group = covariates.codes_of(labels(column), list(map(label, schema.groups)))
            elif any(each.column == name and each.kind == "level" for each in schema.features):
                columns[name] = labels(column)
            else:
                columns[name] = numbers.read(column)
        return self.rule.probabilities(group, covariates.matrix(schema.features, columns, rows))


def draw(chances: Floats, seed: int) -> Ints:
    """One action a row, drawn from its chances."""
    uniform = np.random.default_rng(seed).random((len(chances), 1))
    actions: Ints = (uniform >= chances.cumsum(axis=1)[:, :-1]).sum(axis=1)
    return actions
