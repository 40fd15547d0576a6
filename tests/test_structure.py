"""The architecture: what imports what, and what is public."""

import ast
import importlib.util
import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import nx_mec

PACKAGE = Path(nx_mec.__file__).parent
OPTIONAL = {
    "igraph",
    "joblib",
    "matplotlib",
    "narwhals",
    "pandas",
    "scipy",
    "tqdm",
    "pgmpy",
    "pygraphviz",
    "causallearn",
    "causaldag",
    "graphical_models",
    "pyagrum",
}


def imports():
    """For each of our modules, the modules that it imports."""
    paths = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
        for path in PACKAGE.rglob("*.py")
    }
    found = {module: set() for module in paths}
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found[module] |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                name = "." * node.level + (node.module or "")
                source = importlib.util.resolve_name(name, module.rpartition(".")[0])
                submodules = {
                    f"{source}.{alias.name}" for alias in node.names
                } & paths.keys()
                found[module] |= submodules or {source}
    return found


# Each package may import only from those after it.
LAYERS = [
    "backend",
    "_old_modules",
    "generators",
    "reference",
    "_evidence",
    "_ensembles",
    "_discovery",
    "_models",
    "_knowledge",
    "_comparing",
    "_effects",
    "_design",
    "_drawing",
    "_io",
    "_io.formats",
    "_classes",
    "_data",
    "adapters",
    "_support",
    "core",
    "core._discovery",
    "core._causation",
    "core._estimation",
    "core._weighing",
    "core._dag_sets",
    "core._outcomes",
    "core._picking",
    "core._orders",
    "core._pdag",
    "core._chordal",
    "core._base",
]


def layer(module):
    """The innermost package in `LAYERS`. The top level counts as the backend."""
    inside = [name for name in LAYERS if f"{module}.".startswith(f"nx_mec.{name}.")]
    return max(inside, key=len, default="backend")


def test_no_imports_form_a_cycle():
    graph = nx.DiGraph(imports())
    # The scan must see the imports, or it would find no fault in them.
    assert graph.has_edge("nx_mec.generators", "networkx")
    assert nx.has_path(graph, "nx_mec.backend._interface", "nx_mec.core._base._graph")
    assert next(nx.simple_cycles(graph), None) is None


def test_imports_point_one_way():
    for module, used in imports().items():
        for other in used:
            root = other.partition(".")[0]
            if root == "nx_mec":
                below = LAYERS[LAYERS.index(layer(module)) :]
                assert layer(other) in below, f"{module} imports {other}"
                assert "core" not in layer(module) or "core" in layer(other)
            elif "core" in layer(module):
                assert root in {*sys.stdlib_module_names, "gmpy2", "cython"}, (
                    f"{module} imports {other}"
                )


def is_inside(module, package):
    return f"{module}.".startswith(f"{package}.")


def said_to_be_imported(package, docstring):
    """The layers that a docstring's sentence "Imports …" allows."""
    sentence = re.search(r"^Imports (.*?)\.(\s|$)", docstring, re.M | re.S)[1]
    sentence = " ".join(sentence.split())
    if "any other package" in sentence:
        return set(LAYERS)
    names = re.findall(r"`(.*?)`", sentence)
    if package.startswith("core."):
        names = [f"core.{name}" for name in names]
    assert set(names) <= set(LAYERS), f"{package} names a package that is not there"
    if "all below" in sentence:
        names = LAYERS[min(map(LAYERS.index, names)) :]
    return {x for x in LAYERS if any(is_inside(x, name) for name in names)}


def test_every_package_has_a_layer_and_says_what_it_imports():
    graph, unsaid = imports(), {}
    for path in PACKAGE.glob("*/**/__init__.py"):
        package = ".".join(path.parent.relative_to(PACKAGE).parts)
        assert package in LAYERS
        docstring = ast.get_docstring(ast.parse(path.read_text(encoding="utf-8")))
        used = {
            layer(other)
            for module in graph
            if is_inside(module, f"nx_mec.{package}")
            for other in graph[module]
            if is_inside(other, "nx_mec") and not is_inside(other, f"nx_mec.{package}")
        }
        if missing := used - {package} - said_to_be_imported(package, docstring):
            unsaid[package] = missing
    assert not unsaid


def loaded_by(code, cwd):
    script = f"import sys\n{code}\nprint(*sys.modules)"
    return set(
        subprocess.check_output(
            [sys.executable, "-c", script], cwd=cwd, text=True
        ).split()
    )


def test_importing_networkx_loads_next_to_nothing(tmp_path):
    ours = {
        m
        for m in loaded_by("import networkx", tmp_path)
        if m.startswith(("nx_mec", "gmpy"))
    }
    assert ours == {"nx_mec", "nx_mec.backend", "nx_mec.backend._info"}


@pytest.mark.parametrize("eager", ["", "1"])
def test_importing_networkx_neither_warns_nor_hooks_imports(eager):
    code = """
import builtins, sys
def hooks():
    return [*sys.meta_path, *sys.path_hooks, builtins.__import__]
before = hooks()
import networkx
assert "mec" in networkx.utils.backends.backend_info
assert hooks() == before
import nx_mec._counting
assert nx_mec.mec_size(networkx.path_graph(3)) == 3
assert hooks() == before
"""
    command = [sys.executable, "-W", "error", "-c", code]
    subprocess.run(command, env={**os.environ, "EAGER_IMPORT": eager}, check=True)


def test_the_core_loads_no_graph_library(tmp_path):
    loaded = loaded_by(
        "from nx_mec import core; core.AMOs(2, [(0, 1)]).sample_order()", tmp_path
    )
    assert not loaded & {"networkx", "numpy", *OPTIONAL}


def test_optional_libraries_wait_until_they_are_used(tmp_path):
    code = "from nx_mec import *; best_intervention(parse_graph('a -- b'), 'minmax')"
    assert not loaded_by(code, tmp_path) & OPTIONAL


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "joblib", None)
    with pytest.raises(ImportError, match=r"\[parallel\]"):
        nx_mec.best_intervention(nx_mec.parse_graph("a -- b"), "minmax", n_jobs=2)


def test_nothing_is_public_by_accident():
    modules = {p.stem for p in PACKAGE.rglob("*.py") if not p.stem.startswith("_")}
    assert modules == {"generators", "reference"}
    stub = ast.parse((PACKAGE / "__init__.pyi").read_text())
    typed = {
        a.asname
        for node in stub.body
        if isinstance(node, ast.ImportFrom)
        for a in node.names
    }
    assert typed == set(nx_mec.__all__)


def signatures():
    """Each public name, with its parameters if it is a function."""
    for module in nx_mec, nx_mec.core, nx_mec.generators, nx_mec.reference:
        for name in module.__all__:
            yield from describe(f"{module.__name__}.{name}", getattr(module, name))


def parameters(name, function):
    for i, p in enumerate(inspect.signature(function).parameters.values()):
        place = "keyword" if p.kind is p.KEYWORD_ONLY else i
        optional = "" if p.default is p.empty else " optional"
        yield f"{name} {p.name} {place}{optional}"


def describe(name, value):
    value = getattr(value, "orig_func", value)
    if inspect.isfunction(value):
        yield from parameters(name, value)
    elif inspect.isclass(value) and not issubclass(value, Exception):
        members = [
            m for m in dir(value) if not m.startswith("_") and not hasattr(tuple, m)
        ]
        for member in sorted({"__init__", *members, *value.__annotations__}):
            if member == "__init__" and "__signature__" in vars(value):
                # A compiled constructor has no signature of its own.
                yield from parameters(name, value)
            elif member == "__init__" or not member.startswith("_"):
                yield from describe(f"{name}.{member}", getattr(value, member, None))
    else:
        yield name


def test_the_released_interface_still_stands():
    released = (
        (Path(__file__).parent / "fixtures" / "interface.txt").read_text().splitlines()
    )
    today = set(signatures())
    # An argument that was required may have gained a default.
    promised = {
        f"{line} optional" if f"{line} optional" in today else line for line in released
    }
    assert today == promised


def test_the_build_is_the_one_asked_for():
    asked = os.environ.get("NX_MEC_BUILD", "auto")
    built = any(PACKAGE.glob("core/_base/_graph.*.so")) or any(
        PACKAGE.glob("core/_base/_graph.*.pyd")
    )
    assert nx_mec.COMPILED is (built if asked == "auto" else asked != "interpreted")


def test_inspect_finds_the_source_of_each_public_class_and_function():
    for module in nx_mec, nx_mec.core, nx_mec.generators, nx_mec.reference:
        for name in module.__all__:
            if callable(value := getattr(module, name)):
                first = re.search(r"^(class|def) (\w+)", inspect.getsource(value), re.M)
                assert first[2] == name
