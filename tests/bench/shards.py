"""Fits a simulated record that is several times a local cluster's memory limit.

Prints the bytes of the record and of the workers' limits together, the seconds of the fit and of
one pass of Dask's own, the passes, the workers' peak bytes together, and the client's.
"""

# The ignores are needed only where Dask is installed.
# mypy: warn-unused-ignores=False

import resource
import sys
import time

import numpy as np
import pandas
from dask.dataframe import from_map  # type: ignore[attr-defined]
from distributed import Client, LocalCluster

import hullfit.dask

WORKERS = 2
WORKER_BYTES = 300_000_000
PARTITIONS = 100
PARTITION_ROWS = 500_000
TRUTH = np.array([2.0, -1.0, 0.5, 3.0])
NAMES = ["x1", "x2", "x3", "x4"]
# The last term is truly 0. It is there to reach across the partitions.
EQUATION = "y = a*x1 + b*x2 + c*x3 + d*x4 + e*x1[k-1]"
LARGEST_ERROR = 0.099
BOUND = 0.1


def simulate(seed: int) -> pandas.DataFrame:
    """Made anew whenever it is read, which is quicker than any disk."""
    cells = np.random.default_rng(seed).uniform(-1, 1, (len(TRUTH) + 1, PARTITION_ROWS))
    cells[-1] = TRUTH @ cells[:-1] + LARGEST_ERROR * cells[-1]
    return pandas.DataFrame(cells.T, columns=[*NAMES, "y"])


def peak_bytes() -> int:
    """Of this process."""
    return 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def main() -> None:
    meta = simulate(0).iloc[:0]
    frame = from_map(simulate, range(PARTITIONS), meta=meta)  # type: ignore[no-untyped-call]
    with LocalCluster(  # type: ignore[no-untyped-call]
        n_workers=WORKERS,
        threads_per_worker=1,
        memory_limit=WORKER_BYTES,
        host="127.0.0.1",
        dashboard_address=None,
        local_directory=".",
    ) as cluster, Client(cluster) as client:  # type: ignore[no-untyped-call]
        workers = client.run(lambda: hullfit.__version__).keys()
        start = time.perf_counter()
        fit = hullfit.dask.fit(frame, EQUATION, bound=BOUND)
        seconds = time.perf_counter() - start
        peaks = client.run(peak_bytes)
        start = time.perf_counter()
        frame.std().compute()
        rival_seconds = time.perf_counter() - start
    truth = [*TRUTH, 0]
    if not (fit.tight and fit.certified and fit.complete and fit.set.contains(truth)):
        sys.exit(f"the set is not exact, or misses the truth:\n{fit}")
    if fit.rows != PARTITIONS * PARTITION_ROWS - 1 or peaks.keys() != workers:
        sys.exit("rows or workers were lost")
    record_bytes = 8 * PARTITIONS * PARTITION_ROWS * len(frame.columns)
    print(record_bytes, WORKERS * WORKER_BYTES, seconds, rival_seconds, fit.details["passes"])
    print(sum(peaks.values()), peak_bytes())


if __name__ == "__main__":
    main()
