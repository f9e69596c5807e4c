"""DFL by our search, by differential evolution and by NSGA-II."""

import statistics
import time
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest

import fairbench as fb
from benchmarks.peers import NSGA, Evolution
from benchmarks.stages import stage_gaps
from fairbench_builtin import ADVB, DFL, Linear


@dataclass(frozen=True)
class Peer(fb.PolicyClass):
    name = "peer"
    solver: object = None

    def searcher(self, problem):
        return self.solver(problem)


def solve(problem, policy_class, methods):
    """Seconds from the predicted outcomes to the policies, and the last method's problem."""
    store, start = {}, time.perf_counter()
    for method in methods:
        fresh = replace(problem, _policy_class=policy_class, _store=store, _answers=[])
        method.fit(fresh)
    return time.perf_counter() - start, fresh


def race(benchmark, say, name, problem, c0, target):
    """Our runs go before, between and after the peers', so that all meet the same machine."""
    times, kept, ours = {}, {}, []

    def run(solver, policy_class):
        seconds, solved = solve(problem, policy_class, [DFL(c0=c0)])
        kept[solver] = np.array([each.scores.array for each in solved.front()["solution"]])
        return seconds

    benchmark.pedantic(lambda: ours.append(run("ours", Linear())), rounds=3)
    for solver, peer in {"evolution": Evolution, "NSGA-II": NSGA}.items():
        times[solver] = run(solver, Peer(peer))
        ours += [run("ours", Linear()) for _ in range(2)]
    times = {"ours": statistics.median(ours), **times}
    gaps = stage_gaps(kept, problem.slack(c0))
    for solver, seconds in times.items():
        shortfalls = ", ".join(f"{gap:.1e}" if gap > 1e-9 else "0" for gap in gaps[solver])
        say(f"{name}: {solver} {seconds:.2f} s, short by stage {shortfalls}")
    say(f"{name}: {times['evolution'] / times['ours']:.1f} times faster (target {target})")
    return gaps


@pytest.mark.parametrize("metric", ["equal-opportunity", "counterfactual"])
def test_simulation(benchmark, say, metric):
    problem = fb.make_problem("simulation", metric=metric)
    gaps = race(benchmark, say, f"simulation, {metric}", problem, 0.5, 5)
    assert max(gaps["ours"]) < 1e-8


@pytest.mark.parametrize("metric", ["equal-opportunity", "counterfactual"])
@pytest.mark.parametrize(("loss", "c0"), [("squared", 0.5), ("absolute", 2)])
def test_insurance(benchmark, say, real_data, metric, loss, c0):
    problem = fb.make_problem("insurance", metric=f"{metric}[loss={loss}]", test_size=0)
    gaps = race(benchmark, say, f"insurance, {metric}, {loss}, c0={c0}", problem, c0, 25)
    assert max(gaps["ours"]) < 0.005


@pytest.mark.parametrize("dataset", ["simulation", "insurance[source=real]"])
def test_sweep(benchmark, say, real_data, dataset):
    problem = fb.make_problem(dataset, test_size=0)
    sweep = [method(c0=c0) for method in (DFL, ADVB) for c0 in (0.2, 0.5, 1, 2)]
    ratios = []

    def both():
        ratios.append(solve(problem, Linear(), sweep)[0] / solve(problem, Linear(), [DFL()])[0])

    benchmark.pedantic(both, rounds=7)
    say(f"{dataset}: 8 cells cost {statistics.median(ratios):.2f} DFL fits (target under 2)")


def test_a_million_rows(benchmark, say, command, tmp_path):
    def run(rows):
        random = np.random.default_rng(0)
        group, action = random.integers(2, size=(2, rows))
        x = random.normal(size=(rows, 10)) + 0.3 * group[:, None]
        effect = 0.5 - 0.8 * group + x @ np.linspace(-0.5, 0.5, 10)
        reward = group + x.sum(axis=1) / 3 + action * effect + random.normal(size=rows)
        table = pd.DataFrame(x).add_prefix("x").assign(s=group, a=action, r=reward)
        table.to_parquet(tmp_path / "rows.parquet")
        roles = "--sensitive s --action a --reward r --test-size 0 --repeats 1 --no-cache"
        options = f"--dataset rows.parquet --methods dfl {roles} --out board.parquet"
        seconds, megabytes = command("run", *options.split())
        (fit,) = fb.read_leaderboard(tmp_path / "board.parquet")["fit_seconds"]
        say(f"{rows:,} rows by 10: fit {fit:.1f} s, in all {seconds:.1f} s, {megabytes:.0f} MB")
        return np.array([fit, seconds, megabytes])

    small, large = run(100_000), benchmark.pedantic(run, (1_000_000,))
    say(
        "ten times the rows: {:.1f} times the fit, {:.1f} the command, {:.1f} the memory".format(
            *large / small
        )
    )
