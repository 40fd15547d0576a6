"""Every example in the docstrings, the README and the manual."""

import doctest
import random
import re
import statistics
import subprocess
import sys
from itertools import combinations
from pathlib import Path
from unittest.mock import Mock

import installs
import networkx as nx
import numpy as np
import pytest

import nx_mec
from nx_mec.backend import _interface

ROOT = Path(__file__).resolve().parent.parent
FENCE = re.compile(r"^```(pycon|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = {
    path.name: path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
WITH_EXAMPLES = [page for page in PAGES if FENCE.search(PAGES[page])]
PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (nx_mec, nx_mec.core, nx_mec.generators, nx_mec.reference)
    for name in module.__all__
}
RUN_WITHOUT = """
import doctest, sys

class Absent:
    def find_spec(name, *_):
        if name in sys.argv:
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)

sys.meta_path.insert(0, Absent)
sys.exit(doctest.testfile("readme.txt", module_relative=False).failed)
"""


def needs_ecosystem(code):
    for library in "causallearn", "dask", "dowhy", "rustworkx":
        if re.search(rf"(from|import) {library}", code):
            pytest.importorskip(library)


def failures(text, name, names):
    """Run the ``>>>`` lines of a text, keeping the names that they define."""
    test = doctest.DocTestParser().get_doctest(text, {}, name, name, 0)
    test.globs = names
    runner = doctest.DocTestRunner(
        verbose=False, optionflags=doctest.NORMALIZE_WHITESPACE
    )
    return runner.run(test, clear_globs=False).failed


def run_example(name, *args):
    script = ROOT / "docs" / "examples" / name
    needs_ecosystem(script.read_text(encoding="utf-8"))
    return subprocess.check_output([sys.executable, script, *args], text=True)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", [n for n in PUBLIC if ">>>" in PUBLIC[n].__doc__])
def test_docstring(name):
    assert not failures(
        PUBLIC[name].__doc__, name, {"np": np, "nx": nx, "nx_mec": nx_mec}
    )


@pytest.mark.parametrize("page", WITH_EXAMPLES)
def test_page(page):
    names = {"__name__": "page"}
    for language, code in FENCE.findall(PAGES[page]):
        needs_ecosystem(code)
        if language == "python":
            exec(code, names)
        else:
            assert not failures(code, page, names)


@pytest.mark.parametrize("page", WITH_EXAMPLES)
def test_a_page_says_what_its_examples_need(page):
    text = PAGES[page]
    start = "" if page == "README.md" else 'pip install ".[all]"'
    for example in FENCE.finditer(text):
        needs_ecosystem(example[2])
        installed = installs.distributions(start + text[: example.start()])
        lines = re.findall(r"^(?:>>> )?(?:from|import) ([\w, ]+)", example[2], re.M)
        imported = re.findall(r"\w+", " ".join(lines))
        assert not installs.modules_outside(installed).intersection(imported)


def test_the_readme_runs_on_what_it_installs():
    """Our own imports on use must not need more either."""
    text = PAGES["README.md"]
    for example in FENCE.finditer(text):
        needs_ecosystem(example[2])
        before = text[: example.start()]
        missing = installs.modules_outside(installs.distributions(before))
        code = [x[2] for x in FENCE.finditer(text[: example.end()])]
        Path("readme.txt").write_text("\n".join(code), encoding="utf-8")
        subprocess.run([sys.executable, "-c", RUN_WITHOUT, *missing], check=True)


def test_the_readme_example():
    # The size of the class is that of sempler and cliquepicking.
    assert "cannot tell apart: 336\n" in run_example("sachs.py")


@pytest.mark.parametrize(
    "name", ["sachs", "hardness", "experiments", "ida", "ensemble"]
)
def test_a_plot_is_drawn(name):
    run_example(f"{name}.py", "plot.png")
    assert Path("plot.png").read_bytes().startswith(b"\x89PNG")


def test_a_cluster_bootstraps_like_one_process():
    sizes, same = run_example("dask_cluster.py").splitlines()
    # The class of a chain has one DAG for each source, and the search mostly finds it.
    assert statistics.mode(re.findall(r"\d+", sizes)) == "4"
    assert same == "Same graphs as in one process: True"


def bias_of_adjusting(D, x, y, adjusted):
    """The regression's slope less the true effect, in a linear model of D."""
    nodes = list(D)
    effects = np.linalg.inv(np.eye(len(D)) - nx.to_numpy_array(D))
    cov = effects.T @ effects
    outcome, *given = map(nodes.index, [y, x, *adjusted])
    slopes = np.linalg.solve(cov[np.ix_(given, given)], cov[given, outcome])
    return slopes[0] - effects[given[0], outcome]


@pytest.mark.parametrize("seed", range(8))
def test_dowhy_identifies_through_the_backend(seed, monkeypatch):
    dowhy = pytest.importorskip("dowhy.causal_identifier")
    spies = {
        name: Mock(wraps=getattr(_interface, name))
        for name in ("is_d_separator", "find_minimal_d_separator")
    }
    for name, spy in spies.items():
        monkeypatch.setattr(_interface, name, spy)
    rng = random.Random(seed)
    arcs = [arc for arc in combinations("uabcxmyd", 2) if rng.random() < 0.4]
    # Latent u confounds x and y, but acts on x only through measured nodes.
    arcs = sorted({*arcs, *map(tuple, ["ua", "ax", "uy", "xm", "my"])} - {("u", "x")})
    D = nx.DiGraph((u, v, {"weight": rng.uniform(0.5, 1.5)}) for u, v in arcs)
    measured = [v for v in D if v != "u"]
    with nx.config.backend_priority(algos=["mec"]):
        estimand = dowhy.identify_effect_auto(
            D, ["x"], ["y"], measured, dowhy.EstimandType.NONPARAMETRIC_ATE
        )
    assert all(spy.called for spy in spies.values())
    assert abs(bias_of_adjusting(D, "x", "y", [])) > 1e-3
    for found in (
        estimand.get_backdoor_variables(),
        estimand.get_general_adjustment_variables(),
    ):
        assert "u" not in found
        assert abs(bias_of_adjusting(D, "x", "y", found)) < 1e-8
