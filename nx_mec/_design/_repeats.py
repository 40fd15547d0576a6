"""Why the best experiment can be one that was run already.

The entropy of its outcome has two parts: the doubt within each graph, and the
disagreement between the graphs. More rows reduce the first. They reduce the second only
if the weights of the graphs follow them, which tempering prevents.
"""

from __future__ import annotations

from .._classes._mixture import Mixture
from .._support._warnings import warn
from ..adapters._records import Node
from ._candidates import Candidates
from ._scoring import DescendantEntropies, Scoring

# An outcome with less entropy is more than 99% sure.
_FEWEST_BITS = 0.08
_TRY_OTHERS = "To choose among the other nodes, name them in candidates=."


def warn_of_repeat(mixture: Mixture, node: Node, bits: float, scoring: Scoring) -> None:
    """Warn if the best candidate, `node`, was set already. `bits` is its score."""
    if any(node in targets for targets in mixture.experiments):
        # The caller's generator must end in the same state with or without a warning.
        reason = _reason(mixture, node, bits, scoring._replace(seed=0))
        warn(
            f"The experiments have set {node!r} already, but it still has the best "
            f"score, {bits:.2g} bits. {reason}"
        )


def _reason(mixture: Mixture, node: Node, bits: float, scoring: Scoring) -> str:
    if bits < _FEWEST_BITS:
        return (
            "That is next to nothing: the outcome of every candidate is nearly sure, "
            "so you can stop."
        )
    allowed = Candidates(mixture.source, [node])

    def entropy(of: Mixture) -> float:
        return DescendantEntropies(of, allowed, scoring, progress=False).scores()[0]

    if mixture.untempered is not None:
        by_bayes = entropy(mixture.untempered)
        if by_bayes < bits / 2:
            return (
                "Tempering keeps graphs in play that disagree on which nodes it "
                f"affects; by Bayes' rule it would score {by_bayes:.2f}. Weighing "
                "these graphs by more rows will not remove that doubt. It may help to "
                "follow each experiment with a new bootstrap of all the rows, with "
                f"row_targets=. {_TRY_OTHERS}"
            )
    within = sum(share * entropy(Mixture.of_one(x)) for share, x in mixture.distinct())
    if within < bits / 2:
        return (
            "The graphs disagree on which nodes it affects, and the rows so far do not "
            f"decide between them. More rows may do so. {_TRY_OTHERS}"
        )
    if frozenset([node]) not in mixture.experiments:
        return (
            "It was set only together with other nodes, which cannot direct the edges "
            "among them, and some of its edges are still in doubt. Set it alone."
        )
    return (
        "The rows so far leave the directions of its edges in doubt. More rows, or an "
        "experiment that changes the node more strongly, can settle them. "
        f"{_TRY_OTHERS}"
    )
