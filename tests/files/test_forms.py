"""A table gives the same data however it was saved."""

import gzip
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fairbench as fb
from fairbench.files.own_data import OwnData

RANDOM = np.random.default_rng(0)
CLEAN = pd.DataFrame(
    {
        "sex": ["female", "male"] * 20,
        "offered": ["no", "no", "yes", "yes"] * 10,
        "profit": RANDOM.normal(0, 3000, 40).round(2),
        "income": RANDOM.integers(900, 2_000_000, 40),
        "région": RANDOM.choice(["côte", "île", "forêt"], 40),
    }
)
TEXT = CLEAN.to_csv(index=False)


def grouped(thousands, decimal):
    def spell(number):
        return f"{number:,}".translate({ord(","): thousands, ord("."): decimal})

    return CLEAN.assign(profit=CLEAN["profit"].map(spell), income=CLEAN["income"].map(spell))


def messy():
    frame = CLEAN.assign(sex=[" Female", "MALE ", "female", "Male"] * 10)
    return frame.rename(columns={"sex": " SEX ", "profit": "Profit"})


def workbook(path):
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"note": ["read me"]}).to_excel(book, sheet_name="notes")
        CLEAN.to_excel(book, sheet_name="data", index=False, startrow=2, startcol=1)
        book.sheets["data"]["A1"] = "Offers, 2026"


FORMS = {
    "plain.csv": TEXT.encode(),
    "bom.csv": TEXT.encode("utf-8-sig"),
    "utf16.csv": TEXT.encode("utf-16"),
    "utf16-no-mark.tsv": CLEAN.to_csv(index=False, sep="\t").encode("utf-16-le"),
    "windows.csv": TEXT.replace("\n", "\r\n").encode("cp1252"),
    "old-mac.csv": TEXT.replace("\n", "\r").encode(),
    "tabs.tsv": CLEAN.to_csv(index=False, sep="\t").encode(),
    "zipped.csv.gz": gzip.compress(TEXT.encode()),
    "CAPITALS.CSV": TEXT.encode(),
    "german.csv": grouped(".", ",").to_csv(index=False, sep=";").encode(),
    "french.csv": grouped("\u202f", ",").to_csv(index=False, sep=";").encode(),
    "swiss.csv": grouped("'", ".").to_csv(index=False, sep=";").encode(),
    "american.csv": grouped(",", ".").to_csv(index=False).encode(),
    "currency.csv": CLEAN.assign(profit=CLEAN["profit"].map("{} €".format))
    .to_csv(index=False)
    .encode(),
    "title.csv": f"Offers, by sex\n\nExported: today\n{TEXT}".encode(),
    "excel-hint.csv": f"sep=;\n{CLEAN.to_csv(index=False, sep=';')}".encode(),
    "empty-rows.csv": (TEXT.replace("\n", "\n\n,,,,\n", 5) + "  \n").encode(),
    "trailing.csv": TEXT.replace("\n", ",\n").encode(),
    "spaces.csv": TEXT.replace(",", " , ").encode(),
    "case.csv": messy().to_csv(index=False).encode(),
    "reversed.csv": CLEAN.iloc[:, ::-1].to_csv(index=False).encode(),
    "with-index.csv": CLEAN.to_csv().encode(),
    "codes.csv": CLEAN.assign(offered=[1.0, 1.0, 2.0, 2.0] * 10).to_csv(index=False).encode(),
    "booleans.parquet": CLEAN.assign(offered=CLEAN["offered"] == "yes").to_parquet,
    "categories.parquet": CLEAN.astype({"sex": "category", "région": "category"}).to_parquet,
    "book.xlsx": workbook,
    "stata.dta": lambda path: CLEAN.astype({"sex": "category"}).to_stata(
        path, write_index=False, version=118
    ),
    "old.dta": lambda path: CLEAN.rename(columns={"région": "region"}).to_stata(
        path, write_index=False
    ),
}


def load(table, **options):
    roles = {"sensitive": "sex", "action": "offered", "reward": "profit"}
    return OwnData.of(table, **roles | options).load(0)


def saved(content, name="table.csv"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return Path(name)


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_right_rows(name):
    form = FORMS[name]
    form(name) if callable(form) else saved(form, name)
    data = load(Path(name))
    levels = ["côte", "forêt", "île"]
    assert [each.level for each in data.schema.features] == [None, *levels]
    expected = np.column_stack([CLEAN["income"], *(CLEAN["région"] == each for each in levels)])
    np.testing.assert_array_equal(data.rows.covariates, expected)
    np.testing.assert_array_equal(data.rows.reward, CLEAN["profit"])
    np.testing.assert_array_equal(data.rows.group, CLEAN["sex"] == "male")
    np.testing.assert_array_equal(data.rows.action, CLEAN["offered"] == "yes")


def test_a_cyrillic_code_page_is_found_from_the_column_names():
    path = saved(
        CLEAN.drop(columns="région")
        .rename(columns={"sex": "пол"})
        .to_csv(index=False)
        .encode("cp1251")
    )
    assert load(path, sensitive="пол").schema.sensitive == "пол"


def test_an_ambiguous_mark_is_asked_about():
    path = saved(CLEAN.assign(profit="1.234").to_csv(index=False, sep=";"))
    with pytest.raises(fb.UsageError, match=r"'profit'.*ambiguous.*row 2: '1.234'.*--decimal"):
        load(path)
    assert [load(path, decimal=mark).rows.reward[0] for mark in ("point", "comma")] == [1.234, 1234]


def changed(column, rows, value):
    frame = CLEAN.astype({column: object})
    frame.loc[rows, column] = value
    return frame.to_csv(index=False)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (b"", {}, "is empty"),
        (b"PAR1 and no more", {}, "is damaged"),
        (gzip.compress(TEXT.encode())[:-30], {}, "is damaged"),
        (TEXT.partition("\n")[0], {}, "header but no rows"),
        (TEXT, {"reward": "proft"}, "Did you mean 'profit'"),
        (TEXT, {"reward": None}, "add --reward COLUMN"),
        (TEXT, {"reward": "sex"}, "two roles"),
        (TEXT, {"covariates": "income,profit"}, "has another role"),
        (TEXT, {"treatment": "yess"}, "Did you mean 'yes'"),
        (TEXT, {"propensity": "income"}, "not strictly between 0 and 1"),
        (TEXT, {"encoding": "ascii"}, "Line 1 of table.csv is not valid ascii"),
        (TEXT.replace("income", "profit"), {}, "2 columns named 'profit'"),
        (TEXT + "male,yes,1,2,île,3\n", {}, "Row 42 of table.csv has 6 fields"),
        (TEXT + "male,yes,1", {}, "Row 42 of table.csv has 3 fields"),
        (TEXT + 'male,yes,1,2,"île\n' + "male,yes,1,2,île\n", {}, "row 42.*quote"),
        (
            changed("profit", [3, 9], None),
            {},
            r"'profit' is missing in 2 rows \(the first is row 5\).*--drop-missing",
        ),
        (changed("sex", [0], "N/A"), {}, "'sex' is missing in 1 row"),
        (changed("profit", [3], "inf"), {}, "'profit'.*infinite.*row 5"),
        (changed("income", [3], "#DIV/0!"), {}, "'income'.*not a number.*row 5: '#DIV/0!'"),
        (changed("offered", CLEAN["sex"] == "male", "no"), {}, "sex = male with offered = yes"),
        (changed("sex", slice(None), "male"), {}, "two different labels"),
        (
            changed("région", slice(None), list(map("c{}".format, range(40)))),
            {"covariates": "région"},
            "identifier",
        ),
        (
            ",".join(map(str, range(2001))) + "\n" + "1," * 2001,
            {},
            "2,001 columns; the limit is 2,000",
        ),
        ("sex,offered,profit\n" + "\n" * 5_000_001, {}, "5,000,001 rows; the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_bad_input_names_its_cause(content, options, message):
    with pytest.raises(fb.UsageError, match=message):
        load(saved(content), **options)


def test_too_many_levels_are_refused():
    frame = pd.concat([CLEAN] * 10).assign(région=[f"r{row % 101}" for row in range(400)])
    with pytest.raises(fb.UsageError, match="101 levels; the limit is 100"):
        load(frame)


def test_whatever_is_left_out_is_reported():
    frame = CLEAN.assign(row_id=range(100, 140), blank=np.nan)
    frame.loc[:3, "offered"], frame.loc[5, "profit"] = "maybe", None
    data = load(frame, treatment="NO", control="yes", drop_missing=True, lower_is_better=True)
    kept = frame[4:].drop(5)
    np.testing.assert_array_equal(data.rows.reward, -kept["profit"])
    np.testing.assert_array_equal(data.rows.action, kept["offered"] == "no")
    notes = " ".join(data.notes)
    for said in [
        "35 rows",
        "Left out 1 of 40",
        "Left out 4 rows",
        "'row_id' looks like an identifier",
        "'blank' is empty",
        "minus profit",
    ]:
        assert said in notes


def test_gaps_in_covariates_are_filled_and_flagged():
    data = load(saved(changed("income", [0], "")), covariates="income")
    np.testing.assert_array_equal(data.rows.covariates[0], [CLEAN["income"][1:].median(), 1])
    assert not data.rows.covariates[1:, 1].any()


@pytest.mark.parametrize("policy", ["linear[effort=0.1]", "logistic[effort=0.1]", "tree"])
def test_awkward_covariates_run(policy):
    frame = CLEAN.assign(same=3, twice=2 * CLEAN["income"], gaps=[None, 1.5, 2.5, 4] * 10)
    board = fb.run(
        frame,
        sensitive="sex",
        action="offered",
        reward="profit",
        policy=policy,
        method="dfl[k=2]",
        repeats=1,
    )
    assert board["status"].tolist() == ["ok"]


def test_three_arms_are_refused_with_the_remedy_but_can_be_audited():
    frame = pd.concat([CLEAN, CLEAN.assign(offered="twice", profit=CLEAN["profit"] + 1e6)])
    roles = {"sensitive": "sex", "action": "offered", "reward": "profit"}
    with pytest.raises(fb.UsageError, match=r"handles 2 actions, and there are 3.*--treatment"):
        fb.run(frame, **roles)
    assert fb.audit(frame, **roles)["outcome_fair_share"].tolist() == [1, 1]
