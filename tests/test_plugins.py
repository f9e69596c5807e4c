import importlib.metadata
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import fairbench as fb
from fairbench.registry import KINDS, Registry
from tests import brute_force
from tests.samples import problem, table, write_plugin

BUILT_IN = [e for e in Registry().entries if e.owner == "fairbench-policy"]


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Lays out a distribution with an entry point, as pip would."""
    monkeypatch.syspath_prepend(tmp_path)

    def lay(name, source):
        info = tmp_path / f"{name}-1.0.dist-info"
        info.mkdir()
        (info / "METADATA").write_text(f"Name: {name}\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text(f"[fairbench]\n{name} = {name}\n")
        (tmp_path / name).mkdir()
        (tmp_path / name / "__init__.py").write_text(source)
        importlib.invalidate_caches()

    return lay


def test_a_broken_plugin_is_named_and_the_rest_work(cli, install):
    install("wreck", "import no_such_library")
    result = cli("list methods")
    assert "The plugin wreck is broken" in result.stderr
    assert "no_such_library" in result.stderr
    assert "dfl" in result.stdout


def test_a_misspelt_or_unmarked_hook_is_named(cli, install):
    install(
        "typo",
        "import fairbench\n@fairbench.hookimpl\ndef fairbench_method(): ...\n"
        "def fairbench_metrics(): ...",
    )
    warnings = cli("list").stderr
    assert (
        "plugin typo: Unknown hook 'fairbench_method'. Did you mean 'fairbench_methods'?"
        in warnings
    )
    assert "plugin typo, fairbench_metrics lacks @fairbench.hookimpl" in warnings


def test_two_components_of_one_name_are_reported_with_their_owners(cli):
    write_plugin("rival.py", "pass", "dfl")
    assert (
        "each of fairbench-policy, rival.py"
        in cli("run --dataset toy --plugin rival.py --dry-run", 2).stderr
    )
    cli("run --dataset toy --plugin rival.py --methods advb --dry-run")


def test_editing_a_packages_helper_module_invalidates_its_cells(install, tmp_path):
    install(
        "packaged", Path(write_plugin("source.py", "open('calls', 'a').write('x')")).read_text()
    )
    line = [
        sys.executable,
        *["-m", "fairbench", "run", "--dataset", "toy", "--methods", "mine", "--repeats", "1"],
    ]
    for text, calls in [("one", "x"), ("one", "x"), ("two", "xx")]:
        (tmp_path / "packaged" / "helper.py").write_text(f"# {text}")
        subprocess.run(line, check=True)
        assert Path("calls").read_text() == calls


def test_results_of_stale_code_are_not_cached_as_the_new_codes(install, tmp_path, caplog):
    install("edited", Path(write_plugin("source.py", "pass")).read_text())
    for text in ("one", "two"):
        (tmp_path / "edited" / "helper.py").write_text(f"# {text}")
        fb.run("toy", method="mine", repeats=1)
    assert "Restart Python" in caplog.text
    assert len(list(Path("cache").rglob("*.json"))) == 1


@pytest.mark.parametrize("entry", BUILT_IN, ids=lambda e: f"{e.axis}-{e.component.name}")
def test_built_ins_conform(entry, request):
    if entry.component.name in ("jobcorps", "actg175", "star"):
        request.getfixturevalue("real_data")
    cheap = {"effort": 0.1} if entry.axis == "policy" else {}
    assert len(fb.check(entry.component(**cheap))) >= 4


class Gambler(fb.Method):
    name = "gambler"

    def fit(self, problem):
        chance = 0.5 + np.random.default_rng().random() / 2
        return fb.ConstantRule((1 - chance, chance))


class Vandal(fb.Nuisance):
    name = "vandal"

    def fit(self, data, seed):
        data.rows.reward[0] = 0


class Centred(fb.Metric):
    name = "centred"

    def terms(self, group, probabilities, outcome):
        return (outcome - outcome.mean()).T ** 2


class Perverse(fb.Scalarization):
    name = "perverse"

    def stages(self, weight):
        return [-fb.ACTION_UNFAIRNESS]


class Boastful(fb.PolicyClass):
    name = "boastful"

    def searcher(self, problem):
        return self

    def minimize(self, objective, region):
        return fb.Solution(fb.Scores(np.zeros(6)), lambda: fb.ConstantRule((1.0, 0.0)))


class Restless(fb.Dataset):
    name = "restless"

    def load(self, seed):
        return fb.data_from_frame(table(None), fb.Columns("s", "a", "r1"))


@pytest.mark.parametrize(
    ("component", "broken"),
    [
        (Gambler, "(?s)same result twice.*keeps to a budget"),
        (Vandal, "writes to its inputs"),
        (Centred, "only that row's terms"),
        (Perverse, "never prefers more unfairness"),
        (Boastful, "(?s)scores that it reports.*empty region"),
        (Restless, "same result twice"),
    ],
)
def test_the_checks_catch_a_fault_of_each_kind(component, broken):
    with pytest.raises(AssertionError, match=broken):
        fb.check(component)


def test_the_check_command_exits_1_on_a_fault(cli):
    write_plugin("bad.py", "return fb.ConstantRule((2.0, 2.0))")
    assert (
        "FAIL  method mine gives valid probabilities" in cli("check mine --plugin bad.py", 1).stdout
    )


@pytest.mark.parametrize("kind", KINDS)
def test_each_new_plugin_conforms_and_runs(cli, kind):
    cli(f"new-plugin my-idea --kind {kind}")
    plugin = "fairbench-my-idea/fairbench_my_idea/__init__.py"
    cli(f"check my-idea --plugin {plugin}")
    board = fb.run(**{"dataset": "toy", "method": "dfl", kind: "my-idea"}, plugin=plugin, repeats=1)
    assert (board[kind][0], board["status"][0]) == ("my-idea", "ok")
    assert "already exists" in cli(f"new-plugin my-idea --kind {kind}", 2).stderr


def test_a_new_plugin_installs_and_passes_its_test(cli, tmp_path):
    cli("new-plugin fresh")

    def python(line):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        subprocess.run([sys.executable, "-m", *line.split()], env=environment, check=True)

    python(
        "pip install -q --no-index --no-deps --no-build-isolation --target site ./fairbench-fresh"
    )
    python("pytest -q fairbench-fresh")
    python("fairbench run --dataset toy --methods fresh --repeats 1 --out b.parquet")
    assert (
        fb.read_leaderboard("b.parquet").attrs["provenance"]["plugins"]["fairbench-fresh"]
        == "0.1.0"
    )


@pytest.mark.parametrize("name", ["envy-free", "max-min"])
def test_the_example_objectives_match_brute_force(name):
    pytest.importorskip("fairbench_frauen")
    frame = table(8, 14)
    given = problem(frame, budget=0.5)
    chosen = given.evaluate(Registry().find("method", name)().fit(given)).array
    value, _, _, _, first, second = np.vstack(
        [chosen, brute_force.scores(given, brute_force.linear_actions(given))]
    ).T
    merit = value - 0.5 * abs(first - second) if name == "envy-free" else np.minimum(first, second)
    assert merit[0] == pytest.approx(merit.max())
    assert fb.check(name)


def test_the_example_tree_decides_as_econml_does():
    pytest.importorskip("fairbench_frauen")
    econml = pytest.importorskip("econml.policy")
    given = fb.make_problem("simulation[n=600]")
    rows, rule = given.rows, Registry().find("method", "dr-policy-tree")().fit(given)
    inputs = np.column_stack([rows.group, rows.covariates])
    tree = econml.DRPolicyTree(max_depth=2, random_state=given.seed).fit(
        rows.reward, rows.action, X=inputs
    )
    assert 0 < tree.predict(inputs).mean() < 1
    np.testing.assert_array_equal(
        rule.probabilities(rows.group, rows.covariates)[:, 1], tree.predict(inputs)
    )
