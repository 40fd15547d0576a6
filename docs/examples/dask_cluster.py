"""Spread bootstrap CPDAGs and seeded sampling over a Dask cluster."""

import numpy as np
from causallearn.search.ConstraintBased.PC import pc
from dask.distributed import Client, LocalCluster

import nx_mec


def bootstrap(data: np.ndarray, seed: int) -> nx_mec.Extensions:
    rows = np.random.default_rng(seed).choice(data, len(data))
    # PC on finite data need not return a CPDAG, and Extensions takes any PDAG.
    return nx_mec.Extensions(pc(rows, 0.01, show_progress=False))


def sample(dags: nx_mec.Extensions, seed: int) -> list[list[int]]:
    return dags.sample_orders(100, seed=seed).tolist() if dags.size else []


if __name__ == "__main__":
    # The chain X1 -> X2 -> X3 -> X4.
    data = np.random.default_rng(0).normal(size=(1000, 4)).cumsum(axis=1)
    seeds = range(8)
    # For many machines, give Client the address of their scheduler instead.
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None)
    with cluster, Client(cluster) as client:
        shared = client.scatter(data, broadcast=True)
        classes = [client.submit(bootstrap, shared, seed) for seed in seeds]
        samples = client.gather(client.map(sample, classes, seeds))
        classes = client.gather(classes)
    print("Class sizes:", [dags.size for dags in classes])
    print("Same samples as in one process:", samples == [*map(sample, classes, seeds)])
