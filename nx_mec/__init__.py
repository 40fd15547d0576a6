"""Count, sample and list the DAGs that data cannot tell apart.

The public names are those in ``__all__`` here and in the modules `core`,
`generators` and `reference`.
"""

# `import networkx` imports this file to find the backend, so names load on first use.
from importlib import import_module as _import_module

__version__ = "1.0.0"

_MODULES = ("core", "generators", "reference")
_NAMES = {
    "_chordal": ("chordless_cycle", "clique_tree", "count_amos"),
    "_classes": ("Extensions", "MEC"),
    "_counting": ("edge_probabilities", "enumerate_dags", "mec_size", "sample_dag"),
    "_drawing": ("draw",),
    "_equivalence": (
        "essential_graph",
        "interventional_essential_graph",
        "is_cpdag",
        "is_markov_equivalent",
    ),
    "_experiments": (
        "LearningResult",
        "best_intervention",
        "intervene",
        "intervention_scores",
        "learn_dag",
    ),
    "_files": ("parse_graph", "read_graph", "write_graph"),
    "_ida": ("IDAResult", "ida"),
    "_knowledge": (
        "add_background_knowledge",
        "consistent_extension",
        "count_extensions_pdag",
        "meek_closure",
    ),
    "_matrix": ("from_matrix", "to_matrix"),
    "_orders": ("count_topological_orders", "topological_orders_to_pdag"),
    "adapters._records": ("GraphData",),
    "adapters._registry": ("register_adapter",),
    "adapters._tables": ("DataError",),
    "adapters._text": ("ParseError",),
    "core._chordal": ("CliqueTree",),
    "core._errors": (
        "BudgetExceededError",
        "CycleError",
        "DirectedCycleError",
        "InvalidGraphError",
        "NotChordalError",
        "NotEssentialError",
        "NotExtendableError",
    ),
    "core._graph": ("COMPILED",),
}
_HOME = {name: module for module, names in _NAMES.items() for name in names}

__all__ = [*sorted(_HOME), *_MODULES]


def __getattr__(name: str) -> object:
    if name in _MODULES:
        return _import_module(f".{name}", __name__)
    if name not in _HOME:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(_import_module(f".{_HOME[name]}", __name__), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
