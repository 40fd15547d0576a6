"""The algorithms, on the vertices ``range(n)``, for use from any graph library.

The public names count, sample and take apart chordal graphs, and check their input.
The packages are private and trust their input. Each imports only from those above it:

==============  ========================================================================
`_base`         graphs in arrays, errors, random draws and arithmetic
`_chordal`      the test of chordality, clique trees and triangulation
`_pdag`         essential graphs, extensions, Meek's rules, d-separation and back doors
`_orders`       known arcs, and the topological orders that obey them
`_picking`      **Clique-Picking, the paper's algorithm. Start with its `_counting`.**
`_outcomes`     what an experiment can show, and how likely each outcome is
`_dag_sets`     `DagSet`, the members of one graph, which joins all of the above
`_weighing`     members weighed by a score: sums, samples and the likeliest DAGs
`_estimation`   the choice between exact work and samples
`_causation`    the parents, descendants and adjustment sets of causes
`_discovery`    the search for the DAG with the best score
==============  ========================================================================

Imports no graph library and nothing else of ours, and knows no labels.
"""

# Names load on first use. If the package imported its own modules, two threads that
# make their first calls at once would wait for each other's imports, and one fail.
# So the loader, which `nx_mec` uses too, cannot have a module of its own.

import ast as _ast
from functools import cache as _cache
from importlib import import_module as _import_module
from os.path import dirname as _dirname
from types import FunctionType as _Function


@_cache
def _homes(folder):
    """For each name in a package's stub, its module, or None if it is a module."""
    with open(f"{folder}/__init__.pyi", "rb") as stub:
        statements = _ast.parse(stub.read()).body
    imports = [s for s in statements if isinstance(s, _ast.ImportFrom)]
    return {alias.name: s.module for s in imports for alias in s.names}


def _load(namespace, name, otherwise=None):
    """The ``__getattr__`` of the package that has these globals."""
    package, homes = namespace["__name__"], _homes(_dirname(namespace["__file__"]))
    if name == "__all__":
        value = sorted(homes)
    elif name not in homes:
        if otherwise:
            return otherwise(name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    elif homes[name] is None:
        value = _import_module(f"{package}.{name}")
    else:
        value = getattr(_import_module(f"{package}.{homes[name]}"), name)
    if isinstance(value, _Function):
        # Pickles name it by this, so they survive moves of the code.
        value.__module__ = package
    # Loading it again for each call would cost as much as counting a small graph.
    namespace[name] = value
    return value


def __getattr__(name):
    return _load(globals(), name)


def __dir__():
    return __getattr__("__all__")
