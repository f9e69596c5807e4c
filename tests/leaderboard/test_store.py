import io
import json
import socket
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import fairbench as fb
from tests.samples import MEASURES, OFFER_ROLES, OFFERS, ROOT, TRAIN, write_plugin

VERSION_1 = ROOT / "tests" / "fixtures" / "leaderboard-v1.parquet"


def test_the_contracts_columns_are_flat_and_typed():
    board = fb.run("toy", methods="dfl,treat-all", repeats=1, out="b.parquet")
    types = {field.name: field.type for field in pq.read_schema("b.parquet")}
    assert not any(pa.types.is_nested(kind) or pa.types.is_null(kind) for kind in types.values())
    numbers = [*MEASURES, *TRAIN, "treated_share", "fit_seconds", "budget", "param_method_c0"]
    assert {types[name] for name in numbers} == {pa.float64()}
    assert {types[name] for name in ("repeat", "seed", "param_method_k")} == {pa.int64()}
    text = [
        "dataset",
        "method",
        "nuisance",
        "policy",
        "metric",
        "scalarization",
        "status",
        "param_metric_loss",
    ]
    assert board.loc[0, text].tolist() == [
        "toy",
        "dfl",
        "linear",
        "linear",
        "equal-opportunity",
        "tchebycheff",
        "ok",
        "squared",
    ]
    pd.testing.assert_frame_equal(pd.read_parquet("b.parquet"), board)


def test_provenance_names_no_host_or_folder(tmp_path):
    plugin = write_plugin(tmp_path / "local.py", "pass")
    arguments = [
        "--dataset",
        OFFERS,
        f"--plugin={plugin}",
        "--out",
        tmp_path / "b.parquet",
        "--methods",
        "mine",
    ]
    subprocess.run(
        [sys.executable, "-m", "fairbench", "run", *arguments, *OFFER_ROLES.split()], check=True
    )
    board = fb.read_leaderboard("b.parquet")
    about = board.attrs["provenance"]
    assert about["command"].startswith(
        "fairbench run --dataset synthetic-offers.csv --plugin=local.py --out b.parquet"
    )
    assert about["data"] == {"synthetic-offers.csv": board["data_fingerprint"][0]}
    assert about["plugins"].keys() == {"local.py", "fairbench-policy"}
    assert about["packages"]["pandas"] == pd.__version__
    everything = board.to_csv() + str(pq.read_schema("b.parquet").metadata)
    assert not any(
        each in everything
        for each in (str(tmp_path), str(OFFERS.parent), f'"{socket.gethostname()}"')
    )


def test_other_files_are_refused_clearly(cli):
    table = pq.read_table(VERSION_1)
    pq.write_table(table.replace_schema_metadata({"fairbench": '{"format": 2}'}), "newer.parquet")
    pd.DataFrame({"a": [1]}).to_parquet("other.parquet")
    Path("cut.parquet").write_bytes(VERSION_1.read_bytes()[:999])
    causes = {
        "newer": "format 2, and this fairbench reads up to 1",
        "other": "not a leaderboard",
        "cut": "damaged",
        "absent": "No such file",
    }
    for name, cause in causes.items():
        assert cause in cli(f"show {name}.parquet", 2).stderr


def test_a_version_1_leaderboard_still_opens_whole(cli):
    board = fb.read_leaderboard(VERSION_1)
    pd.testing.assert_frame_equal(
        board[pq.read_schema(VERSION_1).names], pd.read_parquet(VERSION_1)
    )
    assert set(board["status"]) == {"ok", "skipped"}
    for row in board.index[board["status"] == "ok"]:
        assert "a = " in str(fb.SavedPolicy.from_leaderboard(board, row))
    assert fb.compare(VERSION_1, VERSION_1).passed
    assert "simulation[n=60] (synthetic)" in cli(f"show '{VERSION_1}'").stdout


def test_a_version_1_grid_still_runs():
    board = fb.run(config=VERSION_1.with_name("grid-v1.toml"))
    columns = ["method_spec", "policy_spec", "budget", "repeat", "status"]
    pd.testing.assert_frame_equal(board[columns], fb.read_leaderboard(VERSION_1)[columns])


def test_every_format_shows_the_means(cli):
    board = fb.run(
        "simulation[n=50]", methods="dfl[c0=[0.2,0.5]],treat-none", repeats=3, out="b.parquet"
    )
    means = board.groupby("method_spec", sort=False)["value"].mean().tolist()
    names = ["dfl[c0=0.2]", "dfl[c0=0.5]", "treat-none"]
    as_csv = pd.read_csv(io.StringIO(cli("show b.parquet --format csv").stdout))
    as_json = pd.DataFrame(json.loads(cli("show b.parquet --format json").stdout))
    for shown in (as_csv, as_json):
        assert (shown["method"].tolist(), shown["value"].tolist()) == (names, pytest.approx(means))
    assert r"| dfl\[c0=0.2\] |" in cli("show b.parquet --format markdown").stdout
    assert "& dfl{[}c0=0.2{]} & " in cli("show b.parquet --format latex").stdout
    pairs = pd.read_csv(io.StringIO(cli("show b.parquet --pairs --format csv").stdout))
    assert pairs["value"].tolist() == pytest.approx(
        [means[0] - means[1], means[0] - means[2], means[1] - means[2]]
    )
    assert "first minus second" in cli("show b.parquet --pairs").stdout


def test_the_table_marks_the_front_and_says_what_cannot_be_told_apart(cli):
    board = fb.run(
        "simulation", methods="unconstrained,constrained,treat-all,treat-none", out="b.parquet"
    )
    assert fb.summarize(board)["pareto"].tolist() == [True, True, True, False]
    printed = cli("show b.parquet").stdout
    assert sum(line.startswith("*   ") for line in printed.splitlines()) == 3
    assert "In value, the data cannot tell unconstrained from constrained.\n" in printed
