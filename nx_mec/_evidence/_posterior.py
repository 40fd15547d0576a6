"""`Posterior`: the members of one graph, weighed by evidence."""

from __future__ import annotations

import math
import sys
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, cast, overload

from .._classes._callbacks import NodeScore, numbers_on_pairs, on_vertices
from .._classes._meaning import members_of
from .._classes._mixture import Distribution, Mixture
from .._support._messages import counted, warn
from .._support._pickles import state_of, stored
from ..adapters._convert import read
from ..adapters._labelled import LabelledGraph
from ..adapters._records import DiGraph, Giving, Graph, Node, Out, Same
from ..core._base._errors import InvalidGraphError
from ..core._base._validation import natural, probability
from ..core._decomposable import LocalScore
from ..core._outcomes._budget import MAX_OUTCOMES
from ..core._weighed_dags import WeighedDags
from ._weighed_members import WeighedMembers


class Posterior(Distribution[Out]):
    """The DAGs of a graph, weighed by data from experiments or by your beliefs.

    Each member, that is each DAG that extends the graph, has a probability in
    proportion to exp(Σ ``score(node, parents)``). This is exact, and never lists the
    members: the work is one term for each node and possible set of its parents.

    `edge_probabilities`, `ancestor_probabilities`, `sample_dag`, `ida`, `joint_ida`,
    `ida_table`, `sid`, `mean_score` and `draw` take it as their graph, and so do
    `intervention_scores` and `best_intervention` for the entropy of single nodes.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC, Extensions or Posterior
        A CPDAG or other partially directed graph. The members of a `Posterior` have
        weights already, which are multiplied by the new ones.
    score : callable, optional
        From a node and a `frozenset` of parents to a log-likelihood, such as the result
        of `likelihood_score`, or to minus infinity to rule those parents out. It is
        called once for each set of parents that the node has in some member.
    beliefs : dict, optional
        ``{(u, v): p}`` on edges of G. A member gets the factor p if it has u → v, and
        else 1 − p.
    max_states : int
        The most parent sets to weigh, beyond a few dozen for each node.

    Raises
    ------
    BudgetExceededError
        If there are more. The score has not been called then.
    InvalidGraphError
        If every member has weight 0, or a belief is not on an edge.
    ValueError
        If a score is NaN or +∞, or a belief is not between 0 and 1.

    Examples
    --------
    >>> G = nx_mec.parse_graph("a -- b -- c")
    >>> P = nx_mec.Posterior(G, beliefs={("a", "b"): 0.8})
    >>> [(dag, chance)] = P.most_likely()
    >>> list(dag.edges), round(chance, 2)
    ([('a', 'b'), ('b', 'c')], 0.67)
    >>> round(P.edge_probabilities()["b", "c"], 2)
    0.83
    """

    __module__ = "nx_mec"

    @overload
    def __init__(
        self: Posterior[Same],
        G: Giving[Same],
        score: NodeScore | None = None,
        *,
        beliefs: Mapping[tuple[Node, Node], float] | None = None,
        max_states: int = MAX_OUTCOMES,
    ) -> None: ...
    @overload
    def __init__(
        self: Posterior[DiGraph],
        G: Graph,
        score: NodeScore | None = None,
        *,
        beliefs: Mapping[tuple[Node, Node], float] | None = None,
        max_states: int = MAX_OUTCOMES,
    ) -> None: ...
    def __init__(
        self,
        G: Graph,
        score: NodeScore | None = None,
        *,
        beliefs: Mapping[tuple[Node, Node], float] | None = None,
        max_states: int = MAX_OUTCOMES,
    ) -> None:
        prior = G._members if isinstance(G, Posterior) else None
        members = prior or members_of(G)
        self._source = source = members.source
        source.attributes()
        local = with_beliefs(_as_floats(score, source), beliefs, source)
        max_states = natural(max_states, "max_states")
        earlier = prior.weighed if prior else None
        with source.errors:
            weighed = WeighedDags(members.dags, local, max_states, earlier)
        before = earlier.log_total if earlier else math.log(members.size())
        self._members: WeighedMembers = WeighedMembers(members, weighed)
        self._mixture = Mixture.of_one(self._members)
        self._log_evidence: float = weighed.log_total - before

    def _refusal(self) -> TypeError:
        return TypeError(
            "This function takes all members to be equally likely, and those of a "
            "Posterior are not. To ignore their weights, pass its .graph."
        )

    @property
    def graph(self) -> Out:
        """The maximally oriented graph of all members, whatever their weights."""
        return cast(Out, self._members.write_closure())

    @property
    def log_evidence(self) -> float:
        """The logarithm of the mean weight over G, to compare graphs or hypotheses."""
        return self._log_evidence

    def probability(self, D: Graph) -> float:
        """Return the probability of one DAG, which is 0 only if it is impossible.

        One that is too small for a float is given as the smallest float, 5e-324.

        Parameters
        ----------
        D : NetworkX or other graph or Matrix
            The DAG.
        """
        try:
            dag = self._source.aligned(read(D))
        except InvalidGraphError:
            return 0.0
        return 0.0 if dag is None else self._members.weighed.probability(dag)

    def most_likely(self, k: int = 1) -> list[tuple[Out, float]]:
        """Return the k likeliest members as ``(dag, probability)``, the best first.

        Parameters
        ----------
        k : int
            How many. Members of weight 0 are left out, so there may be fewer.
        """
        found = self._members.weighed.most_likely(natural(k, "k"))
        return [(self._members.write(order), p) for order, p in found]

    def __repr__(self) -> str:
        dags = counted(self._members.size(), "DAG")
        nodes = counted(len(self._source.nodes), "node")
        ((_, best),) = self._members.weighed.most_likely(1)
        return f"<Posterior of {dags} on {nodes}: the likeliest has {best:.3g}>"

    def __getstate__(self) -> dict[str, Any]:
        scores = self._members.weighed.all_scores()
        return stored(
            graph=self._source.to_plain(),
            scores={(v, *sorted(parents)): score for v, parents, score in scores},
            log_evidence=self._log_evidence,
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        scores = state_of(state)["scores"]
        self._source = LabelledGraph.from_plain(state["graph"])
        members = members_of(self._source, dag_is_itself=True)
        weighed = WeighedDags(
            members.dags, lambda v, parents: scores[v, *sorted(parents)], sys.maxsize
        )
        self._members = WeighedMembers(members, weighed)
        self._mixture = Mixture.of_one(self._members)
        self._log_evidence = state["log_evidence"]


def _as_floats(score: NodeScore | None, source: LabelledGraph) -> LocalScore:
    if score is None:
        return lambda v, parents: 0.0
    local = on_vertices(score, source)
    return lambda v, parents: float(local(v, parents))


def with_beliefs(score: LocalScore, beliefs: Any, source: LabelledGraph) -> LocalScore:
    """The score, plus log p at v if u is a parent, and else log (1 − p)."""
    if beliefs is None:
        return score
    form = "a dictionary {(u, v): probability of u -> v}"
    is_edge = source.graph.skeleton().contains
    logs_at: dict[int, dict[int, tuple[float, float]]] = defaultdict(dict)
    twice = []
    for u, v, p in numbers_on_pairs(
        beliefs, "beliefs", form, source, number=probability, exists=is_edge
    ):
        logs_at[v][u] = (
            math.log1p(-p) if p < 1 else -math.inf,
            math.log(p) if p else -math.inf,
        )
        if v in logs_at[u]:
            twice.append(tuple(source.labels((u, v))))
    if twice:
        warn(
            f"beliefs has both ways of the edge {twice[0]!r}, which count as two "
            "independent opinions. For one, give only one way."
        )

    def believed(v: int, parents: list[int]) -> Any:
        value, inside = score(v, parents), set(parents)
        return value + sum([logs[u in inside] for u, logs in logs_at[v].items()])

    return believed
