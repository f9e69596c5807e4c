"""The leaderboard's fixed columns."""

AXES = ("dataset", "method", "nuisance", "policy", "metric", "scalarization")

#: The three figures that methods trade off; 1 where higher is better.
MEASURES = {"value": 1, "action_unfairness": -1, "outcome_unfairness": -1}

#: Rows that agree in these are repeats of one cell.
IDENTITY = (*(f"{axis}_spec" for axis in AXES), "budget", "test_size", "outcome_scale")

#: Every fixed column, in order, with its pandas type.
TYPES = {
    **dict.fromkeys(AXES, "str"),
    "budget": "float64",
    "repeat": "int64",
    "seed": "int64",
    "status": "str",
    "error": "str",
    **dict.fromkeys([*MEASURES, "treated_share"], "float64"),
    **{f"train_{name}": "float64" for name in [*MEASURES, "treated_share", "value_bound"]},
    "fit_seconds": "float64",
    "exact": "boolean",
    "judge": "str",
    **{f"{name}_{part}": "float64" for name in MEASURES for part in ("se", "low", "high")},
    **{f"value_{name}{se}": "float64" for name in ("direct", "ipw", "dr") for se in ("", "_se")},
    **dict.fromkeys(["train_rows", "test_rows", "clipped_rows", "poor_overlap_rows"], "Int64"),
    "repeat_overlap": "float64",
    "test_size": "float64",
    "in_sample": "bool",
    "synthetic": "bool",
    "outcome_scale": "str",
    "data_fingerprint": "str",
    **{f"{axis}_spec": "str" for axis in AXES},
    "policy_json": "str",
    "front": "str",
    "value_blocks": "str",
}
