"""A saved policy, applied to data that were encoded afresh."""

from dataclasses import dataclass

import numpy as np

from fairbench.core.arrays import Floats, Ints
from fairbench.core.schema import Schema
from fairbench.errors import UsageError, listing
from fairbench.files.labels import label
from fairbench.files.sheet import column_key
from fairbench.rule_text import inputs_of
from fairbench.saved_policy import SavedPolicy


@dataclass(frozen=True)
class TranslatedPolicy:
    """A saved policy on data whose columns, levels and labels may be in another order."""

    saved: SavedPolicy
    schema: Schema

    def probabilities(self, group: Ints, covariates: Floats) -> Floats:
        """Shape (rows, actions), in the data's codes."""
        theirs, ours = self.saved.schema, self.schema
        places = {(column_key(f.column), f.kind, f.level): i for i, f in enumerate(ours.features)}
        known = {(column_key(f.column), f.kind, f.level) for f in theirs.features}
        inputs = np.zeros((len(group), len(theirs.features)))
        for index in (each for each in inputs_of(self.saved.rule) if each is not None):
            feature = theirs.features[index]
            column = column_key(feature.column)
            here = {key for key in places if key[0] == column}
            if not here or here - known:
                raise UsageError(
                    f"The policy needs column {feature.column!r} as it was in training, and "
                    "here it is absent or has new categories or gaps. Check it and --covariates."
                )
            if (place := places.get((column, feature.kind, feature.level))) is not None:
                inputs[:, index] = covariates[:, place]
            if feature.fill is not None and (column, "missing", None) in places:
                inputs[covariates[:, places[column, "missing", None]] > 0.5, index] = feature.fill
        codes = _positions(ours.groups, theirs.groups)[group]
        return self.saved.rule.probabilities(codes, inputs)[
            :, _positions(ours.actions, theirs.actions)
        ]


def _positions(ours: tuple[str, ...], theirs: tuple[str, ...]) -> Ints:
    if sorted(map(label, ours)) != sorted(map(label, theirs)):
        raise UsageError(
            f"The policy was learnt for {listing(theirs)}, and these data have {listing(ours)}. "
            "Audit it on data with the same groups and actions."
        )
    return np.array([list(map(label, theirs)).index(label(name)) for name in ours])
