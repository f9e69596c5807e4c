import subprocess
import sys
from pathlib import Path

import pytest

import fairbench as fb
from fairbench.execution.cell import CellRunner
from tests.samples import ROOT


def test_the_headline_without_the_file(cli, monkeypatch):
    monkeypatch.delenv("FAIRBENCH_DATA", raising=False)
    result = cli("run --methods dfl,advb --dataset insurance --repeats 1")
    assert "Using insurance-synthetic, a synthetic stand-in" in result.stderr
    assert result.stdout.startswith("insurance-synthetic (synthetic), equal-opportunity")
    (path,) = Path("leaderboards", "runs").iterdir()
    assert fb.read_leaderboard(path)[["dataset", "method", "status"]].to_numpy().tolist() == [
        ["insurance-synthetic", "dfl", "ok"],
        ["insurance-synthetic", "advb", "ok"],
    ]


def test_help_imports_no_numerical_library():
    code = "import sys, fairbench.cli; print({'numpy', 'pandas', 'rich'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--methods dlf", "Unknown method 'dlf'. Did you mean 'dfl'?"),
        ("--dataset insurence", "Did you mean 'insurance'?"),
        ("--methods dfl[co=1]", "Did you mean 'c0'?"),
        ("--methods dfl[c0=-1]", "The nearest valid value is 0."),
        ("--methods dfl[c0=nan]", "must be a number of at least 0"),
        ("--methods dfl[k=2.5]", "must be a whole number"),
        ("--methods dfl[k=2", "do not match"),
        ("--methods dfl[k]", "has no value"),
        ("--methods dfl[k=1,k=2]", "set twice"),
        ("--methods ''", "No method was given"),
        ("--metrics counterfactual[loss=absolut]", "Did you mean 'absolute'?"),
        ("--policy tree[depth=4]", "The nearest valid value is 3."),
        ("--budget 1.5", "The nearest valid value is 1."),
        ("--repeats 0", "The nearest valid value is 1."),
        ("--test-size 1", "from 0 to 0.9"),
        ("--jobs 0", "The nearest valid value is 1."),
        ("--outcome-scale big", "unless auto"),
        ("--sensitive s", "describes a file of your own"),
        ("--dataset absent.csv --sensitive s --action a --reward r", "No such file"),
        ("--plugin absent.py", "no such file"),
        ("--config absent.toml", "No such file"),
        ("--out taken/board.parquet", "Cannot write"),
        ("--out .", "not a regular file"),
        ("--repeats 1000000000000", "5,000,000,000,000 cells, past the limit"),
        ("--dataset simulation[n=5000] --policy linear[search=exact]", "Use search=local"),
    ],
)
def test_bad_usage_is_one_message_before_any_work(cli, options, message):
    Path("taken").touch()
    result = cli(f"run --dataset toy {options}", 2)
    (line,) = result.stderr.splitlines()
    assert message in line
    assert not result.stdout
    assert [path.name for path in Path().iterdir()] == ["taken"]


def test_an_unused_axis_is_run_once(cli, monkeypatch):
    monkeypatch.delattr(CellRunner, "run")
    axes = "--policies linear,tree --scalarizations linear,tchebycheff "
    axes += "--budgets 0.5,1 --nuisances linear,ridge"
    printed = cli(
        f"run --dataset toy --methods dfl[c0=[1,2,2.0]],advb,treat-all,advb {axes} --dry-run"
    )
    assert printed.stdout.startswith(f"{5 * (2 * 16 + 8 + 1)} cells")


def test_a_grid_file_is_relative_to_itself_and_flags_win(cli):
    Path("grids").mkdir()
    Path("grids/rows.csv").write_bytes((ROOT / "tests/reference/exact/case1.csv").read_bytes())
    roles = 'sensitive = "s"\naction = "a"\nreward = "r1"\ncovariates = ["x1"]\n'
    Path("grids/g.toml").write_text(
        f'dataset = "rows.csv"\n{roles}methods = ["dfl"]\nrepeats = 7', "utf-8-sig"
    )
    assert cli("run --config grids/g.toml --method vb1,vb2 --dry-run").stdout.startswith("14 cells")
    for text, cause in {
        "repeets = 1": "Did you mean 'repeats'",
        "repeats =": "not valid TOML",
        "format = 2": "Upgrade",
    }.items():
        Path("bad.toml").write_text(text)
        assert cause in cli("run --config bad.toml", 2).stderr


def test_list_gives_parameters_and_owners(cli):
    printed = cli("list methods").stdout
    assert "dfl (fairbench-policy)" in printed
    assert "c0=0.5: slack" in printed
    assert "insurance" not in printed
