"""A newcomer's slips with evidence get advice, and the advice works."""

import numpy as np
import pytest

import nx_mec
from nx_mec import Posterior, likelihood_score

pd = pytest.importorskip("pandas")

EDGE = nx_mec.parse_graph("x -- y")


def study(unset=None):
    """x causes y, and was set in the second half of the rows."""
    rng = np.random.RandomState(0)
    x = np.append(rng.normal(size=100), rng.normal(3, size=100))
    done = [unset] * 100 + ["x"] * 100
    return pd.DataFrame({"x": x, "y": x + rng.normal(size=200), "done": done})


@pytest.mark.parametrize("function", [Posterior, nx_mec.best_dag])
def test_a_table_in_place_of_a_score(function):
    data = study()[["x", "y"]]
    with pytest.raises(TypeError, match=r"not a table.*likelihood_score\(data\)"):
        function(EDGE, data)
    found = function(EDGE, likelihood_score(data))
    if function is Posterior:
        # Observations cannot tell equivalent DAGs apart.
        assert found.edge_probabilities()["x", "y"] == pytest.approx(0.5)
    else:
        assert list(found.edges) in ([("x", "y")], [("y", "x")])


@pytest.mark.parametrize("kind", [None, "gaussian", "categorical"])
@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_a_forgotten_column_of_targets(kind, dtype):
    data = study().astype({"done": dtype})
    with pytest.raises(nx_mec.DataError, match="pass row_targets='done'"):
        likelihood_score(data, kind=kind)
    P = Posterior(EDGE, likelihood_score(data, row_targets="done"))
    assert P.edge_probabilities()["x", "y"] > 0.99


@pytest.mark.filterwarnings("error")
def test_targets_that_pass_as_a_variable():
    data = study(unset="y").assign(x=lambda d: d.x > 1, y=lambda d: d.y > 1)
    with pytest.warns(UserWarning, match="as observations.*row_targets='done'"):
        warned = likelihood_score(data)
    meant = likelihood_score(data, row_targets=[None] * len(data))
    assert warned("y", ["x"]) == meant("y", ["x"])
    # One level that is no column makes it an ordinary variable.
    likelihood_score(data.replace({"done": {"x": "z"}}))


def test_the_likeliest_dags_come_with_their_probabilities():
    pairs = Posterior(EDGE, beliefs={("x", "y"): 0.9}).most_likely(2)
    truth = nx_mec.parse_graph("x -> y")
    with pytest.raises(TypeError, match=r"pairs\[0\]\[0\]"):
        nx_mec.shd(pairs, truth)
    with pytest.raises(TypeError, match=r"pair\[0\]"):
        nx_mec.shd(pairs[0], truth)
    assert nx_mec.shd(pairs[0][0], truth) == 0
