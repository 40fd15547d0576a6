"""Every public function, as `survey.py` runs it on each awkward shape."""

import io
import random
from collections.abc import Callable
from functools import partial
from itertools import islice, pairwise

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import nx_mec as m
from asv_benchmarks.benchmarks import graphs
from asv_benchmarks.limits.hard import Case
from nx_mec import core, generators

SHAPES = ("path", "star", "scalefree", "hairy", "triangles")


class Subject:
    """One shape in all the forms that functions take.

    Attributes
    ----------
    G, D, U, K
        A CPDAG, a member, its undirected edges, and the CPDAG with one known arc.
    x, y
        The node with the most undirected edges, and a late node of the member.
    """

    def __init__(self, shape: str, n: int) -> None:
        self.G, self.D = graphs.cpdag(f"{shape}-{n}"), graphs.dag(f"{shape}-{n}")
        self.U = self.G.to_undirected(reciprocal=True)
        self.n = n = len(self.G)
        self.x = max(self.U, key=self.U.degree)
        self.y = [v for v in nx.topological_sort(self.D) if v != self.x][-1]
        self.known = [arc for arc in self.D.edges if self.U.has_edge(*arc)][:1]
        self.K = m.add_background_knowledge(self.G, self.known)
        self.broken = self.D.copy()
        self.broken.add_edges_from(pairwise([n, n + 1, self.x, n]))
        self.tiers = [list(layer) for layer in nx.topological_generations(self.D)]
        self.edges = list(self.U.edges)
        self.matrix = m.to_matrix(self.G, "pcalg", kind="scipy", nodes=range(n))
        self.text = written(self.G)
        self.data = np.random.default_rng(1).normal(size=(400, n))
        # The covariance of a Markov chain, as a view that takes linear memory.
        row = 0.5 ** np.abs(np.arange(1 - n, n)).clip(max=60)
        view = np.lib.stride_tricks.sliding_window_view(row, n)[::-1]
        self.cov = {"cov": view, "columns": range(n)}


def written(G: nx.DiGraph, format: str = "arrows") -> str:
    file = io.StringIO()
    m.write_graph(G, file, format=format)
    return file.getvalue()


def _knowledge_file(s: Subject) -> m.Knowledge:
    lines = (f"{i} {' '.join(map(str, tier))}" for i, tier in enumerate(s.tiers, 1))
    return m.read_knowledge(
        io.StringIO("\n".join(["/knowledge", "addtemporal", *lines]))
    )


def _through(format: str) -> Callable[[Subject], object]:
    return lambda s: m.read_graph(io.StringIO(written(s.G, format)), format=format)


def _through_adapter(s: Subject) -> int:
    m.register_adapter(
        Subject, lambda s: m.GraphData(list(range(s.n)), list(s.G.edges))
    )
    return m.mec_size(s)


def _ensemble(s: Subject) -> m.Ensemble:
    return m.Ensemble([s.G, s.K, s.D], dags="themselves")


def _posterior(s: Subject) -> m.Posterior:
    return m.Posterior(s.K, _score)


def _real_table(s: Subject) -> dict[str, object]:
    """With categories, holes and rows from experiments."""
    data = pd.DataFrame(s.data[:100]).shift(1)
    for v in list(s.G.pred[s.x].keys() - {s.y})[:3]:
        data[v] = pd.cut(data[v], 3, labels=list("abc"))
    return {"data": data, "missing": "drop", "row_targets": [None] * 90 + [s.y] * 10}


def _score(node: int, parents: frozenset[int]) -> int:
    return (node + sum(parents)) % 7


Work = Callable[[Subject], object]

# Up to any comma, each name is that of a public function or method.
LINEAR: dict[str, Work] = {
    "mec_size": lambda s: m.mec_size(s.G),
    "count_amos": lambda s: m.count_amos(s.U),
    "sample_dag": lambda s: m.sample_dag(s.G, seed=1),
    "enumerate_dags": lambda s: list(islice(m.enumerate_dags(s.G), 3)),
    "edge_probabilities": lambda s: m.edge_probabilities(s.G),
    "MEC.sample_orders": lambda s: m.MEC(s.G).sample_orders(100, seed=1),
    "MEC.parent_sets": lambda s: m.MEC(s.G).parent_sets(s.x),
    "Extensions.sample": lambda s: m.Extensions(s.K).sample(seed=1),
    "Extensions.parent_sets": lambda s: m.Extensions(s.K).parent_sets(s.x),
    "Extensions.edge_probabilities": lambda s: m.Extensions(s.K).edge_probabilities(),
    "essential_graph": lambda s: m.essential_graph(s.D),
    "interventional_essential_graph": lambda s: m.interventional_essential_graph(
        s.D, [s.y]
    ),
    "is_cpdag": lambda s: m.is_cpdag(s.G),
    "is_markov_equivalent": lambda s: m.is_markov_equivalent(s.D, s.G),
    "chordless_cycle": lambda s: m.chordless_cycle(s.U),
    "clique_tree": lambda s: m.clique_tree(s.U),
    "add_background_knowledge": lambda s: m.add_background_knowledge(
        s.G, tiers=s.tiers
    ),
    "read_knowledge": _knowledge_file,
    "repair": lambda s: m.repair(s.broken),
    "count_extensions_pdag": lambda s: m.count_extensions_pdag(s.K),
    "consistent_extension": lambda s: m.consistent_extension(s.K),
    "meek_closure": lambda s: m.meek_closure(s.K),
    "count_topological_orders": lambda s: m.count_topological_orders(s.D),
    "intervene": lambda s: m.intervene(s.G, s.x, s.D.pred[s.x]),
    "intervention_scores": lambda s: m.intervention_scores(s.G, "entropy"),
    "best_intervention, minmax": lambda s: m.best_intervention(s.G, "minmax"),
    "best_intervention, known arc": lambda s: m.best_intervention(s.K, "entropy"),
    "learn_dag": lambda s: m.learn_dag(s.G, s.D, "optsingle"),
    "plan_experiments": lambda s: m.plan_experiments(s.G),
    "verifying_set": lambda s: m.verifying_set(s.D),
    "ida": lambda s: m.ida(s.G, s.x, s.y, **s.cov),
    "adjustment_set": lambda s: m.adjustment_set(s.D, s.x, s.y),
    "adjustment_set, among": lambda s: m.adjustment_set(
        s.D, s.x, s.y, among=range(0, s.n, 2)
    ),
    "adjustment_sets": lambda s: list(islice(m.adjustment_sets(s.D, s.x, s.y), 3)),
    "is_adjustment_set": lambda s: m.is_adjustment_set(s.D, s.x, s.y, s.D.pred[s.x]),
    "is_d_separator": lambda s: m.is_d_separator(
        s.G, s.x, s.y, s.D.pred[s.x].keys() - {s.y}
    ),
    "best_dag": lambda s: m.best_dag(s.G, _score),
    "mean_score": lambda s: m.mean_score(s.G, _score),
    "shd": lambda s: m.shd(s.G, s.D),
    "precision_recall": lambda s: m.precision_recall(s.D, s.G),
    "Matrix": lambda s: m.sample_dag(m.Matrix(s.matrix, "pcalg"), seed=1),
    "Ensemble.edge_table": lambda s: _ensemble(s).edge_table(),
    "Ensemble.consensus": lambda s: _ensemble(s).consensus(),
    "Ensemble.parent_sets": lambda s: _ensemble(s).parent_sets(s.x),
    "ida, ensemble": lambda s: m.ida(_ensemble(s), s.x, s.y, **s.cov),
    "mean_score, ensemble": lambda s: m.mean_score(_ensemble(s), _score),
    "bootstrap": lambda s: m.bootstrap(np.eye(9, s.n), lambda _: s.G, 3, seed=1),
    "Posterior.edge_probabilities": lambda s: _posterior(s).edge_probabilities(),
    "Posterior.most_likely": lambda s: _posterior(s).most_likely(3),
    "Posterior.sample": lambda s: _posterior(s).sample(seed=1),
    "Posterior.probability": lambda s: _posterior(s).probability(s.D),
    "best_intervention, posterior": lambda s: m.best_intervention(
        _posterior(s), "entropy"
    ),
    "ida, posterior": lambda s: m.ida(_posterior(s), s.x, s.y, **s.cov),
    "likelihood_score": lambda s: m.best_dag(s.G, m.likelihood_score(s.data)),
    "ida, real table": lambda s: m.ida(s.G, s.x, s.y, **_real_table(s)),
    "ida, estimator": lambda s: m.ida(
        s.G, s.x, s.y, data=s.data, estimator=lambda *_: 1
    ),
    "from_matrix": lambda s: m.from_matrix(s.matrix, "pcalg"),
    "to_matrix, sparse": lambda s: m.to_matrix(
        s.G, "pcalg", kind="scipy", nodes=range(s.n)
    ),
    "parse_graph": lambda s: m.parse_graph(s.text),
    "write_graph": lambda s: written(s.G),
    **{f"read_graph, {x}": _through(x) for x in ("dot", "csv", "graphml", "gml")},
    "core.AMOs": lambda s: core.AMOs(s.n, s.edges).sample_order(seed=1),
    "core.count_amos": lambda s: core.count_amos(s.n, s.edges),
    "core.is_chordal": lambda s: core.is_chordal(s.n, s.edges),
    "core.chordless_cycle": lambda s: core.chordless_cycle(s.n, s.edges),
    "core.clique_tree": lambda s: core.clique_tree(s.n, s.edges),
    "register_adapter": _through_adapter,
    "nx.is_d_separator": lambda s: nx.is_d_separator(
        s.D, s.x, s.y, set(), backend="mec"
    ),
    "nx.is_minimal_d_separator": lambda s: nx.is_minimal_d_separator(
        s.D, s.x, s.y, s.D.pred[s.x].keys() - {s.y}, backend="mec"
    ),
    "nx.find_minimal_d_separator": lambda s: nx.find_minimal_d_separator(
        s.D, s.x, s.y, backend="mec"
    ),
    "nx.is_chordal": lambda s: nx.is_chordal(s.U, backend="mec"),
    "nx.chordal_graph_cliques": lambda s: list(
        nx.chordal_graph_cliques(s.U, backend="mec")
    ),
    "nx.chordal_graph_treewidth": lambda s: nx.chordal_graph_treewidth(
        s.U, backend="mec"
    ),
    "generators.random_dag": lambda s: generators.random_dag(s.n, 3 / s.n, seed=1),
    "generators.random_subtree_graph": lambda s: generators.random_subtree_graph(
        s.n, 3, seed=1
    ),
}
# These have a result for each pair of nodes, or a pass for each outcome.
QUADRATIC: dict[str, Work] = {
    "best_intervention, optsingle, known arc": lambda s: m.best_intervention(
        s.K, "optsingle"
    ),
    "plan_experiments, budget": lambda s: m.plan_experiments(s.G, 2, seed=1),
    "ida, optimal": lambda s: m.ida(s.G, s.x, s.y, method="optimal", **s.cov),
    "joint_ida": lambda s: m.joint_ida(s.G, [s.x, s.n // 2], s.y, **s.cov),
    "best_intervention, a set": lambda s: m.best_intervention(
        s.G, "entropy", candidates=[{s.x, s.y}], samples=100, seed=1
    ),
    "ancestor_probabilities, known arc": lambda s: m.ancestor_probabilities(s.K),
    "ancestor_probabilities": lambda s: m.ancestor_probabilities(s.G),
    "ancestor_probabilities, posterior": lambda s: m.ancestor_probabilities(
        _posterior(s)
    ),
    "check_graph": lambda s: m.check_graph(s.G, s.data),
    "discover": lambda s: m.discover(s.data, seed=1),
    "sid": lambda s: m.sid(s.D, s.G),
    "to_matrix": lambda s: m.to_matrix(s.G, "pcalg", kind="pandas"),
    "MEC.sample_matrices": lambda s: m.MEC(s.G).sample_matrices(10, seed=1),
    "Extensions.all_matrices": lambda s: m.Extensions(s.D).all_matrices(),
    "topological_orders_to_pdag": lambda s: m.topological_orders_to_pdag(s.D),
    "generators.random_interval_graph": lambda s: generators.random_interval_graph(
        s.n, seed=1
    ),
    "nx.complete_to_chordal_graph": lambda s: nx.complete_to_chordal_graph(
        s.D.to_undirected(), backend="mec"
    ),
    "nx.junction_tree": lambda s: nx.junction_tree(s.D, backend="mec"),
    "nx.moral_graph": lambda s: nx.moral_graph(s.D, backend="mec"),
    "nx.dag.v_structures": lambda s: list(nx.dag.v_structures(s.D, backend="mec")),
    "draw": lambda s: m.draw(s.G, ax=Figure().subplots()),
}
# The sets that each pair is adjusted for can grow with the graph too.
CUBIC: dict[str, Work] = {"ida_table": lambda s: m.ida_table(s.G, **s.cov)}

# The work, its usual number of nodes, and the power by which it may grow.
GROUPS = {
    "linear": (LINEAR, 1000, 1),
    "quadratic": (QUADRATIC, 100, 2),
    "cubic": (CUBIC, 100, 3),
}


def _overlapping(G: nx.Graph, graphs: int, arcs: int) -> m.Ensemble:
    """Copies of G, each with random directions for a few edges."""
    rng, edges = random.Random(0), list(G.edges)
    known = (
        [rng.sample(edge, 2) for edge in rng.sample(edges, arcs)] for _ in range(graphs)
    )
    return m.Ensemble([m.add_background_knowledge(G, x) for x in known])


def _pairs(count: int) -> nx.Graph:
    return nx.Graph((2 * i, 2 * i + 1) for i in range(count))


def _checked(E: m.Ensemble) -> object:
    data = np.random.default_rng(1).normal(size=(300, len(E.nodes)))
    targets = [None] * 280 + [0] * 20
    P = m.Posterior(E, m.likelihood_score(data, targets))
    return m.check_graph(P, data, targets)


_CHECKED = "`Posterior`, then `check_graph`", _checked
_LIKELIEST = "`Posterior`, then `most_likely`", lambda E: m.Posterior(E).most_likely(3)
_FEW_PAIRS = (
    "60 graphs that direct 3 of 40 edges",
    partial(_overlapping, _pairs(40), 60, 3),
)

# Graphs that share DAGs, among which the likeliest takes a search.
OVERLAPPING = [
    Case(*_CHECKED, *_FEW_PAIRS),
    Case(*_LIKELIEST, *_FEW_PAIRS),
    Case(
        *_CHECKED,
        "300 graphs that direct 4 of 100 edges",
        partial(_overlapping, _pairs(100), 300, 4),
    ),
    Case(
        *_LIKELIEST,
        "36 cliques of 10 with one arc",
        partial(_overlapping, nx.complete_graph(10), 36, 1),
    ),
    Case(
        *_LIKELIEST,
        "2 cliques of 15 with one arc",
        partial(_overlapping, nx.complete_graph(15), 2, 1),
    ),
    Case(
        *_LIKELIEST,
        "36 cliques of 15 with one arc",
        partial(_overlapping, nx.complete_graph(15), 36, 1),
        True,
    ),
]
