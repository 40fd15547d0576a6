"""`Posterior`: graphs and their members, weighed by evidence."""

from __future__ import annotations

import math
import sys
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any, cast, overload

import numpy as np

from .._classes._callbacks import NodeScore, numbers_on_pairs, on_vertices
from .._classes._members import Members
from .._classes._mixture import HeldGraphs, Mixture
from .._classes._stands_for import mixture_of
from .._ensembles._consensus import ManyGraphs
from .._ensembles._ensemble import Ensemble
from .._support._messages import counted
from .._support._pickles import state_of, stored
from .._support._warnings import InexactWarning, MisfitWarning, warn
from ..adapters._convert import read_onto, write_like
from ..adapters._labelled import LabelledGraph
from ..adapters._records import MEMBER, DiGraph, Graph, Node, Out, OwnGraph, ResultsIn
from ..core._base._caching import cached_property
from ..core._base._errors import BudgetExceededError, InvalidGraphError, name_list
from ..core._base._graph import PDAG
from ..core._base._public_module import PublicModule
from ..core._base._validation import natural, probability
from ..core._outcomes._budget import MAX_OUTCOMES
from ..core._weighing._decomposable import LocalScore
from ..core._weighing._weighed_dags import WeighedDags, Weigher, WeighingBudget
from ..core._weighing._weighed_graphs import WeighedGraph, WeighedGraphs
from ..core._weighing._weights import log_sum
from ._claim_table import warn_of_misfit
from ._likelihood import model_behind
from ._tempering import GraphEvidence, checked_min_graphs
from ._weighed_members import WeighedMembers


class _NeedsOneGraphError(TypeError, AttributeError):
    """Raised for an attribute that only a `Posterior` of one graph has.

    `hasattr` takes it for a missing attribute. Programs catch it as a TypeError.
    """


class Posterior(ManyGraphs[Out]):
    """The DAGs of one graph or of many, weighed by data from experiments or by beliefs.

    Within a graph, each member, that is each DAG that extends it, has a probability in
    proportion to exp(Σ ``score(node, parents)``). This is exact, and never lists the
    members: the work is one term for each node and possible set of its parents.

    A posterior of one graph takes that graph to be right. If it was learnt from data,
    pass an `Ensemble` from `bootstrap`, so that the evidence chooses among graphs too.
    Graph i then has a weight in proportion to wᵢ · Zᵢ^β, where wᵢ is its weight in the
    ensemble, Zᵢ the mean weight of its members, and β the `tempering`.

    `edge_probabilities`, `ancestor_probabilities`, `sample_dag`, `ida`, `joint_ida`,
    `ida_table`, `sid`, `mean_score` and `draw` take it as their graph, and so do
    `intervention_scores` and `best_intervention` for the entropy of single nodes.

    Parameters
    ----------
    G : NetworkX or other graph, Matrix, MEC, Extensions, Ensemble or Posterior
        A CPDAG or other partially directed graph, or many. The DAGs of a `Posterior`
        have evidence already, to which the new is added before the total is tempered.
        The resamples of a bootstrap are forgotten.
    score : callable, optional
        From a node and a `frozenset` of parents to a log-likelihood, such as the result
        of `likelihood_score`, or to minus infinity to rule those parents out. It is
        called once for each set of parents that the node has in some DAG.
    beliefs : dict, optional
        ``{(u, v): p}`` on pairs that some graph joins. A DAG gets the factor p if it
        has u → v, and else 1 − p.
    min_graphs : float, optional
        The evidence is tempered until `effective_graphs` is at least this. By default a
        fifth of the graphs, and at most 20. With 0 it is Bayes' rule exactly.
    check : bool
        If the score is a `likelihood_score` with experiments, test what the likeliest
        DAG claims about them, and warn if they refute it. This needs SciPy.
    max_states : int
        The most parent sets to weigh in one graph, beyond a few dozen for each node.
        All graphs together may have twice as many, and `most_likely` may weigh as many
        again. A number below the default lowers neither of these limits.

    Raises
    ------
    BudgetExceededError
        If there are more. The score has not been called then.
    InvalidGraphError
        If every DAG has weight 0, or a belief is not on an edge.
    ValueError
        If a score is NaN or +∞, a belief is not between 0 and 1, or `min_graphs` is not
        between 0 and the number of graphs.

    Examples
    --------
    >>> G = nx_mec.parse_graph("a -- b -- c")
    >>> P = nx_mec.Posterior(G, beliefs={("a", "b"): 0.8})
    >>> [(dag, chance)] = P.most_likely()
    >>> list(dag.edges), round(chance, 2)
    ([('a', 'b'), ('b', 'c')], 0.67)
    >>> round(P.edge_probabilities()["b", "c"], 2)
    0.83
    >>> E = nx_mec.Ensemble([G, nx_mec.parse_graph("a -> b <- c")])
    >>> nx_mec.Posterior(E, beliefs={("c", "b"): 0.1}).weights.round(2)
    array([0.86, 0.14])
    """

    __module__ = PublicModule(__name__)

    _prior: Mixture
    _ensemble: Ensemble[Any] | None
    # The graphs that are still possible, each under the first of its positions.
    _weighed: dict[int, WeighedMembers]
    _weigher: Weigher
    _evidence: GraphEvidence
    _log_evidence: float
    _max_states: int

    @overload
    def __init__(
        self: Posterior[OwnGraph],
        G: ResultsIn[OwnGraph],
        score: NodeScore | None = None,
        *,
        beliefs: Mapping[tuple[Node, Node], float] | None = None,
        min_graphs: float | None = None,
        check: bool = True,
        max_states: int = MAX_OUTCOMES,
    ) -> None: ...
    @overload
    def __init__(
        self: Posterior[DiGraph],
        G: Graph,
        score: NodeScore | None = None,
        *,
        beliefs: Mapping[tuple[Node, Node], float] | None = None,
        min_graphs: float | None = None,
        check: bool = True,
        max_states: int = MAX_OUTCOMES,
    ) -> None: ...
    def __init__(
        self,
        G: Graph,
        score: NodeScore | None = None,
        *,
        beliefs: Mapping[tuple[Node, Node], float] | None = None,
        min_graphs: float | None = None,
        check: bool = True,
        max_states: int = MAX_OUTCOMES,
    ) -> None:
        earlier = G if isinstance(G, Posterior) else None
        if earlier:
            self._start(earlier._prior, earlier._ensemble)
        else:
            self._start(mixture_of(G), G if isinstance(G, Ensemble) else None)
        least = checked_min_graphs(min_graphs, self._prior.weights)
        local = _no_score if score is None else on_vertices(score, self._source)
        local = _with_beliefs(local, beliefs, self._prior)
        self._max_states = max_states = natural(max_states, "max_states")
        # Graphs that earlier evidence has ruled out need no scores.
        possible = earlier._mixture if earlier else self._prior
        distinct = {i: possible.graphs[i] for i in possible.twins}
        budget = WeighingBudget(max_states)
        for i, members in distinct.items():
            with possible.errors_in(i):
                budget.add(members.dags)
        weigher = Weigher(local, max_states, earlier._weigher if earlier else None)
        self._weigh(distinct, weigher)
        model = model_behind(score)
        experiments = [
            *possible.experiments,
            *(model.targets.settings if model else ()),
        ]
        self._temper(self._evidence.power_for(least), experiments)
        before = earlier._evidence.log_evidence() if earlier else 0
        self._log_evidence = self._evidence.log_evidence() - before
        if check and model:
            dag, has_many_graphs = self._likeliest(), self._ensemble is not None
            try:
                warn_of_misfit(self._source, dag, model, has_many_graphs)
            except ImportError as error:
                warn(
                    f"The graph was not tested against the experiments. {error} To "
                    "skip the test, pass check=False.",
                    MisfitWarning,
                )

    @cached_property
    def _dag_to_test(self) -> tuple[PDAG, bool]:
        """A DAG, and whether it is known to be the likeliest."""
        try:
            return self._dags.most_likely(1)[0][0], True
        except BudgetExceededError:
            return self._dags.likely(), False

    def _likeliest(self) -> PDAG:
        dag, is_likeliest = self._dag_to_test
        if not is_likeliest:
            warn(
                "The graphs share DAGs in so many ways that the search for the "
                "likeliest was cut short, so the DAG that is tested is only known to "
                "be the likeliest within its own graph. The probabilities are still "
                "exact. For a longer search, pass a larger max_states to Posterior.",
                InexactWarning,
            )
        return dag

    def _start(self, prior: Mixture, ensemble: Ensemble[Any] | None) -> None:
        self._prior, self._ensemble, self._source = prior, ensemble, prior.source
        # The caller may change the graph later.
        self._source.attributes()
        if ensemble is not None:
            self._knowledge = ensemble._knowledge
            self._keeps_arcs = ensemble._keeps_arcs

    def _weigh(self, distinct: dict[int, Members], weigher: Weigher) -> None:
        """Weigh the members within each graph."""
        prior = self._prior
        self._weighed = {}
        logs = [-math.inf] * len(prior.weights)
        for i, members in distinct.items():
            with prior.errors_in(i):
                weighed = WeighedDags(members.dags, weigher)
                if not weighed.ruled_out:
                    self._weighed[i] = WeighedMembers(members, weighed)
                    log = weighed.log_total - math.log(members.size())
                    for twin in prior.twins[i]:
                        logs[twin] = log
        if not self._weighed:
            raise _all_ruled_out(prior, i, weighed.ruled_out)
        weigher.forget_score()
        self._weigher, self._evidence = weigher, GraphEvidence(prior.weights, logs)

    def _temper(self, power: float, experiments: list[frozenset[Node]]) -> None:
        """Weigh the graphs against each other."""
        twins, logs = self._prior.twins, self._evidence.log_weights(power)
        self._power = power
        graphs = [
            WeighedGraph(log_sum(logs[twins[i]].tolist()), members.weighed)
            for i, members in self._weighed.items()
        ]
        self._dags = WeighedGraphs(graphs, self._weigher, self._max_states)
        if self._ensemble is None:
            self._mixture = Mixture.of_one(self._weighed[0])
        else:
            self._mixture = self._mixture_under(power)
            if power < 1:
                self._mixture.untempered = self._mixture_under(1)
        self._mixture.experiments = list(dict.fromkeys(filter(None, experiments)))

    def _mixture_under(self, power: float) -> Mixture:
        twins, logs = self._prior.twins, self._evidence.log_weights(power)
        # A graph stays possible, however light it is beside the others.
        weights = np.maximum(np.exp(logs), sys.float_info.min * np.isfinite(logs))
        members_at: dict[int, Members] = {
            j: members for i, members in self._weighed.items() for j in twins[i]
        }
        return Mixture(
            self._source, HeldGraphs(members_at), weights.tolist(), is_posterior=True
        )

    def _refusal(self) -> TypeError:
        if self._ensemble is not None:
            return TypeError(
                "This needs one graph, and a Posterior of an Ensemble holds many. Use "
                "its .consensus().graph, or a DAG from its .most_likely()."
            )
        return TypeError(
            "This function takes all members to be equally likely, and those of a "
            "Posterior are not. To ignore their weights, pass its .graph."
        )

    @property
    def graph(self) -> Out:
        """The maximally oriented graph of all members, if they come from one graph."""
        if self._mixture.sole is None:
            raise _NeedsOneGraphError(*self._refusal().args)
        return cast(Out, self._mixture.sole.write_closure())

    @property
    def size(self) -> int:
        """The number of members of its one graph, whatever their probabilities."""
        if self._mixture.sole is None:
            raise _NeedsOneGraphError(
                "Only a Posterior of one graph has a size, not that of an Ensemble. "
                "The Ensemble's .sizes counts the members of each."
            )
        return self._mixture.sole.size()

    def __contains__(self, dag: Graph) -> bool:
        """Return whether a DAG is a member of its one graph, however improbable."""
        if self._mixture.sole is None:
            raise TypeError(
                "Only a Posterior of one graph has members, not that of an Ensemble. "
                "To ask whether a DAG is still possible, use P.probability(dag) > 0."
            )
        graph = read_onto(self._source, dag)
        return graph is not None and graph in self._mixture.sole.dags

    @property
    def log_evidence(self) -> float:
        """The logarithm of the mean weight over G, to compare graphs or hypotheses.

        It is never tempered. If G is a `Posterior`, it is that of the new evidence.
        """
        return self._log_evidence

    @property
    def tempering(self) -> float:
        """The power β of each graph's likelihood. With 1, this is Bayes' rule."""
        return self._power

    @property
    def effective_graphs(self) -> float:
        """How many graphs the evidence leaves in play, from all of them down to one.

        That is k · (Σ wᵢ Zᵢ^β)² / Σ wᵢ Zᵢ^2β, over the k graphs with wᵢ > 0.
        """
        return self._evidence.effective_graphs(self._power)

    def probability(self, D: Graph) -> float:
        """Return the probability of one DAG, which is 0 only if it is impossible.

        One that is too small for a float is given as the smallest float, 5e-324.

        Parameters
        ----------
        D : NetworkX or other graph or Matrix
            The DAG.
        """
        dag = read_onto(self._source, D)
        return 0.0 if dag is None else self._dags.probability(dag)

    def most_likely(self, k: int = 1) -> list[tuple[Out, float]]:
        """Return the k likeliest DAGs as ``(dag, probability)``, the best first.

        A DAG that is in several graphs comes once, with the sum of its probabilities.

        Parameters
        ----------
        k : int
            How many. DAGs of weight 0 are left out, so there may be fewer.

        Raises
        ------
        BudgetExceededError
            If graphs share DAGs, and the search among them needs more than the
            ``max_states`` of this posterior.
        """
        found = self._dags.most_likely(natural(k, "k"))
        return [(write_like(self._source, dag, MEMBER), p) for dag, p in found]

    def __repr__(self) -> str:
        nodes = counted(len(self._source.nodes), "node")
        if self._mixture.sole is not None:
            dags = counted(self.size, "DAG")
            ((_, best),) = self._dags.most_likely(1)
            return (
                f"<Posterior of {dags} on {nodes}: the likeliest has probability "
                f"{best:.3g}>"
            )
        graphs = counted(len(self._prior.weights), "graph")
        how = (
            "weighed by Bayes' rule"
            if self._power == 1
            else f"tempered with the power {self._power:.3g}"
        )
        effective = f"{self.effective_graphs:,.1f} effective graphs"
        return f"<Posterior of {graphs} on {nodes}: {effective}, {how}>"

    def __getstate__(self) -> dict[str, Any]:
        state = stored(
            scores=self._weigher.scores,
            log_evidence=self._log_evidence,
            experiments=self._mixture.experiments,
        )
        if self._ensemble is None:
            return state | {"graph": self._source.to_plain()}
        return state | {
            "ensemble": self._ensemble,
            "possible": list(self._weighed),
            "tempering": self._power,
            "max_states": self._max_states,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        scores, ensemble = state_of(state)["scores"], state.get("ensemble")
        G = LabelledGraph.from_plain(state["graph"]) if ensemble is None else ensemble
        self._start(mixture_of(G, dag_is_itself=True), ensemble)
        self._weigh(
            {i: self._prior.graphs[i] for i in state.get("possible", [0])},
            Weigher(lambda v, parents: scores[v, *sorted(parents)], sys.maxsize),
        )
        self._max_states = state.get("max_states", MAX_OUTCOMES)
        self._temper(state.get("tempering", 1.0), state.get("experiments", []))
        self._log_evidence = state["log_evidence"]


def _all_ruled_out(prior: Mixture, i: int, vertices: list[int]) -> InvalidGraphError:
    nodes = prior.source.labels(vertices)
    problem = "Every member has weight 0:"
    if prior.sole is None:
        problem = (
            f"Every member of every graph has weight 0. In graph {i}, for example,"
        )
    return InvalidGraphError(
        f"{problem} the score or the beliefs rule out all the ways to give parents to "
        f"{name_list(nodes)}.",
        nodes,
    )


def _no_score(v: int, parents: list[int]) -> float:
    return 0.0


def _with_beliefs(score: LocalScore, beliefs: Any, prior: Mixture) -> LocalScore:
    """The score, plus log p at v if u is a parent, and else log (1 − p)."""
    if beliefs is None:
        return score
    form = "a dictionary {(u, v): probability of u -> v}"
    source, is_edge = prior.source, _is_joined_in(prior)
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
            "independent opinions. If they are one opinion, give only one way."
        )

    def believed(v: int, parents: list[int]) -> Any:
        value, inside = score(v, parents), set(parents)
        return value + sum([logs[u in inside] for u, logs in logs_at[v].items()])

    return believed


def _is_joined_in(prior: Mixture) -> Callable[[int, int], bool]:
    if prior.sole is not None:
        return prior.source.graph.skeleton().contains
    tails, heads = (ends.tolist() for ends in prior.edge_weights[:2])
    pairs = set(zip(tails, heads, strict=True))
    return lambda u, v: (u, v) in pairs
