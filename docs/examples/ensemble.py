"""Bootstrap a small simulated study, and see which edges can be trusted.

The learner finds the DAG with the best BIC, by trying every order of the nodes. With a
file name as argument, this also draws the ensemble.
"""

import sys
from functools import cache
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pandas as pd

import nx_mec

ROWS = 250
NAMES = ["season", "rain", "sprinkler", "wet", "slippery", "traffic"]
EFFECTS = {
    ("season", "rain"): 0.7,
    ("season", "sprinkler"): -0.6,
    ("rain", "wet"): 0.8,
    ("sprinkler", "wet"): 0.7,
    ("wet", "slippery"): 0.9,
    ("rain", "traffic"): 0.2,
    ("slippery", "traffic"): 0.1,
}

data = np.random.default_rng(0).normal(size=(ROWS, len(NAMES)))
for (cause, effect), size in EFFECTS.items():
    data[:, NAMES.index(effect)] += size * data[:, NAMES.index(cause)]


def learn(rows):
    cov = rows[NAMES].cov().to_numpy()

    @cache
    def cost(v, parents):
        family = [v, *parents]
        variance = 1 / np.linalg.inv(cov[np.ix_(family, family)])[0, 0]
        return ROWS * np.log(variance) + len(parents) * np.log(ROWS)

    @cache
    def best_family(v, earlier):
        subsets = (s for k in range(len(earlier) + 1) for s in combinations(earlier, k))
        return min((cost(v, parents), v, parents) for parents in subsets)

    def families(order):
        return [best_family(v, tuple(sorted(order[:i]))) for i, v in enumerate(order)]

    candidates = map(families, permutations(range(len(NAMES))))
    best = min(candidates, key=lambda dag: sum(family[0] for family in dag))
    return nx.DiGraph({NAMES[v]: [NAMES[u] for u in us] for _, v, us in best}).reverse()


E = nx_mec.bootstrap(
    pd.DataFrame(data, columns=NAMES), learn, 100, dags="classes", seed=0
)
print(E)

if len(sys.argv) > 1:
    nx_mec.draw(E).figure.savefig(sys.argv[1], dpi=110)
