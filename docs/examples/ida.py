"""Plot the possible values of one effect, weighted by their numbers of DAGs.

The data is simulated from a linear model. The argument names the image file.
"""

import sys

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np

import nx_mec
from nx_mec.generators import random_interval_graph

N = 10

rng = np.random.default_rng(3)
cpdag = random_interval_graph(N, seed=3)
truth = nx_mec.sample_dag(cpdag, seed=3)
weights = nx.to_numpy_array(truth) * rng.uniform(0.2, 0.6, (N, N))
total_effects = np.linalg.inv(np.eye(N) - weights)
data = rng.normal(size=(5000, N)) @ total_effects

order = list(nx.topological_sort(truth))
cause, effect = order[2], order[-1]
result = nx_mec.ida(cpdag, cause, effect, data=data)
print(result)

figure, ax = plt.subplots(figsize=(6, 3.6), layout="constrained")
equal = np.full(len(result.effects), 1 / len(result.effects))
ax.hist(
    [result.effects, result.effects],
    bins=12,
    weights=[result.weights, equal],
    label=["global IDA: share of DAGs", "local IDA: share of parent sets"],
)
ax.axvline(total_effects[cause, effect], color="black", ls=":", label="true effect")
ax.set(xlabel="total effect", ylabel="share")
ax.legend(framealpha=1)
figure.savefig(sys.argv[1], dpi=110)
