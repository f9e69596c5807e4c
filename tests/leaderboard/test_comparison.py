import functools
import itertools
import json

import numpy as np
import pandas as pd
import pytest

import fairbench as fb
from fairbench.leaderboard.store import write_leaderboard


@functools.cache
def board(seed=0, repeats=10, dataset="simulation[n=100,n_test=1000]"):
    return fb.run(
        dataset, methods="dfl,unconstrained", policy="tree[depth=1]", seed=seed, repeats=repeats
    )


def scaled(rows, column, factor):
    return rows.assign(
        **{column: rows[column].where(rows["method"] != "dfl", rows[column] * factor)}
    )


def kinds(baseline, new, **options):
    result = fb.compare(baseline, new, **options)
    return result.passed, [finding.kind for finding in result.findings]


@pytest.mark.parametrize("repeats", [1, 2, 10])
@pytest.mark.parametrize(("column", "worse"), [("value", 0.95), ("outcome_unfairness", 1.05)])
def test_a_rerun_passes_and_five_percent_worse_fails(repeats, column, worse):
    base = board(repeats=repeats)
    assert kinds(base, board.__wrapped__(repeats=repeats).sample(frac=1, random_state=0)) == (
        True,
        [],
    )
    assert kinds(base, scaled(base, column, worse)) == (False, ["regression"])
    assert kinds(base, scaled(base, column, 1 / worse)) == (True, ["improvement"])
    assert kinds(base, scaled(base, column, worse), rtol=0.5) == (True, [])
    assert kinds(base, scaled(base, column, worse), atol=1) == (True, [])


def test_different_seeds_rarely_alarm_but_a_real_loss_does():
    boards = [board(seed) for seed in range(10)]
    alarms = [not fb.compare(*pair).passed for pair in itertools.permutations(boards, 2)]
    assert np.mean(alarms) < 0.05
    assert kinds(boards[0], scaled(boards[1], "value", 0.8)) == (False, ["regression"])


def test_paired_noise_is_allowed_for():
    noise = np.resize([0.05, -0.06], 20)
    assert kinds(board(), board().assign(value=board()["value"] + noise)) == (True, [])
    noise = np.resize([0.001, *[-0.1] * 9], 20)
    assert kinds(board(), board().assign(value=board()["value"] + noise))[0] is False


def test_failed_missing_and_incomparable_cells_do_not_pass():
    base = board()
    broken = base.assign(status=["failed"] + ["ok"] * 19, error="boom")
    assert kinds(base, broken) == (False, ["failed"])
    assert kinds(broken, broken) == kinds(broken, base) == (True, [])
    assert kinds(base, base[base["method"] == "dfl"]) == (False, ["missing"])
    assert kinds(base, base[1:]) == (False, ["missing"])
    assert kinds(base[base["method"] == "dfl"], base) == (True, ["new"])
    incomparable = (False, ["not comparable"] * 2)
    assert kinds(base, base.assign(data_fingerprint="other")) == incomparable
    assert kinds(base, board(dataset="toy")) == incomparable
    assert kinds(base, pd.concat([base, base])) == incomparable
    assert kinds(board(0, 1), board(1, 1)) == incomparable
    assert kinds(base[:0], base[:0]) == (False, [])


def test_timing_is_gated_only_on_request():
    slow = board().assign(fit_seconds=board()["fit_seconds"] * 2 + 1)
    assert kinds(board(), slow) == (True, [])
    assert kinds(board(), slow, timing=0.5) == (False, ["regression"] * 2)


def test_the_command(cli, tmp_path):
    write_leaderboard(board(), tmp_path / "a.parquet")
    write_leaderboard(scaled(board(), "value", 0.95), tmp_path / "b.parquet")
    assert cli("compare a.parquet a.parquet").stdout == "Passed: 2 cells compared, 0 problems.\n"
    assert "| regression |" in cli("compare a.parquet b.parquet --format markdown", 1).stdout
    (finding,) = json.loads(cli("compare a.parquet b.parquet --format json", 1).stdout)["findings"]
    assert finding["new"] == pytest.approx(0.95 * finding["baseline"])
    cli("compare a.parquet b.parquet --columns train_value")
    assert "Did you mean 'value'" in cli("compare a.parquet b.parquet --columns valeu", 2).stderr
