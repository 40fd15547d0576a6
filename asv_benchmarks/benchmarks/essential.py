"""From a DAG to its essential graph."""

import nx_mec

from . import graphs
from .contest import SIDES, Contest, Race


class EssentialGraph(Race):
    """`essential_graph` against pgmpy's ``to_pdag``, on the same pgmpy DAG."""

    params = (("dag-100", "dag-1000"), SIDES)

    def contest(self, name: str) -> Contest:
        # This import takes seconds, which the other benchmarks need not wait for.
        from pgmpy.base import DAG

        D = graphs.dag(name)
        model = DAG(list(D.edges))
        model.add_nodes_from(list(D))
        return Contest(
            model,
            nx_mec.essential_graph,
            DAG.to_pdag,
            lambda ours, theirs: set(ours.edges) == set(theirs.edges),
        )
