import importlib.resources

import numpy as np
import pandas as pd
import pytest

import fairbench as fb
import fairbench_datasets as datasets
from fairbench_datasets.entrepreneurship import FILE
from tests.samples import MEASURES, ROOT

ALL = datasets.fairbench_datasets()
GENERATORS = [each for each in ALL if each.generated]


@pytest.mark.parametrize("dataset", ALL)
def test_has_a_card(dataset):
    card = (importlib.resources.files(datasets) / "cards" / f"{dataset.name}.md").read_text("utf-8")
    assert all(
        f"| {part} |" in card for part in ("Source", "Licence", "Credit", "Roles", "Caveats")
    )


@pytest.mark.parametrize("dataset", ALL)
def test_the_five_methods_run_with_every_class(dataset, request):
    if dataset.name in ("insurance", "jobcorps", "actg175", "star"):
        request.getfixturevalue("real_data")
    board = fb.run(
        dataset(n=300, n_test=200) if dataset.generated else dataset(),
        methods="dfl[k=1],advb[k=1],vb1[k=1],vb2[k=1],unconstrained",
        policies="linear[effort=0.1],logistic[effort=0.1],tree[splits=4]",
        test_size=0.8,
        repeats=1,
    )
    assert board["status"].tolist() == ["ok"] * 15, board["error"].dropna().tolist()


@pytest.mark.parametrize("dataset", GENERATORS)
def test_a_generators_truth_describes_its_rows(dataset):
    data = dataset(n=200_000).load(0)
    rows, truth = data.rows, data.truth
    np.testing.assert_allclose(
        (rows.group_means() - truth.group_means) / rows.covariates.std(axis=0), 0, atol=0.02
    )
    for name in ("reward", "fair_outcome"):
        expected = getattr(truth.outcomes, name)(rows.group, rows.covariates)[
            np.arange(len(rows)), rows.action
        ]
        noise = pd.Series(getattr(rows, name) - expected).groupby([rows.group, rows.action])
        assert (noise.mean().abs() <= 4 * noise.sem()).all()


@pytest.mark.parametrize(
    ("dataset", "counts"),
    [
        (datasets.Insurance(source="real"), (18_276, 5_078, 6_440)),
        (datasets.JobCorps(), (9_240, 4_060, 5_577)),
        (datasets.ACTG175(control=0), (532 + 522, None, 522)),
        (datasets.ACTG175(all_arms=True, sensitive="race"), (2_139, 617, 522)),
        (datasets.STAR(all_arms=True), (5_765, None, None)),
        (datasets.NSW(), (445, 445 - 74, 185)),
    ],
)
def test_real_data_have_their_published_counts(real_data, dataset, counts):
    rows = dataset.load(0).rows
    found = len(rows), rows.group.sum(), (rows.action == 1).sum()
    assert all(count in (None, each) for count, each in zip(counts, found, strict=True))


def test_star_by_ethnicity_has_its_schools_propensities(real_data):
    data = datasets.STAR(sensitive="ethnicity").load(0)
    assert (data.schema.groups, data.schema.actions) == (("afam", "cauc"), ("regular", "small"))
    assert data.rows.propensity[:, 1].mean() == pytest.approx(data.rows.action.mean(), abs=0.002)


def test_the_insurance_stand_in_is_calibrated(real_data):
    def summary(rows):
        table = np.column_stack([rows.group, rows.action, rows.reward, rows.covariates])
        return table.mean(axis=0), table.std(axis=0)

    real = summary(datasets.Insurance(source="real").load(0).rows)
    ours = summary(datasets.InsuranceSynthetic(n=400_000).load(0).rows)
    np.testing.assert_allclose((ours[0] - real[0]) / real[1], 0, atol=0.03)
    np.testing.assert_allclose(ours[1], real[1], rtol=0.1)


def test_the_entrepreneurship_stand_in_is_calibrated():
    rows = datasets.EntrepreneurshipSynthetic(n=200_000).load(0).rows
    found = [
        rows.group.mean(),
        rows.action.mean(),
        *(rows.reward[rows.action == a].mean() for a in (0, 1)),
    ]
    assert found == pytest.approx([89 / 335, 179 / 335, 19 / 156, 51 / 179], abs=0.012)
    assert rows.covariates.std(axis=0) == pytest.approx([1.863, 0.5, 0.940], abs=0.015)


def test_entrepreneurship_reads_a_stata_file_of_the_right_shape(monkeypatch, tmp_path):
    monkeypatch.setenv("FAIRBENCH_DATA", str(tmp_path))
    assert datasets.Entrepreneurship().resolve().name == "entrepreneurship-synthetic"
    made = datasets.EntrepreneurshipSynthetic().load(0)
    frame = pd.DataFrame(made.rows.covariates, columns=[f.column for f in made.schema.features])
    frame = frame.assign(
        female=made.rows.group, accepted=made.rows.action, short_run_activity=made.rows.reward
    )
    frame.loc[0, "school_rank"] = None
    frame.to_stata(FILE)
    data = datasets.Entrepreneurship().resolve().load(0)
    np.testing.assert_array_equal(data.rows.covariates, made.rows.covariates[1:])
    assert (data.budget, data.nuisance, data.synthetic) == (179 / 335, "logistic", False)


def test_the_toy_policies_have_their_closed_forms():
    board = fb.run(config=ROOT / "leaderboards" / "paper-toy.toml")
    np.testing.assert_allclose(
        board[MEASURES[1:]],
        [[0, 0.7], [0.4, 0.66], [1, 0.9], [0, 0.55], [0.4, 0.474], [1, 0.81]],
        atol=0.004,
    )


def test_real_rows_can_take_simulated_outcomes():
    real, simulated = (datasets.NSW(outcomes=each).load(0) for each in ("observed", "simulated"))
    np.testing.assert_array_equal(real.rows.covariates, simulated.rows.covariates)
    assert not np.array_equal(real.rows.reward, simulated.rows.reward)
    (row,) = fb.run(
        "nsw[outcomes=simulated]", method="treat-all", nuisance="oracle", test_size=0, repeats=1
    ).itertuples()
    truth = simulated.truth.outcomes.reward(real.rows.group, real.rows.covariates)[:, 1].mean()
    assert (row.judge, row.synthetic, row.value) == ("truth", True, pytest.approx(truth))
