"""Bootstrap a small simulated study, and see which edges can be trusted.

With a file name as argument, this also draws the ensemble.
"""

import sys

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

E = nx_mec.bootstrap(pd.DataFrame(data, columns=NAMES), seed=0)
print(E)

if len(sys.argv) > 1:
    nx_mec.draw(E).figure.savefig(sys.argv[1], dpi=110)
