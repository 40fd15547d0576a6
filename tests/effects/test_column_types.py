"""A column means the same in every type that can hold it, and odd ones get a word."""

import datetime
import io
import math
import pickle
from contextlib import suppress
from decimal import Decimal
from functools import partial

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import nx_mec
from nx_mec import (
    DataError,
    InputWarning,
    ida,
    ida_table,
    likelihood_score,
    parse_graph,
)

G = parse_graph("z -> x -> y <- z")


@pytest.fixture
def data():
    z, x, y = np.random.default_rng(0).normal(size=(3, 300)).cumsum(axis=0)
    return pd.DataFrame({"z": z, "x": x, "y": y + 2 * z})


def slope(data, formula="y ~ x + z"):
    return pytest.approx(smf.ols(formula, data).fit().params["x"])


def in_arrow(data, z):
    pyarrow = pytest.importorskip("pyarrow")
    return pyarrow.table({"z": z, "x": data.x, "y": data.y})


def containers(table):
    """An Arrow table as every library holds it."""
    polars = pytest.importorskip("polars")
    yield table
    yield table.to_batches()[0]
    yield table.to_reader()
    yield table.to_pandas()
    yield table.to_pandas(types_mapper=pd.ArrowDtype)
    yield pd.DataFrame(table.to_pydict(), dtype=object)
    yield polars.from_arrow(table)


USES = {
    "ida": lambda d: ida(G, "x", "y", data=d),
    "cause": lambda d: ida(G, "z", "y", data=d),
    "table": lambda d: ida_table(G, data=d, causes=["x"], effects=["y"]),
    "joint": lambda d: nx_mec.joint_ida(G, ["x"], "y", data=d, missing="drop"),
    "score": lambda d: likelihood_score(d)("x", ["z"]),
}


@pytest.mark.parametrize("mark", ["NA", "?", "*", "<0.01"])
@pytest.mark.parametrize("digits", [0, 1, 9])
def test_a_word_among_numbers(data, mark, digits):
    z = (20 * data.z).round(digits).astype(object).mask(data.index == 7, mark)
    for column in z, z.astype(str):
        given = data.assign(z=column)
        for use in USES.values():
            with (
                pytest.warns(InputWarning, match="na_values") as caught,
                suppress(DataError),
            ):
                use(given)
            assert f"[{mark!r}]" in str(caught[0].message)
        with pytest.raises(DataError, match="na_values") as error:
            likelihood_score(given, kind="gaussian")
        assert error.value.witness == ("z",)


@pytest.mark.parametrize("share", [0.01, 0.7])
@pytest.mark.parametrize("is_code", [False, True])
def test_the_advice_on_marks_works(data, share, is_code):
    polars = pytest.importorskip("polars")
    z = data.z.round().astype("Int64") if is_code else data.z
    data = data.assign(z=z.mask(data.index < 300 * share))
    text = data.to_csv(na_rep="?", index=False).encode()
    in_polars = partial(polars.read_csv, infer_schema_length=None)
    for read, option in (pd.read_csv, "na_values"), (in_polars, "null_values"):
        with (
            pytest.warns(InputWarning, match=rf"{option}=\['\?'\]"),
            suppress(DataError),
        ):
            ida(G, "x", "y", data=read(io.BytesIO(text)), missing="drop")
        mended = read(io.BytesIO(text), **{option: ["?"]})
        effect = ida(G, "x", "y", data=mended, missing="drop")
        assert effect.mean == slope(data.astype(float))


@pytest.mark.parametrize(
    "z",
    [
        np.resize(["0", "1", "2", "3+"], 300),
        np.resize(["-", "0", "0", "0", "+"], 300),
        np.resize(["EU", "NA", "AS"], 300),
        np.resize(["none", "1", "2"], 300),
        np.resize(["placebo", "0.5", "1.5"], 300),
        np.resize(["250.0", "401.1", "V45"], 300),
        pd.Categorical(np.resize(["0.5", "1.5", "NA"], 300)),
    ],
)
@pytest.mark.filterwarnings("error::nx_mec.MECWarning")
def test_labels_that_look_like_numbers_or_marks(data, z):
    data = data.assign(z=z)
    assert ida(G, "x", "y", data=data).mean == slope(data, "y ~ x + C(z)")


@pytest.mark.parametrize("use", USES.values(), ids=USES)
def test_most_rows_are_alone(data, use):
    names = [f"patient {min(i, 200)}" for i in range(300)]
    with pytest.warns(InputWarning, match="200 of its 300"), suppress(DataError):
        use(data.assign(z=names))


@pytest.mark.filterwarnings("error::nx_mec.MECWarning")
def test_lone_rows_that_do_no_harm(data):
    merged = data.assign(z=[f"patient {min(i, 100)}" for i in range(300)])
    assert ida(G, "x", "y", data=merged).mean == slope(merged, "y ~ x + C(z)")
    noted = data.assign(z=[f"note {i}" for i in range(300)])
    with pytest.warns(UserWarning, match="leaves out"):
        table = ida_table(parse_graph("x -> y -> z"), data=noted)
    assert table["mean"].item() == slope(data, "y ~ x")


def test_truth_values_are_categories_in_every_type(data):
    truth = data > 0
    sizes = truth.y.value_counts()
    bdeu = sum(math.lgamma(0.5 + n) - math.lgamma(0.5) for n in sizes)
    bdeu -= math.lgamma(1 + len(truth))
    with_gap = truth.reindex(range(301))
    assert with_gap.y.dtype == object
    for form in (
        with_gap.dropna(),
        with_gap.dropna().to_numpy(),
        with_gap.dropna().replace({"y": {False: 0}}),
        truth.astype("boolean").to_numpy(),
        truth.to_numpy().tolist(),
    ):
        assert likelihood_score(form, columns=list(data))("y", []) == pytest.approx(
            bdeu
        )
    mixed = data.assign(z=truth.z).astype(object)
    for form in mixed, mixed.to_numpy().tolist():
        assert "Mixed" in repr(likelihood_score(form, columns=list(data)))


def test_numbers_stay_amounts_in_rows_that_also_hold_text(data):
    data = data.assign(z=data.z.round().astype(int), name="a")
    effect = ida(G, "x", "y", data=data.to_numpy().tolist(), columns=list(data))
    assert effect.mean == slope(data)


def test_the_na_of_pandas_in_an_array(data):
    data = data.assign(z=data.z.shift(5))
    given = data.convert_dtypes().to_numpy(object)
    effect = ida(G, "x", "y", data=given, columns=list(data), missing="drop")
    assert effect.mean == slope(data)


NOON = datetime.datetime(2020, 1, 1, 12)
AMOUNTS = {
    "date": lambda n: NOON.date() + datetime.timedelta(n),
    "time": lambda n: NOON + datetime.timedelta(n),
    "zoned": lambda n: NOON.replace(tzinfo=datetime.UTC) + datetime.timedelta(n),
    "duration": datetime.timedelta,
    "decimal": Decimal,
    "whole": int,
}


@pytest.mark.parametrize("kind", AMOUNTS)
@pytest.mark.parametrize("gaps", [0, 5])
def test_amounts_of_other_types(data, kind, gaps):
    days = (10 * data.z).round().shift(gaps)
    z = [None if math.isnan(n) else AMOUNTS[kind](int(n)) for n in days]
    data = data.assign(z=days)
    for form in containers(in_arrow(data, z)):
        assert ida(G, "x", "y", data=form, missing="drop").mean == slope(data)
    if kind == "date":
        per_day = smf.ols("x ~ z", data).fit().params["z"]
        for form in containers(in_arrow(data, z)):
            effect = ida(G, "z", "x", data=form, missing="drop")
            assert effect.mean == pytest.approx(per_day)


@pytest.mark.parametrize("cell", [[1.0], [1, 2], {"a": 1}, datetime.time(12), None])
def test_cells_that_are_no_amounts(data, cell):
    for form in containers(in_arrow(data, [cell] * 300)):
        with pytest.raises(DataError, match="'z'"):
            ida(G, "x", "y", data=form)


def test_types_that_numpy_lacks(data):
    pyarrow, polars = map(pytest.importorskip, ["pyarrow", "polars"])
    data = data.assign(z=1 * (data.z > 0))
    views = in_arrow(data, pyarrow.array(map(str, data.z), pyarrow.string_view()))
    wide = polars.from_pandas(data).cast({"z": polars.Int128})
    for form in views, views.to_pandas(types_mapper=pd.ArrowDtype), wide:
        assert ida(G, "x", "y", data=form).mean == slope(data)
    with pytest.raises(DataError, match=r"'z'.*too large"):
        ida(G, "x", "y", data=data.assign(z=data.z.astype(object) * 10**400))


def test_a_batch_stays_a_batch(data):
    batch, seen = in_arrow(data, data.z.shift(5)).to_batches()[0], []

    def estimator(rows, *_):
        seen.append(pickle.loads(pickle.dumps(rows)))
        return 1

    ida(G, "x", "y", data=batch, missing="drop", estimator=estimator)
    assert seen[0].equals(batch[5:])
    nx_mec.bootstrap(batch, lambda rows: seen.append(rows) or G, 2)
    assert [type(rows) for rows in seen] == [type(batch)] * 3


def test_an_arrow_table_that_repeats_a_name(data):
    table = in_arrow(data, data.z).rename_columns(["x", "x", "y"])
    with pytest.raises(DataError, match="repeats the name"):
        ida(G, "x", "y", data=table)
