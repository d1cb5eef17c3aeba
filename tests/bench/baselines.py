"""The benchmark's rivals in Python. Each prints plain numbers."""

import sys
import time

import numpy as np


def least_squares(path: str) -> None:
    table = np.loadtxt(path, delimiter=",", skiprows=1)
    print(*np.linalg.lstsq(table[:, :-1], table[:, -1], rcond=None)[0])


def highs_intervals(path: str, bound: float, parameters: list[int]) -> None:
    """Prints both ends of each of these parameters, then the seconds that the LPs took."""
    from scipy.optimize import linprog  # Here, so that least_squares does not pay for it.

    table = np.loadtxt(path, delimiter=",", skiprows=1)
    regressors, outputs = table[:, :-1], table[:, -1]
    normals = np.vstack([regressors, -regressors])
    offsets = np.concatenate([outputs + bound, bound - outputs])
    start = time.perf_counter()
    for axis in np.eye(regressors.shape[1])[parameters]:
        for sign in (1, -1):
            found = linprog(sign * axis, normals, offsets, bounds=(None, None), method="highs")
            print(sign * found.fun)
    print(time.perf_counter() - start)


if __name__ == "__main__":
    if sys.argv[1] == "lstsq":
        least_squares(sys.argv[2])
    else:
        highs_intervals(sys.argv[2], float(sys.argv[3]), [int(word) for word in sys.argv[4:]])
