import csv
import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError

import fairbench as fb
from tests.samples import OFFERS, ROOT

ROLES = {"sensitive": "sex", "action": "offered", "reward": "profit"}
SCHEMA = fb.Schema(
    (
        fb.Feature("age", fill=40.0),
        fb.Feature("age", "missing"),
        fb.Feature("region", "level", "north"),
        fb.Feature("region", "level", "west"),
    ),
    "sex",
    ("female", "male"),
    "offered",
    ("no", "yes"),
)
LINEAR = fb.SavedPolicy(fb.LinearRule((-45, -30), (1, 0, 10, 0)), SCHEMA)
TREE = fb.SavedPolicy(
    fb.TreeRule(fb.Split(None, 0.5, fb.Split(0, 35.5, 1, 0), fb.Split(3, 0.5, 0, 1))), SCHEMA
)
PEOPLE = pd.DataFrame(
    {
        "Sex": ["Female", "female", "male"],
        "age": [30, None, 31],
        "region": ["west", "north", "WEST"],
    }
)


def test_rules_read_as_they_act():
    assert str(LINEAR).splitlines() == [
        "score = age",
        "        + 10 * [region is north]",
        "offered = yes if score > 45, where sex is female",
        "offered = yes if score > 30, where sex is male",
        "otherwise offered = no",
        "A missing age counts as 40.",
    ]
    assert LINEAR.apply(PEOPLE)["decision"].tolist() == ["no", "yes", "yes"]
    assert str(TREE).splitlines()[:3] == [
        "if sex is male:",
        "    if region is west:",
        "        offered = yes",
    ]
    assert TREE.apply(PEOPLE)["decision"].tolist() == ["yes", "no", "yes"]


@pytest.mark.parametrize("policy", ["linear[effort=0.2]", "logistic[effort=0.2]", "tree"])
def test_an_exported_policy_gives_the_leaderboards_decisions(cli, policy):
    fitted = []

    class Recorder(fb.Method):
        name = "recorder"

        def fit(self, problem):
            rule = problem.maximize(fb.VALUE, fb.OUTCOME_UNFAIRNESS <= 0.2).policy
            fitted.append(rule.probabilities(problem.rows.group, problem.rows.covariates)[:, 1])
            return rule

    board = fb.run(
        OFFERS, **ROLES, method=Recorder(), policy=policy, test_size=0, repeats=1, out="b.parquet"
    )
    assert "offered = yes" in cli("show b.parquet --row 0 --export policy.json").stdout
    cli(f"apply policy.json '{OFFERS}' --out decided.csv")
    decided = pd.read_csv("decided.csv")
    pd.testing.assert_frame_equal(decided.iloc[:, :-2], pd.read_csv(OFFERS))
    np.testing.assert_allclose(decided["treatment_probability"], fitted[0], atol=1e-12)
    assert decided["treatment_probability"].mean() == pytest.approx(board["treated_share"][0])
    sure = np.isin(fitted[0], [0, 1])
    assert ((decided["decision"] == "yes") == fitted[0])[sure].all()
    audited = fb.audit(OFFERS, **ROLES, policy="policy.json", treatment="no", groups="male,female")
    assert audited["value"][0] == pytest.approx(board["value"][0], rel=1e-3)


@pytest.mark.parametrize(
    ("people", "message"),
    [
        (PEOPLE.drop(columns="age"), "no column 'age' in the DataFrame"),
        (
            PEOPLE.assign(region=["west", "east", "east"]),
            r"has not seen in 2 rows \(the first is row 2: 'east'\).*north, west",
        ),
        (PEOPLE.assign(region=["west", None, "west"]), "'region' is empty in 1 row"),
        (PEOPLE.assign(Sex="other"), "'sex' has a category"),
    ],
)
def test_new_rows_that_do_not_fit_are_refused(people, message):
    with pytest.raises(fb.UsageError, match=message):
        LINEAR.apply(people)


def test_only_the_columns_in_the_rule_are_needed_and_none_is_overwritten():
    blind = fb.SavedPolicy(fb.LinearRule((-35, -35), (1, 0, 0, 0)), SCHEMA)
    decided = blind.apply(pd.DataFrame({"age": [30, 50], "decision": ["old", "old"]}))
    assert decided[["decision", "new_decision"]].to_numpy().tolist() == [
        ["old", "no"],
        ["old", "yes"],
    ]


def test_written_text_cannot_become_a_formula(cli):
    LINEAR.save("policy.json")
    PEOPLE.assign(**{"=head": ["=1+1", "-2.5", " @SUM(A1)"], "b": ["+cmd", "a;=1", "-1+2"]}).to_csv(
        "in.csv", index=False
    )
    output = cli("apply policy.json in.csv").stdout
    rows = list(csv.reader(io.StringIO(output)))
    assert [row[3:5] for row in rows] == [
        ["'=head", "b"],
        ["'=1+1", "'+cmd"],
        ["-2.5", "a;=1"],
        ["'@SUM(A1)", "'-1+2"],
    ]
    assert '"a;=1"' in output
    assert "it is an input" in cli("apply policy.json in.csv --out in.csv", 2).stderr


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda content: content.update(fairbench_policy=2), "format 2.*Upgrade"),
        (lambda content: content["rule"]["weights"].pop(), "not a valid policy"),
        (lambda content: content["rule"].update(intercepts=[None, 1]), "not a valid policy"),
        (lambda content: content.pop("schema"), "not a valid policy"),
    ],
)
def test_a_bad_policy_file_is_refused(change, message):
    content = json.loads(LINEAR.to_json())
    change(content)
    Path("policy.json").write_text(json.dumps(content))
    with pytest.raises(fb.UsageError, match=message):
        fb.SavedPolicy.load("policy.json")


def test_a_version_1_policy_still_opens():
    policy = fb.SavedPolicy.load(ROOT / "tests" / "fixtures" / "policy-v1.json")
    assert policy == LINEAR


def test_the_estimator_agrees_with_a_run_and_can_be_cloned():
    frame = pd.read_csv(OFFERS)
    people, offered = frame[["sex", "age", "region"]], frame["offered"] == "yes"
    model = clone(fb.FairPolicy("sex", policy="tree").set_params(budget=0.3))
    with pytest.raises(NotFittedError):
        model.predict(people)
    model.fit(people, frame["profit"], action=offered)
    board = fb.run(
        frame,
        **ROLES,
        covariates="age,region",
        method="dfl",
        policy="tree",
        budget=0.3,
        test_size=0,
        repeats=1,
    )
    expected = fb.SavedPolicy.from_leaderboard(board, 0).probabilities(people)
    np.testing.assert_array_equal(model.predict_proba(people), expected)
    assert model.predict(people).tolist() == (expected[:, 1] == 1).tolist()
    assert 0 < expected[:, 1].mean() <= 0.3


def test_the_estimator_takes_plain_arrays():
    random = np.random.default_rng(0)
    x, action = (
        np.column_stack([np.arange(80) % 2, random.normal(size=80)]),
        random.integers(2, size=80),
    )
    model = fb.FairPolicy(0, method="unconstrained").fit(x, action * x[:, 1], action)
    assert model.predict(x).tolist() == (x[:, 1] > 0).tolist()
