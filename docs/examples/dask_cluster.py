"""Spread a bootstrap over a Dask cluster."""

import joblib
import numpy as np
from dask.distributed import Client, LocalCluster

import nx_mec

if __name__ == "__main__":
    # The chain 0 -> 1 -> 2 -> 3.
    data = np.random.default_rng(0).normal(size=(1000, 4)).cumsum(axis=1)
    # For many machines, give Client the address of their scheduler instead.
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, Client(cluster), joblib.parallel_config(backend="dask"):
        spread = nx_mec.bootstrap(data, resamples=8, seed=0)
    alone = nx_mec.bootstrap(data, resamples=8, seed=0)
    same = np.array_equal(*(nx_mec.to_matrix(E, "pcalg") for E in (spread, alone)))
    print("Class sizes:", spread.sizes)
    print("Same graphs as in one process:", same)
